/* The tree of portable.c, as a board's file system. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static const struct file {
    const char *parent, *name, *path;
    mode_t mode;
} files[] = {
    {"", "", ".", S_IFDIR},
    {".", "dir", "dir", S_IFDIR},
    {".", "b.c", "b.c", S_IFREG},
    {".", "a.c", "a.c", S_IFREG},
    {"dir", "sub", "dir/sub", S_IFDIR},
    {"dir", "c.c", "dir/c.c", S_IFREG},
    {NULL, NULL, NULL, 0},
};

struct directory {
    const struct file *itself, *next;
    struct dirent entry;
};

static const struct file *find(const char *path) {
    for (const struct file *file = files; file->path; file++)
        if (!strcmp(file->path, path)) return file;
    return errno = ENOENT, NULL;
}

int stat(const char *path, struct stat *status) {
    const struct file *file = find(path);
    return file ? (status->st_mode = file->mode, 0) : -1;
}

DIR *opendir(const char *path) {
    static DIR directory;
    directory = (DIR){.itself = find(path), .next = files};
    if (directory.itself && directory.itself->mode != S_IFDIR) return errno = ENOTDIR, NULL;
    return directory.itself ? &directory : NULL;
}

struct dirent *readdir(DIR *directory) {
    while (directory->next->path) {
        const struct file *file = directory->next++;
        if (strcmp(file->parent, directory->itself->path)) continue;
        strcpy(directory->entry.d_name, file->name);
        return &directory->entry;
    }
    return NULL;
}

int closedir(DIR *directory) { return (void)directory, 0; }
