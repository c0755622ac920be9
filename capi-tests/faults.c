/* The kernel fails at each call in turn. A search gives the whole list, or says that it has not. */
#include "support/entries.h"
#include "support/watch.h"
#include <fcntl.h>
#include <sys/resource.h>

static const char *const patterns[] = {"*/*/*.c", "**/*.c", "***/", "*/sub/a.c", "{d1,link}/*/*"};
enum { FLAGS = GLOB_STAR | GLOB_BRACE | GLOB_MARK };

static void plant_tree(void) {
    for (int i = 0; i < 12; i++) plant(format("d%d/sub/a.c d%d/sub/b.h", i, i));
    plant("link->d1 dead->none d2/file->sub/a.c");
}

static _Atomic int countdown;
static int injected_error;

static int fail_once(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call != CLOSE && --countdown == 0 ? injected_error : 0;
}

static void fail_each_call(const rglob_options *options, int error) {
    injected_error = error;
    for (size_t i = 0; i < COUNT(patterns); i++) {
        watch(NULL);
        const char *whole = search(patterns[i], FLAGS, NULL);
        for (int call = 1, struck = 1; struck; call++) {
            countdown = call;
            watch(fail_once);
            rglob_iter *iterator = start(PATTERNS(patterns[i]), FLAGS, options);
            CHECK(iterator || errno == error);
            const char *found = iterator ? drain(iterator) : whole;
            struck = countdown <= 0;
            if (!struck || !strstr(found, format(":%d", error))) CHECK_TEXT(found, whole);
        }
    }
}

static void in_a_plain_search(void) {
    plant_tree();
    fail_each_call(NULL, EIO);
    fail_each_call(NULL, ENOMEM);
    fail_each_call(NULL, EMFILE);
}

static void under_confinement(void) {
    plant_tree();
    fail_each_call(OPTIONS(.confine = 1), ESTALE);
    fail_each_call(OPTIONS(.confine = 1), EMFILE);
}

static void with_threads(void) {
    plant_tree();
    fail_each_call(OPTIONS(.threads = 3), EIO);
    fail_each_call(OPTIONS(.threads = 3), EMFILE);
}

static void with_few_descriptors(void) {
    plant_tree();
    const char *whole[COUNT(patterns)];
    for (size_t i = 0; i < COUNT(patterns); i++) whole[i] = search(patterns[i], FLAGS, NULL);
    leave_descriptors_free(1);
    for (size_t i = 0; i < COUNT(patterns); i++) {
        CHECK_TEXT(search(patterns[i], FLAGS, NULL), whole[i]);
        CHECK_TEXT(search(patterns[i], FLAGS, OPTIONS(.threads = 4)), whole[i]);
        CHECK_TEXT(search(patterns[i], FLAGS, OPTIONS(.confine = 1)), whole[i]);
    }
}

static void with_little_address_space(void) {
    plant_tree();
    const char *whole = search("**/*.c", FLAGS, NULL);
    unsigned long pages;
    FILE *status = fopen("/proc/self/statm", "r");
    CHECK(status && fscanf(status, "%lu", &pages) == 1);
    rlim_t bytes = pages * sysconf(_SC_PAGESIZE) + (1200 << 10);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0);
    CHECK_TEXT(search("**/*.c", FLAGS, OPTIONS(.threads = 64)), whole);
}

static void chdir_between_two_entries_loses_nothing(void) {
    plant("a/f b/f elsewhere/");
    rglob_iter *iterator = start(PATTERNS("?/*"), 0, NULL);
    CHECK_TEXT(rglob_next(iterator)->path, "a/f");
    CHECK(chdir("elsewhere") == 0);
    CHECK_TEXT(drain(iterator), "b/f");
}

static void a_search_belongs_to_the_directory_where_it_was_opened(void) {
    const rglob_options *options[] = {NULL, OPTIONS(.confine = 1), OPTIONS(.threads = 2),
                                      OPTIONS(.base = ".")};
    plant("old/in_old new/in_new");
    for (size_t i = 0; i < COUNT(options); i++) {
        CHECK(chdir("old") == 0);
        rglob_iter *iterator = start(PATTERNS("*"), 0, options[i]);
        CHECK(chdir("../new") == 0);
        CHECK_TEXT(drain(iterator), "in_old");
        CHECK(chdir("..") == 0);
    }
}

static void or_is_reported_when_descriptors_are_short(void) {
    plant("a/f b/f elsewhere/a/g");
    leave_descriptors_free(1);
    rglob_iter *begun = start(PATTERNS("?/*"), 0, NULL);
    CHECK_TEXT(rglob_next(begun)->path, "a/f");
    rglob_iter *only_opened = start(PATTERNS("?/*"), 0, NULL);
    CHECK(chdir("elsewhere") == 0);
    CHECK_TEXT(drain(begun), format(":%d", ESTALE));
    CHECK_TEXT(drain(only_opened), format(":%d", ESTALE));
}

/* This is the kernel's answer when the next name does not fit. */
static int refuse_small_buffers(enum call call, const unsigned long long *arguments) {
    return call == READ_DIRECTORY && arguments[2] < 40000 ? EINVAL : 0;
}

static void a_name_may_need_a_larger_buffer(void) {
    plant("f");
    watch(refuse_small_buffers);
    EXPECT("*", GLOB_ERR, "f");
}

int main(void) {
    RUN(in_a_plain_search);
    RUN(under_confinement);
    RUN(with_threads);
    RUN(with_few_descriptors);
    RUN(with_little_address_space);
    RUN(chdir_between_two_entries_loses_nothing);
    RUN(a_search_belongs_to_the_directory_where_it_was_opened);
    RUN(or_is_reported_when_descriptors_are_short);
    RUN(a_name_may_need_a_larger_buffer);
}
