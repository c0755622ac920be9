/* Globs littlefs on a RAM disk, and checks the answers. */
#include "check.h"
#include "littlefs_glob.h"
#include "meter.h"
#include "ram_disk.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdint.h>
#include <string.h>

static const char *const files[] = {
    "boot.cfg", ".key",  "etc",         "etc/net.cfg",  "etc/wifi.cfg", "etc/wifi.bak",
    "log",      "log/a", "log/a/1.txt", "log/a/10.txt", "log/b",        "log/b/2.txt",
};

static const struct search {
    const char *pattern;
    int flags;
    const char *paths;
} searches[] = {
    {"*", GLOB_MARK, "boot.cfg etc/ log/ "},
    {"/etc/*.cfg", 0, "/etc/net.cfg /etc/wifi.cfg "},
    {"log/*/[0-9].txt", 0, "log/a/1.txt log/b/2.txt "},
    {"*/*/", 0, "log/a/ log/b/ "},
    {"{etc/wifi,boot,none}.cfg", GLOB_BRACE, "etc/wifi.cfg boot.cfg "},
    {".[[:lower:]]*", 0, ".key "},
    {"none*", GLOB_NOCHECK, "none* "},
};

static glob_t hooks;

/* Whether the search had enough memory. If so, its answer has to be whole. */
static int completes(const struct search *search) {
    glob_t found = hooks;
    int code = glob(search->pattern, search->flags | GLOB_ALTDIRFUNC, NULL, &found);
    const char *rest = search->paths;
    for (size_t i = 0; code == 0 && i < found.gl_pathc; i++) {
        size_t length = strlen(found.gl_pathv[i]);
        CHECK(!strncmp(rest, found.gl_pathv[i], length) && rest[length] == ' ');
        rest += length + 1;
    }
    CHECK(code == 0 ? !*rest : code == GLOB_NOSPACE && errno == ENOMEM);
    globfree(&found);
    CHECK(heap_used == 0);
    return code == 0;
}

static void search_all(void) {
    for (size_t i = 0; i < COUNT(searches); i++) CHECK(completes(&searches[i]));
}

static void search_in_every_smaller_heap(void) {
    for (size_t i = 0; i < COUNT(searches); i++) {
        for (heap_limit = 0; !completes(&searches[i]);) heap_limit++;
        printf("%-26s needs %4zu bytes of heap\n", searches[i].pattern, heap_limit);
    }
    heap_limit = SIZE_MAX;
}

static void check_errors(void) {
    glob_t found = hooks;
    CHECK(glob("none/*", GLOB_ALTDIRFUNC | GLOB_ERR, NULL, &found) == GLOB_ABORTED &&
          errno == ENOENT);
    CHECK(glob("boot.cfg/*", GLOB_ALTDIRFUNC | GLOB_ERR, NULL, &found) == GLOB_NOMATCH);
    CHECK(glob("*", 0, NULL, &found) == GLOB_NOSYS);
    CHECK(glob("word", GLOB_NOCHECK, NULL, &found) == GLOB_NOSYS);
    found.gl_errno = NULL;
    CHECK(glob("word", GLOB_ALTDIRFUNC | GLOB_NOCHECK, NULL, &found) == -1);
    CHECK(glob("*", GLOB_ALTDIRFUNC, NULL, &found) == -1);
    CHECK(fnmatch("*.[ct]??", "etc/NET.CFG", FNM_CASEFOLD) == 0);
    /* Groups need the feature "extglob". */
#ifdef HAS_EXTGLOB
    CHECK(fnmatch("*.@(cfg|txt)", "net.cfg", FNM_EXTMATCH) == 0);
#else
    CHECK(fnmatch("*.@(cfg|txt)", "net.cfg", FNM_EXTMATCH) == -1);
#endif
    CHECK(glob_pattern_p("a[b]", 0) && !glob_pattern_p("a\\*", 1));
}

int main(void) {
    lfs_t *volume = mount_ram_disk();
    CHECK(volume);
    for (size_t i = 0; i < COUNT(files); i++) CHECK(create(volume, files[i]) == 0);
    hooks = littlefs_hooks(volume);

    size_t stack = stack_taken_by(search_all);
    printf("peak heap %zu bytes, peak stack %zu bytes with littlefs\n", heap_peak, stack);
    search_in_every_smaller_heap();
    check_errors();
    puts("all answers are right");
    return 0;
}
