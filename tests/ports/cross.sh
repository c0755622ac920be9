#!/bin/sh
# cross.sh ARCHITECTURE: runs capi-tests there, linked and preloaded.
set -eu
export TEST_LIBS="build/$1" CC="$1-linux-gnu-gcc"
[ ! -d "$TEST_LIBS/locales" ] || export LOCPATH="$PWD/$TEST_LIBS/locales"
libraries=/usr/$1-linux-gnu/lib
loader="$(echo "$libraries"/ld*.so.*) --library-path $libraries"

# Debian's cross libcs come without the gconv modules that other encodings than UTF-8 need.
suite() {
    "${CARGO:-cargo}" test --locked --test suite -- capi::standard capi::extended capi::glibc \
        --skip encodings "$@"
}

if [ "$1" = i686 ]; then
    export TEST_RUNNER="$loader"
    suite capi::kernel
    CFLAGS='-D_FILE_OFFSET_BITS=64' suite
    # This ABI is younger than the old symbol version.
    CFLAGS='-D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64' suite --skip old_version
else
    export TEST_RUNNER="qemu-$1 $loader"
    suite
fi
