/* Each flag of POSIX and glibc. */
#include "support/check.h"
#include <pwd.h>
#include <sys/stat.h>

static void wildcards(void) {
    plant("a.c b.c ab.h .hidden.c [a- sub/x.c");
    EXPECT("*.c", 0, "a.c b.c");
    EXPECT("?.?", 0, "a.c b.c");
    EXPECT("[!a].c", 0, "b.c");
    EXPECT("[^b]*.[ch]", 0, "a.c ab.h");
    EXPECT("[[:alpha:]][a-c].*", 0, "ab.h");
    EXPECT("*/*", 0, "sub/x.c");
    EXPECT(".*", 0, ". .. .hidden.c");
    EXPECT("[.]hidden.c", 0, "");
    EXPECT("[a*", 0, "[a-");
    EXPECT("a.c\\", 0, "");
    EXPECT("", 0, "");
    EXPECT("/", 0, "/");
}

static void err(void) {
    glob_t found;
    drop_root();
    plant("a/f locked/ z/f");
    CHECK(chmod("locked", 0) == 0);
    CHECK(glob("*/*", 0, note_error, &found) == 0);
    CHECK_TEXT(joined(&found), "a/f z/f");
    CHECK_TEXT(noted_errors(), format("locked:%d", EACCES));
    globfree(&found);
    CHECK(glob("*/*", GLOB_ERR, NULL, &found) == GLOB_ABORTED && errno == EACCES);
    globfree(&found);
}

static void mark(void) {
    plant("dead->gone dir/ file link->dir");
    EXPECT("*", GLOB_MARK, "dead dir/ file link/");
    EXPECT("dir", GLOB_MARK, "dir/");
    EXPECT("/", GLOB_MARK, "/");
}

static void nosort(void) {
    glob_t found;
    plant("a b");
    CHECK(glob("*", GLOB_NOSORT, NULL, &found) == 0);
    CHECK(!strcmp(joined(&found), "a b") || !strcmp(joined(&found), "b a"));
    globfree(&found);
}

static void dooffs(void) {
    glob_t found = {.gl_offs = 2};
    CHECK(glob("none", GLOB_DOOFFS, NULL, &found) == GLOB_NOMATCH);
    CHECK(found.gl_offs == 2 && !found.gl_pathv[0] && !found.gl_pathv[1] && !found.gl_pathv[2]);
    globfree(&found);
    CHECK(glob("none", 0, NULL, &found) == GLOB_NOMATCH && found.gl_offs == 0);
}

static void nocheck(void) {
    plant("a");
    EXPECT("a*", GLOB_NOCHECK, "a");
    EXPECT("b\\*[x]", GLOB_NOCHECK, "b\\*[x]");
    EXPECT("{b,c}", GLOB_NOCHECK | GLOB_BRACE, "{b,c}");
}

static void append(void) {
    glob_t found;
    plant("a.h b.c c.c");
    CHECK(glob("*.c", 0, NULL, &found) == 0);
    CHECK(glob("none", GLOB_APPEND, NULL, &found) == GLOB_NOMATCH);
    CHECK(glob("[ab].*", GLOB_APPEND, NULL, &found) == 0);
    CHECK_TEXT(joined(&found), "b.c c.c a.h b.c");
    globfree(&found);
}

static void dooffs_and_append_feed_execvp(void) {
    plant("a.c b.c a.h");
    pid_t child = fork();
    if (child == 0) {
        glob_t found = {.gl_offs = 4};
        CHECK(glob("*.c", GLOB_DOOFFS, NULL, &found) == 0);
        CHECK(glob("*.h", GLOB_DOOFFS | GLOB_APPEND, NULL, &found) == 0);
        memcpy(found.gl_pathv, (char *[]){"sh", "-c", "test \"$*\" = 'a.c b.c a.h'", "sh"},
               4 * sizeof(char *));
        /* The shell may be for another libc or architecture than the preloaded library. */
        unsetenv("LD_PRELOAD");
        CHECK(execvp("sh", found.gl_pathv) == 0);
    }
    wait_for_success(child);
}

static void noescape(void) {
    plant("a* a\\b ab");
    EXPECT("a\\*", 0, "a*");
    EXPECT("a\\*", GLOB_NOESCAPE, "a\\b");
#ifdef __GLIBC__
    EXPECT("a[\\b]", 0, "ab");
    EXPECT("a[\\b]b", 0, "");
#else
    EXPECT("a[\\b]b", 0, "a\\b");
#endif
}

static void period(void) {
    plant("top/.d/f top/.f top/d/f");
    EXPECT("top/*f", GLOB_PERIOD, "top/.f");
#ifdef __GLIBC__
    EXPECT("top/*d/f", GLOB_PERIOD, "top/d/f");
#else
    EXPECT("top/*d/f", GLOB_PERIOD, "top/.d/f top/d/f");
#endif
}

static void magchar(void) {
    glob_t found;
    plant("a");
    CHECK(glob("a", GLOB_MARK, NULL, &found) == 0 && found.gl_flags == GLOB_MARK);
    globfree(&found);
    CHECK(glob("./?", GLOB_MARK, NULL, &found) == 0 &&
          found.gl_flags == (GLOB_MARK | GLOB_MAGCHAR));
    globfree(&found);
}

static void brace(void) {
    plant("a b.c b.h c.c {a x,y");
    EXPECT("{c,b}.*", GLOB_BRACE, "c.c b.c b.h");
    EXPECT("{a,{b,c}.{h,c},a}", GLOB_BRACE, "a b.h b.c c.c a");
    EXPECT("{a}{}", GLOB_BRACE, "a");
    EXPECT("{a", GLOB_BRACE, "{a");
    EXPECT("{x\\,y}", GLOB_BRACE, "x,y");
    EXPECT("{x[,]y}", GLOB_BRACE, "");
    EXPECT("{a,b.c}", 0, "");
}

static void nomagic(void) {
    EXPECT("none", GLOB_NOMAGIC, "none");
    EXPECT("none*", GLOB_NOMAGIC, "");
    EXPECT("no[ne", GLOB_NOMAGIC, "");
    EXPECT("no\\ne", GLOB_NOMAGIC, "");
    EXPECT("", GLOB_NOMAGIC, "");
}

static void tilde(void) {
    plant("home/a ~nosuchuser/b");
    setenv("HOME", "home", 1);
    EXPECT("~/*", GLOB_TILDE, "home/a");
    EXPECT("~/*", 0, "");
    EXPECT("~/none", GLOB_TILDE | GLOB_NOMAGIC, "");
    EXPECT("~root", GLOB_TILDE, format("%s", getpwnam("root")->pw_dir));
    EXPECT("~nosuchuser/*", GLOB_TILDE, "~nosuchuser/b");
    setenv("HOME", "/", 1);
    EXPECT("~/dev", GLOB_TILDE, "/dev");
}

static void tilde_check(void) {
    plant("home/a ~nosuchuser/b");
    setenv("HOME", "home", 1);
    EXPECT("~/*", GLOB_TILDE_CHECK, "home/a");
    EXPECT("~nosuchuser/*", GLOB_TILDE_CHECK | GLOB_NOCHECK, "");
}

static void onlydir(void) {
    plant("dead->gone dir/ file link->dir other->file");
    EXPECT("*", GLOB_ONLYDIR, "dir link");
    EXPECT("file", GLOB_ONLYDIR, "");
}

static void bad_arguments(void) {
    int (*volatile unchecked)(const char *, int, int (*)(const char *, int), glob_t *) = glob;
    glob_t found;
    CHECK(unchecked(NULL, 0, NULL, &found) == -1 && errno == EINVAL);
    CHECK(unchecked("*", 0, NULL, NULL) == -1 && errno == EINVAL);
#ifdef __GLIBC__
    CHECK(glob("*", 1 << 15, NULL, &found) == -1 && errno == EINVAL);
    CHECK(glob("*", 1 << 30, NULL, &found) == -1 && errno == EINVAL);
    CHECK(glob("*", GLOB_MAGCHAR, NULL, &found) == -1 && errno == EINVAL);
#else
    EXPECT(".", 1 << 30, ".");
#endif
}

/* musl lacks it, so a program that is to be preloaded could not be linked. */
#pragma weak glob_pattern_p

static void pattern_p(void) {
    CHECK(glob_pattern_p("a*", 0) && glob_pattern_p("?", 0) && glob_pattern_p("[a]", 0));
    CHECK(!glob_pattern_p("a", 0) && !glob_pattern_p("][", 0) && !glob_pattern_p("\\", 1));
    CHECK(glob_pattern_p("\\*", 0) && !glob_pattern_p("\\*", 1));
}

static void large_file_names(void) {
    glob64_t found;
    plant("a b/");
    CHECK(glob64("*", GLOB_MARK, NULL, &found) == 0 && found.gl_pathc == 2);
    CHECK_TEXT(found.gl_pathv[1], "b/");
    globfree64(&found);
}

int main(void) {
    RUN(wildcards);
    RUN(err);
    RUN(mark);
    RUN(nosort);
    RUN(dooffs);
    RUN(nocheck);
    RUN(append);
    RUN(dooffs_and_append_feed_execvp);
    RUN(noescape);
    RUN(period);
    RUN(magchar);
    RUN(brace);
    RUN(nomagic);
    RUN(tilde);
    RUN(tilde_check);
    RUN(onlydir);
    RUN(bad_arguments);
    RUN(pattern_p);
    RUN(large_file_names);
}
