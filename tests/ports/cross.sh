#!/bin/sh
# cross.sh ARCHITECTURE: builds for it as a packager would, and runs capi-tests there, linked and
# preloaded.
set -eu
case $1 in
i686) gnu=i686 rust=i686 debian=i386 ;;
aarch64) gnu=aarch64 rust=aarch64 debian=arm64 ;;
ppc64le) gnu=powerpc64le rust=powerpc64le debian=ppc64el ;;
riscv64) gnu=riscv64 rust=riscv64gc debian=riscv64 ;;
*) gnu=$1 rust=$1 debian=$1 ;;
esac
tests/need "gcc-$gnu-linux-gnu" "libc6-dev-$debian-cross" qemu-user=qemu-s390x
export TEST_LIBS="build/$rust-unknown-linux-gnu" CC="$gnu-linux-gnu-gcc"
if [ "$1" = aarch64 ]; then
    make libs TARGET="$rust-unknown-linux-gnu" CC="$CC" CFLAGS='-O2 -mbranch-protection=standard'
    readelf -n "$TEST_LIBS/librglob.so" | grep BTI
else
    make libs TARGET="$rust-unknown-linux-gnu" CC="$CC"
fi
[ ! -d "build/$1/locales" ] || export LOCPATH="$PWD/build/$1/locales"
libraries=/usr/$gnu-linux-gnu/lib
loader="$(echo "$libraries"/ld*.so.*) --library-path $libraries"

# Debian's cross libcs come without the gconv modules that other encodings than UTF-8 need.
suite() {
    "${CARGO:-cargo}" test --locked --test suite -- capi::standard capi::extended capi::glibc \
        --skip encodings "$@"
}

# The ABIs that skip old_version are younger than it.
export TEST_RUNNER="qemu-$1 $loader"
case $1 in
i686)
    TEST_RUNNER=$loader
    suite capi::kernel
    CFLAGS='-D_FILE_OFFSET_BITS=64' suite
    CFLAGS='-D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64' suite --skip old_version
    ;;
# Under QEMU, a narrow `readdir` fails on the host's wide offsets.
mipsel) CFLAGS='-D_FILE_OFFSET_BITS=64' suite ;;
riscv64) suite --skip old_version ;;
*) suite ;;
esac
