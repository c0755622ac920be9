/* Answers glob calls over a pipe, so that a test can put one question to several libraries.
 * Every field ends in NUL.
 *   Request: directory, locale, HOME, flags, pattern.
 *   Reply:   errfunc's path and errno for each call, an empty field, the code, a count, the paths.
 */
#include <glob.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DIRECTORY, LOCALE, HOME, FLAGS, PATTERN, FIELDS };

static int tell(const char *path, int error) {
    printf("%s%c%d%c", path, 0, error, 0);
    return 0;
}

int main(void) {
    char *fields[FIELDS] = {0}, locale[64] = "C";
    size_t sizes[FIELDS] = {0};
    if (geteuid() == 0 && setuid(65534)) return perror("setuid"), 1;
    for (;;) {
        for (int i = 0; i < FIELDS; i++)
            if (getdelim(&fields[i], &sizes[i], 0, stdin) < 0) return 0;
        if (chdir(fields[DIRECTORY])) return perror(fields[DIRECTORY]), 1;
        if (strcmp(locale, fields[LOCALE]) && !setlocale(LC_ALL, fields[LOCALE]))
            return fprintf(stderr, "no locale %s\n", fields[LOCALE]), 1;
        snprintf(locale, sizeof locale, "%s", fields[LOCALE]);
        setenv("HOME", fields[HOME], 1);

        glob_t found = {0};
        int code = glob(fields[PATTERN], atoi(fields[FLAGS]), tell, &found);
        size_t count = found.gl_pathv ? found.gl_pathc : 0;
        printf("%c%d%c%zu%c", 0, code, 0, count, 0);
        for (size_t i = 0; i < count; i++) printf("%s%c", found.gl_pathv[i], 0);
        fflush(stdout);
        globfree(&found);
    }
}
