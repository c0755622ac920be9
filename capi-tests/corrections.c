/* Each row of "Corrections" in docs/compatibility.md. Failed reads and allocations are in
 * hooks.c, system_calls.c and allocations.c. */
#include "support/check.h"
#include <pwd.h>
#include <sys/stat.h>

static void a_final_slash_matches_only_directories(void) {
    plant("a/x b/x/ dead->gone file link->b");
    EXPECT("file/", 0, "");
    EXPECT("dead/", 0, "");
    EXPECT("*/x/", 0, "b/x/ link/x/");
}

static void an_unmatched_pattern_comes_back_whole(void) {
    plant("[x]/");
    EXPECT("none/", GLOB_NOCHECK, "none/");
    EXPECT("none//", GLOB_NOMAGIC, "none//");
    EXPECT("[x]", GLOB_NOCHECK | GLOB_MARK, "[x]");
}

static void a_result_ends_in_one_slash_at_most(void) {
    plant("dir/");
    EXPECT("*/", GLOB_MARK, "dir/");
    EXPECT("*//", 0, "dir/");
}

static void a_valid_name_is_matched_by_characters(void) {
    use_locale("C.UTF-8");
    plant("É \xff\xc3");
    EXPECT("??", 0, "\xff\xc3");
    EXPECT("[é]*", 0, "");
}

static void only_a_leading_dot_is_hidden(void) {
    plant("b.");
    EXPECT("*?[!a]", 0, "b.");
}

static void expanded_braces_are_not_tried_as_a_name(void) {
    plant("{a,b}x");
    EXPECT("{a,b}*", GLOB_BRACE | GLOB_NOCHECK, "{a,b}*");
}

static void a_component_without_a_wildcard_is_a_literal(void) {
    drop_root();
    plant("unlisted/[a- unlisted/b");
    CHECK(chmod("unlisted", 0111) == 0);
    EXPECT("unlisted/[a-", 0, "unlisted/[a-");
    EXPECT("unlisted/\\b", 0, "unlisted/b");
}

static void slashes_come_back_as_typed(void) {
    plant("dir/x");
    EXPECT("//de[v]", 0, "//dev");
    EXPECT("d*///x", 0, "dir///x");
}

static void marks_need_no_search_permission(void) {
    drop_root();
    plant("unsearched/dir/ unsearched/file");
    CHECK(chmod("unsearched", 0444) == 0);
    EXPECT("unsearched/*", GLOB_MARK, "unsearched/dir/ unsearched/file");
}

static void gl_flags_has_no_internal_bits(void) {
    glob_t found;
    plant("a/b");
    CHECK(glob("{*,a}/b", GLOB_BRACE, NULL, &found) == 0);
    CHECK(found.gl_flags == (GLOB_BRACE | GLOB_MAGCHAR));
    globfree(&found);
}

static void home_is_a_name(void) {
    plant("h[x]\\/right hx/wrong");
    setenv("HOME", "h[x]\\", 1);
    EXPECT("~/*", GLOB_TILDE, "h[x]\\/right");
}

static void without_home_the_real_user_counts(void) {
    const char *home = format("%s", getpwuid(getuid())->pw_dir);
    setenv("HOME", "", 1);
    EXPECT("~", GLOB_TILDE, home);
    unsetenv("HOME");
    EXPECT("~", GLOB_TILDE, home);
}

static void an_abort_keeps_what_was_found(void) {
    glob_t found;
    drop_root();
    plant("a/f first locked/ z/f");
    CHECK(chmod("locked", 0) == 0);
    CHECK(glob("first", 0, NULL, &found) == 0);
    CHECK(glob("{a,locked,z}/*", GLOB_APPEND | GLOB_BRACE | GLOB_ERR, NULL, &found) ==
          GLOB_ABORTED);
    CHECK_TEXT(joined(&found), "first a/f");
    globfree(&found);
}

static void onlydir_is_exact(void) {
    plant("d/dead->gone d/file d/sub/");
    EXPECT("*/{dead,file,sub}", GLOB_ONLYDIR | GLOB_BRACE, "d/sub");
    EXPECT("*/*", GLOB_ONLYDIR, "d/sub");
}

int main(void) {
    RUN(a_final_slash_matches_only_directories);
    RUN(an_unmatched_pattern_comes_back_whole);
    RUN(a_result_ends_in_one_slash_at_most);
    RUN(a_valid_name_is_matched_by_characters);
    RUN(only_a_leading_dot_is_hidden);
    RUN(expanded_braces_are_not_tried_as_a_name);
    RUN(a_component_without_a_wildcard_is_a_literal);
    RUN(slashes_come_back_as_typed);
    RUN(marks_need_no_search_permission);
    RUN(gl_flags_has_no_internal_bits);
    RUN(home_is_a_name);
    RUN(without_home_the_real_user_counts);
    RUN(an_abort_keeps_what_was_found);
    RUN(onlydir_is_exact);
}
