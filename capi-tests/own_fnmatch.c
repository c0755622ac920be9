/* Many programs bring an fnmatch of their own, which knows nothing of the locale. */
#include "support/check.h"

int fnmatch(const char *pattern, const char *name, int flags) {
    fail(__FILE__, __LINE__, "asked about %s and %s with %d", pattern, name, flags);
}

static void the_locale_is_still_the_libcs(void) {
    plant("e z é");
    use_locale("en_US.UTF-8");
    EXPECT("[a-f]", 0, "e é");
}

int main(void) { RUN(the_locale_is_still_the_libcs); }
