/* The flags that rglob adds, alone and with the standard ones. */
#include "support/memory_tree.h"
#include <dirent.h>
#include <sys/stat.h>

static void star(void) {
    plant(".h/f a/b/f a/f f link->a");
    EXPECT("**/f", GLOB_STAR, "a/b/f a/f f");
    EXPECT("**/f", 0, "a/f link/f");
    EXPECT("**/f", GLOB_STAR | GLOB_PERIOD, ".h/f a/b/f a/f f");
    EXPECT("**/*/**/f", GLOB_STAR, "a/b/f a/f link/b/f link/f");
    EXPECT("a/**", GLOB_STAR | GLOB_MARK, "a/ a/b/ a/b/f a/f");
    EXPECT("**/", GLOB_STAR, "a/ a/b/");
    EXPECT(".*", GLOB_STAR, ".h");
    EXPECT("a/b//**", GLOB_STAR, "a/b/ a/b/f");
}

static void a_second_star_repeats_nothing(void) {
    plant("a/link->../b b/f");
    EXPECT("**/*/**", GLOB_STAR | GLOB_MARK, "a/ a/link/ a/link/f b/ b/f");
}

static void three_stars_follow_links_but_not_loops(void) {
    plant("a/f a/up->.. link->a");
    EXPECT("***/f", GLOB_STAR, "a/f link/f");
}

static void star_works_with_hooks_append_and_errfunc(void) {
    glob_t found = mount_tree((const char *[]){"a/", "a/b/", "a/b/f", "a/g", "c/", "c/f", NULL});
    tree.hides_types = 1;
    CHECK(glob("{a/**/**,**}/f", GLOB_STAR | GLOB_BRACE | GLOB_ALTDIRFUNC, NULL, &found) == 0);
    CHECK_TEXT(tree.opened, ". a a/b c ");
    CHECK(glob("{none,a}/***/g", GLOB_STAR | GLOB_BRACE | GLOB_ALTDIRFUNC | GLOB_APPEND, note_error,
               &found) == 0);
    CHECK_TEXT(joined(&found), "a/b/f a/b/f c/f a/g");
    CHECK_TEXT(noted_errors(), format("none:%d", ENOENT));
    globfree(&found);
}

static void *open_real(const char *path) { return opendir(path); }
static struct dirent *read_real(void *stream) { return readdir(stream); }
static void close_real(void *stream) { closedir(stream); }

static int stat_with_a_wide_inode(const char *path, struct stat *status) {
    int code = stat(path, status);
    if (code == 0 && sizeof status->st_ino == 8)
        status->st_ino = (ino_t)(status->st_ino * (1ULL << 32));
    return code;
}

static void loops_are_told_by_the_whole_inode_number(void) {
    glob_t hooks = {.gl_opendir = open_real,
                    .gl_readdir = read_real,
                    .gl_closedir = close_real,
                    .gl_stat = stat_with_a_wide_inode,
                    .gl_lstat = lstat};
    plant("a/f a/up->.. link->a");
    EXPECT_WITH(&hooks, "***/f", GLOB_STAR, "a/f link/f");
}

static void directories_that_cannot_match_stay_closed(void) {
    glob_t hooks = mount_tree((const char *[]){"a/", "a/f", "a/.h/", "b/", "b/f", NULL});
    EXPECT_WITH(&hooks, "a*/**/f", GLOB_STAR, "a/f");
    CHECK_TEXT(tree.opened, ". a ");
}

static const char *deep_path;

static void find_the_deep_file(void) { EXPECT("**/f", GLOB_STAR | GLOB_ERR, deep_path); }

static void ten_thousand_levels(void) {
    plant(deep_path = format("%sf", repeat("d/", 10000)));
    leave_descriptors_free(2);
    run_on_stack(32 << 10, find_the_deep_file);
    /* busybox's rm cannot reach below PATH_MAX. */
    while (rename("d/d", "rest") == 0) CHECK(rmdir("d") == 0 && rename("rest", "d") == 0);
}

static void nocase(void) {
    drop_root();
    plant("Src/B.c Src/a.C unlisted/File");
    CHECK(chmod("unlisted", 0111) == 0);
    EXPECT("SRC/[a-b].c", GLOB_NOCASE, "Src/a.C Src/B.c");
    EXPECT("src/*", GLOB_NOCASE | GLOB_BYTESORT, "Src/B.c Src/a.C");
    EXPECT("UNLISTED/File", GLOB_NOCASE | GLOB_ERR, "unlisted/File");
}

/* As with a drive of FAT, "RAM:" can be opened, though its parent does not list it. */
static struct dirent *(*read_all)(void *);

static struct dirent *read_all_but_drives(void *stream) {
    struct dirent *entry = read_all(stream);
    return entry && strchr(entry->d_name, ':') ? read_all_but_drives(stream) : entry;
}

static void nocase_tries_an_unlisted_literal_as_typed(void) {
    glob_t hooks =
        mount_tree((const char *[]){"RAM:/", "RAM:/Log/", "RAM:/Log/A.TXT", "d/", "d/X:", NULL});
    read_all = hooks.gl_readdir;
    hooks.gl_readdir = read_all_but_drives;
    EXPECT_WITH(&hooks, "RAM:/log/*.txt", GLOB_NOCASE, "RAM:/Log/A.TXT");
    EXPECT_WITH(&hooks, "*/X:", GLOB_NOCASE, "d/X:");
    EXPECT_WITH(&hooks, "ROM:/log/*.txt", GLOB_NOCASE, "");
}

static void orders(void) {
    glob_t found;
    plant("F3 f10 f2 f02");
    EXPECT("*", GLOB_ALPHASORT, "f02 f10 f2 F3");
    EXPECT("*", GLOB_NUMSORT, "F3 f02 f2 f10");
    EXPECT("*", GLOB_BYTESORT, "F3 f02 f10 f2");
    EXPECT("F*", GLOB_ALPHASORT | GLOB_NUMSORT | GLOB_NOSORT, "F3");
    plant("a100 a099 a9 a08 a7 a0 a00 a99999999999999999999 a0100000000000000000000 b1y b01z");
    EXPECT("a*", GLOB_NUMSORT,
           "a0 a00 a7 a08 a9 a099 a100 a99999999999999999999 a0100000000000000000000");
    EXPECT("b*", GLOB_NUMSORT, "b1y b01z");
    CHECK(glob("*", GLOB_ALPHASORT | GLOB_NUMSORT, NULL, &found) == -1 && errno == EINVAL);
}

static void check_too_big(const char *pattern, int flags, int keeps_paths) {
    glob_t found;
    CHECK(glob(pattern, flags, NULL, &found) == GLOB_NOSPACE && errno == E2BIG);
    CHECK((*joined(&found) != 0) == keeps_paths);
    globfree(&found);
}

static void limit(void) {
    plant("a/ b/ c/ d/");
    EXPECT(repeat("{x,y}", 7), GLOB_LIMIT | GLOB_BRACE, "");
    check_too_big(format("{a,%s}", repeat("{x,y}", 7)), GLOB_LIMIT | GLOB_BRACE, 0);
    check_too_big(format("%snone", repeat("*/../", 12)), GLOB_LIMIT, 0);
    check_too_big(format("%s%s*", repeat("./", 1000), repeat("*/../", 12)), GLOB_LIMIT, 1);
}

static struct dirent *read_for_ever(void *stream) {
    static struct dirent entry = {.d_name = "again", .d_type = DT_REG};
    return (void)stream, &entry;
}

static void limit_ends_an_endless_directory(void) {
    glob_t found = mount_tree((const char *[]){NULL});
    found.gl_readdir = read_for_ever;
    CHECK(glob("x*", GLOB_LIMIT | GLOB_ALTDIRFUNC, NULL, &found) == GLOB_NOSPACE && errno == E2BIG);
    CHECK(tree.closes == 1);
}

static void csh(void) {
    plant("b");
    EXPECT("{apple,tomato}={green,red}", GLOB_CSH | GLOB_QUOTE,
           "apple=green apple=red tomato=green tomato=red");
    EXPECT("{a*,b*,c\\*,{}}", GLOB_CSH, "b c* {}");
    EXPECT("x{}", GLOB_CSH, "x");
    EXPECT("{a*,b*}", GLOB_CSH | GLOB_NOCHECK, "a* b");
}

static void differences_from_perl(void) {
    plant("a z \xc3\xa9 ,");
    EXPECT("[!,]*", GLOB_CSH, "a z \xc3\xa9");
    EXPECT("{,a}", GLOB_CSH, "a");
    EXPECT("{[,],a}", GLOB_BRACE, "a");
    EXPECT("{\\,,a}", GLOB_BRACE, ", a");
    EXPECT("~no-such-user", GLOB_TILDE_CHECK | GLOB_CSHRULES, "");
}

static void words(void) {
    plant("a.c b.h");
    write_file("c d", "");
    EXPECT(" *.h\t*.c ", GLOB_WORDS, "b.h a.c");
    EXPECT("'c *' \"c d\" c\\ d", GLOB_WORDS, "c d c d c d");
    EXPECT(" it's one ", GLOB_WORDS | GLOB_NOCHECK, "it's one");
}

static void no_dotdirs(void) {
    plant(".d/f");
    EXPECT(".*", GLOB_NO_DOTDIRS, ".d");
    EXPECT("*/*", GLOB_NO_DOTDIRS | GLOB_PERIOD, ".d/f");
    EXPECT(".d/../.", GLOB_NO_DOTDIRS, ".d/../.");
}

static void extglob(void) {
    plant("a aa ab b.c .c");
    EXPECT("+(a)", GLOB_EXTGLOB, "a aa");
    EXPECT("a?(a|b)", GLOB_EXTGLOB, "a aa ab");
    EXPECT("*(a|b)@(b|.c)", GLOB_EXTGLOB, ".c ab b.c");
    EXPECT("!(a*)", GLOB_EXTGLOB, "b.c");
    EXPECT("+(a)", 0, "");
}

static void match_nested_groups(void) {
    EXPECT(format("%sa%sb", repeat("*(", 2000), repeat(")", 2000)), GLOB_EXTGLOB, "");
    EXPECT(format("%sa%sb", repeat("!(*(", 20), repeat("))", 20)), GLOB_EXTGLOB, "");
    EXPECT(format("%sb", repeat("+(a|aa)", 100)), GLOB_EXTGLOB, "");
}

static void extglob_is_polynomial(void) {
    plant(repeat("a", 120));
    run_on_stack(32 << 10, match_nested_groups);
}

static void ranges(void) {
    int flags = GLOB_CSH | GLOB_EXTGLOB;
    EXPECT("{1..3} {08..10} {10..1..4} {c..a} {-1..1}", flags | GLOB_WORDS,
           "1 2 3 08 09 10 10 6 2 c b a -1 0 1");
    EXPECT("{1..3}", GLOB_CSH, "1..3");
    check_too_big("{1..999999999999}", flags, 0);
    check_too_big("{1..99999999999999999999999}", flags, 0);
}

static void utf8(void) {
    plant("É");
    EXPECT("?", 0, "");
    EXPECT("[[:upper:]]", GLOB_UTF8, "É");
    EXPECT("é", GLOB_UTF8 | GLOB_NOCASE, "É");
}

static void gitignore(void) {
    glob_t hooks = mount_tree((const char *[]){NULL});
    plant_repository();
    plant(".git/info/ a.c a.o local out/a.c sub/b.o sub/keep.o");
    write_file(".gitignore", "*.o\nout/\n");
    write_file(".git/info/exclude", "/local");
    write_file("sub/.gitignore", "!keep.o");
    EXPECT("**", GLOB_STAR | GLOB_GITIGNORE | GLOB_PERIOD,
           ".gitignore a.c sub sub/.gitignore sub/keep.o");
    CHECK(chdir("sub") == 0);
    EXPECT("*", GLOB_GITIGNORE, "keep.o");
    CHECK(glob("*", GLOB_GITIGNORE | GLOB_ALTDIRFUNC, NULL, &hooks) == -1 && errno == EINVAL);
}

int main(void) {
    RUN(star);
    RUN(a_second_star_repeats_nothing);
    RUN(three_stars_follow_links_but_not_loops);
    RUN(star_works_with_hooks_append_and_errfunc);
    RUN(loops_are_told_by_the_whole_inode_number);
    RUN(directories_that_cannot_match_stay_closed);
    RUN(ten_thousand_levels);
    RUN(nocase);
    RUN(nocase_tries_an_unlisted_literal_as_typed);
    RUN(orders);
    RUN(limit);
    RUN(limit_ends_an_endless_directory);
    RUN(csh);
    RUN(differences_from_perl);
    RUN(words);
    RUN(no_dotdirs);
    RUN(extglob);
    RUN(extglob_is_polynomial);
    RUN(ranges);
    RUN(utf8);
    RUN(gitignore);
}
