#!/bin/sh
# Checks the bare-metal object, and runs the example firmware on it.
set -eu
TOOLS=arm-none-eabi- tests/ports/object.sh build/embedded/rglob.o 24576 \
    'glob glob_pattern_p globfree' 'free malloc memcpy memmove realloc'
timeout 300 qemu-system-arm -M mps2-an385 -nic none -display none -monitor none -serial none \
    -semihosting -kernel build/embedded/firmware.elf
