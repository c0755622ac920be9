/* Calls that overlap: from errfunc, from threads, across fork, and under cancellation. */
#include "support/check.h"
#include <dirent.h>
#include <locale.h>
#include <sys/stat.h>

static void plant_tree(void) { plant("t/a/x.c t/b/y.c t/é u/a/d/f u/b/d->gone u/c/d/f"); }

static void search(void) { EXPECT("t/{a,b}*/*.c", GLOB_BRACE, "t/a/x.c t/b/y.c"); }

static int search_again(const char *path, int error) { return search(), note_error(path, error); }

static void errfunc_may_call_glob(void) {
    glob_t found;
    plant_tree();
    leave_descriptors_free(1);
    CHECK(glob("u/*/d/*", 0, search_again, &found) == 0);
    CHECK_TEXT(joined(&found), "u/a/d/f u/c/d/f");
    CHECK_TEXT(noted_errors(), format("u/b/d:%d", ENOENT));
    globfree(&found);
}

static glob_t shared;
static void (*meddle)(void);

static void append_to_it(void) { CHECK(glob("t/*", GLOB_APPEND, NULL, &shared) == 0); }

static void free_it(void) { globfree(&shared); }

static void replace_it(void) {
    globfree(&shared);
    CHECK(glob("t/a", 0, NULL, &shared) == 0);
}

static void shrink_it(void) {
    if (!shared.gl_pathv) return;
    while (shared.gl_pathc) free(shared.gl_pathv[--shared.gl_pathc]);
    CHECK((shared.gl_pathv = realloc(shared.gl_pathv, sizeof(char *))));
    shared.gl_pathv[0] = NULL;
}

static int meddle_on_error(const char *path, int error) {
    return (void)path, (void)error, meddle(), 0;
}

static void *meddle_and_open(const char *path) { return meddle(), opendir(path); }

static void close_stream(void *stream) { closedir(stream); }

static struct dirent *read_stream(void *stream) { return readdir(stream); }

static void a_callback_may_edit_the_vector(void) {
    void (*const edits[])(void) = {append_to_it, free_it, replace_it, shrink_it};
    const char *const patterns[] = {"u/*/d/*", "u/{a/d/f,b/d/*,c/d/f}", "u/c/d/*"};
    plant_tree();
    for (int i = 0; i < 40; i++) plant(format("u/a/d/%d u/c/d/%d", i, i));
    for (size_t edit = 0; edit < COUNT(edits); edit++)
        for (size_t i = 0; i < 2 * COUNT(patterns); i++) {
            int flags = GLOB_BRACE | GLOB_APPEND | (i % 2 ? GLOB_ALTDIRFUNC : 0);
            meddle = edits[edit];
            shared = (glob_t){.gl_opendir = meddle_and_open,
                              .gl_readdir = read_stream,
                              .gl_closedir = close_stream,
                              .gl_stat = stat,
                              .gl_lstat = lstat};
            CHECK(glob("t/*", 0, NULL, &shared) == 0);
            CHECK(glob(patterns[i / 2], flags, meddle_on_error, &shared) == 0);
            CHECK_TEXT(shared.gl_pathv[shared.gl_pathc - 1], "u/c/d/f");
            CHECK(!shared.gl_pathv[shared.gl_pathc]);
            for (size_t k = 0; k < shared.gl_pathc; k++)
                CHECK(access(shared.gl_pathv[k], F_OK) == 0);
            globfree(&shared);
        }
}

/* POSIX lets no function set errno to zero. */
static void errno_is_never_cleared(void) {
    const char *const patterns[] = {"t/*", "t/*/*", "t/a", "t/[a-f]"};
    plant_tree();
    for (size_t i = 0; i < COUNT(patterns); i++) {
        errno = EDOM;
        CHECK(glob(patterns[i], 0, NULL, &shared) == 0 && errno != 0);
        globfree(&shared);
    }
}

static void *search_in_locale(void *name) {
    locale_t locale = newlocale(LC_ALL_MASK, name, 0);
    CHECK(locale && uselocale(locale));
    for (int i = 0; i < 100; i++) EXPECT("t/?", 0, strcmp(name, "C") ? "t/a t/b t/é" : "t/a t/b");
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(locale);
    return NULL;
}

static void each_thread_has_its_locale(void) {
    pthread_t threads[6];
    need_locale("C.UTF-8");
    plant_tree();
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_create(&threads[i], NULL, search_in_locale, i % 2 ? "C" : "C.UTF-8") == 0);
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

static int fork_here(const char *path, int error) {
    (void)path, (void)error;
    pid_t child = fork();
    if (child) wait_for_success(child);
    return 0;
}

static void both_sides_of_a_fork_finish_the_call(void) {
    glob_t found;
    plant_tree();
    CHECK(glob("u/*/d/*", 0, fork_here, &found) == 0);
    CHECK_TEXT(joined(&found), "u/a/d/f u/c/d/f");
    globfree(&found);
}

static void *search_while_cancelled(void *finished) {
    CHECK(pthread_cancel(pthread_self()) == 0);
    search();
    EXPECT("~root/none", GLOB_TILDE, "");
    *(int *)finished = 1;
    pthread_testcancel();
    return NULL;
}

static void glob_is_no_cancellation_point(void) {
    pthread_t thread;
    void *result;
    int finished = 0;
    plant_tree();
    CHECK(pthread_create(&thread, NULL, search_while_cancelled, &finished) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && finished);
}

int main(void) {
    RUN(errfunc_may_call_glob);
    RUN(a_callback_may_edit_the_vector);
    RUN(errno_is_never_cleared);
    RUN(each_thread_has_its_locale);
    RUN(both_sides_of_a_fork_finish_the_call);
    RUN(glob_is_no_cancellation_point);
}
