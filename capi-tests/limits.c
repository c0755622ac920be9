/* Oversized patterns, small stacks, few descriptors and long paths. */
#include "support/memory_tree.h"
#include <limits.h>
#include <stdint.h>

enum { MIB = 1 << 20, STACK = 32 << 10 };

static void check_refused(const char *pattern, int flags) {
    glob_t found = mount_tree((const char *[]){NULL});
    CHECK(glob(pattern, flags | GLOB_ALTDIRFUNC, NULL, &found) == GLOB_NOSPACE && errno == E2BIG);
    CHECK(tree.opens + tree.stats + tree.lstats == 0);
}

static void past_a_limit_nothing_is_touched(void) {
    EXPECT(repeat("x", 4 * MIB), 0, "");
    check_refused(repeat("x", 4 * MIB + 1), 0);
    check_refused(format("{%s,x}", repeat("{a,b}", 20)), GLOB_BRACE);
    check_refused(repeat("{a,b}", 200), GLOB_BRACE);
    check_refused(format("%s%s", repeat("{a,b}", 8), repeat("x", MIB)), GLOB_BRACE);
}

static void deep_patterns(void) {
    EXPECT(format("%s*", repeat("*/", 50000)), 0, "");
    EXPECT(format("%sa/f%s", repeat("{", 50000), repeat("}", 50000)), GLOB_BRACE, "a/f");
    EXPECT(format("%sa/f%s", repeat("{x,", 20000), repeat("}", 20000)), GLOB_BRACE, "a/f");
    EXPECT(format("a/*%s", repeat("[", 50000)), 0, "");
    EXPECT(format("~%s/f", repeat("u", 50000)), GLOB_TILDE, "");
    EXPECT("~root/none/[[:alpha:]]*", GLOB_TILDE, "");
}

static void a_small_stack_is_enough(void) {
    plant("a/f");
    run_on_stack(STACK, deep_patterns);
}

static void stars_do_not_backtrack(void) {
    plant(repeat("a", 255));
    EXPECT(format("%sb*", repeat("a*", 120)), 0, "");
}

static void huge_offsets_do_not_wrap(void) {
    for (size_t divisor = 1; divisor <= sizeof(char *); divisor *= 2) {
        glob_t found = {.gl_offs = SIZE_MAX / divisor};
        CHECK(glob(".", GLOB_DOOFFS, NULL, &found) == GLOB_NOSPACE);
        globfree(&found);
    }
}

static void one_descriptor_is_enough(void) {
    const char *path = format("%sf", repeat("d/", 30));
    plant(path);
    leave_descriptors_free(1);
    EXPECT(format("%s*", repeat("*/", 30)), GLOB_ERR, path);
}

static void no_descriptor_is_reported(void) {
    glob_t found;
    leave_descriptors_free(0);
    CHECK(glob("*", 0, note_error, &found) == GLOB_NOMATCH);
    CHECK_TEXT(noted_errors(), format(".:%d", EMFILE));
}

static void paths_around_path_max(void) {
    const char *directory = repeat(format("%s/", repeat("d", 199)), 20);
    const char *longest = format("%s%s", directory, repeat("x", PATH_MAX - 1 - strlen(directory)));
    glob_t found;
    plant(format("%s %sy/f", longest, longest));
    EXPECT(longest, 0, longest);
    EXPECT(format("%s*x", repeat("*/", 20)), 0, longest);
    EXPECT(format("%sy", longest), 0, "");
    CHECK(glob(format("%s*y/*", repeat("*/", 20)), 0, note_error, &found) == GLOB_NOMATCH);
    CHECK_TEXT(noted_errors(), format("%sy:%d", longest, ENAMETOOLONG));
    /* busybox's rm cannot reach below PATH_MAX. */
    CHECK(rename(format("%.2000s", directory), "lower_half") == 0);
}

static void link_loops_end(void) {
    plant("a->b b->a f up->.");
    EXPECT("*", GLOB_MARK | GLOB_ERR, "a b f up/");
    EXPECT(format("%sf", repeat("*/", 30)), GLOB_ERR, format("%sf", repeat("up/", 30)));
    EXPECT(format("%sf", repeat("*/", 100)), GLOB_ERR, "");
}

int main(void) {
    RUN(past_a_limit_nothing_is_touched);
    RUN(a_small_stack_is_enough);
    RUN(stars_do_not_backtrack);
    RUN(huge_offsets_do_not_wrap);
    RUN(one_descriptor_is_enough);
    RUN(no_descriptor_is_reported);
    RUN(paths_around_path_max);
    RUN(link_loops_end);
}
