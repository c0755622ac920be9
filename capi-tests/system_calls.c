/* Counts the system calls of a search, and makes them fail. */
#include "support/entries.h"
#include "support/watch.h"
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

static const char *const all = "a/x.c a/y.c b/z.c";

static void plant_directories(int count) {
    while (count--) plant(format("many/%d/f", count));
}

static void marks_come_without_a_stat(void) {
    plant("dir/ file other/");
    watch(NULL);
    EXPECT("*", GLOB_MARK, "dir/ file other/");
    CHECK(calls[STAT] == 0 && calls[OPEN] == 1 && calls[CLOSE] == 1);
    EXPECT("*/", 0, "dir/ other/");
    EXPECT("**", GLOB_STAR | GLOB_ONLYDIR, "dir other");
    CHECK(calls[STAT] == 0);
}

static void literals_cost_one_stat(void) {
    plant(all);
    watch(NULL);
    EXPECT("a/x.c", GLOB_MARK, "a/x.c");
    CHECK(calls[STAT] == 1 && calls[OPEN] == 0);
}

static void each_directory_is_opened_once(void) {
    plant(all);
    watch(NULL);
    EXPECT("{a,b,**}/**/*.{h,c}", GLOB_BRACE | GLOB_STAR, format("%s %s", all, all));
    CHECK(calls[OPEN] == 3 && calls[STAT] == 0);
}

static void ignored_directories_are_not_read(void) {
    plant_repository();
    plant("f many/");
    plant_directories(20);
    write_file(".gitignore", "many");
    watch(NULL);
    EXPECT("**/f", GLOB_STAR | GLOB_GITIGNORE, "f");
    /* The directory and its .gitignore, and HEAD both to find the root and on entering it. */
    CHECK(calls[OPEN] == 4);
}

static unsigned long long least_room = -1;

static int note_room(enum call call, const unsigned long long *arguments) {
    if (call == READ_DIRECTORY && arguments[2] < least_room) least_room = arguments[2];
    return 0;
}

/* On FUSE each read is a round trip, whose size is the room that it is offered. */
static void each_read_has_as_much_room_as_glibcs(void) {
    plant(all);
    watch(note_room);
    EXPECT("a/*", 0, "a/x.c a/y.c");
    EXPECT("*/*", 0, all);
    CHECK(calls[READ_DIRECTORY] > 0 && least_room >= 32768);
}

static int process_is_gone(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call == STAT ? ESRCH : 0;
}

static void a_process_that_has_left_is_no_error(void) {
    plant(all);
    watch(process_is_gone);
    EXPECT("a/x.c", GLOB_ERR, "");
    EXPECT("a/{x,y}.c", GLOB_ERR | GLOB_BRACE, "");
    EXPECT("*/x.c", GLOB_ERR, "");
}

static void only_one_file_system_costs_a_stat(void) {
    plant(all);
    watch(NULL);
    CHECK_TEXT(search("**/*.c", GLOB_STAR, NULL), all);
    CHECK(calls[STAT] == 0);
    CHECK_TEXT(search("**/*.c", GLOB_STAR, OPTIONS(.one_file_system = 1)), all);
    CHECK(calls[STAT] == 3);
}

static int check_close_on_exec(enum call call, const unsigned long long *arguments) {
    CHECK(call != OPEN || arguments[2] & O_CLOEXEC);
    return 0;
}

static void descriptors_are_close_on_exec(void) {
    plant(all);
    write_file(".gitignore", "");
    watch(check_close_on_exec);
    CHECK_TEXT(search("**/*.c", GLOB_STAR | GLOB_GITIGNORE, OPTIONS(.base = ".")), all);
}

static int interrupt_every_other(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call != CLOSE && calls[call] % 2 ? EINTR : 0;
}

static void interrupted_calls_are_retried(void) {
    plant(all);
    watch(interrupt_every_other);
    EXPECT("*/{x.c,[yz].c}", GLOB_BRACE | GLOB_ERR, all);
}

static enum call failing_call;
static int failing_number, failure;

static int fail_one(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call == failing_call && calls[call] == failing_number ? failure : 0;
}

static void no_failure_to_read_is_silent(void) {
    const int failures[] = {EIO, ENOMEM, EMFILE, ESTALE};
    plant(all);
    for (size_t i = 0; i < COUNT(failures); i++)
        for (failing_call = OPEN; failing_call <= READ_DIRECTORY; failing_call++)
            for (failure = failures[i], failing_number = 1; failing_number <= 3; failing_number++) {
                glob_t found;
                watch(fail_one);
                int code = glob("*/*.c", GLOB_ERR, NULL, &found);
                if (code == 0) CHECK_TEXT(joined(&found), all);
                else
                    CHECK(code == (failure == ENOMEM ? GLOB_NOSPACE : GLOB_ABORTED) &&
                          errno == failure);
                CHECK(code != 0 || failure == EMFILE);
                globfree(&found);
            }
}

static int change_the_tree(enum call call, const unsigned long long *arguments) {
    if (call == OPEN && calls[OPEN] == 2) {
        CHECK(rmdir("gone") == 0 && rmdir("replaced") == 0);
        plant("replaced z/late.c");
    }
    return (void)arguments, 0;
}

static void files_come_and_go_during_the_call(void) {
    plant("a/x.c gone/ replaced/ z/y.c");
    watch(change_the_tree);
    EXPECT("*/*.c", 0, "a/x.c z/late.c z/y.c");
}

static int count_started(const char *threads, const char *pattern) {
    glob_t found;
    CHECK((threads ? setenv("RGLOB_THREADS", threads, 1) : unsetenv("RGLOB_THREADS")) == 0);
    watch(NULL);
    CHECK(glob(pattern, 0, NULL, &found) == 0);
    globfree(&found);
    return calls[START_THREAD];
}

static void threads_start_only_when_asked_for_and_worth_it(void) {
    const char *bad[] = {NULL, "", "0", "1", "-2", "two", "2x", "99999999999999999999999"};
    plant(all);
    plant_directories(20);
    for (size_t i = 0; i < COUNT(bad); i++) CHECK(count_started(bad[i], "many/*/*") == 0);
    CHECK(count_started("3", "*/*.c") == 0);
    CHECK(count_started("3", "many/*/*") == 2);
}

/* Unblocking a pending signal for even a moment would deliver it, and end the process. */
static void pending_signals_stay_blocked(void) {
    const int signals[] = {SIGSYS, SIGTRAP, SIGTERM};
    sigset_t blocked, pending;
    plant_directories(20);
    CHECK(sigemptyset(&blocked) == 0);
    for (size_t i = 0; i < COUNT(signals); i++) CHECK(sigaddset(&blocked, signals[i]) == 0);
    CHECK(pthread_sigmask(SIG_BLOCK, &blocked, NULL) == 0 && raise(SIGTRAP) == 0);
    CHECK(kill(getpid(), SIGSYS) == 0 && raise(SIGTERM) == 0);
    search("many/*/*", 0, OPTIONS(.threads = 4));
    CHECK(sigpending(&pending) == 0 && sigismember(&pending, SIGTRAP) == 1);

    /* That search does start threads. Watching needs SIGSYS, so the signals are discarded first. */
    for (size_t i = 0; i < COUNT(signals); i++) CHECK(signal(signals[i], SIG_IGN) != SIG_ERR);
    CHECK(pthread_sigmask(SIG_UNBLOCK, &blocked, NULL) == 0);
    watch(NULL);
    search("many/*/*", 0, OPTIONS(.threads = 4));
    CHECK(calls[START_THREAD] > 0);
}

static int refuse_threads(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call == START_THREAD ? EAGAIN : 0;
}

static void without_threads_the_call_goes_on(void) {
    plant_directories(20);
    watch(refuse_threads);
    CHECK_TEXT(search("many/*/?", 0, OPTIONS(.threads = 4)), search("many/*/f", 0, NULL));
    CHECK(calls[START_THREAD] > 0);
}

static void read_ahead_is_bounded(void) {
    plant_directories(400);
    watch(NULL);
    rglob_iter *iterator = start(PATTERNS("many/*/*"), 0, OPTIONS(.threads = 4));
    CHECK(rglob_next(iterator) != NULL);
    usleep(100000);
    CHECK(calls[OPEN] < 100);
    rglob_close(iterator);
}

static void a_forked_child_finishes_an_open_iterator(void) {
    plant_directories(100);
    const char *expected = search("many/*/*", 0, NULL);
    rglob_iter *iterator = start(PATTERNS("many/*/*"), 0, OPTIONS(.threads = 4));
    CHECK_TEXT(rglob_next(iterator)->path, "many/0/f");
    pid_t child = fork();
    CHECK_TEXT(format("many/0/f %s", drain(iterator)), expected);
    if (child) wait_for_success(child);
}

static void a_sandbox_made_for_glibc_suffices(void) {
    plant(all);
    plant("link->a");
    plant_directories(20);
    CHECK(unsetenv("RGLOB_THREADS") == 0 && setenv("HOME", "a", 1) == 0);
    use_locale("en_US.UTF-8");
    allow_only_the_calls_of_glibc();
    EXPECT("[a-b]/*.c", 0, all);
    EXPECT("{l*,~/x.c,*/*/none*}", GLOB_MARK | GLOB_BRACE | GLOB_TILDE, "link/ a/x.c");
    EXPECT("**/*.c", GLOB_STAR, all);
    _exit(0);
}

static void refuse_politely(int number, siginfo_t *details, void *context) {
    (void)number, (void)details, (void)context;
    if (gettid() != getpid()) _exit(0);
}

/* A sandbox may trap a call and handle it. With SIGSYS blocked, that would kill the process. */
static void a_worker_can_take_sigsys(void) {
    struct sock_filter trap_on_close[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_close, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT(trap_on_close), trap_on_close};
    struct sigaction action = {.sa_sigaction = refuse_politely, .sa_flags = SA_SIGINFO};
    for (int i = 0; i < 200; i++) plant(format("%d/f", i));
    CHECK(sigaction(SIGSYS, &action, NULL) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    CHECK(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
    rglob_iter *iterator = start(PATTERNS("*/*"), 0, OPTIONS(.threads = 4));
    CHECK(rglob_next(iterator));
    /* The handler ends the test as soon as a worker has read a directory. */
    sleep(60);
    CHECK(!"a worker has taken the signal");
}

int main(void) {
    RUN(a_worker_can_take_sigsys);
    RUN(marks_come_without_a_stat);
    RUN(literals_cost_one_stat);
    RUN(each_directory_is_opened_once);
    RUN(ignored_directories_are_not_read);
    RUN(each_read_has_as_much_room_as_glibcs);
    RUN(a_process_that_has_left_is_no_error);
    RUN(only_one_file_system_costs_a_stat);
    RUN(descriptors_are_close_on_exec);
    RUN(interrupted_calls_are_retried);
    RUN(no_failure_to_read_is_silent);
    RUN(files_come_and_go_during_the_call);
    RUN(threads_start_only_when_asked_for_and_worth_it);
    RUN(pending_signals_stay_blocked);
    RUN(without_threads_the_call_goes_on);
    RUN(read_ahead_is_bounded);
    RUN(a_forked_child_finishes_an_open_iterator);
    RUN(a_sandbox_made_for_glibc_suffices);
}
