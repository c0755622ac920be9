/* Compiled as every version of C and C++, with and without the feature macros. */
#include <fnmatch.h>
#include <glob.h>
#include <rglob.h>

#ifdef _GNU_SOURCE
#include <dirent.h>
#include <sys/stat.h>
#endif

int main(void) {
    rglob_options options = RGLOB_OPTIONS_INIT;
    glob_t found;
    int code;
#ifdef _GNU_SOURCE
    struct dirent *(*read_hook)(void *) = RGLOB_NULL;
    found.gl_readdir = read_hook;
    found.gl_stat = stat;
#endif
    rglob_close(rglob_open(RGLOB_CWD, RGLOB_NULL, 0, 0, &options));
    code = glob("/DEV", GLOB_NOCASE, RGLOB_NULL, &found);
    globfree(&found);
    return code | fnmatch("*", "a", FNM_PATHNAME);
}
