/* The promised stacks are enough in each kind of locale, on every path that asks the libc. */
#include "support/check.h"
#include <fnmatch.h>

enum { GLOB_STACK = 32 << 10, FNMATCH_STACK = 16 << 10, NAMES = 700 };

static const char *const locales[] = {"C",           "C.UTF-8",          "en_US.UTF-8",
                                      "cs_CZ.UTF-8", "de_DE.ISO-8859-1", "zh_CN.GBK"};
static const char *const patterns[] = {
    "*",        "?*",       "[a-f]*",    "[é-ž]*",      "[[:alpha:]]*", "[[:toupper:]e]*",
    "[[=e=]]*", "[[=é=]]*", "[[.ch.]]*", "[a-[.ch.]]*", "É*",           "+([[=e=]]|!(x))",
};
static const char *const names[] = {"easy", "chata", "éa", "l·l", "\xe4", "\xb0\xa1", "\xff"};

static void match_all(void) {
    for (size_t i = 0; i < COUNT(patterns); i++)
        for (size_t j = 0; j < COUNT(names); j++)
            CHECK(fnmatch(patterns[i], names[j], FNM_CASEFOLD | FNM_EXTMATCH) >= 0);
    CHECK(fnmatch("[[=e=]]*", "easy", 0) == 0);
}

static void search(const char *pattern, int flags) {
    glob_t found;
    int code = glob(pattern, flags, NULL, &found);
    CHECK(code == 0 || code == GLOB_NOMATCH);
    globfree(&found);
}

static void search_all(void) {
    const int extras[] = {
        0,
        GLOB_NOCASE | GLOB_EXTGLOB,
#ifndef SMALL_BUILD
        GLOB_STAR | GLOB_GITIGNORE | GLOB_PARALLEL,
#endif
    };
    for (size_t i = 0; i < COUNT(patterns); i++)
        for (size_t j = 0; j < COUNT(extras); j++) {
            search(format("d/%s", patterns[i]), extras[j]);
            search(format("{~,~nobody,**}/%s", patterns[i]), extras[j] | GLOB_BRACE | GLOB_TILDE);
        }
}

static void on_stack(size_t bytes, void (*function)(void)) {
    for (size_t i = 0; i < COUNT(locales); i++) {
        use_locale(locales[i]);
        run_on_stack(bytes, function);
    }
}

static void fnmatch_needs_16_kib(void) { on_stack(FNMATCH_STACK, match_all); }

static void glob_needs_32_kib(void) {
    for (int i = 0; i < NAMES; i++) plant(format("d/%s%d", names[i % COUNT(names)], i));
    CHECK(setenv("HOME", "d", 1) == 0);
    on_stack(GLOB_STACK, search_all);
}

int main(void) {
    RUN(fnmatch_needs_16_kib);
    RUN(glob_needs_32_kib);
}
