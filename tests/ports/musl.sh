#!/bin/sh
# Checks the object for musl, then the library linked, preloaded and inside libc.a.
set -eu
. tests/ports/common.sh
compile() { musl-gcc -O1 -Wall -Wextra -Werror -o "$work/program" "$@"; }
run() { in_empty_directory "$work/program"; }

tests/ports/object.sh build/musl/rglob.o \
    'fnmatch glob glob64 glob_pattern_p globfree globfree64 rglob_fnmatch rglob_glob rglob_globfree' \
    "__ctype_get_mb_cur_max __errno_location btowc close free fstatat getenv getpwnam_r getpwuid_r getuid \
iswctype malloc mbrtowc memchr memcmp memcpy openat pthread_setcancelstate realloc strcmp strlen syscall \
towlower towupper wctype"

for program in corrections flags fnmatch hooks limits musl programs reentry; do
    compile -static -Lbuild/musl -Iinclude -D_GNU_SOURCE -DSMALL_BUILD "capi-tests/$program.c" \
        capi-tests/support/check.c capi-tests/support/memory_tree.c
    run
done
for program in own_names own_glob; do
    compile -static -Lbuild/musl -std=c99 -D_POSIX_C_SOURCE=200809L "tests/ports/$program.c"
    run
done

compile -Iinclude -DRGLOB_LIBC_SYMBOLS -pthread tests/stress/stress.c
LD_PRELOAD=$PWD/build/musl/librglob.so "$work/program"

TEST_LIBS=build/musl CC=musl-gcc CFLAGS=-DSMALL_BUILD \
    "${CARGO:-cargo}" test --locked --test suite -- --include-ignored --nocapture \
    capi::standard libc_glob oracles::musl the_musl_session
