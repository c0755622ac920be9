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

static void which_patterns_match(void) {
    size_t indices[3] = {0};
    rglob_pattern *pattern =
        rglob_compile(PATTERNS("**/*.{c,?}", "doc/*", "src/*"), 3, GLOB_STAR | GLOB_BRACE);
    CHECK(rglob_which(pattern, "src/a.c and more", 7, 0, indices, 3) == 2 && indices[0] == 0 &&
          indices[1] == 2);
    CHECK(rglob_which(pattern, "doc/a.c", 7, RGLOB_LAST_FIRST, indices, 1) == 2 &&
          indices[0] == 1 && indices[1] == 2);
    CHECK(rglob_which(pattern, "./src//a", 8, 0, NULL, 0) == 0);
    CHECK(rglob_which(pattern, "./src//a", 8, RGLOB_LOOSE, NULL, 0) == 1);
    CHECK(rglob_which(pattern, "a", 1, 4, NULL, 0) == -1 && errno == EINVAL);
    rglob_pattern_free(pattern);
}

static void flaws_have_a_cause_and_a_position(void) {
    size_t at;
    CHECK(rglob_check("a/{b,[c]}", GLOB_BRACE, NULL) == 0 && rglob_check("{", 0, NULL) == 0);
    CHECK(rglob_check("a/{b,[c}", GLOB_BRACE, &at) == RGLOB_UNCLOSED_BRACKET && at == 5);
    CHECK(rglob_check("a/{b", GLOB_BRACE, &at) == RGLOB_UNCLOSED_BRACE && at == 2);
    CHECK(rglob_check("a@(b", GLOB_EXTGLOB, &at) == RGLOB_UNCLOSED_GROUP && at == 1);
    CHECK(rglob_check("[[:no:]]", 0, &at) == RGLOB_UNKNOWN_CLASS && at == 1);
    CHECK(rglob_check("a\\", 0, &at) == RGLOB_FINAL_BACKSLASH && at == 1);
    CHECK(rglob_check("a/**.c", GLOB_STAR, &at) == RGLOB_STARS_IN_NAME && at == 2);
    CHECK(rglob_check("{b,a**}", GLOB_STAR | GLOB_BRACE, &at) == RGLOB_STARS_IN_NAME && at == 4);
    CHECK(rglob_check("a/[!0-9z-a]", 0, &at) == RGLOB_REVERSED_RANGE && at == 7);
    CHECK(rglob_check("**.c", 0, NULL) == 0);
    const char *sound = "{**,***}/{a*,b}*/\\**/[**]/x**(y)/[a-aa-z]z-a";
    CHECK(rglob_check(sound, GLOB_STAR | GLOB_BRACE | GLOB_EXTGLOB, NULL) == 0);
}

static void a_refusal_names_the_pattern_and_the_limit(void) {
    rglob_problem problem;
    CHECK(!rglob_compile_with(PATTERNS("a", repeat("{a,b}", 21)), 2, GLOB_BRACE, &problem));
    CHECK(problem.error == E2BIG && problem.limit == RGLOB_LIMIT_ALTERNATIVES);
    CHECK(problem.input == RGLOB_INPUT_PATTERN && problem.index == 1);
}

static void the_header_has_the_librarys_version(void) {
    CHECK_TEXT(rglob_version(), RGLOB_VERSION);
    CHECK(RGLOB_VERSION_NUMBER >= 200);
}

int main(void) {
    RUN(which_patterns_match);
    RUN(flaws_have_a_cause_and_a_position);
    RUN(a_refusal_names_the_pattern_and_the_limit);
    RUN(the_header_has_the_librarys_version);
    RUN(paths_match_without_files);
    RUN(threads_share_a_pattern);
    RUN(an_escaped_name_finds_just_itself);
}
