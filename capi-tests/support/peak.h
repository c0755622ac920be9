/* The most heap that a call of glob holds. */
#ifndef PEAK_H
#define PEAK_H

#include "check.h"
#include "heap.h"

static inline long peak_of(const char *pattern, int flags, int want) {
    glob_t found;
    long before = peak_bytes = live_bytes;
    int code = glob(pattern, flags, NULL, &found);
    CHECK(code == want && (code != GLOB_NOSPACE || errno == E2BIG));
    globfree(&found);
    return peak_bytes - before;
}

#endif
