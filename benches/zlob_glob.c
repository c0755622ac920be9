/* zlob under the names of glob(3), so that globbench can run it. */
#include <glob.h>
#include <stdlib.h>
#include <zlob.h>

enum { STAR = 1 << 16 };

int glob(const char *pattern, int flags, int (*errfunc)(const char *, int), glob_t *found) {
    zlob_t *theirs = calloc(1, sizeof *theirs);
    if (!theirs) return GLOB_NOSPACE;
    int code = zlob(pattern, (flags & ~STAR) | (flags & STAR ? ZLOB_DOUBLESTAR_RECURSIVE : 0),
                    errfunc, theirs);
    *found = (glob_t){
        .gl_pathc = theirs->zlo_pathc, .gl_pathv = theirs->zlo_pathv, .gl_offs = (size_t)theirs};
    return code;
}

void globfree(glob_t *found) {
    zlobfree((zlob_t *)found->gl_offs);
    free((zlob_t *)found->gl_offs);
}
