#!/bin/sh
# Runs the comparisons with the libc on Debian's newest glibc, whose collation tables may have
# changed. It needs root, to install that glibc into a directory of its own.
set -eu
root=$PWD/build/debian-unstable
if [ ! -d "$root/locales" ]; then
    rm -rf "$root"
    debootstrap --variant=minbase --include=locales,libc-gconv-modules-extra unstable "$root" >/dev/null
    # cargo looks through the whole checkout, and would follow these links.
    find "$root/dev" -maxdepth 1 -type l -delete
    cp tests/make-locales "$root/"
    chroot "$root" /make-locales /locales
fi
libraries=$root/usr/lib/$(cc -print-multiarch)
loader="$(echo "$libraries"/ld-linux*.so.*) --library-path $libraries"
$loader "$libraries/libc.so.6" | head -n 1

# The tests are built on the host, and only run on the other glibc.
suite=$("${CARGO:-cargo}" test --locked --test suite --no-run 2>&1 | sed -n 's/.*Executable.*(\(.*\))$/\1/p')
TEST_LIBS=build TEST_RUNNER=$loader LOCPATH=$root/locales GCONV_PATH=$libraries/gconv \
    $loader "$suite" oracles::libc capi::glibc::locales capi::glibc::encodings capi::host::other_tables
