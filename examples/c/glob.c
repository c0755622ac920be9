/* glob PATTERN...: plain glob(), with one of the added flags. */
#include "print.h"
#include <glob.h>

int main(int argc, char **argv) {
    glob_t found = {0};
    int code = 0;
    for (int i = 1; i < argc && (code == 0 || code == GLOB_NOMATCH); i++)
        code = glob(argv[i], GLOB_APPEND | GLOB_BRACE | GLOB_STAR, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) print_path(found.gl_pathv[i], "\n");
    globfree(&found);
    return code;
}
