/* The most heap that a call of glob holds. */
#ifndef PEAK_H
#define PEAK_H

#include "check.h"
#include "heap.h"

static inline long peak_of(const char *pattern, int flags, int want) {
    glob_t found;
    long before = peak_bytes = live_bytes;
    int code = glob(pattern, flags, NULL, &found);
    if (code != want || (code == GLOB_NOSPACE && errno != E2BIG))
        fail(__FILE__, __LINE__, "%.40s returns %d", pattern, code);
    globfree(&found);
    return peak_bytes - before;
}

#endif
