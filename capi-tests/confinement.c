/* Searches that may not leave their base directory. */
#include "support/entries.h"
#include "support/watch.h"
#include <sys/stat.h>
#include <fcntl.h>

#define CONFINED OPTIONS(.base = "jail", .confine = 1)

static void plant_jail(void) {
    plant("jail/dir/f jail/in->dir jail/out->../secret jail/root->/ secret/key");
}

static void nothing_leads_out(void) {
    plant_jail();
    CHECK_TEXT(search("dir/../in/*", 0, CONFINED), "dir/../in/f");
    CHECK_TEXT(search("../*", 0, CONFINED), format("..:%d", EXDEV));
    CHECK_TEXT(search("/*", 0, CONFINED), format("/:%d", EXDEV));
    CHECK_TEXT(search("out/*", 0, CONFINED), format("out:%d", EXDEV));
    CHECK_TEXT(search("out/key", 0, CONFINED), format("out/key:%d", EXDEV));
    CHECK_TEXT(search("***", GLOB_STAR | GLOB_MARK, CONFINED),
               format("dir/ dir/f in/ in/f out out:%d root root:%d", EXDEV, EXDEV));
}

static void nor_a_tilde_or_a_wildcard(void) {
    plant_jail();
    CHECK(setenv("HOME", "/", 1) == 0);
    CHECK_TEXT(search("~", GLOB_TILDE, CONFINED), format("/:%d", EXDEV));
    CHECK_TEXT(search("../secret", GLOB_NOCHECK, CONFINED), format("../secret:%d", EXDEV));
    CHECK_TEXT(search(".*", 0, CONFINED), ".");
    CHECK_TEXT(search("dir/.*", 0, CONFINED), "dir/. dir/..");
}

static void only_an_attempt_is_reported(void) {
    plant_jail();
    CHECK_TEXT(search("*", GLOB_MARK, CONFINED), "dir/ in/ out root");
    CHECK_TEXT(search("*/f", 0, CONFINED), format("dir/f in/f out/f:%d root/f:%d", EXDEV, EXDEV));
    CHECK_TEXT(search("o*/", 0, CONFINED), format("out:%d", EXDEV));
    const rglob_options *by_target =
        OPTIONS(.base = "jail", .confine = 1, .target_types = 1 << RGLOB_DIRECTORY);
    CHECK_TEXT(search("*", 0, by_target), format("dir in out:%d root:%d", EXDEV, EXDEV));
}

static void nor_a_directory_moved_out_under_a_long_path(void) {
    plant_jail();
    const char *chain = repeat(format("%s/", repeat("d", 200)), 25);
    plant(format("jail/top/%sa jail/top/%sb/f", chain, chain));
    rglob_iter *iterator = start(PATTERNS("top/**/[af]"), GLOB_STAR, CONFINED);
    CHECK(rglob_next(iterator)->error == 0);
    CHECK(rename("jail/top", "secret/top") == 0);
    for (const rglob_entry *entry; (entry = rglob_next(iterator));) CHECK(entry->error);
    rglob_close(iterator);
}

static void nor_does_a_status(void) {
    struct stat status;
    plant_jail();
    rglob_iter *iterator = start(PATTERNS("out"), 0, CONFINED);
    CHECK(rglob_next(iterator)->type == RGLOB_SYMLINK);
    CHECK(rglob_stat(iterator, 0, &status, sizeof status) == 0 && S_ISLNK(status.st_mode));
    CHECK(rglob_stat(iterator, 1, &status, sizeof status) == -1 && errno == EXDEV);
    rglob_close(iterator);
}

static void nor_a_link_swapped_in_during_the_walk(void) {
    plant_jail();
    plant("jail/a/f");
    rglob_iter *iterator = start(PATTERNS("[ad]*/*"), 0, CONFINED);
    CHECK_TEXT(rglob_next(iterator)->path, "a/f");
    CHECK(rename("jail/dir", "gone") == 0 && rename("jail/out", "jail/dir") == 0);
    CHECK_TEXT(drain(iterator), format("dir:%d", EXDEV));
}

static int refuse_to_open(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call == OPEN ? ENOSYS : 0;
}

static void a_kernel_without_openat2_is_an_error(void) {
    watch(refuse_to_open);
    CHECK(!start(PATTERNS("*"), 0, OPTIONS(.confine = 1)) && errno == ENOSYS);
}

static void a_deep_walk_meets_the_limit(void) {
    int top = open(".", O_RDONLY);
    for (int i = 0; i < 4000; i++) CHECK(mkdir("d", 0755) == 0 && chdir("d") == 0);
    CHECK(fchdir(top) == 0 && close(top) == 0);
    const char *found = search("**/end", GLOB_STAR | GLOB_LIMIT, OPTIONS(.confine = 1));
    CHECK_TEXT(found, format(":%d", E2BIG));
}

int main(void) {
    RUN(a_deep_walk_meets_the_limit);
    RUN(nothing_leads_out);
    RUN(nor_a_tilde_or_a_wildcard);
    RUN(only_an_attempt_is_reported);
    RUN(nor_a_directory_moved_out_under_a_long_path);
    RUN(nor_does_a_status);
    RUN(nor_a_link_swapped_in_during_the_walk);
    RUN(a_kernel_without_openat2_is_an_error);
}
