/* Uses the libc's own <glob.h>, in a directory with a.c, b.c, dir/c.c and dir/sub/. */
#define _GNU_SOURCE 1
#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : (printf("line %d: %s\n", __LINE__, #condition), exit(1)))

#ifndef GLOB_NOMATCH
#define GLOB_NOMATCH 0
#define GLOB_ABORTED GLOB_ABEND
#endif

static glob_t found;

static int finds(const char *pattern, int flags, const char *paths) {
    char text[100] = "";
    int code = glob(pattern, flags, NULL, &found);
    for (size_t i = 0; i < (size_t)found.gl_pathc; i++)
        strcat(strcat(text, " "), found.gl_pathv[found.gl_offs + i]);
    return code == (*paths ? 0 : GLOB_NOMATCH) && !strcmp(text, paths);
}

static int expects_missing(const char *path, int error) {
    return !strcmp(path, "none") && error == ENOENT;
}

int main(void) {
    CHECK(finds("*", GLOB_MARK, " a.c b.c dir/"));
    CHECK(finds("*/*.c", GLOB_APPEND, " a.c b.c dir/ dir/c.c"));
    globfree(&found);
    CHECK(finds("*/*/", 0, " dir/sub/"));
    globfree(&found);
    CHECK(finds("a.c/", 0, ""));
    CHECK(finds("none*", GLOB_NOCHECK, " none*"));
    globfree(&found);
    found.gl_offs = 2;
    CHECK(finds("[!a].c", GLOB_DOOFFS, " b.c") && !found.gl_pathv[1] && !found.gl_pathv[3]);
    globfree(&found);
#ifdef GLOB_BRACE
    CHECK(finds("{b,a}.?", GLOB_BRACE, " b.c a.c") && found.gl_flags & GLOB_MAGCHAR);
    globfree(&found);
#endif
#ifdef GLOB_QUOTE
    CHECK(finds("\\a.c", GLOB_QUOTE, " a.c") && found.gl_matchc == 1);
    globfree(&found);
#endif
    CHECK(glob("none/*", 0, expects_missing, &found) == GLOB_ABORTED);
    /* No libc has this flag: it is rglob's GLOB_BYTESORT. */
    CHECK(finds("?.c", 1 << 27, " a.c b.c"));
    globfree(&found);
    char *long_pattern = malloc(5 << 20);
    if (long_pattern) {
        memset(long_pattern, 'a', 5 << 20);
        strcpy(long_pattern + (5 << 20) - 2, "*");
        CHECK(glob(long_pattern, 0, NULL, &found) == GLOB_NOSPACE && errno == E2BIG);
    }
    puts("all answers are right");
    return 0;
}
