/* Calls that overlap: from errfunc, from threads, across fork, and under cancellation. */
#include "support/check.h"
#include <locale.h>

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
    RUN(each_thread_has_its_locale);
    RUN(both_sides_of_a_fork_finish_the_call);
    RUN(glob_is_no_cancellation_point);
}
