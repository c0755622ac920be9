// search PATTERN: the matches, by a range-for over the iterator. It needs C++17.
#include "../c/print.h"
#include <cerrno>
#include <cstring>
#include <rglob.h>
#include <system_error>

class Search {
    rglob_iter *handle;

  public:
    struct End {};
    struct Position {
        rglob_iter *handle;
        const rglob_entry *entry;
        const rglob_entry &operator*() const { return *entry; }
        void operator++() { entry = rglob_next(handle); }
        bool operator!=(End) const { return entry != nullptr; }
    };

    Search(const char *pattern, int flags, const rglob_options &options = RGLOB_OPTIONS_INIT)
        : handle(rglob_open(RGLOB_CWD, &pattern, 1, flags, &options)) {
        if (!handle) throw std::system_error(errno, std::generic_category(), "rglob_open");
    }
    Search(const Search &) = delete;
    Search &operator=(const Search &) = delete;
    ~Search() { rglob_close(handle); }

    Position begin() { return {handle, rglob_next(handle)}; }
    End end() { return {}; }
};

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    for (const rglob_entry &entry : Search(argv[1], GLOB_STAR | GLOB_BRACE)) {
        print_path(entry.path, entry.error ? ": " : "");
        puts(entry.error ? std::strerror(entry.error) : "");
    }
}
