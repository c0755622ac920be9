#!/usr/bin/env bash
# Sourced by the tests of building and installing. They work outside the checkout, in a directory that
# has a small user's project and the file a/b/found.
set -euo pipefail
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS CARGO_TARGET_DIR

expect() {
    local got
    got=$("${@:2}")
    [[ $got == "$1" ]] || { echo "FAILED: ${*:2}: wanted '$1', got '$got'"; exit 1; }
    echo "ok: ${*:2}"
}
finds_it() { expect a/b/found "$@" '**/found'; }
in_checkout() { make -s -C "$checkout" LDCONFIG=: "$@" >/dev/null; }

cd "$work"
mkdir -p a/b
touch a/b/found
cp "$checkout"/examples/c/{glob.c,print.h} "$checkout"/tests/install/{CMakeLists.txt,meson.build} .
