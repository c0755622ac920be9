/* Answers many calls of fnmatch in the locale that the argument names. The input has the flags, the
 * pattern and the string of each, and every field ends in NUL. The output has a digit for each. */
#include <fnmatch.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

enum { FLAGS, PATTERN, STRING, FIELDS };

int main(int count, char **arguments) {
    char *fields[FIELDS] = {0};
    size_t sizes[FIELDS] = {0};
    if (count != 2 || !setlocale(LC_ALL, arguments[1])) return 1;
    for (;;) {
        for (int i = 0; i < FIELDS; i++)
            if (getdelim(&fields[i], &sizes[i], 0, stdin) < 0) return 0;
        putchar('0' + fnmatch(fields[PATTERN], fields[STRING], atoi(fields[FLAGS])));
    }
}
