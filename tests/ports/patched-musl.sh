#!/bin/sh
# Builds musl from its source with rglob in it, and runs the C tests on that: the host's version for
# the host and for mipsel, and that of Debian 13 for the host.
set -eu
. tests/ports/common.sh
[ -f build/new-musl-source/VERSION ] || tests/ports/debian-source musl build/new-musl-source trixie

if make -s patch-musl MUSL_SOURCE="$work" 2>"$work/log"; then exit 1; fi
grep 'is not the source of musl' "$work/log"

# build NAME TARGET COMPILER [SOURCE]: installs under $work/NAME, and sets $cc.
build() {
    cp -R "${4:-build/musl-source}" "$work/$1-source"
    for _ in once twice; do make -s patch-musl MUSL_SOURCE="$work/$1-source" TARGET="$2" CC="$3"; done
    (
        cd "$work/$1-source"
        CC=$3 CFLAGS=-O0 ./configure --prefix="$work/$1" --syslibdir="$work/$1/lib" --enable-wrapper=gcc AR=ar RANLIB=ranlib
        make -s -j"$(nproc)" install
    ) >"$work/log" 2>&1 || { tail "$work/log"; exit 1; }
    cc=$work/$1/bin/musl-gcc
}

# check RUNNER: the programs get the patched <glob.h>, and no rglob but the libc's.
check() {
    for linking in -static -pie; do
        for program in corrections flags fnmatch hooks musl programs; do
            "$cc" -O1 -Wall -Wextra -Werror $linking -fPIE -D_GNU_SOURCE -D_LARGEFILE64_SOURCE -DSMALL_BUILD \
                "capi-tests/$program.c" capi-tests/support/check.c capi-tests/support/memory_tree.c -o "$work/program"
            in_empty_directory "$@" "$work/program"
        done
        "$cc" $linking -fPIE -rdynamic -std=c99 -D_POSIX_C_SOURCE=200809L tests/ports/own_names.c -o "$work/program"
        in_empty_directory "$@" "$work/program"
    done
    "$cc" -static tests/ports/own_glob.c -o "$work/program"
    in_empty_directory "$@" "$work/program"
}

build new "$(uname -m)-unknown-linux-musl" gcc build/new-musl-source
[ "$(cut -d . -f 3 build/new-musl-source/VERSION)" -ge 5 ]
check env
# musl has removed these names, and no longer defines them under _GNU_SOURCE either.
if nm "$work/new/lib/libc.a" "$work/new/lib/libc.so" 2>/dev/null | grep -E ' glob(free)?64$'; then exit 1; fi
if echo '#include <glob.h>' | "$cc" -D_GNU_SOURCE -E -dM - | grep glob64; then exit 1; fi

build host "$(uname -m)-unknown-linux-musl" gcc
check env
build mipsel mipsel-unknown-linux-musl mipsel-linux-gnu-gcc
check qemu-mipsel

# The whole library, on top of that libc.
make libs TARGET=mipsel-unknown-linux-musl CC="$cc"
TEST_LIBS=build/mipsel-unknown-linux-musl CC=$cc TEST_RUNNER=qemu-mipsel \
    "${CARGO:-cargo}" test --locked --test suite -- capi::standard capi::extended
