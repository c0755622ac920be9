/* Programs built before glibc 2.27, such as make 4.2, leave gl_lstat as garbage. */
#include "support/memory_tree.h"

#if defined(__x86_64__)
#define OLD "GLIBC_2.2.5"
#elif defined(__i386__) || defined(__mips__)
#define OLD "GLIBC_2.0"
#define OLD_64 "GLIBC_2.2"
#elif defined(__aarch64__) || defined(__powerpc64__)
#define OLD "GLIBC_2.17"
#elif defined(__s390x__)
#define OLD "GLIBC_2.2"
#endif
#ifndef OLD_64
#define OLD_64 OLD
#endif

int old_glob(const char *, int, int (*)(const char *, int), glob_t *);
#if _FILE_OFFSET_BITS == 64
__asm__(".symver old_glob, glob64@" OLD_64);
#else
__asm__(".symver old_glob, glob@" OLD);
#endif

static void the_old_version_calls_stat_for_lstat(void) {
    glob_t found = mount_tree((const char *[]){"dir/", "file", NULL});
    memset(&found.gl_lstat, 0xa5, sizeof found.gl_lstat);
    /* glibc's own would return file too. */
    CHECK(old_glob("{file,file/,d*}", GLOB_ALTDIRFUNC | GLOB_BRACE | GLOB_MARK, NULL, &found) == 0);
    CHECK_TEXT(joined(&found), "file dir/");
    globfree(&found);
}

static void the_new_version_calls_lstat(void) {
    glob_t hooks = mount_tree((const char *[]){"dead@", NULL});
    EXPECT_WITH(&hooks, "dead", 0, "dead");
}

int main(void) {
    RUN(the_old_version_calls_stat_for_lstat);
    RUN(the_new_version_calls_lstat);
}
