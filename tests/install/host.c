/* A program that knows nothing of rglob, and loads a plugin. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv) {
    void *plugin = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    const char *(*whose_glob)(void) = plugin ? dlsym(plugin, "whose_glob") : NULL;
    return !whose_glob || puts(whose_glob()) < 0;
}
