/* Sets only the hooks that the glibc it is built with calls. */
#include <dirent.h>
#include <glob.h>
#include <string.h>
#include <sys/stat.h>

int main(void) {
    glob_t found;
    memset(&found, 0xa5, sizeof found);
    found.gl_stat = stat;
#if __GLIBC_PREREQ(2, 27)
    found.gl_lstat = lstat;
#endif
    /* glibc's own would find the second too. */
    return glob("Makefile", GLOB_ALTDIRFUNC, NULL, &found) != 0 ||
           glob("Makefile/", GLOB_ALTDIRFUNC, NULL, &found) != GLOB_NOMATCH;
}
