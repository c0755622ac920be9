#!/bin/sh
# Builds for the platforms that nothing here can run.
set -eu
. tests/ports/common.sh

make libs TARGET=x86_64-unknown-linux-gnux32 CC=x86_64-linux-gnux32-gcc
# Debian has no libc for it to link with.
INSIDE_LIBC=1 CC='riscv64-linux-gnu-gcc -march=rv32gc -mabi=ilp32d' \
    mk/build-object "$work/rv32.o" riscv32gc-unknown-linux-gnu
riscv64-linux-gnu-nm "$work/rv32.o" >"$work/names"
grep -q ' T glob$' "$work/names"
if grep time64 "$work/names"; then exit 1; fi

with_zig aarch64-apple-darwin aarch64-macos
with_zig x86_64-unknown-freebsd x86_64-freebsd
for target in aarch64-apple-darwin x86_64-unknown-freebsd aarch64-linux-android; do
    CRATES=std,panic_abort mk/cargo-for $target clippy --locked --quiet --lib --no-default-features --features std -- -D warnings
done
