/* Stands between the calling thread, with any that it starts, and the kernel. */
#ifndef WATCH_H
#define WATCH_H

enum call { OPEN, READ_DIRECTORY, STAT, CLOSE, START_THREAD, CALLS };

/* Runs on another thread before each call. It returns zero, or an errno for the call to fail with.
 */
typedef int watcher(enum call call, const unsigned long long *arguments);

/* Counts from zero again. `decide` may be null. */
void watch(watcher *decide);
extern _Atomic int calls[CALLS];

/* From here on, any system call that glibc's glob would not make kills the process. */
void allow_only_the_calls_of_glibc(void);

#endif
