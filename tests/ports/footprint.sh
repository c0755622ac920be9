#!/bin/sh
# Prints what the default builds for bare metal and musl add to a program, and fails if a figure is
# past its limit. Flash and stack are in bytes.
set -eu
. tests/ports/common.sh
status=0

# report NAME FIGURE LIMIT
report() {
    printf '%-52s %6d, of at most %d\n' "$@"
    [ "$2" -le "$3" ] || status=1
}

bytes() { size "$work/program" | awk 'NR == 2 { print $1 + $2 }'; }

for_board() {
    arm-none-eabi-gcc -mcpu=cortex-m3 -Os -ffunction-sections --specs=picolibc.specs -Iinclude tests/ports/footprint.c \
        "$@" -T examples/firmware/cortex-m.ld -Wl,--gc-sections,--fatal-warnings -o "$work/program"
    bytes
}

# for_musl stock|patched OPTION...: people link without --gc-sections here.
for_musl() {
    libc=$1
    shift
    "build/musls/$libc/usr/bin/musl-gcc" -static -Os tests/ports/footprint.c "$@" -o "$work/program"
    bytes
}

object=build/embedded/rglob.o
empty=$(for_board $object)
report 'Cortex-M3: fnmatch' $(($(for_board $object -DCALL_FNMATCH) - empty)) 3584
report 'Cortex-M3: glob and fnmatch' $(($(for_board $object -DCALL_FNMATCH -DCALL_GLOB) - empty)) 13312
for_board build/embedded/librglob.a -DCALL_FNMATCH -DNO_HEAP -Wl,--no-gc-sections >/dev/null
report 'Cortex-M3: uses of malloc by fnmatch' "$(arm-none-eabi-nm "$work/program" | grep -c ' malloc$')" 0

for_board $object -DCALL_GLOB -DMETER --oslib=semihost --crt0=semihost -Wl,--wrap=malloc,--wrap=free >/dev/null
on_board cortex-m3 "$work/program" 2>&1 | tail -n 1 >"$work/figures"
read -r matches heap stack <"$work/figures"
[ "$matches" = 1000 ]
report 'Cortex-M3: peak heap, in percent of the result' "$heap" 150
report 'Cortex-M3: stack' "$stack" 1664

beyond_musl() { echo $(($(for_musl patched "$@") - $(for_musl stock "$@"))); }
report "musl: fnmatch, beyond musl's own" "$(beyond_musl -DCALL_FNMATCH)" 16384
report "musl: glob and fnmatch, beyond musl's own" "$(beyond_musl -DCALL_FNMATCH -DCALL_GLOB)" 36864
report 'musl: functions that are in libc.a twice' \
    "$(nm build/musls/patched/rglob/*.o | sed -n 's/.* [tT] \(__rglob_shared\)\{0,1\}//p' | sort | uniq -d | wc -l)" 0
exit $status
