/* A static program may have a glob of its own, and still call the library's fnmatch. */
#include <fnmatch.h>

int glob(const char *pattern) { return fnmatch(pattern, "a.c", 0); }

void globfree(void) {}

int main(void) { return glob("*.c") != 0 || glob("*.h") != FNM_NOMATCH; }
