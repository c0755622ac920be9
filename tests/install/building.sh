#!/usr/bin/env bash
# Builds rglob with a distribution's flags, offline, and inside other people's build systems.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh

# fails_with TEXT COMMAND...
fails_with() {
    if "${@:2}" >log 2>&1; then echo "FAILED: it worked: ${*:2}"; exit 1; fi
    grep "$1" log || { cat log; exit 1; }
}

echo '== never the wrong code'
refuses() { fails_with "$1" in_checkout libs OUT="$work/out" "${@:2}"; }
refuses 'CARGO_BUILD_TARGET is' CARGO_BUILD_TARGET=aarch64-unknown-linux-gnu
refuses 'builds for .*AArch64' CC=aarch64-linux-gnu-gcc
refuses 'is not that of' TARGET=x86_64-unknown-linux-musl
expect '' find out -name '*.[ao]'

echo '== a new symbol stays out of the released versions'
echo 'void rglob_new(void) {}' | cc -xc -c - -o new.o
ld -r new.o "$checkout/build/core.o" -o grown.o
fails_with 'rglob_new has no version' "$checkout/mk/link" shared grown.o grown.so

echo "== fetching Rust's source"
mkdir -p fresh/mk fakes
cp "$checkout/mk/rust-source" fresh/mk
printf '#!/bin/sh\necho rustc 1.0.0\n' >fakes/rustc
printf '#!/bin/sh\necho asked; exit 1\n' >fakes/micromamba
chmod +x fakes/*
fails_with asked env PATH="$work/fakes:$PATH" fresh/mk/rust-source
head -n 1 log | grep 'fetching the source of Rust 1.0.0'
fails_with 'is missing' env PATH="$work/fakes:$PATH" CARGO_NET_OFFLINE=true fresh/mk/rust-source
expect '' sed -n /asked/p log

echo "== a distribution's flags, offline"
mkdir subprojects
source=$work/subprojects/rglob
git clone --quiet "$checkout" "$source"
mkdir "$source/build"
[[ $("$checkout/mk/rust-source") != "$checkout"/* ]] || ln -s "$checkout"/build/rust-src-* "$source/build"
make -s -C "$source" vendor >"$source/.cargo/config.toml" 2>/dev/null
offline() { CARGO_HOME=$work/empty CARGO_NET_OFFLINE=true "$@" >log 2>&1 || { cat log; exit 1; }; }

# A program gets the note only if the libc's start files have it, and those of Debian 12 do not.
mkdir start-files
for file in Scrt1.o crti.o crtn.o; do
    ld -r -z ibt -z shstk "$(cc -print-file-name=$file)" -o start-files/$file
done
# The same flags make the compiler warn, which must not stop a user's build.
offline make -C "$source" CFLAGS='-g -O2 -fcf-protection -DTWICE=1 -DTWICE=2' LDFLAGS="-B$work/start-files"
grep -m 1 'warning: .*TWICE' log
expect 3 sh -c "readelf -SdnW '$source/build/librglob.so' | grep -cE ' .debug_info|BIND_NOW|IBT, SHSTK'"
expect 1 sh -c "readelf -nW '$source/build/rglob' | grep -c 'IBT, SHSTK'"
finds_it "$source/build/rglob"

echo '== add_subdirectory'
offline cmake -B inside -DRGLOB_SOURCE="$source"
grep -F "Using $("$source/build/rglob" --version)" log
offline cmake --build inside
finds_it inside/with-rglob
finds_it inside/with-static

echo '== a Meson subproject'
offline meson setup native --force-fallback-for=rglob
offline ninja -C native
finds_it native/with-meson
offline meson setup cross --cross-file "$checkout/tests/install/aarch64.ini"
offline ninja -C cross
finds_it qemu-aarch64 -L /usr/aarch64-linux-gnu cross/with-meson
