#include "memory_tree.h"

#include <dirent.h>
#include <sys/stat.h>

struct memory_tree tree;

struct stream {
    const char *prefix;
    const char *const *next;
    void *entry;
};

static int type_of(const char *listed) {
    char last = listed[strlen(listed) - 1];
    return last == '/' ? DT_DIR : last == '@' ? DT_LNK : DT_REG;
}

static int find(const char *path) {
    size_t length = strlen(path);
    for (int i = 0; tree.paths[i]; i++) {
        const char *listed = tree.paths[i];
        if (!strncmp(listed, path, length) &&
            strlen(listed) == length + (type_of(listed) != DT_REG))
            return i;
    }
    return errno = ENOENT, -1;
}

static void *open_directory(const char *path) {
    int is_top = !strcmp(path, "."), index = is_top ? 0 : find(path);
    tree.opened = format("%s%s ", tree.opened, path);
    if (index < 0) return NULL;
    if (!is_top && type_of(tree.paths[index]) != DT_DIR) return errno = ENOTDIR, NULL;
    struct stream *stream = calloc(1, sizeof *stream);
    stream->prefix = is_top ? "" : tree.paths[index];
    stream->next = tree.paths;
    tree.opens++;
    return stream;
}

static struct dirent *read_directory(void *opened) {
    struct stream *stream = opened;
    size_t skipped = strlen(stream->prefix);
    while (*stream->next) {
        const char *path = *stream->next++;
        if (strncmp(path, stream->prefix, skipped) || !path[skipped]) continue;
        size_t length = strcspn(path + skipped, "/@");
        if (strlen(path + skipped) > length + 1) continue;
        free(stream->entry);
        char *entry = stream->entry = malloc(offsetof(struct dirent, d_name) + length + 1);
        entry[offsetof(struct dirent, d_type)] = tree.hides_types ? DT_UNKNOWN : type_of(path);
        *(char *)mempcpy(entry + offsetof(struct dirent, d_name), path + skipped, length) = 0;
        return stream->entry;
    }
    return NULL;
}

static void close_directory(void *opened) {
    free(((struct stream *)opened)->entry);
    free(opened);
    tree.closes++;
}

static int describe(const char *path, struct stat *status, int follow) {
    int is_top = !strcmp(path, "."), index = is_top ? 0 : find(path);
    if (index < 0) return -1;
    int type = is_top ? DT_DIR : type_of(tree.paths[index]);
    if (follow && type == DT_LNK) return errno = ENOENT, -1;
    memset(status, 0, sizeof *status);
    status->st_mode = DTTOIF(type);
    /* Where there is room, the numbers differ only above bit 32. */
    status->st_ino = (ino_t)(index + 2 - is_top) << (sizeof status->st_ino == 8 ? 33 : 0);
    return 0;
}

static int stat_path(const char *path, struct stat *status) {
    return tree.stats++, describe(path, status, 1);
}

static int lstat_path(const char *path, struct stat *status) {
    return tree.lstats++, describe(path, status, 0);
}

glob_t mount_tree(const char *const *paths) {
    tree = (struct memory_tree){.paths = paths, .opened = ""};
    return (glob_t){.gl_opendir = open_directory,
                    .gl_readdir = read_directory,
                    .gl_closedir = close_directory,
                    .gl_stat = stat_path,
                    .gl_lstat = lstat_path};
}
