#!/usr/bin/env bash
# Installs rglob in each of the documented ways, and uses it from outside the checkout.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh
prefix=$work/prefix
lib=$prefix/lib64

files_in() { find "$@" ! -type d; }
runpath() { readelf -d "$1" | sed -n 's/.*R[UN]*PATH.*\[\(.*\)\]/\1/p'; }

echo '== make install'
in_checkout install PREFIX="$prefix" LIBDIR="$lib"
expect '' find "$prefix/include" -maxdepth 1 -name '*.h'
read -ra options <<<"$(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --cflags --libs rglob)"
cc glob.c "${options[@]}" -o with-pkg-config
finds_it env LD_LIBRARY_PATH="$lib" ./with-pkg-config
cmake -B cmake -Drglob_DIR="$lib/cmake/rglob" >/dev/null
cmake --build cmake >/dev/null
finds_it cmake/with-rglob
finds_it cmake/with-static
finds_it "$prefix/bin/rglob"
expect "rglob $(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --modversion rglob) is in effect" \
    env LD_PRELOAD="$lib/librglob.so.0" "$prefix/bin/rglob-check"
# Only rglob refuses a file before a final slash.
# shellcheck disable=SC2016 # for make
expect a/b/ env LD_PRELOAD="$lib/librglob.so.0" make -s --eval 'all: ; @echo $(wildcard a/*/ a/b/found/)'
expect '' runpath "$prefix/bin/rglob-check"
for page in man1/rglob.1 man1/rglob-check.1 man3/rglob_open.3 man3/rglob_fnmatch.3; do
    expect '' sh -c "groff -man -ww -z '$prefix/share/man/$page' 2>&1"
done
expect 'complete -o bashdefault -o default -o nosort -F _rglob rglob' \
    bash -c ". '$prefix/share/bash-completion/completions/rglob'; complete -p rglob"

echo '== libraries and plugins'
cc -shared -fPIC "$checkout/tests/install/plugin.c" "${options[@]}" -Wl,-rpath,"$lib" -o libshared.so
cc -shared -fPIC "$checkout/tests/install/plugin.c" "$lib/librglob.a" -o libinside.so
cc -shared -fPIC "$checkout/tests/install/plugin.c" -o libplain.so
cc "$checkout/tests/install/host.c" -o host
cc "$checkout/tests/install/host.c" -Wl,--no-as-needed,-rpath,"$work" -L. -lshared -o linked-host
touch Makefile
expect libc ./host ./libplain.so
expect rglob ./host ./libshared.so
expect rglob ./host ./libinside.so
expect rglob ./linked-host ./libshared.so
rm Makefile
in_checkout uninstall PREFIX="$prefix" LIBDIR="$lib"
expect '' files_in "$prefix"

echo '== a prefix that the loader does not know'
in_checkout install PREFIX="$prefix"
# shellcheck disable=SC2016 # for the loader
expect '$ORIGIN/../lib' runpath "$prefix/bin/rglob-check"
expect 'a/*: same' "$prefix/bin/rglob-check" 'a/*'

echo '== DESTDIR'
in_checkout install DESTDIR="$work/st age" PREFIX=/usr
expect /usr/lib env PKG_CONFIG_PATH="st age/usr/lib/pkgconfig" pkg-config --variable=libdir rglob
expect '' runpath 'st age/usr/bin/rglob-check'
in_checkout uninstall DESTDIR="$work/st age" PREFIX=/usr
expect '' files_in "st age"

in_checkout install-libs DESTDIR="$work/libs" PREFIX=/usr
expect 'fnmatch.h glob.h librglob.a librglob.so librglob.so.0 rglob.h rglob.pc' \
    sh -c "find libs ! -type d ! -name '*.so.0.*' -printf '%f\\n' | LC_ALL=C sort | xargs"

echo '== make deb'
rm -rf "$checkout/build/deb"
in_checkout deb
lintian --fail-on error "$checkout"/build/deb/*.deb
mkdir -p root/var/lib/dpkg
private_dpkg() {
    PATH=$PATH:/usr/sbin:/sbin dpkg --root="$work/root" --log=/dev/null --force-not-root --force-depends "$@" &>dpkg.log ||
        { cat dpkg.log; exit 1; }
}
private_dpkg --install "$checkout"/build/deb/*.deb
finds_it root/usr/bin/rglob
cmake -B from-deb -DCMAKE_PREFIX_PATH="$work/root/usr" >/dev/null
cmake --build from-deb >/dev/null
finds_it from-deb/with-rglob
private_dpkg --purge rglob librglob-dev librglob0
expect '' files_in root -path 'root/usr*'

echo '== cargo'
export CARGO_TARGET_DIR=$work/target
git clone --quiet "$checkout" rglob
(cd rglob && cargo package --quiet --locked)
cargo install --quiet --debug --locked --root installed --git "file://$work/rglob" rglob
finds_it installed/bin/rglob
cargo new --quiet --vcs none user
cargo add --quiet --manifest-path user/Cargo.toml --git "file://$work/rglob" rglob --no-default-features --features std
cat >user/src/main.rs <<'END'
fn main() -> Result<(), rglob::Error> {
    for entry in rglob::Glob::new(std::env::args().nth(1).unwrap()).walk()? {
        println!("{}", entry?.path().display());
    }
    Ok(())
}
END
finds_it cargo run --quiet --manifest-path user/Cargo.toml
expect '' sed -En '/"(cbindgen|clap)"/p' user/Cargo.lock
expect '' sh -c "nm target/debug/user | sed -En '/ (r?glob(free|64|_[a-z_]*)?)$/p'"
