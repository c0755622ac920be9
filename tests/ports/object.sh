#!/bin/sh
# object.sh OBJECT MAX_TEXT_BYTES DEFINED_NAMES NEEDED_NAMES: checks what a libc would take in.
set -eu
object=$1 tools=${TOOLS-}
fail() {
    echo "$object: $*" >&2
    exit 1
}
names() { "${tools}nm" --format=just-symbols "$@" "$object" | LC_ALL=C sort -u | xargs; }

# shellcheck disable=SC2046 # the columns become the arguments
set -- "$@" $("${tools}size" "$object" | tail -n 1)
echo "$object: $5 bytes of text, $6 of data, $7 of bss"
[ "$5" -le "$2" ] || fail "more than $2 bytes of text"
[ "$7" = 0 ] || fail "it has state"
[ "$(names -g --defined-only)" = "$3" ] || fail "it defines $(names -g --defined-only)"
[ "$(names -u)" = "$4" ] || fail "it needs $(names -u)"
! "${tools}readelf" -SW "$object" | grep -E 'init_array|\.ctors|\.tdata|\.tbss' ||
    fail "it has a constructor or thread-local storage"
