/* Streams a directory of 10,000 logs in a small heap. The object needs the feature "iterator". */
#include "check.h"
#include "meter.h"

#include <errno.h>
#include <rglob.h>
#include <string.h>

enum { LOGS = 10000, DIRECTORIES = 1000, HEAP = 4096, NAME_BYTES = 8 };

/* The directory "log" has the logs. The first few may be empty directories instead. */
struct volume {
    int directories, left;
    char name[16];
};

static int open_directory(void *context, const char *path, void **directory) {
    struct volume *volume = *directory = context;
    volume->left = strcmp(path, "log") ? 0 : LOGS;
    return 0;
}

static int read_directory(void *context, void *directory, const char **name, int *type) {
    struct volume *volume = directory;
    if (volume->left == 0) return (void)context, 0;
    snprintf(volume->name, sizeof volume->name, "%04d.log", --volume->left);
    *name = volume->name;
    *type = volume->left < volume->directories ? RGLOB_DIRECTORY : RGLOB_FILE;
    return 0;
}

static void close_directory(void *context, void *directory) { (void)context, (void)directory; }

static int describe(void *context, const char *path, int follow, rglob_status *status) {
    return (void)context, (void)path, (void)follow, (void)status, ENOENT;
}

static int count(const char *pattern, int directories) {
    struct volume volume = {.directories = directories};
    rglob_options options = RGLOB_OPTIONS_INIT;
    options.context = &volume;
    options.open_dir = open_directory;
    options.read_dir = read_directory;
    options.close_dir = close_directory;
    options.status = describe;
    heap_peak = 0;
    rglob_iter *search = rglob_open(RGLOB_CWD, &pattern, 1, GLOB_NOSORT, &options);
    CHECK(search);
    int matches = 0;
    for (const rglob_entry *entry; (entry = rglob_next(search)); matches++) CHECK(!entry->error);
    rglob_close(search);
    printf("%s, with %d directories, takes %zu bytes of heap\n", pattern, directories, heap_peak);
    return matches;
}

int main(void) {
    heap_limit = HEAP;
    CHECK(count("log/*.log", 0) == LOGS);

    rglob_pattern *pattern = rglob_compile((const char *[]){"log/*[05].log"}, 1, 0);
    CHECK(rglob_match(pattern, "log/15.log") == 1 && rglob_match(pattern, "log/16.log") == 0);
    rglob_pattern_free(pattern);

#ifndef HAS_EXTGLOB
    /* A flag whose feature is not built is refused. */
    rglob_problem problem;
    CHECK(!rglob_compile_with((const char *[]){"*"}, 1, GLOB_EXTGLOB, &problem));
    CHECK(problem.error == EINVAL);
#endif

    /* Without realloc, a list that grows is held twice for a moment. */
    heap_limit = HEAP + DIRECTORIES * (NAME_BYTES + 23) * 5 / 2;
    CHECK(count("log/*/*", DIRECTORIES) == 0 && heap_used == 0);
    return 0;
}
