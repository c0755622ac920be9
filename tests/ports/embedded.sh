#!/bin/sh
# Checks the bare-metal objects, and runs the example firmware on them.
set -eu
. tests/ports/common.sh
names='rglob_fnmatch rglob_glob rglob_glob_pattern_p rglob_globfree'

TOOLS=arm-none-eabi- tests/ports/object.sh build/embedded/rglob.o "$names" 'free malloc memcpy'

make embedded EMBEDDED_OUT=build/embedded/renamed FEATURES=extglob MALLOC=take_block FREE=give_block
TOOLS=arm-none-eabi- tests/ports/object.sh build/embedded/renamed/rglob.o "$names" 'give_block memcpy take_block'

# run BOARD TARGET TOOLS FEATURES EXAMPLE...
run() {
    board=$1 out=build/embedded/$1-${4:-default}
    make embedded EMBEDDED_OUT="$out" EMBEDDED_TARGET="$2" EMBEDDED_TOOLS="$3" FEATURES="$4"
    defines=
    [ "$4" != extensions ] || defines=-DHAS_EXTGLOB
    shift 4
    for example; do
        CPPFLAGS=$defines examples/firmware/build "$board" "$example" "$work/firmware.elf" "$out/librglob.a"
        on_board "$board" "$work/firmware.elf"
    done
}

# The Cortex-M0 and this RISC-V core have no atomic instructions.
for features in '' iterator extensions; do
    examples="littlefs fatfs ${features:+stream}"
    # shellcheck disable=SC2086 # a list of words
    {
        run cortex-m0 thumbv6m-none-eabi arm-none-eabi- "$features" $examples
        run cortex-m3 thumbv7m-none-eabi arm-none-eabi- "$features" $examples
        run rv32 riscv32imc-unknown-none-elf riscv64-unknown-elf- "$features" $examples
    }
done

echo "== Error numbers from the target's own header"
mkdir "$work/include"
printf '#include_next <errno.h>\n#undef ENOMEM\n#define ENOMEM (2000 + 12)\n' >"$work/include/errno.h"
# ESP-IDF gives the compiler its options in this way.
mkdir "$work/a dir"
echo "--specs=picolibc.specs -I$work/include" >"$work/a dir/cflags"
make embedded EMBEDDED_OUT="$work/numbers" EMBEDDED_CC=arm-none-eabi-gcc CFLAGS="-Os @\"$work/a dir/cflags\""
CPPFLAGS=-I$work/include examples/firmware/build cortex-m3 littlefs "$work/firmware.elf" "$work/numbers/librglob.a"
on_board cortex-m3 "$work/firmware.elf"

make embedded EMBEDDED_OUT="$work/numbers" CFLAGS=-fno-such-option 2>&1 | grep 'does not work with these options'
make embedded EMBEDDED_OUT="$work/numbers" CFLAGS=-nostdinc 2>&1 | grep "the error numbers are newlib's"

echo "== Firmware that is built with the host's compiler"
make embedded EMBEDDED_OUT="$work/host" EMBEDDED_TARGET="$(uname -m)-unknown-none" EMBEDDED_TOOLS= EMBEDDED_CC=cc
cc -Wall -Wextra -Werror -I"$work/host/include" -DCALL_FNMATCH -DCALL_GLOB tests/ports/footprint.c \
    "$work/host/librglob.a" -Wl,--fatal-warnings -o "$work/program"
# The status is the number of matches, in eight bits.
"$work/program" || status=$?
[ "${status-}" = $((1000 % 256)) ]

echo '== Meson, for a Cortex-M3'
cp -R tests/ports/meson "$work/meson"
cp tests/ports/footprint.c examples/firmware/cortex-m.ld "$work/meson"
mkdir "$work/meson/subprojects"
ln -s "$PWD" "$work/meson/subprojects/rglob"
meson setup "$work/meson" "$work/meson/build" --cross-file tests/ports/meson/cortex-m3.ini >/dev/null
ninja -C "$work/meson/build"
on_board cortex-m3 "$work/meson/build/firmware.elf" 2>&1 | grep '^1000 '

echo '== CMake, for a Cortex-M4 with hard floats'
cmake -S tests/ports/cmake -B build/embedded/cmake -DCMAKE_TOOLCHAIN_FILE=cortex-m4f.cmake >/dev/null
cmake --build build/embedded/cmake
on_board cortex-m4 build/embedded/cmake/firmware.elf 2>&1 | grep '^1000 '
