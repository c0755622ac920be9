/* What a stranger's pattern may cost under GLOB_LIMIT, and how cost grows without it. */
#include "support/entries.h"
#include "support/heap.h"
#include "support/peak.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <wchar.h>

enum { SYNTAX = GLOB_BRACE | GLOB_EXTGLOB | GLOB_STAR, MIB = 1 << 20 };

static void plant_many(const char *prefix, int count, const char *suffix) {
    for (int i = 0; i < count; i++) plant(format("%s%d%s", prefix, i, suffix));
}

static void is_stopped(const char *pattern) {
    CHECK(peak_of(pattern, SYNTAX | GLOB_LIMIT, GLOB_NOSPACE) < 64 * MIB);
}

static void compiling_is_bounded(void) {
    is_stopped(format("{1..128}%s", repeat("[a]", 70000)));
    is_stopped(repeat("?/", 1000000));
    is_stopped(repeat("?/(/[a]", 500000));
}

static void matching_is_bounded(void) {
    plant_many(repeat("a", 250), 200, "");
    is_stopped(format("%s@(z)", repeat("*!(a)", 20000)));
}

static void walking_is_bounded(void) {
    plant_many("", 300, "/");
    is_stopped("*/../*/../*/../*");
    is_stopped(format("*/{1..128}%s/x", repeat("/a", 1000)));
}

static void wide_groups_are_bounded(void) {
    char *group = calloc(10000, 12), *end = group + sprintf(group, "@(");
    plant_many("f", 10000, ".c");
    for (int i = 0; i < 10000; i++) end += sprintf(end, "f%d.c|", i);
    end[-1] = ')';
    is_stopped(group);
    free(group);
}

/* Returns with the current directory at the top again. */
static void plant_chain(int depth, const char *rule) {
    int top = open(".", O_RDONLY);
    for (int i = 0; i < depth; i++) {
        CHECK(mkdir("d", 0755) == 0 && chdir("d") == 0);
        write_file(".gitignore", rule);
    }
    write_file("end", "");
    CHECK(fchdir(top) == 0 && close(top) == 0);
}

/* Each locale with one of its letters. */
static const struct {
    const char *name, *letter;
} locales[] = {{"C", "a"},
               {"C.UTF-8", "я"},
               {"en_US.UTF-8", "中"},
               {"zh_CN.GBK", "\x81\x61"},
               {"zh_CN.GB18030", "\x81\x30\x84\x36"}};

static long decoded, searched_bytes;

size_t mbrtowc(wchar_t *wide, const char *text, size_t length, mbstate_t *state) {
    static __typeof__(mbrtowc) *real;
    if (!real) real = dlsym(RTLD_NEXT, "mbrtowc");
    decoded++;
    return real(wide, text, length, state);
}

void *memchr(const void *text, int byte, size_t length) {
    for (const unsigned char *at = text; length--; at++, searched_bytes++)
        if (*at == (unsigned char)byte) return (void *)at;
    return NULL;
}

enum { LETTERS = 20000, NAMES = 200 };

/* Long patterns that fail at the start of each name. %s stands for the letters. */
static const char *const long_patterns[] = {"?%s?", "?[%s", "?%s+(x)?", "?@(%s|x)?", "?%s!(x)?"};

/* With `strays`, every second name is invalid, and so is matched by bytes. */
static void enter_locale(size_t index, int strays) {
    use_locale(locales[index].name);
    CHECK(mkdir(locales[index].name, 0755) == 0 && chdir(locales[index].name) == 0);
    for (int i = 0; i < NAMES; i++)
        plant(format("%s%d%s", locales[index].letter, i, strays && i % 2 ? "\xff" : ""));
}

static void a_pattern_is_read_once_for_a_search(void) {
    for (size_t i = 0; i < COUNT(locales); i++) {
        enter_locale(i, 1);
        for (size_t j = 0; j < COUNT(long_patterns); j++) {
            const char *pattern = format(long_patterns[j], repeat(locales[i].letter, LETTERS));
            decoded = searched_bytes = 0;
            EXPECT(pattern, GLOB_EXTGLOB, "");
            CHECK(decoded < 20 * LETTERS && searched_bytes < 20 * (long)strlen(pattern));
        }
    }
}

static int is_enough(const char *pattern, int flags, const rglob_options *options) {
    rglob_iter *iterator = start(PATTERNS(pattern), flags, options);
    int has_failed = !iterator;
    for (const rglob_entry *entry; (entry = rglob_next(iterator));) has_failed |= entry->error;
    rglob_close(iterator);
    return !has_failed;
}

static void check_that_names_add_little(const char *pattern, rglob_options options) {
    options.base = "empty";
    options.max_work = LETTERS;
    while (!is_enough(pattern, GLOB_EXTGLOB | GLOB_NOSORT, &options)) options.max_work *= 2;
    options.base = NULL;
    options.max_work *= 2;
    CHECK(is_enough(pattern, GLOB_EXTGLOB | GLOB_NOSORT, &options));
}

static void a_long_pattern_costs_each_name_little(void) {
    for (size_t i = 0; i < COUNT(locales); i++) {
        enter_locale(i, 1);
        plant("empty/");
        for (size_t j = 0; j < COUNT(long_patterns); j++) {
            const char *pattern = format(long_patterns[j], repeat(locales[i].letter, LETTERS));
            check_that_names_add_little(pattern, *OPTIONS());
            check_that_names_add_little("*", *OPTIONS(.excludes = &pattern, .exclude_count = 1));
            write_file("rules", pattern);
            check_that_names_add_little(
                "*", *OPTIONS(.ignore_files = PATTERNS("rules"), .ignore_file_count = 1));
        }
    }
}

/* The libc takes some tens of nanoseconds for a character. */
static void decoding_is_charged(void) {
    for (size_t i = 0; i < COUNT(locales); i++) {
        const char *letters = repeat(locales[i].letter, 50);
        const char *patterns[] = {"*????x*?", "*[x-y]*", format("*%sx*", letters), "*(?|x)y?",
                                  format("[%s]+(x)", repeat(letters, 100))};
        enter_locale(i, 0);
        plant_many(letters, NAMES, "");
        for (size_t j = 0; j < COUNT(patterns); j++)
            for (long work = 200000; work < 20000000; work *= 4) {
                decoded = 0;
                is_enough(patterns[j], GLOB_EXTGLOB | GLOB_NOSORT, OPTIONS(.max_work = work));
                CHECK(40 * decoded < work);
            }
    }
}

static void equivalence_is_charged(void) {
    for (size_t i = 0; i < COUNT(locales); i++) {
        int is_slow = strlen(locales[i].letter) > 2;
        enter_locale(i, 0);
        CHECK(is_enough("[[=x=]]*", 0, OPTIONS(.max_work = NAMES * 6000)) == !is_slow);
    }
}

static long comparisons, nanoseconds_each, clock_readings;

int strcoll(const char *a, const char *b) {
    static __typeof__(strcoll) *real;
    if (!real) real = dlsym(RTLD_NEXT, "strcoll");
    comparisons += (unsigned char)*a >= 0x80;
    return real(a, b);
}

/* Only comparisons beyond ASCII move this clock, so no test depends on the machine's speed. */
int clock_gettime(clockid_t clock, struct timespec *now) {
    long long nanoseconds = (long long)comparisons * nanoseconds_each;
    clock_readings += clock == CLOCK_THREAD_CPUTIME_ID;
    *now =
        (struct timespec){.tv_sec = nanoseconds / 1000000000, .tv_nsec = nanoseconds % 1000000000};
    return 0;
}

static void collating_is_charged_for_its_time(void) {
    glob_t found;
    use_locale("en_US.UTF-8");
    plant_many(repeat("中", 30), 1000, "");
    nanoseconds_each = 1000;
    CHECK(glob("*", GLOB_LIMIT, NULL, &found) == 0 && found.gl_pathc == 1000);
    globfree(&found);

    comparisons = 0;
    nanoseconds_each = 1000000;
    CHECK(glob("*", GLOB_LIMIT, NULL, &found) == GLOB_NOSPACE && errno == E2BIG);
    CHECK(comparisons < 620 && found.gl_pathc == 1000);
    globfree(&found);
}

static void the_clock_is_read_only_under_a_limit_and_beyond_ascii(void) {
    use_locale("en_US.UTF-8");
    plant_many("a", NAMES, "");
    plant_many("中", NAMES, "");
    CHECK(is_enough("a*", GLOB_LIMIT, NULL) && is_enough("*", GLOB_STAR, NULL));
    CHECK(is_enough("*", GLOB_STAR, OPTIONS(.threads = 4)));
    CHECK(clock_readings == 0);
    CHECK(is_enough("*", GLOB_LIMIT, NULL) && clock_readings > 0);
}

static void nested_rules_that_stay_live_are_bounded(void) {
    plant_chain(5000, "*.o");
    CHECK(peak_of("**/end", GLOB_STAR | GLOB_GITIGNORE | GLOB_LIMIT, GLOB_NOSPACE) < 64 * MIB);
}

static void nested_anchored_rules_cost_in_proportion_to_the_depth(void) {
    plant_chain(2000, "/x");
    /* What is quadratic is the bytes of the paths, at one step each. */
    const rglob_options *options = OPTIONS(.max_work = 2000 * 20000, .max_memory = 2000 * 8192);
    CHECK(!strchr(search("**/end", GLOB_STAR | GLOB_GITIGNORE, options), ':'));
}

static void copies_of_a_rule_are_charged(void) {
    plant_many("", 3000, ".c");
    write_file(".gitignore", repeat("*[0-9]*.[oa]\n", 5000));
    peak_of("*", GLOB_GITIGNORE | GLOB_LIMIT, GLOB_NOSPACE);
}

static void excludes_count(void) {
    const rglob_options *options =
        OPTIONS(.excludes = PATTERNS("{1..1000000}"), .exclude_count = 1);
    CHECK(!start(PATTERNS("*"), SYNTAX | GLOB_LIMIT, options) && errno == E2BIG);
}

static void workers_keep_to_the_limits(void) {
    plant_many("big/", 5000, "");
    plant_many("links/", 100, "->../big");
    long before = peak_bytes = live_bytes;
    const char *found = search("links/*/*", 0, OPTIONS(.threads = 64, .max_entries = 200));
    CHECK(strstr(found, format(":%d", E2BIG)) && peak_bytes - before < 8 * MIB);
}

static void an_ordinary_search_is_not_stopped(void) {
    plant_many("dir/", 5000, ".c");
    peak_of("**/*[0-9].@(c|h)", SYNTAX | GLOB_LIMIT, 0);
}

static void a_negation_takes_linear_memory(void) {
    rglob_pattern *pattern = rglob_compile(PATTERNS("*.!(o).c"), 1, GLOB_EXTGLOB);
    const char *line = format("%sc", repeat("a.", 100000));
    long before = peak_bytes = live_bytes;
    CHECK(rglob_match(pattern, line) == 1 && peak_bytes - before < 4 * MIB);
}

static void many_starts_take_a_few_look_ups_each(void) {
    plant_repository();
    plant(".gitignore");
    plant_many("d", 500, "/a.c");
    const rglob_options *options = OPTIONS(.max_lookups = 500 * 25, .max_entries = 500 * 5);
    CHECK(!strchr(search("d{0..499}/*.c", SYNTAX | GLOB_GITIGNORE, options), ':'));
}

static void matching_a_path_allocates_nothing(void) {
    const char *patterns[300];
    for (int i = 0; i < 300; i++) patterns[i] = format(i % 2 ? "**/*%d*.[ch]" : "dir%d/**", i);
    rglob_pattern *pattern = rglob_compile(patterns, COUNT(patterns), SYNTAX);
    refuse_requests(0, 0);
    CHECK(rglob_which(pattern, "dir8/net/ipv4/tcp_17.c", 22, RGLOB_LOOSE, NULL, 0) == 4);
    CHECK(requests == 0);
}

int main(void) {
    RUN(matching_a_path_allocates_nothing);
    RUN(compiling_is_bounded);
    RUN(matching_is_bounded);
    RUN(walking_is_bounded);
    RUN(wide_groups_are_bounded);
    RUN(a_pattern_is_read_once_for_a_search);
    RUN(a_long_pattern_costs_each_name_little);
    RUN(decoding_is_charged);
    RUN(equivalence_is_charged);
    RUN(collating_is_charged_for_its_time);
    RUN(the_clock_is_read_only_under_a_limit_and_beyond_ascii);
    RUN(nested_rules_that_stay_live_are_bounded);
    RUN(nested_anchored_rules_cost_in_proportion_to_the_depth);
    RUN(copies_of_a_rule_are_charged);
    RUN(excludes_count);
    RUN(workers_keep_to_the_limits);
    RUN(an_ordinary_search_is_not_stopped);
    RUN(a_negation_takes_linear_memory);
    RUN(many_starts_take_a_few_look_ups_each);
}
