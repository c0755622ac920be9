/* Fails each allocation of a call in turn, alone and with all later ones. */
#include "support/entries.h"
#include "support/heap.h"
#include <fnmatch.h>
#include <limits.h>

static void plant_tree(void) {
    plant_repository();
    plant(".git/info/ a/x.c a/y.c a/sub/Z.h a/up->.. b/é.c b/out.o first");
    for (int i = 0; i < 40; i++) plant(format("many/%02d/f", i));
    write_file(".gitignore", "*.o\n/many/[1-3]*\n");
    setenv("HOME", "a", 1);
}

/* Runs `attempt` undisturbed, then under each failure. It returns its answer, or NULL if it
 * reported the lack of memory. */
static void inject(const char *(*attempt)(const char *, int), const char *pattern, int flags) {
    const char *whole = attempt(pattern, flags);
    CHECK(whole && *whole);
    for (int lasting = 0; lasting < 2; lasting++)
        for (long number = 1, made = 1; number <= made; number++) {
            long blocks = live_blocks, descriptors = open_descriptors();
            refuse_requests(number, lasting ? LONG_MAX : number);
            const char *answer = attempt(pattern, flags);
            made = requests + 1 - (requests < number);
            refuse_requests(0, 0);
            if (answer) CHECK_TEXT(answer, whole);
            /* glibc keeps a little memory with each thread's stack. */
            CHECK((live_blocks == blocks || flags & GLOB_PARALLEL) &&
                  open_descriptors() == descriptors);
        }
}

static const char *call_glob(const char *pattern, int flags) {
    glob_t found = {.gl_offs = 2};
    int appends = glob("first", GLOB_DOOFFS, NULL, &found) == 0;
    int code =
        appends ? glob(pattern, flags | GLOB_DOOFFS | GLOB_APPEND, NULL, &found) : GLOB_NOSPACE;
    CHECK(code == 0 || (code == GLOB_NOSPACE && errno == ENOMEM));
    const char *paths = joined(&found);
    CHECK(!appends || !strncmp(paths, "first", 5));
    globfree(&found);
    return code ? NULL : paths;
}

static void standard_flags(void) {
    plant_tree();
    for (int utf8 = 0; utf8 < 2; utf8++) {
        use_locale(utf8 ? "en_US.UTF-8" : "C");
        inject(call_glob, "*/*.c", 0);
        inject(call_glob, "many/*", GLOB_MARK);
        inject(call_glob, "[a-f]/[[:alpha:]é]*", GLOB_MARK);
        inject(call_glob, "{~,b}/*.{c,h}", GLOB_BRACE | GLOB_TILDE);
        inject(call_glob, "*/none/*", GLOB_NOCHECK);
        inject(call_glob, "*/*/", GLOB_NOSORT);
    }
}

static const char *call_glob_that_aborts(const char *pattern, int flags) {
    glob_t found;
    int code = glob(pattern, flags | GLOB_ERR, NULL, &found);
    CHECK((code == GLOB_ABORTED && errno == ENOENT) || (code == GLOB_NOSPACE && errno == ENOMEM));
    joined(&found);
    globfree(&found);
    return code == GLOB_ABORTED ? "aborted" : NULL;
}

static void an_abort_may_outrank_the_lack_of_memory(void) {
    plant_tree();
    inject(call_glob_that_aborts, "{many,none}/*", GLOB_BRACE);
}

static void a_call_allocates_little(void) {
    plant_tree();
    refuse_requests(0, 0);
    EXPECT("many/0[0-2]", 0, "many/00 many/01 many/02");
    long few = requests;
    refuse_requests(0, 0);
    glob_t found;
    CHECK(glob("many/?[0-9]", 0, NULL, &found) == 0 && found.gl_pathc == 40);
    /* One block for each further path, and a few as vectors grow. */
    CHECK(few < 30 && requests - few < 37 + 8);
    globfree(&found);
}

static void fnmatch_needs_no_heap_without_groups(void) {
    const char *pattern = repeat("*[a-f]?[[:alpha:]]", 50), *name = repeat("aéB", 50);
    const char *arms = repeat("a|", 100), *unclosed = repeat("[", 3000);
    use_locale("en_US.UTF-8");
    CHECK(fnmatch(pattern, name, 0) == 0);
    refuse_requests(1, LONG_MAX);
    CHECK(fnmatch(pattern, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0 &&
          fnmatch(unclosed, unclosed, 0) == 0);
#if defined __GLIBC__ && !defined SMALL_BUILD
    /* Only the build for glibc tries plain arms one by one, without the automaton. */
    CHECK(fnmatch(format("*.@(%sx)", arms), "f.x", FNM_EXTMATCH) == 0);
#endif
    CHECK(requests == 0);
    CHECK(fnmatch(format("+(%sx)", arms), "x", FNM_EXTMATCH) == -1 && errno == ENOMEM);
}

#ifndef SMALL_BUILD
static void added_flags(void) {
    plant_tree();
    inject(call_glob, "***/*.[ch]", GLOB_STAR | GLOB_MARK);
    inject(call_glob, "A/**/z.H", GLOB_STAR | GLOB_NOCASE | GLOB_UTF8);
    inject(call_glob, "'a/*' {x,\\y}", GLOB_CSH | GLOB_WORDS | GLOB_LIMIT);
    inject(call_glob, "many/{00..11}/!(+(g))", GLOB_EXTGLOB | GLOB_BRACE | GLOB_NUMSORT);
    inject(call_glob, "many/**", GLOB_STAR | GLOB_GITIGNORE);
    inject(call_glob, "many/[01]*/*", GLOB_PARALLEL);
}

static const char *call_iterator(const char *pattern, int flags) {
    rglob_iter *iterator =
        start(PATTERNS(pattern, "first"), flags,
              OPTIONS(.base = ".", .excludes = PATTERNS("many", "y.*"), .exclude_count = 2));
    if (!iterator) return CHECK(errno == ENOMEM), NULL;
    const char *paths = drain(iterator), *error = strchr(paths, ':');
    if (error) CHECK_TEXT(error, format(":%d", ENOMEM));
    return error ? NULL : paths;
}

static const char *call_matcher(const char *name, int flags) {
    char *escaped = rglob_escape(name, flags);
    rglob_pattern *pattern = escaped ? rglob_compile(PATTERNS("!(*)", escaped), 2, flags) : NULL;
    int matched = pattern ? rglob_match(pattern, name) : -1;
    CHECK(matched == 1 || (matched == -1 && errno == ENOMEM));
    rglob_pattern_free(pattern);
    free(escaped);
    return matched == 1 ? name : NULL;
}

static void iterators_and_patterns(void) {
    plant_tree();
    inject(call_iterator, "**", GLOB_STAR);
    use_locale("en_US.UTF-8");
    inject(call_iterator, "{a,b}/**", GLOB_STAR | GLOB_BRACE | GLOB_GITIGNORE);
    inject(call_matcher, "a/[é]*", GLOB_EXTGLOB);
}

static long peak_of_streaming(const char *pattern) {
    long before = peak_bytes = live_bytes;
    rglob_iter *iterator = start(PATTERNS(pattern), 0, NULL);
    while (rglob_next(iterator)) {}
    rglob_close(iterator);
    return peak_bytes - before;
}

static void streaming_memory_does_not_follow_the_matches(void) {
    plant_tree();
    CHECK(peak_of_streaming("many/*/../*") < 2 * peak_of_streaming("many/00/../*"));
}
#endif

int main(void) {
    RUN(standard_flags);
    RUN(an_abort_may_outrank_the_lack_of_memory);
    RUN(a_call_allocates_little);
    RUN(fnmatch_needs_no_heap_without_groups);
#ifndef SMALL_BUILD
    RUN(added_flags);
    RUN(iterators_and_patterns);
    RUN(streaming_memory_does_not_follow_the_matches);
#endif
}
