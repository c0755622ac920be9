#include "fatfs_glob.h"

#include <errno.h>
#include <ff.h>
#include <string.h>

/* glob() closes each directory before it opens the next, so one handle is enough. */
static DIR directory;
static FILINFO info;

static int failed(FRESULT result) {
    int is_absent = result == FR_NO_FILE || result == FR_NO_PATH || result == FR_INVALID_NAME ||
                    result == FR_INVALID_DRIVE;
    if (result != FR_OK) errno = is_absent ? ENOENT : result == FR_DENIED ? EACCES : EIO;
    return result != FR_OK;
}

/* A drive is a number or a name, and a colon: "0:" or "RAM:". */
static int is_drive(const char *path) {
    size_t length = strcspn(path, ":/");
    return length > 0 && !strcmp(path + length, ":");
}

/* The hooks get no final slash, but to FatFs "0:" is that drive's current directory. And without
 * FF_FS_RPATH it has no ".". */
static const char *translate(const char *path) {
    static char root[16];
    while (!strncmp(path, "./", 2)) path += 2;
    if (!strcmp(path, ".")) return "";
    if (!is_drive(path) || strlen(path) + 2 > sizeof root) return path;
    return strcat(strcpy(root, path), "/");
}

static unsigned char type_found(void) { return info.fattrib & AM_DIR ? GLOB_DT_DIR : GLOB_DT_REG; }

static void *open_directory(const char *path) {
    if (!failed(f_opendir(&directory, translate(path)))) return &directory;
    /* FatFs does not tell a file from a missing directory. */
    if (errno == ENOENT && f_stat(translate(path), &info) == FR_OK) errno = ENOTDIR;
    return NULL;
}

static struct glob_entry *read_directory(void *opened) {
    static struct glob_entry entry = {.d_name = info.fname};
    if (failed(f_readdir(opened, &info)) || !*info.fname) return NULL;
    entry.d_type = type_found();
    return &entry;
}

static void close_directory(void *opened) { f_closedir(opened); }

static int describe(const char *path, struct glob_entry *entry) {
    /* f_stat refuses the directory that a path starts from, so that one is opened instead. */
    if (is_drive(path) || !strcmp(path, "/") || !*translate(path)) {
        if (failed(f_opendir(&directory, translate(path)))) return -1;
        f_closedir(&directory);
        entry->d_type = GLOB_DT_DIR;
        return 0;
    }
    if (failed(f_stat(translate(path), &info))) return -1;
    entry->d_type = type_found();
    return 0;
}

glob_t fatfs_hooks(void) {
    return (glob_t){.gl_opendir = open_directory,
                    .gl_readdir = read_directory,
                    .gl_closedir = close_directory,
                    .gl_stat = describe,
                    .gl_errno = &errno};
}
