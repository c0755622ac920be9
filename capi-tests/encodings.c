/* Encodings other than UTF-8, for which glibc loads its gconv modules. */
#include "support/check.h"
#include "support/heap.h"
#include <fnmatch.h>
#include <limits.h>

static void single_bytes_past_ascii_are_letters(void) {
    plant("\xe4 \xc4 z");
    use_locale("de_DE.ISO-8859-1");
    EXPECT("[[:alpha:]]", 0, "\xe4 \xc4 z");
    EXPECT("\xe4", GLOB_NOCASE, "\xc4 \xe4");
}

static void a_trail_byte_is_not_special(void) {
    plant("\x95\\ \x95[ \x95{");
    use_locale("zh_CN.GBK");
    EXPECT("\x95\\*", 0, "\x95\\");
    EXPECT("[\x95[]", 0, "\x95[");
    EXPECT("*[[]", 0, "");
    EXPECT("{\x95{,\x95\\}", GLOB_BRACE, "\x95{ \x95\\");
}

static void characters_are_counted_from_the_start(void) {
    use_locale("zh_CN.GBK");
    CHECK(fnmatch("*[!a].c", "x\x95\x61.c", 0) == 0 && fnmatch("*a?", "\x95\x61x", 0));
    CHECK(fnmatch("x*??", "x\x95\x95\x95\x95", 0) == 0 && fnmatch("x*??", "x\x95\x95", 0));
    /* The two cases of a Cyrillic letter end in different bytes of ASCII. */
    use_locale("ja_JP.WINDOWS-31J");
    CHECK(fnmatch("*\x84\x41", "x\x84\x71", FNM_CASEFOLD) == 0);
}

static void only_the_first_character_needs_the_heap(void) {
    use_locale("zh_CN.GBK");
    CHECK(fnmatch("?", "\x95\x61", 0) == 0);
    refuse_requests(1, LONG_MAX);
    CHECK(fnmatch("[!a]*", "\x95\x62", FNM_CASEFOLD) == 0 && requests == 0);
}

static void without_a_decoder_a_name_is_matched_by_bytes(void) {
    use_locale("zh_CN.GBK");
    refuse_requests(1, LONG_MAX);
    CHECK(fnmatch("?", "\x95\x61", 0) == FNM_NOMATCH && fnmatch("??", "\x95\x61", 0) == 0);
}

int main(void) {
    RUN(characters_are_counted_from_the_start);
    RUN(only_the_first_character_needs_the_heap);
    RUN(without_a_decoder_a_name_is_matched_by_bytes);
    RUN(single_bytes_past_ascii_are_letters);
    RUN(a_trail_byte_is_not_special);
}
