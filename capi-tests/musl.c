/* Where rglob follows musl rather than glibc, and where it corrects musl. See docs/ports.md. */
#include "support/check.h"
#include <fnmatch.h>
#include <locale.h>

static void period_applies_to_every_component(void) {
    plant(".h/only");
    EXPECT("*/only", GLOB_PERIOD, ".h/only");
    EXPECT("*", GLOB_PERIOD, ". .. .h");
    EXPECT("*/", GLOB_PERIOD, ".h/");
    EXPECT("*/.h", GLOB_PERIOD, "");
}

static void a_backslash_in_brackets_is_literal(void) {
    plant("\\ ] \\]");
    EXPECT("[\\]", 0, "\\");
    EXPECT("[\\]]", 0, "\\]");
}

static void ranges_and_order_go_by_code_point(void) {
    CHECK(setlocale(LC_ALL, "en_US.UTF-8"));
    plant("B a é");
    EXPECT("?", 0, "B a é");
    EXPECT("[a-f]", 0, "a");
}

static void a_reversed_range_holds_its_ends(void) {
    plant("a m z \\");
    EXPECT("[z-a]", 0, "a z");
    EXPECT("[!z-a]", 0, "\\ m");
    CHECK(fnmatch("[Z-A]", "a", FNM_CASEFOLD) == 0);
    CHECK(fnmatch("*[!a-z_\\-.]*", "a.b", 0) == FNM_NOMATCH);
}

static void an_unknown_class_is_passed_over(void) {
    plant("_ a");
    EXPECT("[[:word:]_]", 0, "_");
    EXPECT("[![:word:]_]", 0, "a");
    EXPECT("[[:Zone 1:]_]", 0, "_");
    EXPECT("[[.ab.]_]", 0, "_");
}

static void unknown_flags_are_ignored(void) {
    plant("a/b/f a/f");
    EXPECT("**/f", 1 << 15 | 1 << 30, "a/f");
}

static void flags_that_the_build_lacks_are_refused(void) {
    const int lacking[] = {GLOB_STAR, GLOB_NOCASE, GLOB_LIMIT, GLOB_EXTGLOB, GLOB_GITIGNORE};
    glob_t found;
    for (size_t i = 0; i < COUNT(lacking); i++)
        CHECK(glob(".", lacking[i], NULL, &found) == -1 && errno == EINVAL);
}

static void an_abort_is_no_nomatch(void) {
    glob_t found;
    CHECK(glob("none/*", GLOB_ERR, NULL, &found) == GLOB_ABORTED && errno == ENOENT);
}

static void the_home_is_as_in_glibc(void) {
    CHECK(setenv("HOME", "/", 1) == 0);
    EXPECT("~/dev", GLOB_TILDE, "/dev");
}

int main(void) {
    RUN(the_home_is_as_in_glibc);
    RUN(period_applies_to_every_component);
    RUN(a_backslash_in_brackets_is_literal);
    RUN(ranges_and_order_go_by_code_point);
    RUN(a_reversed_range_holds_its_ends);
    RUN(an_unknown_class_is_passed_over);
    RUN(unknown_flags_are_ignored);
    RUN(flags_that_the_build_lacks_are_refused);
    RUN(an_abort_is_no_nomatch);
}
