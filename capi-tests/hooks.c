/* GLOB_ALTDIRFUNC, with hooks that behave and hooks that do not. */
#include "support/memory_tree.h"
#include <dirent.h>
#include <sys/stat.h>

static const char *const paths[] = {"src/",     "src/b.c",     "src/a.c", "dead@",
                                    "src/sub/", "src/sub/c.c", "top.c",   NULL};
static glob_t honest;

static void check_answers(const glob_t *hooks) {
    EXPECT_WITH(hooks, "*", GLOB_MARK, "dead src/ top.c");
    EXPECT_WITH(hooks, "*/*.c", 0, "src/a.c src/b.c");
    EXPECT_WITH(hooks, "*/*/", 0, "src/sub/");
    EXPECT_WITH(hooks, "*/sub/c.c", 0, "src/sub/c.c");
    EXPECT_WITH(hooks, "{top.c,dead,none}", GLOB_BRACE, "top.c dead");
    CHECK(tree.opens == tree.closes);
}

static void every_access_goes_through_the_hooks(void) {
    plant("real.c none src/real.c");
    check_answers(&honest);
}

static void unknown_types_are_looked_up(void) {
    tree.hides_types = 1;
    check_answers(&honest);
}

static void known_types_are_trusted(void) {
    EXPECT_WITH(&honest, "src/*", GLOB_MARK, "src/a.c src/b.c src/sub/");
    EXPECT_WITH(&honest, "s*/*/", 0, "src/sub/");
    CHECK(tree.stats + tree.lstats == 0);
}

static void literals_are_not_searched_for(void) {
    EXPECT_WITH(&honest, "src/sub/\\c.c", 0, "src/sub/c.c");
    CHECK(tree.opens == 0 && tree.stats == 0 && tree.lstats == 1);
}

static void directories_come_without_a_final_slash(void) {
    EXPECT_WITH(&honest, "s*/sub//*", 0, "src/sub//c.c");
    EXPECT_WITH(&honest, "/*", 0, "");
    CHECK_TEXT(tree.opened, ". src/sub / ");
}

static void alternatives_share_one_read(void) {
    EXPECT_WITH(&honest, "{src,s*}/{b*,a*}", GLOB_BRACE, "src/b.c src/a.c src/b.c src/a.c");
    /* The simple walker takes one alternative at a time, as glibc does. */
#ifndef SMALL_BUILD
    CHECK_TEXT(tree.opened, ". src ");
#endif
}

static void *open_leaving_errno(const char *path) {
    void *stream = honest.gl_opendir(path);
    if (stream) errno = ENOMEM;
    return stream;
}

static struct dirent *read_leaving_errno(void *stream) {
    struct dirent *entry = honest.gl_readdir(stream);
    if (entry) errno = EIO;
    return entry;
}

static void errno_left_by_a_success_means_nothing(void) {
    glob_t hooks = honest;
    hooks.gl_opendir = open_leaving_errno;
    hooks.gl_readdir = read_leaving_errno;
    check_answers(&hooks);
    EXPECT_WITH(&hooks, "*.c", GLOB_ERR, "top.c");
}

static const char *const *odd_names;

static struct dirent *read_odd_names(void *stream) {
    static union {
        struct dirent entry;
        char bytes[20000];
    } buffer;
    (void)stream;
    if (!*odd_names) return NULL;
    buffer.entry.d_type = 99;
    strcpy(buffer.bytes + offsetof(struct dirent, d_name), *odd_names++);
    return &buffer.entry;
}

static void empty_and_overlong_names(void) {
    const char *overlong = repeat("n", 10000), *names[] = {"", overlong, "a", NULL};
    glob_t hooks = honest;
    hooks.gl_readdir = read_odd_names;
    odd_names = names;
    EXPECT_WITH(&hooks, "*", GLOB_MARK, format("a %s", overlong));
}

static struct dirent *fail_after_two(void *stream) {
    static int reads;
    return ++reads % 3 ? honest.gl_readdir(stream) : (errno = EIO, NULL);
}

static void a_failed_read_is_reported(void) {
    glob_t found = honest;
    found.gl_readdir = fail_after_two;
    CHECK(glob("src/*", GLOB_ALTDIRFUNC, note_error, &found) == 0);
    CHECK_TEXT(noted_errors(), format("src:%d", EIO));
    globfree(&found);
    CHECK(glob("src/*", GLOB_ALTDIRFUNC | GLOB_ERR, NULL, &found) == GLOB_ABORTED && errno == EIO);
    CHECK_TEXT(joined(&found), "src/a.c src/b.c");
    CHECK(tree.opens == tree.closes);
    globfree(&found);
}

static void *open_without_memory(const char *path) { return (void)path, errno = ENOMEM, NULL; }

static void a_hook_without_memory_is_nospace(void) {
    honest.gl_opendir = open_without_memory;
    CHECK(glob("*", GLOB_ALTDIRFUNC, NULL, &honest) == GLOB_NOSPACE && errno == ENOMEM);
}

static void a_missing_hook_is_nosys(void) {
    honest.gl_opendir = NULL;
    CHECK(glob("*", GLOB_ALTDIRFUNC, NULL, &honest) == GLOB_NOSYS && errno == ENOSYS);
}

int main(void) {
    honest = mount_tree(paths);
    RUN(every_access_goes_through_the_hooks);
    RUN(unknown_types_are_looked_up);
    RUN(known_types_are_trusted);
    RUN(literals_are_not_searched_for);
    RUN(directories_come_without_a_final_slash);
    RUN(alternatives_share_one_read);
    RUN(errno_left_by_a_success_means_nothing);
    RUN(empty_and_overlong_names);
    RUN(a_failed_read_is_reported);
    RUN(a_hook_without_memory_is_nospace);
    RUN(a_missing_hook_is_nosys);
}
