#!/bin/sh
# Runs portable.c on the portable back end, with each libc's own <glob.h>.
set -eu
. tests/ports/common.sh
test='-Wall -Wextra -Werror tests/ports/portable.c'
mkdir -p "$work/tree/dir/sub"
touch "$work/tree/a.c" "$work/tree/b.c" "$work/tree/dir/c.c"

echo '== uClibc-ng'
uclibc=$PWD/build/uclibc
if [ ! -f "$uclibc/usr/lib/libc.a" ]; then
    mkdir "$work/uclibc" "$work/kernel"
    tar -C "$work/uclibc" --strip-components=1 -xf /usr/src/uClibc-ng-*.tar.xz
    ln -s /usr/mipsel-linux-gnu/include/asm /usr/mipsel-linux-gnu/include/asm-generic /usr/mipsel-linux-gnu/include/linux "$work/kernel"
    cat >"$work/uclibc/.config" <<END
TARGET_mips=y
CONFIG_MIPS_O32_ABI=y
ARCH_WANTS_LITTLE_ENDIAN=y
KERNEL_HEADERS="$work/kernel"
RUNTIME_PREFIX="/"
DEVEL_PREFIX="/usr/"
UCLIBC_HAS_GNU_GLOB=y
# HAVE_SHARED is not set
# UCLIBC_HAS_FLOATS is not set
# UCLIBC_HAS_NETWORK_SUPPORT is not set
# UCLIBC_HAS_REGEX is not set
END
    (
        cd "$work/uclibc"
        yes '' | make oldconfig
        make -s -j"$(nproc)" CC=mipsel-linux-gnu-gcc CROSS_COMPILE=mipsel-linux-gnu- PREFIX="$uclibc" install_dev
    ) >"$work/log" 2>&1 || { tail "$work/log"; exit 1; }
    cp -RL "$work/kernel"/* "$uclibc/usr/include"
fi
cc="mipsel-linux-gnu-gcc -nostdinc -isystem $uclibc/usr/include -isystem $(mipsel-linux-gnu-gcc -print-file-name=include)"
cc="$cc -B$uclibc/usr/lib -L$uclibc/usr/lib"
make build/mipsel-unknown-linux-uclibc/librglob.a TARGET=mipsel-unknown-linux-uclibc CC="$cc"
# Without its loader, this uClibc-ng leaves one variable undefined.
echo 'unsigned long _dl_pagesize;' >"$work/page.c"
# shellcheck disable=SC2086 # lists of words
$cc -static $test "$work/page.c" build/mipsel-unknown-linux-uclibc/librglob.a -o "$work/program"
(cd "$work/tree" && qemu-mipsel "$work/program")

echo '== WASI'
with_zig wasm32-wasip1 wasm32-wasi
build/zig/bin/python -B tests/ports/run_wasi.py "$work/program" "$work/tree"

echo "== Zig's linker, with rglob's header"
for target in x86_64-linux-musl:build/musl x86_64-linux-gnu:build; do
    printf '#include <glob.h>\nint main(void) { glob_t g; return glob("/dev/null/", 0, 0, &g) != GLOB_NOMATCH || glob("/dev/{null}", GLOB_BRACE, 0, &g); }' >"$work/main.c"
    $zig cc -target "${target%:*}" -Iinclude "$work/main.c" "${target#*:}/librglob.a" -o "$work/program"
    "$work/program"
done

echo '== picolibc'
cc='arm-none-eabi-gcc -mcpu=cortex-m3 --specs=picolibc.specs'
make libs TARGET=thumbv7m-none-eabi CC="$cc" CFLAGS='-Os -Itests/ports/tiny_files'
# shellcheck disable=SC2086
$cc -Itests/ports/tiny_files $test tests/ports/tiny_files/files.c build/thumbv7m-none-eabi/librglob.a \
    --oslib=semihost --crt0=semihost -T examples/firmware/cortex-m.ld -Wl,--fatal-warnings -o "$work/firmware.elf"
on_board cortex-m3 "$work/firmware.elf"
