/* All that rglob knows of a POSIX libc, compiled with that libc's own headers: its files, its
 * locale and its users. capi/adapter.c does the same for its <glob.h>. */
#define _GNU_SOURCE 1
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Without an operating system there are no descriptors of directories, no links and no users. */
#if defined(__unix__) || defined(__APPLE__)
#define HAS_USERS 1
#define HAS_OPENAT 1
#include <pwd.h>
#elif defined(__wasi__)
#define HAS_OPENAT 1
#endif
#if defined(HAS_USERS) && _POSIX_THREADS > 0
#include <pthread.h>
#endif

#if !defined(__UCLIBC__) || defined(__UCLIBC_HAS_WCHAR__)
#define HAS_WCHAR 1
#include <wchar.h>
#endif

#pragma GCC visibility push(hidden)

/* The constants below have the same values in mod.rs, which explains them. */
enum { CURRENT_DIRECTORY = -100 };
enum { TO_LIST = 1, TO_READ = 2, TO_SEARCH = 4, NO_WAIT = 8, NO_FOLLOW = 16 };

struct file {
    int fd;
    DIR *stream;
};

struct status {
    uint64_t device, inode;
    uint32_t owner, mode;
};

_Static_assert(S_IFDIR == 0040000 && S_IFREG == 0100000 && S_IFLNK == 0120000, "the usual types");
_Static_assert(sizeof(struct stat) <= 256, "the hooks get 256 bytes for a struct stat");

/* A cancellation would unwind through the search. Returns the state to restore. */
static int hold_cancellation(void) {
    int state = 0;
#ifdef PTHREAD_CANCEL_DISABLE
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
#endif
    return state;
}

/* Restores the state, and passes `result` on. */
static int allow_cancellation(int state, int result) {
#ifdef PTHREAD_CANCEL_DISABLE
    pthread_setcancelstate(state, &state);
#endif
    return (void)state, result;
}

static int failure(void) { return errno ? errno : EIO; }

#ifdef HAS_OPENAT
static int from(int directory) { return directory == CURRENT_DIRECTORY ? AT_FDCWD : directory; }

static int open_file(int directory, const char *path, int how, struct file *file) {
    int flags = O_RDONLY;
#if defined(O_PATH)
    if (!(how & (TO_LIST | TO_READ))) flags = O_PATH;
#elif defined(O_SEARCH)
    if (how & TO_SEARCH) flags = O_SEARCH;
#endif
    flags |= O_CLOEXEC | O_NOCTTY;
    if (how != TO_READ) flags |= O_NONBLOCK;
    if (how & (TO_LIST | TO_SEARCH)) flags |= O_DIRECTORY;
    if (how & NO_FOLLOW) flags |= O_NOFOLLOW;
    do file->fd = openat(from(directory), path, flags);
    while (file->fd < 0 && errno == EINTR);
    /* FreeBSD refuses a symlink with EMLINK. */
    if (file->fd < 0) return errno == EMLINK ? ELOOP : failure();
    if (!(how & TO_LIST) || (file->stream = fdopendir(file->fd))) return 0;
    int error = failure();
    close(file->fd);
    return error;
}

static int stat_file(int directory, const char *path, int follow, struct stat *status) {
    if (!*path)
        return directory == CURRENT_DIRECTORY ? stat(".", status) : fstat(directory, status);
    return fstatat(from(directory), path, status, follow ? 0 : AT_SYMLINK_NOFOLLOW);
}
#else
static int open_file(int directory, const char *path, int how, struct file *file) {
    if (directory != CURRENT_DIRECTORY || !(how & TO_LIST)) return ENOSYS;
    return (file->stream = opendir(path)) ? 0 : failure();
}

static int stat_file(int directory, const char *path, int follow, struct stat *status) {
    if (directory != CURRENT_DIRECTORY) return errno = ENOSYS, -1;
    return (void)follow, stat(*path ? path : ".", status);
}
#endif

int __rglob_open(int directory, const char *path, int how, struct file *file) {
    int state = hold_cancellation();
    *file = (struct file){-1, NULL};
    return allow_cancellation(state, open_file(directory, path, how, file));
}

int __rglob_next(DIR *stream, struct dirent **entry) {
    int saved = errno;
    do {
        errno = 0;
        *entry = readdir(stream);
    } while (!*entry && errno == EINTR);
    int error = *entry ? 0 : errno;
    /* POSIX lets no function leave errno at zero. */
    errno = saved;
    return error;
}

int __rglob_read(int fd, void *buffer, size_t *length) {
#ifdef HAS_OPENAT
    int state = hold_cancellation();
    ssize_t got;
    do got = read(fd, buffer, *length);
    while (got < 0 && errno == EINTR);
    *length = (size_t)got;
    return allow_cancellation(state, got < 0 ? failure() : 0);
#else
    return (void)fd, (void)buffer, (void)length, ENOSYS;
#endif
}

void __rglob_close(const struct file *file) {
    int state = hold_cancellation();
    if (file->stream) closedir(file->stream);
#ifdef HAS_OPENAT
    if (!file->stream) close(file->fd);
#endif
    allow_cancellation(state, 0);
}

void __rglob_status(const struct stat *status, struct status *into) {
    *into = (struct status){status->st_dev, status->st_ino, status->st_uid, status->st_mode};
}

int __rglob_stat(int directory, const char *path, int follow, struct status *into) {
    struct stat status = {0};
    while (stat_file(directory, path, follow, &status) != 0)
        if (errno != EINTR) return failure();
    __rglob_status(&status, into);
    return 0;
}

/* Returns an entry's name, and sets its type as in st_mode. The rarer types are left to stat. */
const char *__rglob_entry(const struct dirent *entry, uint32_t *mode) {
    *mode = 0;
#ifdef DT_DIR
    if (entry->d_type == DT_REG) *mode = S_IFREG;
    if (entry->d_type == DT_DIR) *mode = S_IFDIR;
    if (entry->d_type == DT_LNK) *mode = S_IFLNK;
#endif
    return entry->d_name;
}

#ifdef HAS_USERS
_Static_assert(PATH_MAX <= 4096, "realpath gets 4,096 bytes");

int __rglob_realpath(const char *path, char *real) { return realpath(path, real) ? 0 : failure(); }

int __rglob_home(const char *user, char *record, size_t size, const char **home) {
    struct passwd entry, *found = NULL;
    int state = hold_cancellation();
    int error = *user ? getpwnam_r(user, &entry, record, size, &found)
                      : getpwuid_r(getuid(), &entry, record, size, &found);
    if (found) *home = found->pw_dir;
    return allow_cancellation(state, error);
}

uint32_t __rglob_user(void) { return geteuid(); }
#else
int __rglob_realpath(const char *path, char *real) { return (void)path, (void)real, ENOSYS; }

int __rglob_home(const char *user, char *record, size_t size, const char **home) {
    return (void)user, (void)record, (void)size, (void)home, 0;
}

uint32_t __rglob_user(void) { return 0; }
#endif

int *__rglob_errno(void) { return &errno; }

int __rglob_is_utf8(void) {
#ifndef HAS_WCHAR
    return 0;
#else
    /* No other encoding reads these three bytes, UTF-8's euro sign, as one character. */
    return MB_CUR_MAX > 3 && mbrlen("\xe2\x82\xac", 3, &(mbstate_t){0}) == 3;
#endif
}

/* Whether the order is other than that of bytes. setlocale names only the global locale, so a
 * comparison tests the thread's own as well. */
int __rglob_collates(void) {
    const char *name = setlocale(LC_COLLATE, NULL);
    return (name && strcmp(name, "C") && strcmp(name, "POSIX")) || strcoll("a", "B") < 0;
}
