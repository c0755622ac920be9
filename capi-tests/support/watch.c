#include "watch.h"

#include "check.h"
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <semaphore.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#ifndef SYS_newfstatat
#define SYS_newfstatat SYS_fstatat64
#endif

/* Each number is that of the call at the same index in `kinds`. */
static const int watched[] = {SYS_openat, SYS_openat2, SYS_getdents64, SYS_newfstatat,
                              SYS_statx,  SYS_close,   SYS_clone,      SYS_clone3};
static const enum call kinds[] = {OPEN, OPEN,  READ_DIRECTORY, STAT,
                                  STAT, CLOSE, START_THREAD,   START_THREAD};

_Atomic int calls[CALLS];
static watcher *_Atomic decider;
static int listener = -1;
static sem_t listening;

static int install(const int *numbers, size_t count, unsigned listed, unsigned other, int flags) {
    struct sock_filter code[32] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr))};
    for (size_t i = 0; i < count; i++)
        code[1 + i] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ, numbers[i], count - i, 0);
    code[count + 1] = (struct sock_filter)BPF_STMT(BPF_RET, other);
    code[count + 2] = (struct sock_filter)BPF_STMT(BPF_RET, listed);
    struct sock_fprog program = {count + 3, code};
    CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    int result = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &program);
    CHECK(result >= 0);
    return result;
}

static void *supervise(void *unused) {
    sem_wait(&listening);
    for (;;) {
        struct seccomp_notif request = {0};
        if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request)) continue;
        size_t i = 0;
        while (watched[i] != request.data.nr) i++;
        calls[kinds[i]]++;
        watcher *decide = decider;
        int error = decide ? decide(kinds[i], request.data.args) : 0;
        struct seccomp_notif_resp response = {.id = request.id,
                                              .error = -error,
                                              .flags =
                                                  error ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE};
        ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
    }
    return unused;
}

void watch(watcher *decide) {
    if (listener < 0) {
        pthread_t supervisor;
        CHECK(sem_init(&listening, 0, 0) == 0);
        CHECK(pthread_create(&supervisor, NULL, supervise, NULL) == 0);
        listener = install(watched, COUNT(watched), SECCOMP_RET_USER_NOTIF, SECCOMP_RET_ALLOW,
                           SECCOMP_FILTER_FLAG_NEW_LISTENER);
        sem_post(&listening);
    }
    decider = decide;
    for (int call = 0; call < CALLS; call++) calls[call] = 0;
}

void allow_only_the_calls_of_glibc(void) {
    /* The second row is malloc's, and the third is the test's own. */
    static const int allowed[] = {
        SYS_openat,
        SYS_getdents64,
        SYS_newfstatat,
        SYS_close,
        SYS_brk,
        SYS_mremap,
        SYS_munmap,
        SYS_getrandom,
#ifdef SYS_mmap2
        /* On 32-bit systems, glibc's stat is statx. */
        SYS_mmap2,
        SYS_statx,
#else
        SYS_mmap,
#endif
        SYS_write,
        SYS_exit_group,
    };
    install(allowed, COUNT(allowed), SECCOMP_RET_ALLOW, SECCOMP_RET_KILL_PROCESS, 0);
}
