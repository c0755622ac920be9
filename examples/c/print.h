/* A file name is data: printed raw, it could act on the terminal. */
#ifndef PRINT_H
#define PRINT_H

#include <ctype.h>
#include <stdio.h>

static inline void print_path(const char *path, const char *end) {
    for (unsigned char byte; (byte = *path++);) printf(isprint(byte) ? "%c" : "\\x%02x", byte);
    fputs(end, stdout);
}

#endif
