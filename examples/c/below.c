/* below DIRECTORY PATH...: prints the paths that are inside a directory, with no file system. */
#define _GNU_SOURCE
#include "print.h"
#include <rglob.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    char *escaped = argc > 1 ? rglob_escape(argv[1], GLOB_STAR) : NULL, *text;
    if (!escaped || asprintf(&text, "%s/**", escaped) < 0) return 2;
    rglob_pattern *pattern = rglob_compile((const char *[]){text}, 1, GLOB_STAR | GLOB_PERIOD);
    free(escaped);
    free(text);
    if (!pattern) return perror("rglob_compile"), 2;
    for (int i = 2; i < argc; i++)
        if (rglob_match(pattern, argv[i]) == 1) print_path(argv[i], "\n");
    rglob_pattern_free(pattern);
    return 0;
}
