#include "heap.h"

#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <string.h>

#ifdef __GLIBC__
void *__libc_malloc(size_t), *__libc_realloc(void *, size_t), __libc_free(void *);
#define REAL(name) __libc_##name
#else
#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))
#endif

_Atomic long requests, live_blocks, live_bytes, peak_bytes;
static _Atomic long first_refused, last_refused;

void refuse_requests(long first, long last) {
    requests = 0;
    first_refused = first;
    last_refused = last;
}

static int is_refused(void) {
    long number = ++requests;
    return first_refused <= number && number <= last_refused && (errno = ENOMEM);
}

static void *counted(void *block, int sign) {
    if (!block) return NULL;
    live_blocks += sign;
    if ((live_bytes += sign * (long)malloc_usable_size(block)) > peak_bytes)
        peak_bytes = live_bytes;
    return block;
}

void *malloc(size_t size) { return is_refused() ? NULL : counted(REAL(malloc)(size), 1); }

void free(void *block) { REAL(free)(counted(block, -1)); }

void *calloc(size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size) || is_refused()) return NULL;
    void *block = counted(REAL(malloc)(size), 1);
    return block ? memset(block, 0, size) : NULL;
}

void *realloc(void *block, size_t size) {
    if (is_refused()) return NULL;
    void *moved = REAL(realloc)(counted(block, -1), size);
    counted(moved || !size ? moved : block, 1);
    return moved;
}
