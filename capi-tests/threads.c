/* Workers change no answer, and are gone when the caller gets control for good. */
#include "support/entries.h"
#include <dirent.h>
#include <signal.h>

static const char *everything;
static int usual_threads;

/* A joined thread may take a moment to leave /proc. */
static int count_threads(int expected) {
    int count = -1;
    for (int attempt = 0; attempt < 1000 && count != expected; attempt++, usleep(1000)) {
        DIR *tasks = opendir("/proc/self/task");
        for (count = -2; readdir(tasks);) count++;
        closedir(tasks);
        if (!expected) break;
    }
    return count;
}

static void plant_forest(void) {
    for (int i = 0; i < 30; i++) plant(format("%02d/a/f %02d/b/f", i, i));
    plant("15/dead->gone");
    usual_threads = count_threads(0);
    everything = search("**/f", GLOB_STAR, OPTIONS(.threads = 1));
}

static rglob_iter *start_with_workers(void) {
    rglob_iter *iterator = start(PATTERNS("**/f"), GLOB_STAR, OPTIONS(.threads = 4));
    CHECK_TEXT(rglob_next(iterator)->path, "00/a/f");
    CHECK(count_threads(0) > usual_threads);
    return iterator;
}

static void the_answer_is_the_same(void) {
    plant_forest();
    EXPECT("*/*/*", GLOB_PARALLEL, everything);
    CHECK_TEXT(search("**/f", GLOB_STAR, OPTIONS(.threads = 16)), everything);
    CHECK(count_threads(usual_threads) == usual_threads);
}

static void closing_early_joins_the_workers(void) {
    plant_forest();
    rglob_close(start_with_workers());
    CHECK(count_threads(usual_threads) == usual_threads);
}

static void workers_take_no_signals(void) {
    sigset_t user;
    int taken;
    plant_forest();
    rglob_iter *iterator = start_with_workers();
    /* On a worker, the signal would end the process. */
    CHECK(sigemptyset(&user) == 0 && sigaddset(&user, SIGUSR1) == 0);
    CHECK(pthread_sigmask(SIG_BLOCK, &user, NULL) == 0 && kill(getpid(), SIGUSR1) == 0);
    usleep(20000);
    CHECK(sigwait(&user, &taken) == 0);
    rglob_close(iterator);
}

static int check_alone(const char *path, int error) {
    CHECK(gettid() == getpid() && count_threads(usual_threads) == usual_threads);
    return note_error(path, error);
}

static void errfunc_runs_on_the_calling_thread_alone(void) {
    glob_t found;
    plant_forest();
    CHECK(glob("*/{a,dead}/*", GLOB_PARALLEL | GLOB_BRACE, check_alone, &found) == 0);
    CHECK(glob("*/*/*", GLOB_PARALLEL | GLOB_APPEND, check_alone, &found) == 0);
    CHECK_TEXT(noted_errors(), format("15/dead:%d", ENOENT));
    CHECK(found.gl_pathc == 90);
    globfree(&found);
}

static void one_descriptor_is_still_enough(void) {
    plant_forest();
    leave_descriptors_free(1);
    for (int i = 0; i < 10; i++) EXPECT("*/[ab]/*", GLOB_PARALLEL | GLOB_ERR, everything);
}

int main(void) {
    RUN(the_answer_is_the_same);
    RUN(closing_early_joins_the_workers);
    RUN(workers_take_no_signals);
    RUN(errfunc_runs_on_the_calling_thread_alone);
    RUN(one_descriptor_is_still_enough);
}
