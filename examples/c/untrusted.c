/* untrusted DIRECTORY PATTERN: a stranger's pattern, kept inside a directory and within limits. */
#include "print.h"
#include <rglob.h>
#include <string.h>

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    const char *pattern = argv[2], *excludes[] = {"*.key"};
    rglob_options options = RGLOB_OPTIONS_INIT;
    options.base = argv[1];
    options.confine = 1;
    options.excludes = excludes;
    options.exclude_count = 1;
    options.types = 1 << RGLOB_FILE;
    options.max_depth = 4;
    options.max_results = 1000;

    int flags = GLOB_STAR | GLOB_BRACE | GLOB_GITIGNORE | GLOB_LIMIT;
    rglob_iter *search = rglob_open(RGLOB_CWD, &pattern, 1, flags, &options);
    if (!search) return perror("rglob_open"), 2;
    for (const rglob_entry *entry; (entry = rglob_next(search));) {
        print_path(entry->path, entry->error ? ": " : "\n");
        if (entry->error) puts(strerror(entry->error));
    }
    rglob_close(search);
    return 0;
}
