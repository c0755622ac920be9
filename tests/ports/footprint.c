/* What footprint.sh links. CALL_FNMATCH and CALL_GLOB pick the calls; METER measures them on a
 * board. */
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAMES = 1000 };
const char *volatile pattern = "log*.txt";
volatile int sink;
void *volatile kept;

#if defined CALL_GLOB && defined RGLOB_BARE_METAL
static int next;
static char name[] = "log0000.txt";
static void *open_directory(const char *path) { return next = 0, (void *)path; }
static int status(const char *path, struct glob_entry *entry) {
    return entry->d_type = GLOB_DT_REG, !path;
}
static struct glob_entry *read_directory(void *stream) {
    static struct glob_entry entry = {.d_name = name, .d_type = GLOB_DT_REG};
    for (int at = 6, digits = next * 7919; at > 2; at--, digits /= 10) name[at] = '0' + digits % 10;
    return stream && next++ < NAMES ? &entry : NULL;
}
#define HOOKS                                                                                      \
    .gl_opendir = open_directory, .gl_readdir = read_directory, .gl_stat = status,                 \
    .gl_errno = &errno
#define FLAGS GLOB_ALTDIRFUNC
#else
#define HOOKS 0
#define FLAGS 0
#endif

__attribute__((noinline)) static void calls(void) {
#ifdef CALL_FNMATCH
    sink = fnmatch(pattern, "log1.txt", 0);
#endif
#ifdef CALL_GLOB
    glob_t found = {HOOKS};
    glob(pattern, FLAGS, NULL, &found);
    sink = (int)found.gl_pathc;
    globfree(&found);
#endif
}

#ifdef METER
static size_t live, peak;
void *__real_malloc(size_t);
void __real_free(void *);

void *__wrap_malloc(size_t size) {
    size_t *block = __real_malloc(size + 8);
    if (!block) return NULL;
    if ((live += *block = size) > peak) peak = live;
    return block + 2;
}

void __wrap_free(size_t *block) {
    if (block) live -= block[-2], __real_free(block - 2);
}

/* Prints the matches, the peak heap as a percentage of the result's own bytes, and the stack. */
int main(void) {
    enum { ROOM = 12000 };
    volatile char *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int at = 1; at <= ROOM; at++) top[-at] = 0x5a;
    calls();
    int used = ROOM;
    while (top[-used] == 0x5a) used--;
    printf("%d %u %d\n", sink, (unsigned)(100 * peak / (NAMES * (sizeof name + sizeof(char *)))),
           used);
    return 0;
}
#else
int main(void) {
#ifndef NO_HEAP
    kept = malloc(sink + 8), memcpy(kept, pattern, sink), memmove(kept, pattern, sink), free(kept);
#endif
    calls();
    return sink;
}
#endif
