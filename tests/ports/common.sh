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
    cortex-m3) set -- qemu-system-arm -M mps2-an385 -kernel "$2" ;;
    rv32) set -- qemu-system-riscv32 -M virt -bios none -kernel "$2" ;;
    esac
    timeout 300 "$@" -nic none -display none -monitor none -serial none -semihosting
}
