#!/bin/sh
# Sourced by the tests of the ports, which get a directory in $work that any user can enter.
work=$(mktemp -d)
trap 'chmod -R u+rwx "$work"; rm -rf "$work"' EXIT
chmod 755 "$work"

in_empty_directory() (
    cd "$(mktemp -d -p "$work")" && chmod 755 . || exit
    "$@" 2>log || { cat log; exit 1; }
)

# on_board BOARD PROGRAM
on_board() {
    case $1 in
    cortex-m0) set -- qemu-system-arm -M microbit -global nrf51-soc.sram-size=524288 -global nrf51-soc.flash-size=1048576 -kernel "$2" ;;
    cortex-m3) set -- qemu-system-arm -M mps2-an385 -kernel "$2" ;;
    cortex-m4) set -- qemu-system-arm -M mps2-an386 -kernel "$2" ;;
    rv32) set -- qemu-system-riscv32 -M virt -cpu rv32,a=false -bios none -kernel "$2" ;;
    esac
    timeout 300 "$@" -nic none -display none -monitor none -serial none -semihosting
}

# with_zig RUST_TARGET ZIG_TARGET: builds the library, and portable.c as $work/program.
with_zig() {
    zig="$PWD/build/zig/bin/python -m ziglang"
    make libs TARGET="$1" CC="$zig cc -target $2" AR="$zig ar"
    # Zig looks in its libc before any archive, so with the libc's header, glob comes first as an object.
    $zig ar p "build/$1/librglob.a" glob-adapter.o >"$work/glob.o"
    $zig cc -target "$2" -Wall -Wextra -Werror "$work/glob.o" tests/ports/portable.c "build/$1/librglob.a" -o "$work/program"
    grep -q __rglob_glob "$work/program"
}
