/* A library that tells whose glob it has got: only glibc's takes a file for a directory, and
 * only its fnmatch lets case count in a class. */
#define _GNU_SOURCE
#include <fnmatch.h>
#include <glob.h>

const char *whose_glob(void) {
    glob_t found;
    int ours = (glob("Makefile/", 0, 0, &found) == GLOB_NOMATCH) +
               !fnmatch("[[:upper:]]", "q", FNM_CASEFOLD);
    return ours == 2 ? "rglob" : ours ? "both" : "libc";
}
