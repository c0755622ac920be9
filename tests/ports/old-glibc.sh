#!/bin/sh
# Builds against old glibcs, and runs the results on the host's.
set -eu
. tests/ports/common.sh
for version in 2.17 2.28; do
    [ -d build/glibc-$version ] ||
        micromamba create -y -q -p "$PWD/build/glibc-$version" -c conda-forge sysroot_linux-64=$version
    root=$PWD/build/glibc-$version/x86_64-conda-linux-gnu/sysroot
    cc="gcc --sysroot=$root -B$root/usr/lib64 -B$root/lib64 -L$root/usr/lib64 -L$root/lib64"
    out=build/for-glibc-$version
    make libs OUT=$out CC="$cc"
    newest=$(readelf -V $out/librglob.so | sed -n '/needs/,$p' | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
    [ "$(printf '%s\n' "$newest" GLIBC_$version | sort -V | tail -n 1)" = GLIBC_$version ]

    # A program of that age, which leaves gl_lstat unset before 2.27.
    for library in $out/librglob.so $out/librglob.a; do
        $cc -Wall -Wextra -Werror -D_GNU_SOURCE tests/ports/of_its_age.c "$library" -pthread -ldl -o "$work/program"
        LD_LIBRARY_PATH=$out "$work/program"
        LD_LIBRARY_PATH=build "$work/program"
    done
    $cc -D_GNU_SOURCE tests/ports/of_its_age.c -o "$work/program"
    LD_PRELOAD=$out/librglob.so "$work/program"
    # And today's programs.
    TEST_LIBS=$out "${CARGO:-cargo}" test --locked --test suite -- cases capi::extended::threads \
        capi::extended::iterator capi::glibc::locales capi::glibc::own_fnmatch
done
