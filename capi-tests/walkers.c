/* walkers LIBRARY SEED ROUNDS: holds the glob that this is linked with equal to the engine in
 * LIBRARY, which GLOB_LIMIT selects, on random patterns and a random file system that often fails.
 */
#include "support/check.h"
#include <dirent.h>
#include <dlfcn.h>
#include <locale.h>
#include <stdint.h>
#include <sys/stat.h>

static const char *const names[] = {"a", "b", "A", "ab", "B.c", ".h", "é", "[", "{a}", ".", ".."};
static const char *const components[] = {
    "*",    "*",   "?",       "a",     "b",      "A",    "ab",  "a*",     "*b",  ".*",    ".",
    "..",   "",    "[ab]",    "[!a]*", "\\a",    "[",    "É",   "none",   "*.c", "{a,b}", "{a,*}",
    "{,a}", "{a}", "{a/b,?}", "\\{a}", "@(a|b)", "!(a)", "a\\", "{1..2}", "~",   "a b"};
static const int flag_choices[] = {
    GLOB_ERR,     GLOB_MARK,    GLOB_NOSORT,      GLOB_NOCHECK, GLOB_NOESCAPE, GLOB_PERIOD,
    GLOB_NOMAGIC, GLOB_TILDE,   GLOB_TILDE_CHECK, GLOB_ONLYDIR, GLOB_NOCASE,   GLOB_CSHRULES,
    GLOB_NUMSORT, GLOB_EXTGLOB, GLOB_NO_DOTDIRS,  GLOB_WORDS,   GLOB_UTF8};

static uint64_t mix(uint64_t value) {
    value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
    return (value ^ value >> 29) * 0xbf58476d1ce4e5b9 >> 1;
}

/* The file system is endless. A file is a number, from which all else about it follows. */
static uint64_t top;

enum kind { ABSENT, REGULAR, DIRECTORY, LINK_TO_DIRECTORY, LINK_TO_FILE, DEAD_LINK };
enum fault { CANNOT_OPEN, READ_FAILS, STAT_FAILS, HIDES_TYPES };

static int is_dot(size_t name) { return name >= COUNT(names) - 2; }

static uint64_t child_of(uint64_t directory, size_t name) { return mix(directory + name + 1); }

static enum kind kind_of(uint64_t file, size_t name) {
    const enum kind kinds[] = {ABSENT,    ABSENT,    ABSENT,    REGULAR,           REGULAR,
                               DIRECTORY, DIRECTORY, DIRECTORY, LINK_TO_DIRECTORY, LINK_TO_FILE,
                               DEAD_LINK};
    return is_dot(name) ? DIRECTORY : kinds[file % COUNT(kinds)];
}

static int has(uint64_t file, enum fault fault) { return mix(file ^ (fault + 100)) % 12 == 0; }

/* Returns zero or an error number. */
static int resolve(const char *path, uint64_t *file, enum kind *kind) {
    *file = top;
    *kind = DIRECTORY;
    for (size_t length; *(path += strspn(path, "/")); path += length) {
        size_t name = 0;
        length = strcspn(path, "/");
        if (*kind == DEAD_LINK) return ENOENT;
        if (*kind != DIRECTORY && *kind != LINK_TO_DIRECTORY) return ENOTDIR;
        while (name < COUNT(names) && (strncmp(names[name], path, length) || names[name][length]))
            name++;
        if (name == COUNT(names)) return ENOENT;
        *file = child_of(*file, name);
        if ((*kind = kind_of(*file, name)) == ABSENT) return ENOENT;
    }
    return 0;
}

struct stream {
    uint64_t directory;
    size_t next;
    struct dirent entry;
};

static void *open_directory(const char *path) {
    uint64_t file;
    enum kind kind;
    if ((errno = resolve(path, &file, &kind))) return NULL;
    if (kind == DEAD_LINK) return errno = ENOENT, NULL;
    if (kind == REGULAR || kind == LINK_TO_FILE) return errno = ENOTDIR, NULL;
    if (has(file, CANNOT_OPEN)) return errno = file % 2 ? EACCES : EIO, NULL;
    struct stream *stream = calloc(1, sizeof *stream);
    stream->directory = file;
    return stream;
}

static int type_of(enum kind kind) {
    return kind == REGULAR ? DT_REG : kind == DIRECTORY ? DT_DIR : DT_LNK;
}

static struct dirent *read_directory(void *opened) {
    struct stream *stream = opened;
    while (stream->next < COUNT(names)) {
        size_t name = (stream->directory % 64 + stream->next++) % COUNT(names);
        enum kind kind = kind_of(child_of(stream->directory, name), name);
        if (stream->next == 6 && has(stream->directory, READ_FAILS)) return errno = EIO, NULL;
        if (kind == ABSENT) continue;
        stream->entry.d_type = has(stream->directory, HIDES_TYPES) ? DT_UNKNOWN : type_of(kind);
        strcpy(stream->entry.d_name, names[name]);
        return &stream->entry;
    }
    return NULL;
}

/* A plain word that is returned either way needs no stat, though the engine makes one. */
static int needs_no_stat;

static int describe(const char *path, struct stat *status, int follow) {
    uint64_t file;
    enum kind kind;
    if ((errno = resolve(path, &file, &kind))) return -1;
    if (has(file, STAT_FAILS) && !needs_no_stat) return errno = file % 2 ? EACCES : ESTALE, -1;
    if (follow && kind == DEAD_LINK) return errno = ENOENT, -1;
    if (follow && kind > DIRECTORY) kind = kind == LINK_TO_FILE ? REGULAR : DIRECTORY;
    *status = (struct stat){.st_mode = DTTOIF(type_of(kind))};
    return 0;
}

static int stat_path(const char *path, struct stat *status) { return describe(path, status, 1); }

static int lstat_path(const char *path, struct stat *status) { return describe(path, status, 0); }

static char *errors[4096];
static size_t error_count;

/* The simple walker reports a directory for each alternative, and perhaps for different reasons. */
static int has_alternatives;

static int keep_error(const char *path, int error) {
    if (has_alternatives) error = 0;
    CHECK(error_count < COUNT(errors) &&
          asprintf(&errors[error_count++], "%s:%d", path, error) > 0);
    return 0;
}

static int compare(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

/* Where an abort strikes, the order under NOSORT, and how often an error comes are all free. */
static char *answer(__typeof__(glob) *function, const char *pattern, int flags) {
    glob_t found = {.gl_opendir = open_directory,
                    .gl_readdir = read_directory,
                    .gl_closedir = free,
                    .gl_stat = stat_path,
                    .gl_lstat = lstat_path};
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    int code = function(pattern, flags | GLOB_ALTDIRFUNC, keep_error, &found);
    fprintf(out, "%d", code);
    if (flags & GLOB_NOSORT && found.gl_pathc)
        qsort(found.gl_pathv, found.gl_pathc, sizeof(char *), compare);
    qsort(errors, error_count, sizeof(char *), compare);
    if (code != GLOB_ABORTED) {
        fprintf(out, found.gl_flags & GLOB_MAGCHAR ? " magic" : " plain");
        for (size_t i = 0; i < found.gl_pathc; i++) fprintf(out, " %s", found.gl_pathv[i]);
        for (size_t i = 0; i < error_count; i++)
            if (i == 0 || strcmp(errors[i - 1], errors[i])) fprintf(out, " (%s)", errors[i]);
    }
    while (error_count) free(errors[--error_count]);
    globfree(&found);
    fclose(out);
    return text;
}

int main(int count, char **arguments) {
    CHECK(count == 4 && setenv("HOME", "/a", 1) == 0);
    __typeof__(glob) *engine = dlsym(dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL), "rglob_glob");
    long rounds = atol(arguments[3]), with_paths = 0, with_errors = 0;
    const char *other_locale = setlocale(LC_ALL, "en_US.UTF-8") ? "en_US.UTF-8" : "C";
    CHECK(engine);
    if (!strcmp(other_locale, "C"))
        report_gap("it needs the locale en_US.UTF-8 for every second round");
    srandom(atoi(arguments[2]));
    for (long round = 0; round < rounds; round++) {
        char pattern[64] = "";
        int flags = random() % 2 ? GLOB_BRACE : 0;
        if (round % 1000 == 0) use_locale(round % 2000 ? other_locale : "C");
        for (size_t i = 0; i < COUNT(flag_choices); i++)
            flags |= random() % 5 ? 0 : flag_choices[i];
        for (int left = random() % 3; left >= 0; left--) {
            strcat(pattern, components[random() % COUNT(components)]);
            strcat(pattern, left ? "/" : "");
        }
        top = random();
        has_alternatives = flags & GLOB_BRACE && strchr(pattern, ',');
        needs_no_stat = flags & (GLOB_NOCHECK | GLOB_NOMAGIC) && !strpbrk(pattern, "*?[{(\\");
        char *got = answer(glob, pattern, flags),
             *want = answer(engine, pattern, flags | GLOB_LIMIT);
        if (strcmp(got, want))
            fail(__FILE__, __LINE__, "%s with %#x\n  engine %s\n  simple %s", pattern, flags, want,
                 got);
        with_paths += *got == '0';
        with_errors += strchr(got, ':') != NULL;
        free(got);
        free(want);
    }
    CHECK(with_paths > rounds / 4 && with_errors > rounds / 20);
}
