#!/usr/bin/env bash
# Builds, tests and installs rglob as a newcomer in a container would, and as a packager would. Both
# work on tmpfs, and neither has a package manager.
set -euo pipefail
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS MAKELEVEL CARGO_TARGET_DIR TEST_STRICT LOCPATH
mkdir "$work"/{tmpfs,usual,busybox}

# on_tmpfs COMMAND...: without a network, as an ordinary user, and with a fresh tmpfs for TMPDIR.
on_tmpfs() {
    # shellcheck disable=SC2016 # for the inner shell
    TMPDIR=$work/tmpfs unshare --map-root-user --mount --net sh -c \
        'mount -t tmpfs tmpfs "$TMPDIR" && exec unshare --map-user=1000 --map-group=1000 "$@"' - "$@" >"$work/log" 2>&1 ||
        { tail -n 60 "$work/log"; exit 1; }
}
gaps() { sed -n '/^Not covered on this machine:$/,$s/^  //p' "$work/log"; }

echo '== make test, with every tool but the package manager'
IFS=: read -ra directories <<<"$PATH"
for directory in "${directories[@]}"; do
    [[ ! -d $directory ]] || cp -sn "$(realpath "$directory")"/* "$work/usual" 2>/dev/null || :
done
rm -f "$work"/usual/{apt,dpkg,sudo,micromamba}*
on_tmpfs env PATH="$work/usual" make test
gaps | grep 'only ext4 shows the split'
[[ $(gaps | wc -l) == 1 ]]

echo "== make check and make install, from a tarball, with busybox's tools"
busybox --install -s "$work/busybox"
rm -f "$work"/busybox/{dpkg*,rpm*}
for tool in cargo rustc rustdoc make cc as ar ld nm objcopy readelf; do
    ln -sf "$(command -v $tool)" "$work/busybox"
done
git archive --prefix=rglob/ HEAD | tar -C "$work" -x
# The source of Rust's library is only fetched once.
mkdir "$work/rglob/build"
[[ $(mk/rust-source) != "$checkout"/* ]] || ln -s "$checkout"/build/rust-src-* "$work/rglob/build"
make -s -C "$checkout" build/musl-source/VERSION
cp -R build/musl-source "$work/musl"
cd "$work/rglob"
make -s vendor >.cargo/config.toml 2>/dev/null
as_packager() { on_tmpfs env PATH="$work/busybox" CARGO_HOME="$work/empty" CFLAGS='-O2 -D_FORTIFY_SOURCE=2' "$@"; }
as_packager make
built=$(cksum build/librglob.so build/rglob)
as_packager make check
[[ $(cksum build/librglob.so build/rglob) == "$built" ]]
gaps | grep -m 1 'it needs git'
gaps | grep -m 1 'it needs the locale'
as_packager make install DESTDIR="$work/stage" PREFIX=/usr LIBDIR=/usr/lib/triple
grep -F '/../../include/rglob' "$work/stage/usr/lib/triple/cmake/rglob/rglob-config.cmake"

echo '== make patch-musl, in the same way'
as_packager make patch-musl MUSL_SOURCE="$work/musl"
cp -R "$checkout/build/musl-source" "$work/expected"
make -s -C "$checkout" patch-musl MUSL_SOURCE="$work/expected"
diff -r --exclude='*.o' "$work/musl" "$work/expected"
[[ $(ls "$work/musl/rglob") == $(ls "$work/expected/rglob") ]]

echo '== make check, without the crates of the tests'
rm -r "$work/rglob/vendor"/tempfile*
on_tmpfs env PATH="$work/busybox" CARGO_HOME="$work/empty" tests/check
gaps | grep 'their crates are missing'

echo '== in CI, a gap is a failure'
cd "$checkout"
# shellcheck disable=SC2016 # for the inner shell
on_tmpfs env TEST_STRICT=1 TEST_LIBS=build sh -c '! cargo test --locked --test suite -- shortcuts'
grep 'not covered: ' "$work/log"
