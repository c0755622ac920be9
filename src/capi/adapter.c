/* glob and globfree with the glob_t, the flags and the return codes of the libc's own <glob.h>. */
#define _GNU_SOURCE 1
#include <glob.h>
#include <stddef.h>

#ifndef GLOB_ABORTED
#define GLOB_ABORTED GLOB_ABEND
#endif
/* In the oldest BSD interface, no match is a success. */
#ifndef GLOB_NOMATCH
#define GLOB_NOMATCH 0
#endif
#ifndef GLOB_NOSYS
#define GLOB_NOSYS GLOB_ABORTED
#endif

typedef void (*hook)(void);
typedef int (*error_handler)(const char *, int);

/* rglob's own glob_t, followed by a pointer to the caller's. */
struct call {
    size_t count;
    char **paths;
    size_t offset;
    int flags;
    hook closedir, readdir, opendir, lstat, stat;
    glob_t *callers;
};

/* rglob's own values of the flags that this file has to know. rglob refuses the bit UNKNOWN. */
enum {
    DOOFFS = 1 << 3,
    NOCHECK = 1 << 4,
    APPEND = 1 << 5,
    NOESCAPE = 1 << 6,
    MAGCHAR = 1 << 8,
    UNKNOWN = 1 << 30
};

static const struct {
    int theirs, ours;
} flag_pairs[] = {
    {GLOB_ERR, 1 << 0},
    {GLOB_MARK, 1 << 1},
    {GLOB_NOSORT, 1 << 2},
    {GLOB_DOOFFS, DOOFFS},
    {GLOB_NOCHECK, NOCHECK},
    {GLOB_APPEND, APPEND},
#ifdef GLOB_NOESCAPE
    {GLOB_NOESCAPE, NOESCAPE},
#endif
#ifdef GLOB_PERIOD
    {GLOB_PERIOD, 1 << 7},
#endif
#ifdef GLOB_ALTDIRFUNC
    {GLOB_ALTDIRFUNC, 1 << 9},
#endif
#ifdef GLOB_BRACE
    {GLOB_BRACE, 1 << 10},
#endif
#ifdef GLOB_NOMAGIC
    {GLOB_NOMAGIC, 1 << 11},
#endif
#ifdef GLOB_TILDE
    {GLOB_TILDE, 1 << 12},
#endif
#ifdef GLOB_ONLYDIR
    {GLOB_ONLYDIR, 1 << 13},
#endif
#ifdef GLOB_TILDE_CHECK
    {GLOB_TILDE_CHECK, 1 << 14},
#endif
#ifdef GLOB_STAR
    {GLOB_STAR, 1 << 16},
#endif
#ifdef GLOB_LIMIT
    {GLOB_LIMIT, 1 << 19},
#endif
#ifdef GLOB_NO_DOTDIRS
    {GLOB_NO_DOTDIRS, 1 << 21},
#endif
#ifdef GLOB_QUOTE
    {GLOB_QUOTE, 0},
    {GLOB_MAGCHAR, 0},
#endif
};

/* Converts the libc's flags to rglob's. Bits from 16 up that the libc does not use pass unchanged,
 * since they are the flags that rglob adds. */
static int translate_flags(int flags) {
    int ours = 0;
#ifndef GLOB_NOESCAPE
    if (!(flags & GLOB_QUOTE)) ours = NOESCAPE;
#endif
    for (size_t i = 0; i < sizeof flag_pairs / sizeof *flag_pairs; i++) {
        if (flags & flag_pairs[i].theirs) ours |= flag_pairs[i].ours;
        flags &= ~flag_pairs[i].theirs;
    }
    return ours | (flags & 0xffff ? UNKNOWN : flags);
}

#pragma GCC visibility push(hidden)
int __rglob_glob(const char *pattern, int flags, error_handler errfunc, struct call *call);
void __rglob_globfree(struct call *call);

/* rglob calls these two around each change to the vector, since errfunc or a hook may read or edit
 * the caller's struct in between. */
void __rglob_fetch(struct call *call) {
    call->count = call->callers->gl_pathc;
    call->paths = call->callers->gl_pathv;
    call->offset = call->callers->gl_offs;
}

void __rglob_publish(const struct call *call) {
    call->callers->gl_pathc = call->count;
    call->callers->gl_pathv = call->paths;
    call->callers->gl_offs = call->offset;
}
#pragma GCC visibility pop

/* Converts a return code of rglob to the libc's. In the BSDs -1 is GLOB_NOSPACE, so there a bad
 * argument gives GLOB_NOSYS. */
static int translate_code(int code) {
    const int codes[] = {0, GLOB_NOSPACE, GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSYS};
    return code >= 0 ? codes[code] : GLOB_NOSPACE > 0 ? -1 : GLOB_NOSYS;
}

int glob(const char *pattern, int flags, error_handler errfunc, glob_t *found) {
    if (!found) return translate_code(__rglob_glob(pattern, 0, errfunc, NULL));

    struct call call = {.callers = found};
#ifdef GLOB_ALTDIRFUNC
    if (flags & GLOB_ALTDIRFUNC) {
        call.closedir = (hook)found->gl_closedir;
        call.readdir = (hook)found->gl_readdir;
        call.opendir = (hook)found->gl_opendir;
        call.lstat = (hook)found->gl_lstat;
        call.stat = (hook)found->gl_stat;
    }
#endif
#ifdef GLOB_QUOTE
    size_t earlier = flags & GLOB_APPEND && found->gl_pathv ? found->gl_pathc : 0;
#endif
    int code = __rglob_glob(pattern, translate_flags(flags), errfunc, &call);
#ifdef GLOB_MAGCHAR
    found->gl_flags = (flags & ~GLOB_MAGCHAR) | (call.flags & MAGCHAR ? GLOB_MAGCHAR : 0);
    if (call.flags & NOCHECK) found->gl_flags |= GLOB_NOCHECK;
#endif
#ifdef GLOB_QUOTE
    found->gl_matchc = call.count - earlier;
#endif
    return translate_code(code);
}

void globfree(glob_t *found) {
    if (!found) return;
    struct call call = {.callers = found};
    __rglob_fetch(&call);
    __rglob_globfree(&call);
    found->gl_pathv = NULL;
}

/* Where the structs differ, _FILE_OFFSET_BITS in CFLAGS picks one pair of names. */
#if defined(__USE_LARGEFILE64) && defined(__LP64__) && !defined(__USE_FILE_OFFSET64)
int glob64(const char *pattern, int flags, error_handler errfunc, glob64_t *found) {
    return glob(pattern, flags, errfunc, (glob_t *)found);
}

void globfree64(glob64_t *found) { globfree((glob_t *)found); }
#endif

/* The symbols that rglob's own <glob.h> asks for. */
#ifdef __linux__
#if !defined(__USE_FILE_OFFSET64) || defined(__LP64__)
int rglob_glob(const char *pattern, int flags, error_handler errfunc, glob_t *found) {
    return glob(pattern, flags, errfunc, found);
}
#endif

#if defined(__USE_FILE_OFFSET64) || defined(__LP64__)
int rglob_glob64(const char *pattern, int flags, error_handler errfunc, glob_t *found) {
    return glob(pattern, flags, errfunc, found);
}
#endif

void rglob_globfree(glob_t *found) { globfree(found); }
#endif
