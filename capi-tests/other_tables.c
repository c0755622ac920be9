/* Stands in for a glibc whose collation tables are not where they are today. */
#include "support/check.h"
#include <fnmatch.h>
#include <langinfo.h>
#include <locale.h>

static locale_t locale;
static int shift;

char *nl_langinfo(nl_item item) {
    int is_table = item > _NL_COLLATE_NRULES && item <= _NL_COLLATE_CODESET;
    return nl_langinfo_l(is_table ? item + shift : item, locale);
}

static void ranges_then_go_by_code_point(void) {
    need_locale("cs_CZ.UTF-8");
    CHECK((locale = newlocale(LC_ALL_MASK, "cs_CZ.UTF-8", 0)) && uselocale(locale));
    CHECK(fnmatch("[a-f]", "é", 0) == 0 && fnmatch("[[.ch.]]", "ch", 0) == 0);
    for (shift = -3; shift <= 3; shift++) {
        if (shift == 0) continue;
        CHECK(fnmatch("[a-f]", "é", 0) == FNM_NOMATCH && fnmatch("[à-ë]", "é", 0) == 0);
        CHECK(fnmatch("[a-f]", "c", 0) == 0 && fnmatch("[[=c=]]h", "ch", 0) == 0);
        CHECK(fnmatch("[[.ch.]]", "ch", 0) == FNM_NOMATCH);
    }
}

int main(void) { RUN(ranges_then_go_by_code_point); }
