/* A search with threads splits a huge directory on ext4. Elsewhere only the answers are checked. */
#include "support/entries.h"
#include "support/watch.h"
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#define THREADS OPTIONS(.threads = 2)
enum { LEAVES = 40, FILES = 20000 };

static int is_ext4(void) {
    struct statfs status;
    CHECK(statfs(".", &status) == 0);
    return status.f_type == EXT4_SUPER_MAGIC;
}

static void plant_leaves(void) {
    for (int i = 0; i < LEAVES; i++) plant(format("top/d%d/%s", i, i % 4 ? "other" : "Name"));
    plant("top/d1/name top/d2/Name->none top/d3/sub/Name top/d4/nAME top/link->d0");
}

static void threads_hide_no_failure(void) {
    drop_root();
    plant_leaves();
    CHECK(chmod("top/d5", 0111) == 0 && chmod("top/d8", 0111) == 0 && chmod("top/d12", 0444) == 0);
    const char *whole = search("**/Name", GLOB_STAR, NULL);
    CHECK(strstr(whole, format("top/d5:%d", EACCES)) && strstr(whole, "top/d12/Name"));
    CHECK_TEXT(search("**/Name", GLOB_STAR, THREADS), whole);
    /* Only a listing shows what an ACL or a security module forbids. */
    watch(NULL);
    search("**/Name", GLOB_STAR, THREADS);
    CHECK(calls[OPEN] > LEAVES);
}

static _Atomic int stops;

static void *churn(void *unused) {
    for (unsigned turn = 0; !stops; turn++) {
        char path[40];
        snprintf(path, sizeof path, turn % 2 ? "top/x%u" : "top/d7/x%u", turn % 500);
        if (turn / 500 % 2) rmdir(path);
        else mkdir(path, 0755);
    }
    return unused;
}

/* The sum tells that each name came once. */
static void expect_all_files(void) {
    long count = 0, sum = 0;
    rglob_iter *iterator = start(PATTERNS("top/f*"), GLOB_NOSORT, THREADS);
    for (const rglob_entry *entry; (entry = rglob_next(iterator)); count++) {
        CHECK(!entry->error);
        sum += atol(entry->path + strlen("top/f"));
    }
    rglob_close(iterator);
    CHECK(count == FILES && sum == (long)FILES * (FILES - 1) / 2);
}

static void plant_files(void) {
    plant("top/file");
    for (int i = 0; i < FILES; i++) CHECK(link("top/file", format("top/f%d", i)) == 0);
    CHECK(unlink("top/file") == 0);
}

static int refuse_threads(enum call call, const unsigned long long *arguments) {
    return (void)arguments, call == START_THREAD ? EAGAIN : 0;
}

static void a_huge_directory_is_split(void) {
    plant_files();
    watch(NULL);
    expect_all_files();
    if (is_ext4()) CHECK(calls[START_THREAD] == (sizeof(long) == 8));
    else
        report_gap(
            "the answers are right, but only ext4 shows the split, and TMPDIR is not on that");
    watch(refuse_threads);
    expect_all_files();
}

static void while_files_come_and_go(void) {
    pthread_t thread;
    plant_leaves();
    plant_files();
    const char *whole = search("**/Name", GLOB_STAR, NULL);
    CHECK(pthread_create(&thread, NULL, churn, NULL) == 0);
    for (int round = 0; round < 10; round++) {
        expect_all_files();
        CHECK_TEXT(search("**/Name", GLOB_STAR, OPTIONS(.threads = 2, .skip_missing = 1)), whole);
    }
    stops = 1;
    CHECK(pthread_join(thread, NULL) == 0);
}

static void without_threads_a_sandbox_suffices(void) {
    plant_leaves();
    plant_files();
    allow_only_the_calls_of_glibc();
    EXPECT("**/sub", GLOB_STAR, "top/d3/sub");
}

int main(void) {
    RUN(threads_hide_no_failure);
    RUN(a_huge_directory_is_split);
    RUN(while_files_come_and_go);
    RUN(without_threads_a_sandbox_suffices);
}
