/* The iterator's entries as text. */
#ifndef ENTRIES_H
#define ENTRIES_H

#include "check.h"

#define PATTERNS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define OPTIONS(...) (&(rglob_options){.size = sizeof(rglob_options), __VA_ARGS__})

/* The paths with spaces between them, and an error as "path:errno". Closes the iterator. */
static inline const char *drain(rglob_iter *iterator) {
    const char *text = "";
    CHECK(iterator != NULL);
    for (const rglob_entry *entry; (entry = rglob_next(iterator));) {
        CHECK(entry->length == strlen(entry->path));
        text = format("%s%s%s%s", text, *text ? " " : "", entry->path,
                      entry->error ? format(":%d", entry->error) : "");
    }
    CHECK(rglob_next(iterator) == NULL);
    rglob_close(iterator);
    return text;
}

static inline rglob_iter *start(const char *const *patterns, int flags,
                                const rglob_options *options) {
    size_t count = 0;
    while (patterns[count]) count++;
    return rglob_open(RGLOB_CWD, patterns, count, flags, options);
}

static inline const char *search(const char *pattern, int flags, const rglob_options *options) {
    return drain(start(PATTERNS(pattern), flags, options));
}

#endif
