/* hooks PATTERN: searches a file system of the program's own, here one flat list. */
#include "print.h"
#include <errno.h>
#include <rglob.h>
#include <string.h>

struct archive {
    const char *const *names, *const *next;
};

static int open_dir(void *context, const char *path, void **dir) {
    struct archive *archive = *dir = context;
    archive->next = archive->names;
    return strcmp(path, ".") ? ENOENT : 0;
}

static int read_dir(void *context, void *dir, const char **name, int *type) {
    (void)context;
    *name = *((struct archive *)dir)->next++;
    *type = RGLOB_FILE;
    return 0;
}

static void close_dir(void *context, void *dir) { (void)context, (void)dir; }

static int status(void *context, const char *path, int follow, rglob_status *found) {
    (void)follow;
    found->type = RGLOB_FILE;
    for (const char *const *name = ((struct archive *)context)->names; *name; name++)
        if (!strcmp(*name, path)) return 0;
    return ENOENT;
}

int main(int argc, char **argv) {
    struct archive archive = {(const char *[]){"logo.png", "index.html", "icon.png", NULL}, NULL};
    rglob_options options = {.size = sizeof options,
                             .context = &archive,
                             .open_dir = open_dir,
                             .read_dir = read_dir,
                             .close_dir = close_dir,
                             .status = status};
    rglob_iter *search =
        rglob_open(RGLOB_CWD, (const char *const *)argv + 1, argc - 1, 0, &options);
    if (!search) return perror("rglob_open"), 2;
    for (const rglob_entry *entry; (entry = rglob_next(search));)
        if (!entry->error) print_path(entry->path, "\n");
    rglob_close(search);
    return 0;
}
