#!/bin/sh
# no-panic.sh MUSL_TARGET EMBEDDED_TARGET EMBEDDED_TOOLS
#
# Builds each object with a panic handler that calls a function which does not exist. If any code
# could reach the handler, the object needs that function.
set -eu
export RGLOB_PROVE=1 CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-target}/prove"
object=build/prove/core.o

prove() {
    mk/build-object "$object" "$@"
    if "${TOOLS-}nm" -u "$object" | grep rglob_can_panic; then
        echo "The object for $1 can panic, with the features: ${FEATURES-}" >&2
        exit 1
    fi
}

prove host
mk/link shared "$object" build/prove/librglob.so
for FEATURES in '' extensions; do
    export FEATURES
    CC=musl-gcc prove "$1" embedded
    TOOLS=$3 prove "$2" embedded
done
