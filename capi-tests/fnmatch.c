/* fnmatch: its flags, its corrections, and what it leaves alone. */
#include "support/check.h"
#include <dlfcn.h>
#include <fnmatch.h>

#define MATCHES(pattern, string, flags) CHECK(fnmatch(pattern, string, flags) == 0)
#define MISSES(pattern, string, flags) CHECK(fnmatch(pattern, string, flags) == FNM_NOMATCH)

static void each_flag(void) {
    MATCHES("*.c", "a/.b.c", 0);
    MISSES("*.c", "a/b.c", FNM_PATHNAME);
    MATCHES("\\*", "*", 0);
    MATCHES("\\*", "\\a", FNM_NOESCAPE);
    MISSES("*", ".a", FNM_PERIOD);
    MATCHES("a/*", "a/.b", FNM_PERIOD);
    MISSES("a/*", "a/.b", FNM_PERIOD | FNM_PATHNAME);
    MATCHES("*.d", "a.d/b", FNM_LEADING_DIR);
    MATCHES("read*ME", "README", FNM_CASEFOLD);
    MATCHES("*.@(c|h)", "a.h", FNM_EXTMATCH);
    MISSES("*.@(c|h)", "a.h", 0);
    MISSES("{a,b}", "a", 0);
    MATCHES("", "", ~63);
}

static void corrections(void) {
    MATCHES("[[:upper:]]", "q", FNM_CASEFOLD);
    MATCHES("[Z-a]", "_", FNM_CASEFOLD);
    MATCHES("*\\/b", "a/b", FNM_PATHNAME);
    MATCHES("@(a\\|b)", "a|b", FNM_EXTMATCH);
    MATCHES("a*!(b)", "a", FNM_EXTMATCH);
    MISSES("!(x)", "a/b", FNM_EXTMATCH | FNM_PATHNAME);
    MISSES("!(x)", ".a", FNM_EXTMATCH | FNM_PERIOD);
    use_locale("C.UTF-8");
    MISSES("??", "ñ", 0);
}

static void only_glob_cuts_a_bracket_at_a_slash(void) {
    plant("a [a/b]");
    MATCHES("[a/b]", "a", FNM_PERIOD);
    EXPECT("[a/b]", 0, "[a/b]");
}

static void an_unknown_class_of_any_length_matches_nothing(void) {
    for (size_t length = 10; length <= 1000; length *= 10)
        MISSES(format("[![:%s:]]", repeat("a", length)), "x]", 0);
}

static void characters_with_one_lower_case_match(void) {
    use_locale("C.UTF-8");
    MATCHES("İzmir*", "izmir", FNM_CASEFOLD);
    MATCHES("*[İ]zmir", "Izmir", FNM_CASEFOLD);
    MATCHES("STRAẞE", "straße", FNM_CASEFOLD);
    MISSES("s", "ſ", FNM_CASEFOLD);
}

static void match_what_is_long(void) {
    MISSES("+(*).tx[t]", repeat("a", 300), FNM_EXTMATCH);
    MATCHES("+(a)", repeat("a", 40000), FNM_EXTMATCH);
    MISSES(format("%s[b]", repeat("*a", 100)), repeat("a", 1000), 0);
    MATCHES(format("%sa%s", repeat("@(", 5000), repeat(")", 5000)), "a", FNM_EXTMATCH);
}

static void nothing_explodes_or_recurses(void) { run_on_stack(16 << 10, match_what_is_long); }

static void a_huge_pattern_is_refused(void) {
    char *pattern = calloc(1, 5 << 20);
    memset(pattern, '*', (4 << 20) + 1);
    CHECK(fnmatch(pattern, "a", 0) == -1 && errno == E2BIG);
    free(pattern);
}

static void a_star_finds_a_bracket_among_other_scripts(void) {
    use_locale("en_US.UTF-8");
    MISSES("*[a-zA-Z0-9]*", "отчёт-за-месяц", 0);
    MATCHES("*[a-zA-Z0-9]*", "отчёт-за-7-месяц", 0);
    MATCHES("*[!a-z]", "отчёт", 0);
    MATCHES("*[a-zё]*", "отчёт", 0);
    MISSES("*[a-z]", "отчёт/x", FNM_PATHNAME);
#ifdef __GLIBC__
    MATCHES("*[a-f]*", "отчéт", 0);
    MISSES("*[a-cx-z]*", "отчéт", 0);
#endif
}

static void errno_and_dlerror_are_left_alone(void) {
    use_locale("en_US.UTF-8");
    CHECK(!dlopen("/none", RTLD_NOW));
    errno = EDOM;
    MATCHES("[a-f]*", "b\xf5\xff", 0);
    MISSES("[a-f]", "ж", 0);
    EXPECT("/dev/nul[k-m]", 0, "/dev/null");
    errno = EDOM;
    MISSES("[[:alpha:]]", "\xf5", 0);
    CHECK(errno == EDOM && dlerror());
}

int main(void) {
    RUN(each_flag);
    RUN(corrections);
    RUN(only_glob_cuts_a_bracket_at_a_slash);
    RUN(an_unknown_class_of_any_length_matches_nothing);
    RUN(characters_with_one_lower_case_match);
    RUN(nothing_explodes_or_recurses);
    RUN(a_huge_pattern_is_refused);
    RUN(a_star_finds_a_bracket_among_other_scripts);
    RUN(errno_and_dlerror_are_left_alone);
}
