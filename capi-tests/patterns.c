/* Compiled patterns, and escaping. */
#include "support/entries.h"

static void paths_match_without_files(void) {
    rglob_pattern *pattern =
        rglob_compile(PATTERNS("src/**/*.{c,h}", "*/"), 2, GLOB_STAR | GLOB_BRACE);
    CHECK(rglob_match(pattern, "src/a.c") == 1 && rglob_match(pattern, "src/net/ipv4/a.h") == 1);
    CHECK(rglob_match(pattern, "src/.git/a.c") == 0 && rglob_match(pattern, "a.c") == 0);
    CHECK(rglob_match(pattern, "docs/") == 1 && rglob_match(pattern, "docs") == 0);
    CHECK(rglob_match(pattern, NULL) == -1 && errno == EINVAL);
    rglob_pattern_free(pattern);
    rglob_pattern_free(NULL);
    CHECK(!rglob_compile(PATTERNS(repeat("{a,b}", 40)), 1, GLOB_BRACE) && errno == E2BIG);
}

static void *match_every_letter(void *pattern) {
    for (char name[] = "a"; *name <= 'z'; ++*name)
        CHECK(rglob_match(pattern, name) == (*name < 'n'));
    return NULL;
}

static void threads_share_a_pattern(void) {
    pthread_t threads[4];
    rglob_pattern *pattern = rglob_compile(PATTERNS("@([a-m])"), 1, GLOB_EXTGLOB);
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_create(&threads[i], NULL, match_every_letter, pattern) == 0);
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(pthread_join(threads[i], NULL) == 0);
    rglob_pattern_free(pattern);
}

static void an_escaped_name_finds_just_itself(void) {
    const char *names[] = {"*", "a", "[a]", "?", "\\a", "~", "+(a)", "a a", "'a'", "**", "{a,b}"};
    const int flags[] = {0, GLOB_NOESCAPE | GLOB_EXTGLOB | GLOB_TILDE,
                         GLOB_CSH | GLOB_WORDS | GLOB_STAR | GLOB_EXTGLOB};
    for (size_t i = 0; i < COUNT(names); i++) write_file(names[i], "");
    for (size_t i = 0; i < COUNT(names); i++)
        for (size_t j = 0; j < COUNT(flags); j++) {
            char *pattern = rglob_escape(names[i], flags[j]);
            EXPECT(pattern, flags[j], names[i]);
            free(pattern);
        }
    CHECK(!rglob_escape("{a}", GLOB_BRACE | GLOB_NOESCAPE) && errno == EINVAL);
}

int main(void) {
    RUN(paths_match_without_files);
    RUN(threads_share_a_pattern);
    RUN(an_escaped_name_finds_just_itself);
}
