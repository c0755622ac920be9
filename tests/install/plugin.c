/* A library that tells whose glob it has got: only glibc's takes a file for a directory. */
#include <glob.h>

const char *whose_glob(void) {
    glob_t found;
    return glob("Makefile/", 0, 0, &found) == GLOB_NOMATCH ? "rglob" : "libc";
}
