/* An errfunc that never returns. That call's memory leaks, and nothing else is harmed. */
#include "support/check.h"
#include <setjmp.h>

static glob_t found;
static jmp_buf outside;
static int descriptors;

static void begin(int (*leave)(const char *, int)) {
    for (int i = 0; i < 20; i++) plant(format("z%d/d/", i));
    plant("a/d/f b/d->gone");
    descriptors = open_descriptors();
    glob("*/d/*", GLOB_PARALLEL, leave, &found);
    CHECK(!"glob returned");
}

static void check_the_remains(void) {
    CHECK(open_descriptors() == descriptors);
    CHECK_TEXT(joined(&found), "a/d/f");
    globfree(&found);
    EXPECT("*/d/*", 0, "a/d/f");
}

static int jump(const char *path, int error) {
    (void)path, (void)error;
    longjmp(outside, 1);
}

static void by_longjmp(void) {
    if (setjmp(outside) == 0) begin(jump);
    check_the_remains();
}

static int cancel(const char *path, int error) {
    (void)path, (void)error;
    pthread_cancel(pthread_self());
    pthread_testcancel();
    return 0;
}

static void begin_and_be_cancelled(void) { begin(cancel); }

static void by_cancellation(void) {
    run_on_stack(1 << 20, begin_and_be_cancelled);
    check_the_remains();
}

#ifdef __cplusplus
static int raise_error(const char *, int error) { throw error; }

static void by_exception(void) {
    try { begin(raise_error); }
    catch(int error) { CHECK(error == ENOENT); }
    check_the_remains();
}
#endif

int main(void) {
    RUN(by_longjmp);
    RUN(by_cancellation);
#ifdef __cplusplus
    RUN(by_exception);
#endif
}
