/* first PATTERN...: the first match of any pattern and its size, without walking the rest. */
#include "print.h"
#include <rglob.h>
#include <sys/stat.h>

int main(int argc, char **argv) {
    const char *const *patterns = (const char *const *)argv + 1;
    rglob_iter *search = rglob_open(RGLOB_CWD, patterns, argc - 1, GLOB_STAR | GLOB_BYTESORT, NULL);
    if (!search) return perror("rglob_open"), 2;
    const rglob_entry *entry = rglob_next(search);
    struct stat status;
    int found = entry && !entry->error && rglob_stat(search, 1, &status, sizeof status) == 0;
    if (found) {
        print_path(entry->path, "");
        printf(" has %lld bytes\n", (long long)status.st_size);
    }
    rglob_close(search);
    return !found;
}
