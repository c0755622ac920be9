/* Tells whether rglob is preloaded, or compares its answers with libc's. See rglob-check(1). */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FLAG(prefix, name) {#name, prefix##_##name}

enum { SAME, DIFFERENT, TROUBLE };

struct library {
    const char *name;
    __typeof__(glob) *glob;
    __typeof__(globfree) *globfree;
    __typeof__(fnmatch) *fnmatch;
};

/* Everything that a call tells its caller, as lines. */
struct answer {
    char **lines;
    size_t count;
};

/* The answer that is being collected. errfunc has no argument by which to find it. */
static struct answer *current;
/* The string to give to fnmatch, or null if glob is to be compared. */
static const char *string;

static _Noreturn void give_up(const char *reason) {
    fprintf(stderr, "rglob-check: %s\n", reason);
    exit(TROUBLE);
}

static void *allocated(void *block) {
    if (!block) give_up("out of memory");
    return block;
}

/* A name must not act on the terminal, so all but printable ASCII is escaped. */
static char *escaped(const char *name) {
    char *text = allocated(calloc(strlen(name) + 1, strlen("\\xff")));
    char *end = text;
    for (unsigned char byte; (byte = *name++);)
        end += sprintf(end, byte < ' ' || byte > '~' ? "\\x%02x" : "%c", byte);
    return text;
}

static void add_line(const char *kind, const char *name, const char *reason) {
    char *text = escaped(name);
    char *line;
    if (asprintf(&line, "%s %s%s%s", kind, text, *reason ? ": " : "", reason) < 0)
        give_up("out of memory");
    free(text);
    /* The array doubles whenever its count is a power of two. */
    if ((current->count & (current->count - 1)) == 0)
        current->lines =
            allocated(reallocarray(current->lines, 2 * current->count + 1, sizeof line));
    current->lines[current->count++] = line;
}

static int note_error(const char *path, int error) {
    add_line("error", path, strerror(error));
    return 0;
}

static int by_bytes(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

static void sort(struct answer *answer) {
    if (answer->count) qsort(answer->lines, answer->count, sizeof(char *), by_bytes);
}

static void ask_fnmatch(const struct library *library, const char *pattern, int flags) {
    int code = library->fnmatch(pattern, string, flags);
    add_line("returns", code == 0 ? "0" : code == FNM_NOMATCH ? "FNM_NOMATCH" : "-1", "");
}

static void ask_glob(const struct library *library, const char *pattern, int flags) {
    static const char *const codes[] = {"0", "GLOB_NOSPACE", "GLOB_ABORTED", "GLOB_NOMATCH"};
    glob_t found = {0};
    unsigned code = library->glob(pattern, flags, note_error, &found);
    /* The only lines so far are errors, whose order is unspecified. */
    sort(current);
    add_line("returns", code <= GLOB_NOMATCH ? codes[code] : "-1", "");
    for (size_t i = 0; found.gl_pathv && i < found.gl_pathc; i++)
        add_line("path", found.gl_pathv[i], "");
    library->globfree(&found);
    if (flags & GLOB_NOSORT) sort(current);
}

static struct answer ask(const struct library *library, const char *pattern, int flags) {
    struct answer answer = {0};
    current = &answer;
    if (string) ask_fnmatch(library, pattern, flags);
    else ask_glob(library, pattern, flags);
    current = NULL;
    return answer;
}

/* Compares the next lines of two sides, which are at these indices. A side that has ended is last.
 */
static int compare_next(const struct answer sides[2], const size_t at[2]) {
    if (at[0] == sides[0].count) return 1;
    if (at[1] == sides[1].count) return -1;
    return strcmp(sides[0].lines[at[0]], sides[1].lines[at[1]]);
}

/* Prints the lines that only one side has, and returns their number. */
static size_t print_differences(struct answer sides[2], const struct library libraries[2]) {
    size_t at[2] = {0};
    size_t printed = 0;
    sort(&sides[0]);
    sort(&sides[1]);
    while (at[0] < sides[0].count || at[1] < sides[1].count) {
        int order = compare_next(sides, at);
        if (order == 0) {
            at[0]++;
            at[1]++;
            continue;
        }
        int side = order < 0 ? 0 : 1;
        printf("  only %s: %s\n", libraries[side].name, sides[side].lines[at[side]]);
        at[side]++;
        printed++;
    }
    return printed;
}

static int compare(const struct library libraries[2], const char *pattern, int flags) {
    struct answer sides[2] = {ask(&libraries[0], pattern, flags),
                              ask(&libraries[1], pattern, flags)};
    int same = sides[0].count == sides[1].count;
    for (size_t i = 0; same && i < sides[0].count; i++)
        same = !strcmp(sides[0].lines[i], sides[1].lines[i]);
    char *shown = escaped(pattern);
    printf("%s: %s\n", shown, same ? "same" : "different");
    free(shown);
    if (!same && !print_differences(sides, libraries)) puts("  in their order alone");
    for (int side = 0; side < 2; side++) {
        while (sides[side].count) free(sides[side].lines[--sides[side].count]);
        free(sides[side].lines);
    }
    return same ? SAME : DIFFERENT;
}

static const struct flag {
    const char *name;
    int bit;
} glob_flags[] = {
    FLAG(GLOB, ERR),      FLAG(GLOB, MARK),    FLAG(GLOB, NOSORT),      FLAG(GLOB, NOCHECK),
    FLAG(GLOB, NOESCAPE), FLAG(GLOB, PERIOD),  FLAG(GLOB, BRACE),       FLAG(GLOB, NOMAGIC),
    FLAG(GLOB, TILDE),    FLAG(GLOB, ONLYDIR), FLAG(GLOB, TILDE_CHECK), {0},
};
static const struct flag fnmatch_flags[] = {
    FLAG(FNM, PATHNAME),
    FLAG(FNM, NOESCAPE),
    FLAG(FNM, PERIOD),
    FLAG(FNM, LEADING_DIR),
    FLAG(FNM, CASEFOLD),
    FLAG(FNM, EXTMATCH),
    {0},
};

static int parse_flags(char *names) {
    int flags = 0;
    for (char *name; (name = strsep(&names, ","));) {
        const struct flag *flag = string ? fnmatch_flags : glob_flags;
        while (flag->name && strcmp(name, flag->name)) flag++;
        if (!flag->name)
            give_up("-f takes names such as MARK, or with -m, PATHNAME; see rglob-check(1)");
        flags |= flag->bit;
    }
    return flags;
}

static struct library load(const char *name, const char *file) {
    void *handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if (!handle) give_up(dlerror());
    struct library library = {name, dlsym(handle, "glob"), dlsym(handle, "globfree"),
                              dlsym(handle, "fnmatch")};
    if (!library.glob || !library.globfree) give_up("the library has no glob");
    return library;
}

static int tell_whose_glob_is_bound(void) {
    const char *(*version)(void) = dlsym(RTLD_DEFAULT, "rglob_version");
    Dl_info bound, ours;
    if (!dladdr(dlsym(RTLD_DEFAULT, "glob"), &bound)) give_up("no glob is bound");
    if (version && dladdr(version, &ours) && ours.dli_fbase == bound.dli_fbase) {
        printf("rglob %s is in effect\n", version());
        return SAME;
    }
    printf("rglob is not in effect: glob comes from %s\n", bound.dli_fname);
    return DIFFERENT;
}

int main(int argc, char **argv) {
    const char *file = "librglob.so.0";
    int flags = 0;
    int status = SAME;
    setlocale(LC_ALL, "");
    if (argc == 1) return tell_whose_glob_is_bound();
    /* The meaning of -f depends on -m, wherever that stands. */
    for (int option; (option = getopt(argc, argv, ":f:l:m:")) != -1;)
        if (option == 'm') string = optarg;
    optind = 0;
    for (int option; (option = getopt(argc, argv, "f:l:m:")) != -1;) {
        if (option == 'f') flags |= parse_flags(optarg);
        else if (option == 'l') file = optarg;
        else if (option != 'm') optind = argc;
    }
    if (optind >= argc)
        give_up("usage: rglob-check [[-f FLAG,...] [-l LIBRARY] [-m STRING] PATTERN...]");
    struct library libraries[] = {load("libc", "libc.so.6"), load("rglob", file)};
    if (libraries[0].glob == libraries[1].glob) give_up("the library has no glob of its own");
    if (string && libraries[0].fnmatch == libraries[1].fnmatch)
        give_up("the library has no fnmatch of its own");
    while (optind < argc) status |= compare(libraries, argv[optind++], flags);
    if (fflush(stdout)) give_up(strerror(errno));
    return status;
}
