/* What real programs do with glob, beyond what its manual promises. */
#include "support/memory_tree.h"
#include <sys/mman.h>

static void popt_frees_the_pieces_itself(void) {
    glob_t found = {.gl_offs = 1};
    plant("a b c");
    CHECK(glob("*", GLOB_DOOFFS, NULL, &found) == 0);
    char *taken = found.gl_pathv[2];
    found.gl_pathv[0] = "not from malloc";
    found.gl_pathv[2] = NULL;
    globfree(&found);
    CHECK_TEXT(taken, "b");
    free(taken);

    CHECK(glob("*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) free(found.gl_pathv[i]);
    free(found.gl_pathv);
}

static void tmux_frees_after_any_return(void) {
    const struct {
        const char *pattern;
        int flags, code;
    } calls[] = {{".", 0, 0},
                 {"none", 0, GLOB_NOMATCH},
                 {"none/*", GLOB_ERR, GLOB_ABORTED},
                 {repeat("{a,b}", 40), GLOB_BRACE, GLOB_NOSPACE},
                 {NULL, 0, -1}};
    for (size_t i = 0; i < COUNT(calls); i++) {
        glob_t found;
        memset(&found, 0xa5, sizeof found);
        CHECK(glob(calls[i].pattern, calls[i].flags, NULL, &found) == calls[i].code);
        globfree(&found);
        globfree(&found);
    }
}

static void php_frees_nothing_after_nomatch(void) {
    glob_t found;
    CHECK(glob("none*", 0, NULL, &found) == GLOB_NOMATCH && !found.gl_pathv && !found.gl_pathc);
}

static void php_changes_the_locale_between_calls(void) {
    plant("é");
    EXPECT("?", 0, "");
    use_locale("C.UTF-8");
    EXPECT("?", 0, "é");
    use_locale("C");
    EXPECT("??", 0, "é");
}

static void julia_passes_a_short_struct(void) {
    size_t page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    glob_t *found = (glob_t *)(pages + page - offsetof(glob_t, gl_closedir));
    plant("a b/");
    CHECK(glob("*", GLOB_MARK, NULL, found) == 0);
    CHECK_TEXT(joined(found), "a b/");
    globfree(found);
}

static void *fail_without_errno(const char *path) { return (void)path, NULL; }

static void make_keeps_its_hooks_between_calls(void) {
    glob_t found = mount_tree((const char *[]){"a.c", "b.h", NULL});
    for (int round = 0; round < 2; round++) {
        CHECK(glob("*.c", GLOB_ALTDIRFUNC, NULL, &found) == 0);
        CHECK_TEXT(joined(&found), "a.c");
        globfree(&found);
    }
    found.gl_opendir = fail_without_errno;
    errno = ENOMEM;
    CHECK(glob("*.c", GLOB_ALTDIRFUNC, NULL, &found) == GLOB_NOMATCH);
}

static void systemd_hides_dot_and_dot_dot(void) {
    glob_t hooks = mount_tree((const char *[]){".a/", ".a/f", "f", NULL});
    EXPECT_WITH(&hooks, ".*", 0, ".a");
    EXPECT_WITH(&hooks, ".*/f", 0, ".a/f");
}

static int stop(const char *path, int error) {
    note_error(path, error);
    errno = 0;
    return 1;
}

static void nginx_reads_errno(void) {
    glob_t found;
    plant("d/dead->gone file loop->loop");
    CHECK(glob("none/*", 0, stop, &found) == GLOB_ABORTED && errno == ENOENT);
    CHECK(glob("loop//*", 0, stop, &found) == GLOB_ABORTED && errno == ELOOP);
    CHECK(glob("*/dead/*", 0, stop, &found) == GLOB_ABORTED && errno == ENOENT);
    CHECK_TEXT(noted_errors(), format("none:%d loop:%d d/dead:%d", ENOENT, ELOOP, ENOENT));
    EXPECT("*/none/*", GLOB_ERR, "");
    EXPECT("file/*", GLOB_ERR, "");
    EXPECT("*/*", GLOB_ERR, "d/dead");
}

static void gdb_expands_a_bare_tilde(void) {
    setenv("HOME", "/no/such/home", 1);
    EXPECT("~", GLOB_TILDE_CHECK, "/no/such/home");
    EXPECT("~", GLOB_TILDE | GLOB_ONLYDIR, "/no/such/home");
    EXPECT("~nosuchuser", GLOB_TILDE, "~nosuchuser");
}

static int dash_keeps(const char *word) {
    glob_t found;
    int code = glob(word, GLOB_NOMAGIC, NULL, &found);
    int is_kept = code == GLOB_NOMATCH || found.gl_flags == (GLOB_NOMAGIC | GLOB_NOCHECK);
    globfree(&found);
    return is_kept;
}

static void dash_keeps_its_plain_words(void) {
    const char *words[] = {"f", "d/", "d//", "//", "\\/\\/", "./d//", "none//", "[//", "\\*//"};
    plant("d/ f [/ */");
    for (size_t i = 0; i < COUNT(words); i++) CHECK(dash_keeps(words[i]));
    CHECK(!dash_keeps("f*") && !dash_keeps("[d]//") && !dash_keeps("*/../f"));
}

int main(void) {
    RUN(popt_frees_the_pieces_itself);
    RUN(tmux_frees_after_any_return);
    RUN(php_frees_nothing_after_nomatch);
    RUN(php_changes_the_locale_between_calls);
    RUN(julia_passes_a_short_struct);
    RUN(make_keeps_its_hooks_between_calls);
    RUN(systemd_hides_dot_and_dot_dot);
    RUN(nginx_reads_errno);
    RUN(gdb_expands_a_bare_tilde);
    RUN(dash_keeps_its_plain_words);
}
