/* One pattern, with the libc's glob and with a library's.
 *
 *   calls LIBRARY MODE FLAGS PATTERN
 *
 * "time" prints the seconds of each one's fastest turn, and "heap" the peak bytes of each; both
 * fail if the answers differ. "libc", "library" and "neither" make one call or none, for strace. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <glob.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Linked in only for "heap", since counting slows malloc down. */
extern _Atomic long live_bytes __attribute__((weak)), peak_bytes __attribute__((weak));

enum { TURNS = 5 };

struct contender {
    __typeof__(glob) *glob;
    __typeof__(globfree) *globfree;
};

static const char *pattern;
static int flags;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static void call(struct contender contender) {
    glob_t found = {0};
    contender.glob(pattern, flags, NULL, &found);
    contender.globfree(&found);
}

static double time_turn(struct contender contender) {
    double start = now();
    long calls = 0;
    /* Doubling keeps the clock's own cost out of short calls. */
    do
        for (long goal = 2 * calls + 1; calls < goal; calls++) call(contender);
    while (now() - start < 0.02);
    return (now() - start) / calls;
}

static double peak_of(struct contender contender) {
    long before = peak_bytes = live_bytes;
    call(contender);
    return peak_bytes - before;
}

static int agree(const struct contender both[2]) {
    glob_t a = {0}, b = {0};
    int same = both[0].glob(pattern, flags, NULL, &a) == both[1].glob(pattern, flags, NULL, &b) &&
               a.gl_pathc == b.gl_pathc;
    for (size_t i = 0; same && i < a.gl_pathc; i++) same = !strcmp(a.gl_pathv[i], b.gl_pathv[i]);
    both[0].globfree(&a);
    both[1].globfree(&b);
    return same;
}

int main(int argc, char **argv) {
    if (argc != 5) return fputs("usage: calls LIBRARY MODE FLAGS PATTERN\n", stderr), 2;
    void *handle = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    if (!handle) return fprintf(stderr, "%s\n", dlerror()), 2;
    struct contender both[] = {{glob, globfree},
                               {dlsym(handle, "glob"), dlsym(handle, "globfree")}};
    const char *mode = argv[2];
    flags = atoi(argv[3]);
    pattern = argv[4];
    setlocale(LC_ALL, "");

    int heap = !strcmp(mode, "heap");
    if (!heap && strcmp(mode, "time")) {
        if (strcmp(mode, "neither")) call(both[!strcmp(mode, "library")]);
        return 0;
    }
    if (!agree(both)) return fprintf(stderr, "%s: the answers differ\n", pattern), 1;
    double best[2] = {1e18, 1e18};
    for (int turn = 0; turn < 2 * (heap ? 1 : TURNS); turn++) {
        double figure = heap ? peak_of(both[turn % 2]) : time_turn(both[turn % 2]);
        if (figure < best[turn % 2]) best[turn % 2] = figure;
    }
    printf("%g %g\n", best[0], best[1]);
}
