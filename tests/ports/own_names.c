/* A strict POSIX program may use these names for anything. Plain globbing must not call them. */
#include <glob.h>

/* This is musl's own header, and only rglob knows the flag. */
enum { BRACE = 1 << 10 };

void _Exit(int);

#define OWN(name)                                                                                  \
    void name(void) { _Exit(1); }

OWN(getpwnam_r)
OWN(getpwuid_r)
OWN(qsort)
OWN(bcmp)
OWN(syscall)
OWN(glob_pattern_p)
OWN(glob64)

int main(void) {
    glob_t found;
    return glob("/dev/{nu[[:lower:]]l,nul?}", BRACE | GLOB_MARK, 0, &found) || found.gl_pathc != 2;
}
