#!/bin/sh
# Checks the bare-metal objects, and runs the example firmware on them.
set -eu
. tests/ports/common.sh
names='fnmatch glob glob_pattern_p globfree rglob_fnmatch rglob_glob rglob_globfree'

TOOLS=arm-none-eabi- tests/ports/object.sh build/embedded/rglob.o \
    "$names" 'free malloc memcpy memmove'

make embedded EMBEDDED_OUT=build/embedded/nocase FEATURES=nocase MALLOC=take_block FREE=give_block
TOOLS=arm-none-eabi- tests/ports/object.sh build/embedded/nocase/rglob.o \
    "$names" 'give_block memcpy memmove take_block'

make embedded EMBEDDED_OUT=build/embedded/cortex-m3 FEATURES='iterator nocase'
make embedded EMBEDDED_OUT=build/embedded/rv32 FEATURES='iterator nocase' \
    EMBEDDED_TARGET=riscv32imac-unknown-none-elf EMBEDDED_TOOLS=riscv64-unknown-elf-
for board in cortex-m3 rv32; do
    for example in littlefs fatfs stream; do
        examples/firmware/build $board $example "$work/firmware.elf" build/embedded/$board/rglob.o
        on_board $board "$work/firmware.elf"
    done
done
