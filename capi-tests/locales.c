/* glibc's locales: collation, ranges, classes and case. */
#include "support/check.h"

static void order_is_that_of_strcoll_on_whole_paths(void) {
    plant("B a é z a-b/x ab/w a.c/y");
    use_locale("en_US.UTF-8");
    EXPECT("?", 0, "a B é z");
    EXPECT("*/*", 0, "ab/w a-b/x a.c/y");
    EXPECT("?", GLOB_BYTESORT, "B a z é");
}

static void ranges_and_classes_follow_the_locale(void) {
    plant("B e z é");
    use_locale("en_US.UTF-8");
    EXPECT("[a-f]", 0, "e é");
    EXPECT("[[=e=]]", 0, "e é");
    EXPECT("[[:lower:]]", 0, "e é z");
}

static void without_collation_ranges_go_by_code_point(void) {
    plant("a β Ω");
    use_locale("C.UTF-8");
    EXPECT("[α-ω]", 0, "β");
    EXPECT("[α-ω]", GLOB_UTF8, "β");
}

static void czech_ch_is_one_element(void) {
    plant("c ch d h i");
    use_locale("cs_CZ.UTF-8");
    EXPECT("[[.ch.]]", 0, "ch");
    EXPECT("*[[.ch.]]", 0, "ch");
    EXPECT("*", 0, "c d h ch i");
}

static void turkish_has_two_letters_i(void) {
    plant("I i İ ı");
    use_locale("tr_TR.UTF-8");
    EXPECT("i", GLOB_NOCASE, "i İ");
    EXPECT("I", GLOB_NOCASE, "I ı");
}

static void an_iterator_keeps_the_locale_it_began_in(void) {
    const char *pattern = "[a-f]";
    plant("é");
    use_locale("en_US.UTF-8");
    rglob_iter *iterator = rglob_open(RGLOB_CWD, &pattern, 1, 0, NULL);
    use_locale("C");
    CHECK_TEXT(rglob_next(iterator)->path, "é");
    rglob_close(iterator);
}

int main(void) {
    RUN(order_is_that_of_strcoll_on_whole_paths);
    RUN(ranges_and_classes_follow_the_locale);
    RUN(without_collation_ranges_go_by_code_point);
    RUN(czech_ch_is_one_element);
    RUN(turkish_has_two_letters_i);
    RUN(an_iterator_keeps_the_locale_it_began_in);
}
