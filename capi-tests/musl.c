/* Where rglob follows musl rather than glibc, and where it corrects musl. See docs/ports.md. */
#include "support/check.h"
#include <fnmatch.h>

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
    use_locale("en_US.UTF-8");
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

static void brackets_mean_what_posix_says(void) {
    use_locale("C.UTF-8");
    plant("- : A a é");
    EXPECT("[a-z0-9-_]", 0, "- a");
    EXPECT("[[:lower:]-_]", 0, "- a é");
    EXPECT("[!à-é]", 0, "- : A a");
    EXPECT("[à-éa]", 0, "a é");
    EXPECT("[[.a.][=A=]]", 0, "A a");
    EXPECT("[[:]", 0, ":");
    CHECK(fnmatch("[a-[:digit:]]", "d]", 0) == 0);
    CHECK(fnmatch("I*", "İ", FNM_CASEFOLD) == 0);
    CHECK(fnmatch("*\xff?", "\xff\xc3", 0) == 0);
}

static void the_null_slots_are_left_after_no_match(void) {
    glob_t found = {.gl_offs = 1};
    CHECK(glob("none", GLOB_DOOFFS, NULL, &found) == GLOB_NOMATCH && !found.gl_pathv[1]);
    globfree(&found);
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
    CHECK(setenv("HOME", "/none", 1) == 0);
    EXPECT("~/", GLOB_TILDE, "");
}

int main(void) {
    RUN(the_home_is_as_in_glibc);
    RUN(period_applies_to_every_component);
    RUN(a_backslash_in_brackets_is_literal);
    RUN(ranges_and_order_go_by_code_point);
    RUN(a_reversed_range_holds_its_ends);
    RUN(an_unknown_class_is_passed_over);
    RUN(brackets_mean_what_posix_says);
    RUN(the_null_slots_are_left_after_no_match);
    RUN(unknown_flags_are_ignored);
    RUN(flags_that_the_build_lacks_are_refused);
    RUN(an_abort_is_no_nomatch);
}
