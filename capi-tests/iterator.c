/* rglob_at, the iterator and its options. */
#include "support/entries.h"
#include <fcntl.h>
#include <sys/stat.h>

static void glob_at_a_directory(void) {
    glob_t found;
    plant("b[a]se/a.c file");
    int directory = open("b[a]se", O_RDONLY), file = open("file", O_RDONLY);
    CHECK(rglob_at(directory, "{*.c,a.c,file}", GLOB_BRACE, NULL, &found) == 0);
    CHECK_TEXT(joined(&found), "a.c a.c");
    globfree(&found);
    CHECK(rglob_at(file, "*", 0, NULL, &found) == -1 && errno == ENOTDIR);
    CHECK(rglob_at(-1, "word", GLOB_NOCHECK, NULL, &found) == -1 && errno == EBADF);
    CHECK(rglob_at(-1, "*", 0, NULL, &found) == -1 && errno == EBADF);
    CHECK(rglob_at(directory, "*", GLOB_ALTDIRFUNC, NULL, &found) == -1 && errno == EINVAL);
    CHECK_TEXT(drain(rglob_open(directory, PATTERNS("*"), 1, 0, NULL)), "a.c");
}

static void patterns_merge_into_one_sequence(void) {
    plant("B a.c a/x f10 f9");
    const char *const *patterns = PATTERNS("{f*,*.c}", "*/x", "a.c", "?");
    CHECK_TEXT(drain(start(patterns, GLOB_BRACE, NULL)), "B a a.c a/x f10 f9");
    CHECK_TEXT(drain(start(patterns, GLOB_BRACE | GLOB_NUMSORT, NULL)), "B a a.c a/x f9 f10");
    CHECK_TEXT(drain(start(patterns, GLOB_BRACE | GLOB_ALPHASORT, NULL)), "a a.c a/x B f10 f9");
    CHECK_TEXT(drain(start(PATTERNS("*.c", "a.?"), GLOB_NOSORT, NULL)), "a.c");
    CHECK_TEXT(drain(rglob_open(RGLOB_CWD, NULL, 0, 0, NULL)), "");
}

static void entries_have_a_type_and_a_status(void) {
    struct stat status;
    plant("dir/ link->text");
    write_file("text", "12345");
    rglob_iter *iterator = start(PATTERNS("*", "text"), 0, NULL);
    CHECK(rglob_stat(iterator, 0, &status, sizeof status) == -1 && errno == EINVAL);
    CHECK(rglob_next(iterator)->type == RGLOB_DIRECTORY);
    CHECK(rglob_next(iterator)->type == RGLOB_SYMLINK);
    CHECK(rglob_stat(iterator, 0, &status, sizeof status) == 0 && S_ISLNK(status.st_mode));
    CHECK(rglob_stat(iterator, 1, &status, sizeof status) == 0 && status.st_size == 5);
    CHECK(rglob_stat(iterator, 1, &status, 8) == -1 && errno == EINVAL);
    CHECK(rglob_next(iterator)->type == RGLOB_FILE);
    rglob_close(iterator);
}

static void errors_are_items(void) {
    drop_root();
    plant("a/f locked/ z/f");
    CHECK(chmod("locked", 0) == 0);
    CHECK_TEXT(search("*/*", 0, NULL), format("a/f locked:%d z/f", EACCES));
    CHECK_TEXT(search("*/*", GLOB_ERR, NULL), format("a/f locked:%d", EACCES));
}

static void closing_early_frees_everything(void) {
    plant("a/b/c/f a/b/c/g z/f");
    int descriptors = open_descriptors();
    rglob_iter *iterator = start(PATTERNS("**/f"), GLOB_STAR, OPTIONS(.base = "."));
    CHECK_TEXT(rglob_next(iterator)->path, "a/b/c/f");
    rglob_close(iterator);
    rglob_close(NULL);
    CHECK(open_descriptors() == descriptors);
}

static void base(void) {
    plant("*/a other/b");
    CHECK_TEXT(search("*", 0, OPTIONS(.base = "*")), "a");
    CHECK(!start(PATTERNS("*"), 0, OPTIONS(.base = "none")) && errno == ENOENT);
    CHECK_TEXT(search("o*/*", 0, OPTIONS(.base = "")), "other/b");
}

static const char *without(const char *exclude) {
    return search("**/*.c", GLOB_STAR | GLOB_BRACE,
                  OPTIONS(.excludes = &exclude, .exclude_count = 1));
}

static void excludes(void) {
    drop_root();
    plant("a.c out/b.c src/c.c src/out/d.c");
    CHECK_TEXT(without("{a,d}.c"), "out/b.c src/c.c");
    CHECK_TEXT(without("./out"), "a.c src/c.c src/out/d.c");
    CHECK_TEXT(without("src/*.c"), "a.c out/b.c src/out/d.c");
    CHECK_TEXT(without("*.c/"), "a.c out/b.c src/c.c src/out/d.c");
    /* A pruned directory is not even opened. */
    CHECK(chmod("out", 0) == 0);
    CHECK_TEXT(without("out"), "a.c src/c.c");
    CHECK_TEXT(without("**/out/**"), "a.c src/c.c");
}

static void an_exclusion_names_a_place_however_it_is_spelled(void) {
    char *top = getcwd(NULL, 0);
    plant("old/src/a.c old/src/gen/g.c");
    const char *places[] = {"/old/src/gen", "{./old/src/gen,x}", format("%s/old/*/gen", top)};
    for (size_t i = 0; i < COUNT(places); i++) {
        CHECK_TEXT(without(places[i]), "old/src/a.c");
        CHECK_TEXT(search(format("%s/**/*.c", top), GLOB_STAR | GLOB_BRACE,
                          OPTIONS(.excludes = &places[i], .exclude_count = 1)),
                   format("%s/old/src/a.c", top));
    }
    CHECK_TEXT(search(format("%s/old/**/*.c", top), GLOB_STAR,
                      OPTIONS(.excludes = PATTERNS("old", "gen"), .exclude_count = 2)),
               format("%s/old/src/a.c", top));
    free(top);
}

static void pruning_stops_at_a_match(void) {
    plant("a/m/m/ m/x/m/");
    CHECK_TEXT(search("**/m", GLOB_STAR, OPTIONS(.prune = 1)), "a/m m");
}

static void a_search_makes_a_matcher(void) {
    write_file("rules", "*.gen.c");
    const rglob_options *options =
        OPTIONS(.excludes = PATTERNS("/out"), .exclude_count = 1, .ignore_files = PATTERNS("rules"),
                .ignore_file_count = 1);
    rglob_pattern *pattern =
        rglob_compile_search(RGLOB_CWD, PATTERNS("**/*.c"), 1, GLOB_STAR, options);
    CHECK(rglob_match(pattern, "src/out/a.c") == 1 && rglob_match(pattern, "out/a.c") == 0);
    CHECK(rglob_match(pattern, "src/a.gen.c") == 0);
    rglob_pattern_free(pattern);
    CHECK(!rglob_compile_search(RGLOB_CWD, PATTERNS("*"), 1, GLOB_GITIGNORE, NULL) &&
          errno == EINVAL);
}

static void depth_and_types(void) {
    plant("a/b/f a/f link->a");
    CHECK_TEXT(search("**", GLOB_STAR, OPTIONS(.max_depth = 2)), "a a/b a/f link");
    CHECK_TEXT(search("a/b/f", 0, OPTIONS(.max_depth = 2)), "");
    CHECK_TEXT(search("**", GLOB_STAR, OPTIONS(.types = 1 << RGLOB_FILE | 1 << RGLOB_SYMLINK)),
               "a/b/f a/f link");
    CHECK(!start(PATTERNS("*"), 0, OPTIONS(.types = 1 << 3)) && errno == EINVAL);
}

static void the_types_of_targets(void) {
    enum {
        FILES = 1 << RGLOB_FILE,
        DIRECTORIES = 1 << RGLOB_DIRECTORY,
        LINKS = 1 << RGLOB_SYMLINK
    };
    drop_root();
    plant("d/f f to-d->d to-f->f twice->to-f dead->none loop->loop past->f/x");
    CHECK_TEXT(search("*", 0, OPTIONS(.target_types = FILES)), "f to-f twice");
    CHECK_TEXT(search("to-f", 0, OPTIONS(.target_types = FILES)), "to-f");
    CHECK_TEXT(search("*/*", 0, OPTIONS(.target_types = FILES)), "d/f to-d/f");
    CHECK_TEXT(search("*", GLOB_MARK, OPTIONS(.target_types = DIRECTORIES)), "d/ to-d/");
    CHECK_TEXT(search("**", GLOB_STAR, OPTIONS(.target_types = LINKS)), "dead loop past");
    CHECK_TEXT(search("*", 0, OPTIONS(.types = LINKS, .target_types = FILES)), "to-f twice");
    CHECK(!start(PATTERNS("*"), 0, OPTIONS(.target_types = 1 << 3)) && errno == EINVAL);
    /* A link into a locked directory may be alive, so it must not pass for a dead one. */
    plant("locked->d/f");
    CHECK(chmod("d", 0) == 0);
    CHECK_TEXT(search("lock*", 0, OPTIONS(.target_types = LINKS)), format("locked:%d", EACCES));
}

static void own_limits(void) {
    plant("a/f b/f c/f");
    CHECK_TEXT(search("*/*", 0, OPTIONS(.max_results = 3)), "a/f b/f c/f");
    CHECK_TEXT(search("*/*", 0, OPTIONS(.max_results = 2)), format("a/f b/f :%d", E2BIG));
    CHECK_TEXT(search("*/*", 0, OPTIONS(.max_result_bytes = 7)), format("a/f :%d", E2BIG));
    CHECK_TEXT(search("*/*", 0, OPTIONS(.max_lookups = 2)), format("a/f :%d", E2BIG));
    CHECK_TEXT(search("*/*", 0, OPTIONS(.max_entries = 8)), format("a/f :%d", E2BIG));
    CHECK(!start(PATTERNS("{a,b,c}"), GLOB_BRACE, OPTIONS(.max_alternatives = 2)) &&
          errno == E2BIG);
}

/* An endless tree: each directory holds the file "a" and the directory "d". */
static int open_endless(void *opens, const char *path, void **dir) {
    ++*(int *)opens;
    *dir = calloc(1, sizeof(int));
    return (void)path, 0;
}

static int read_endless(void *opens, void *dir, const char **name, int *type) {
    int position = (*(int *)dir)++;
    *name = position == 0 ? "d" : position == 1 ? "a" : NULL;
    *type = position == 0 ? RGLOB_DIRECTORY : RGLOB_FILE;
    return (void)opens, 0;
}

static void close_endless(void *opens, void *dir) { (void)opens, free(dir); }

static int stat_nothing(void *opens, const char *path, int follow, rglob_status *status) {
    return (void)opens, (void)path, (void)follow, (void)status, ENOENT;
}

static void hooks_get_their_context_and_matches_stream(void) {
    int opens = 0;
    rglob_options options = RGLOB_OPTIONS_INIT;
    options.context = &opens;
    options.open_dir = open_endless;
    CHECK(!start(PATTERNS("*"), 0, &options) && errno == EINVAL);
    options.read_dir = read_endless;
    options.close_dir = close_endless;
    options.status = stat_nothing;
    rglob_iter *iterator = start(PATTERNS("**/a"), GLOB_STAR, &options);
    CHECK_TEXT(rglob_next(iterator)->path, "a");
    CHECK_TEXT(rglob_next(iterator)->path, "d/a");
    CHECK(opens == 2);
    rglob_close(iterator);
}

static int stat_rules(void *opens, const char *path, int follow, rglob_status *status) {
    status->type = RGLOB_FILE;
    return (void)opens, (void)follow, strcmp(path, ".gitignore") ? ENOENT : 0;
}

static int read_rules(void *opens, const char *path, uint64_t offset, void *buffer,
                      size_t *length) {
    static const char rules[] = "d/d/\n";
    *length = offset < strlen(rules);
    memcpy(buffer, rules + offset, *length);
    return (void)opens, (void)path, 0;
}

static int read_with_rules(void *opens, void *dir, const char **name, int *type) {
    read_endless(opens, dir, name, type);
    if (*(int *)dir == 3) *name = ".gitignore";
    return 0;
}

static void a_fifth_hook_reads_ignore_files(void) {
    int opens = 0;
    rglob_options *options =
        OPTIONS(.context = &opens, .open_dir = open_endless, .read_dir = read_with_rules,
                .close_dir = close_endless, .status = stat_rules);
    CHECK(!start(PATTERNS("**"), GLOB_STAR | GLOB_GITIGNORE, options) && errno == EINVAL);
    options->read_file = read_rules;
    CHECK_TEXT(search("**", GLOB_STAR | GLOB_GITIGNORE, options), "a d d/a");
}

static void more_ignore_files(void) {
    rglob_problem problem;
    plant_repository();
    plant("A.O a.c b.c");
    write_file(".mine", "*.o");
    write_file(".global", "/b.c");
    rglob_options *options =
        OPTIONS(.ignore_files = PATTERNS(".mine", ".none"), .ignore_file_count = 1,
                .global_ignore_file = ".global", .problem = &problem);
    CHECK_TEXT(search("*", 0, options), "A.O a.c b.c");
    options->case_blind_rules = 1;
    CHECK_TEXT(search("*", GLOB_GITIGNORE, options), "a.c");
    options->ignore_file_count = 2;
    CHECK(!start(PATTERNS("*"), 0, options) && errno == ENOENT);
    CHECK(problem.input == RGLOB_INPUT_IGNORE_FILE && problem.index == 1);
}

static void entries_tell_their_depth_pattern_and_limit(void) {
    plant("a/f b/f c/f");
    rglob_iter *iterator =
        start(PATTERNS("none/*", "?", "*/f"), 0, OPTIONS(.skip_missing = 1, .max_results = 4));
    const rglob_entry *entry = rglob_next(iterator);
    CHECK(!strcmp(entry->path, "a") && entry->depth == 1 && entry->pattern == 1);
    CHECK(rglob_skip(iterator) == 0);
    CHECK_TEXT(rglob_next(iterator)->path, "b");
    entry = rglob_next(iterator);
    CHECK(!strcmp(entry->path, "b/f") && entry->depth == 2 && entry->pattern == 2);
    while (!(entry = rglob_next(iterator))->error) continue;
    CHECK(entry->error == E2BIG && entry->limit == RGLOB_LIMIT_RESULTS);
    rglob_close(iterator);
}

static void options_of_other_versions(void) {
    struct {
        rglob_options known;
        uint64_t later;
    } newer = {.known.size = sizeof newer};
    plant("dir/a");
    rglob_options older = {.size = offsetof(rglob_options, excludes), .base = "dir", .types = 1};
    CHECK_TEXT(search("*", 0, &older), "a");
    CHECK_TEXT(search("*", 0, &newer.known), "dir");
    newer.later = 1;
    CHECK(!start(PATTERNS("*"), 0, &newer.known) && errno == EINVAL);
    CHECK(!start(PATTERNS("*"), 0, &(rglob_options){.size = 0}) && errno == EINVAL);
#ifdef __GLIBC__
    /* With musl, unknown flags are ignored. */
    CHECK(!start(PATTERNS("*"), GLOB_APPEND, NULL) && errno == EINVAL);
#endif
}

int main(void) {
    RUN(glob_at_a_directory);
    RUN(patterns_merge_into_one_sequence);
    RUN(entries_have_a_type_and_a_status);
    RUN(errors_are_items);
    RUN(closing_early_frees_everything);
    RUN(base);
    RUN(excludes);
    RUN(an_exclusion_names_a_place_however_it_is_spelled);
    RUN(pruning_stops_at_a_match);
    RUN(a_search_makes_a_matcher);
    RUN(depth_and_types);
    RUN(the_types_of_targets);
    RUN(own_limits);
    RUN(hooks_get_their_context_and_matches_stream);
    RUN(a_fifth_hook_reads_ignore_files);
    RUN(more_ignore_files);
    RUN(entries_tell_their_depth_pattern_and_limit);
    RUN(options_of_other_versions);
}
