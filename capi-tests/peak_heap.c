/* The most heap that a call holds, against glibc's own glob. */
#include "support/check.h"
#include "support/heap.h"
#include <dlfcn.h>

static double peak_of(__typeof__(glob) *function) {
    glob_t found;
    long before = peak_bytes = live_bytes;
    CHECK(function("*.log", 0, NULL, &found) == 0);
    globfree(&found);
    return peak_bytes - before;
}

static void no_name_is_held_twice(void) {
    __typeof__(glob) *glibcs = dlsym(dlopen("libc.so.6", RTLD_NOW), "glob");
    CHECK(glibcs && glibcs != glob);
    plant("file");
    for (unsigned i = 0; i < 50000; i++)
        CHECK(link("file", format("%08x.log", i * 2654435761u)) == 0);
    CHECK(peak_of(glob) < 1.15 * peak_of(glibcs));
    use_locale("en_US.UTF-8");
    CHECK(peak_of(glob) < 1.5 * peak_of(glibcs));
}

int main(void) { RUN(no_name_is_held_twice); }
