/* at DIRECTORY PATTERN: globs in a directory, whatever characters its name has. */
#include "print.h"
#include <fcntl.h>
#include <rglob.h>
#include <unistd.h>

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int directory = open(argv[1], O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0) return perror("open"), 2;
    glob_t found;
    int code = rglob_at(directory, argv[2], 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) print_path(found.gl_pathv[i], "\n");
    globfree(&found);
    close(directory);
    return code;
}
