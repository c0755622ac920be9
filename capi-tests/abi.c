/* Prints layouts and constants. The system's <glob.h> and rglob's must give the same lines, and
 * with OWN_HEADERS, every line of tests/abi/constants.txt must still come. */
#include <fnmatch.h>
#include <glob.h>
#include <stddef.h>
#include <stdio.h>

#define VALUE(expression) printf("%s = %ld\n", #expression, (long)(expression))
#define FIELD(type, name)                                                                          \
    printf("%s.%s = %zu+%zu\n", #type, #name, offsetof(type, name), sizeof((type *)0)->name)
#define GLOB_FIELDS(type)                                                                          \
    VALUE(sizeof(type)), FIELD(type, gl_pathc), FIELD(type, gl_pathv), FIELD(type, gl_offs),       \
        FIELD(type, gl_flags), FIELD(type, gl_closedir), FIELD(type, gl_readdir),                  \
        FIELD(type, gl_opendir), FIELD(type, gl_lstat), FIELD(type, gl_stat)

#ifdef OWN_HEADERS
#include <rglob.h>

static void print_additions(void) {
    VALUE(GLOB_STAR), VALUE(GLOB_NOCASE), VALUE(GLOB_ALPHASORT), VALUE(GLOB_LIMIT);
    VALUE(GLOB_CSHRULES), VALUE(GLOB_NO_DOTDIRS), VALUE(GLOB_EXTGLOB), VALUE(GLOB_NUMSORT);
    VALUE(GLOB_GITIGNORE), VALUE(GLOB_PARALLEL), VALUE(GLOB_WORDS), VALUE(GLOB_BYTESORT);
    VALUE(GLOB_UTF8), VALUE(GLOB_QUOTE), VALUE(GLOB_CSH), VALUE(RGLOB_CWD);
    VALUE(RGLOB_UNKNOWN), VALUE(RGLOB_FIFO), VALUE(RGLOB_CHAR_DEVICE), VALUE(RGLOB_DIRECTORY);
    VALUE(RGLOB_BLOCK_DEVICE), VALUE(RGLOB_FILE), VALUE(RGLOB_SYMLINK), VALUE(RGLOB_SOCKET);
    FIELD(rglob_entry, path), FIELD(rglob_entry, length);
    FIELD(rglob_entry, type), FIELD(rglob_entry, error);
    FIELD(rglob_status, device), FIELD(rglob_status, inode), FIELD(rglob_status, type);
    FIELD(rglob_options, size), FIELD(rglob_options, base), FIELD(rglob_options, excludes);
    FIELD(rglob_options, exclude_count), FIELD(rglob_options, max_depth);
    FIELD(rglob_options, types), FIELD(rglob_options, confine), FIELD(rglob_options, threads);
    FIELD(rglob_options, max_alternatives), FIELD(rglob_options, max_results);
    FIELD(rglob_options, max_result_bytes), FIELD(rglob_options, max_lookups);
    FIELD(rglob_options, max_entries), FIELD(rglob_options, context);
    FIELD(rglob_options, open_dir), FIELD(rglob_options, read_dir);
    FIELD(rglob_options, close_dir), FIELD(rglob_options, status);
    FIELD(rglob_options, max_work), FIELD(rglob_options, max_memory),
        FIELD(rglob_options, read_file);
    FIELD(rglob_options, ignore_files), FIELD(rglob_options, ignore_file_count);
    FIELD(rglob_options, global_ignore_file), FIELD(rglob_options, problem);
    FIELD(rglob_options, case_blind_rules), FIELD(rglob_options, skip_missing);
    FIELD(rglob_options, prune);
    FIELD(rglob_options, one_file_system), FIELD(rglob_options, target_types);
    FIELD(rglob_entry, depth), FIELD(rglob_entry, pattern), FIELD(rglob_entry, limit);
    VALUE(sizeof(rglob_problem)), FIELD(rglob_problem, error), FIELD(rglob_problem, limit);
    FIELD(rglob_problem, input), FIELD(rglob_problem, index);
    VALUE(RGLOB_LIMIT_ALTERNATIVES), VALUE(RGLOB_LIMIT_RESULTS), VALUE(RGLOB_LIMIT_RESULT_BYTES);
    VALUE(RGLOB_LIMIT_LOOKUPS), VALUE(RGLOB_LIMIT_ENTRIES), VALUE(RGLOB_LIMIT_WORK);
    VALUE(RGLOB_LIMIT_MEMORY), VALUE(RGLOB_LIMIT_PATTERN_BYTES), VALUE(RGLOB_LIMIT_EXPANDED_BYTES);
    VALUE(RGLOB_INPUT_PATTERN), VALUE(RGLOB_INPUT_EXCLUDE), VALUE(RGLOB_INPUT_IGNORE_FILE);
    VALUE(RGLOB_LOOSE), VALUE(RGLOB_LAST_FIRST), VALUE(RGLOB_UNCLOSED_BRACKET),
        VALUE(RGLOB_UNCLOSED_BRACE);
    VALUE(RGLOB_UNCLOSED_GROUP), VALUE(RGLOB_UNKNOWN_CLASS), VALUE(RGLOB_FINAL_BACKSLASH);
    VALUE(RGLOB_STARS_IN_NAME), VALUE(RGLOB_REVERSED_RANGE);
}
#endif

int main(void) {
    GLOB_FIELDS(glob_t);
    GLOB_FIELDS(glob64_t);
    VALUE(GLOB_ERR), VALUE(GLOB_MARK), VALUE(GLOB_NOSORT), VALUE(GLOB_DOOFFS), VALUE(GLOB_NOCHECK);
    VALUE(GLOB_APPEND), VALUE(GLOB_NOESCAPE), VALUE(GLOB_PERIOD), VALUE(GLOB_MAGCHAR);
    VALUE(GLOB_ALTDIRFUNC), VALUE(GLOB_BRACE), VALUE(GLOB_NOMAGIC), VALUE(GLOB_TILDE);
    VALUE(GLOB_ONLYDIR), VALUE(GLOB_TILDE_CHECK);
    VALUE(FNM_PATHNAME), VALUE(FNM_FILE_NAME), VALUE(FNM_NOESCAPE), VALUE(FNM_PERIOD);
    VALUE(FNM_LEADING_DIR), VALUE(FNM_CASEFOLD), VALUE(FNM_EXTMATCH), VALUE(FNM_NOMATCH);
    VALUE(GLOB_NOSPACE), VALUE(GLOB_ABORTED), VALUE(GLOB_ABEND), VALUE(GLOB_NOMATCH),
        VALUE(GLOB_NOSYS);
#ifdef OWN_HEADERS
    print_additions();
#endif
}
