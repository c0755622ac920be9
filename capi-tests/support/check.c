#include "check.h"

#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

enum { DESCRIPTORS = 256, NOBODY = 65534, TIMEOUT_SECONDS = 600 };

void fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    int error = errno;
    va_start(arguments, format);
    fprintf(stderr, "%s:%d: ", file, line);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, " (errno %d)\n", error);
    _exit(1);
}

/* Not from malloc, so that tests can count and fail the library's allocations. */
static char *reserve(size_t size) {
    static char arena[64 << 20];
    static size_t used;
    size_t start = __atomic_fetch_add(&used, size, __ATOMIC_RELAXED);
    CHECK(start + size <= sizeof arena);
    return arena + start;
}

char *format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = reserve(size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

char *repeat(const char *unit, size_t times) {
    char *text = reserve(strlen(unit) * times + 1), *end = text;
    while (times--) end = stpcpy(end, unit);
    return text;
}

char *joined(const glob_t *found) {
    size_t size = 1;
    if (!found->gl_pathv) return CHECK(found->gl_pathc == 0), reserve(size);
    char **paths = found->gl_pathv + found->gl_offs;
    CHECK(paths[found->gl_pathc] == NULL);
    for (size_t i = 0; i < found->gl_pathc; i++) size += strlen(paths[i]) + 1;
    char *text = reserve(size), *end = text;
    for (size_t i = 0; i < found->gl_pathc; i++) end = stpcpy(stpcpy(end, i ? " " : ""), paths[i]);
    return text;
}

void check_text(const char *file, int line, const char *got, const char *want) {
    if (strcmp(got, want)) fail(file, line, "\n  want \"%.999s\"\n  got  \"%.999s\"", want, got);
}

void expect(const char *file, int line, const glob_t *hooks, const char *pattern, int flags,
            const char *want) {
    glob_t found;
    if (hooks) found = *hooks;
    int code = glob(pattern, flags, NULL, &found);
    check_text(file, line, joined(&found), want);
    if (code != (*want ? 0 : GLOB_NOMATCH)) fail(file, line, "%.99s returned %d", pattern, code);
    globfree(&found);
}

/* A mistyped LD_PRELOAD or link order must not quietly test the libc. */
static void check_that_glob_is_rglob(void) {
    glob_t found = {.gl_flags = -1};
    CHECK(glob("/dev/null/", 0, NULL, &found) == GLOB_NOMATCH && found.gl_flags == 0);
}

static const char *running = "main";

void report_gap(const char *reason) {
    if (getenv("TEST_STRICT")) fail(__FILE__, __LINE__, "not covered: %s", reason);
    dprintf(STDOUT_FILENO, "%s: %s\n", running, reason);
}

void use_locale(const char *name) {
    if (setlocale(LC_ALL, name)) return;
    report_gap(format("it needs the locale %s", name));
    exit(0);
}

void need_locale(const char *name) {
    use_locale(name);
    use_locale("C");
}

void run(const char *name, void (*test)(void)) {
    running = name;
    fprintf(stderr, "%s\n", name);
    pid_t child = fork();
    if (child) return wait_for_success(child);
    umask(022);
    alarm(TIMEOUT_SECONDS);
    CHECK(mkdir(name, 0777) == 0 && chdir(name) == 0);
    CHECK(geteuid() != 0 || chown(".", NOBODY, NOBODY) == 0);
    check_that_glob_is_rglob();
    test();
    exit(0);
}

static void plant_one(char *path) {
    char *arrow = strstr(path, "->");
    int directory = open(".", O_PATH);
    if (arrow) *arrow = 0;
    for (char *slash; (slash = strchr(path, '/')); path = slash + 1) {
        *slash = 0;
        mkdirat(directory, path, 0755);
        int inner = openat(directory, path, O_PATH);
        CHECK(inner >= 0 && close(directory) == 0);
        directory = inner;
    }
    if (arrow) CHECK(symlinkat(arrow + 2, directory, path) == 0);
    else if (*path) CHECK(mknodat(directory, path, S_IFREG | 0644, 0) == 0);
    close(directory);
}

void plant(const char *entries) {
    char *rest = format("%s", entries);
    for (char *entry; (entry = strsep(&rest, " "));) plant_one(entry);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

void plant_repository(void) {
    plant(".git/objects/ .git/refs/");
    write_file(".git/HEAD", "ref: refs/heads/main\n");
}

static const char *errors = "";

int note_error(const char *path, int error) {
    errors = format("%s%s%s:%d", errors, *errors ? " " : "", path, error);
    return 0;
}

const char *noted_errors(void) {
    const char *noted = errors;
    errors = "";
    return noted;
}

void drop_root(void) { CHECK(geteuid() != 0 || setuid(NOBODY) == 0); }

int open_descriptors(void) {
    int count = 0;
    for (int fd = 0; fd < DESCRIPTORS; fd++) count += fcntl(fd, F_GETFD) >= 0;
    return count;
}

void leave_descriptors_free(int count) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_NOFILE, &limit) == 0);
    limit.rlim_cur = DESCRIPTORS;
    CHECK(setrlimit(RLIMIT_NOFILE, &limit) == 0);
    while (dup(2) >= 0) {}
    while (count--) CHECK(close(DESCRIPTORS - 1 - count) == 0);
}

void wait_for_success(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    if (status) fail(__FILE__, __LINE__, "the child ended with status %#x", status);
}

static void *call(void *function) {
    ((void (*)(void))function)();
    return NULL;
}

void run_on_stack(size_t bytes, void (*function)(void)) {
    pthread_attr_t attributes;
    pthread_t thread;
    /* On aarch64, glibc has no stack below 128 KiB. */
    if (bytes < (size_t)PTHREAD_STACK_MIN) bytes = PTHREAD_STACK_MIN;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, bytes) == 0);
    CHECK(pthread_attr_setguardsize(&attributes, 1 << 20) == 0);
    CHECK(pthread_create(&thread, &attributes, call, (void *)function) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
}
