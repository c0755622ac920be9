#include "littlefs_glob.h"

#include <errno.h>

/* glob() closes each directory before it opens the next, so one handle is enough. */
static lfs_t *volume;
static lfs_dir_t directory;
static struct lfs_info info;

/* littlefs has Linux's error numbers, negated. Up to 34 they are the same as newlib's. */
static int failed(int code) {
    if (code < 0) errno = code == LFS_ERR_NAMETOOLONG ? ENAMETOOLONG : code < -34 ? EIO : -code;
    return code < 0;
}

static unsigned char type_found(void) {
    return info.type == LFS_TYPE_DIR ? GLOB_DT_DIR : GLOB_DT_REG;
}

static void *open_directory(const char *path) {
    return failed(lfs_dir_open(volume, &directory, path)) ? NULL : &directory;
}

static struct glob_entry *read_directory(void *opened) {
    static struct glob_entry entry = {.d_name = info.name};
    int code = lfs_dir_read(volume, opened, &info);
    if (failed(code) || code == 0) return NULL;
    entry.d_type = type_found();
    return &entry;
}

static void close_directory(void *opened) { lfs_dir_close(volume, opened); }

static int describe(const char *path, struct glob_entry *entry) {
    if (failed(lfs_stat(volume, path, &info))) return -1;
    entry->d_type = type_found();
    return 0;
}

glob_t littlefs_hooks(lfs_t *mounted) {
    volume = mounted;
    return (glob_t){.gl_opendir = open_directory,
                    .gl_readdir = read_directory,
                    .gl_closedir = close_directory,
                    .gl_stat = describe,
                    .gl_errno = &errno};
}
