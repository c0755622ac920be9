#!/bin/sh
# object.sh OBJECT DEFINED_NAMES NEEDED_NAMES: checks what a libc would take in.
set -eu
object=$1 tools=${TOOLS-}
fail() {
    echo "$object: $*" >&2
    exit 1
}
names() { "${tools}nm" --format=just-symbols "$@" "$object" | LC_ALL=C sort -u | xargs; }

# shellcheck disable=SC2046 # the columns become the arguments
set -- "$@" $("${tools}size" "$object" | tail -n 1)
[ "$6" = 0 ] || fail "it has state"
[ "$(names -g --defined-only)" = "$2" ] || fail "it defines $(names -g --defined-only)"
[ "$(names -u)" = "$3" ] || fail "it needs $(names -u)"
! "${tools}readelf" -SW "$object" | grep -E 'init_array|\.ctors|\.tdata|\.tbss' ||
    fail "it has a constructor or thread-local storage"
