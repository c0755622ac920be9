/* What every test program shares. Each test runs in a process and a directory of its own. */
#ifndef CHECK_H
#define CHECK_H

#include <errno.h>
#include <glob.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* After the system's <glob.h>, this adds only the flags that it lacks. */
#include "../../include/rglob.h"

#ifdef __cplusplus
extern "C" {
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_TEXT(got, want) check_text(__FILE__, __LINE__, got, want)
/* `want` is the paths with spaces between them, or "" for GLOB_NOMATCH. */
#define EXPECT(pattern, flags, want) expect(__FILE__, __LINE__, NULL, pattern, flags, want)
#define EXPECT_WITH(hooks, pattern, flags, want)                                                   \
    expect(__FILE__, __LINE__, hooks, pattern, (flags) | GLOB_ALTDIRFUNC, want)
#define RUN(test) run(#test, test)

__attribute__((noreturn, format(printf, 3, 4))) void fail(const char *file, int line,
                                                          const char *format, ...);
void check_text(const char *file, int line, const char *got, const char *want);
void expect(const char *file, int line, const glob_t *hooks, const char *pattern, int flags,
            const char *want);
void run(const char *name, void (*test)(void));

/* Says on standard output what the test cannot cover on this machine. Under TEST_STRICT it fails.
 */
void report_gap(const char *reason);
/* Without that locale, these report the gap and end the test. */
void need_locale(const char *name);
void use_locale(const char *name);

/* Text that lasts as long as the process. */
__attribute__((format(printf, 1, 2))) char *format(const char *format, ...);
char *repeat(const char *unit, size_t times);
char *joined(const glob_t *found);

/* Creates "file", "dir/" and "link->target", at any depth and with their parents. */
void plant(const char *entries);
void write_file(const char *path, const char *text);
/* Creates the least that git takes for a repository. */
void plant_repository(void);

/* An errfunc that goes on, and what it was told since the last look, as "path:errno ...". */
int note_error(const char *path, int error);
const char *noted_errors(void);

/* Permissions do not bind root. */
void drop_root(void);
int open_descriptors(void);
void leave_descriptors_free(int count);
void wait_for_success(pid_t child);
void run_on_stack(size_t bytes, void (*function)(void));

#ifdef __cplusplus
}
#endif

#endif
