#!/usr/bin/env bash
# Builds a static busybox on stock musl and on patched musl, and compares the results of busybox's
# own tests of its shells, find and tar.
set -eu
top=$PWD/build/busybox
musls=$PWD/build/musls
options=(
    STATIC LFS LONG_OPTS SHOW_USAGE DESKTOP BUSYBOX UNICODE_SUPPORT
    ASH 'ASH_(BASH_COMPAT|ALIAS|ECHO|PRINTF|TEST|CMDCMD|GETOPTS|JOB_CONTROL|RANDOM_SUPPORT)'
    'FEATURE_SH_MATH.*' 'HUSH.*' FIND TAR 'FEATURE_(FIND|TAR)_.*'
    ECHO FEATURE_FANCY_ECHO PRINTF 'TEST[12]?' FEATURE_TEST_64 TRUE FALSE UUDECODE
    GZIP GUNZIP BZIP2 BUNZIP2 UNXZ 'FEATURE_SEAMLESS_(GZ|BZ2|XZ)' LS 'FEATURE_LS_(SORTFILES|TIMESTAMPS|USERNAME)'
)

rm -rf "$top"
mkdir -p "$top/kernel"
ln -s /usr/include/linux /usr/include/asm-generic "/usr/include/$(cc -print-multiarch)/asm" "$top/kernel"

# build stock|patched
build() (
    cp -R build/busybox-source "$top/$1"
    cd "$top/$1"
    make allnoconfig
    wanted=$(IFS='|' && echo "${options[*]}")
    sed -i -E "/MEMLEAK|SELINUX|CONTEXT/! s/^# CONFIG_($wanted) is not set/CONFIG_\1=y/" .config
    yes '' | make oldconfig
    # With this option, ash would not call the libc's glob.
    grep -x '# CONFIG_ASH_INTERNAL_GLOB is not set' .config
    make -j"$(nproc)" CC="$musls/$1/usr/bin/musl-gcc -idirafter $top/kernel"
)

# run_tests stock|patched: some tests fail on either libc, so only the output counts.
run_tests() (
    for shell in hush ash; do
        cd "$top/$1/shell/${shell}_test"
        ln -s ../../busybox $shell
        cp ../../.config .
        for part in glob quoting vars; do timeout 100 sh ./run-all "$shell-$part" || :; done
    done
    cd "$top/$1/testsuite"
    for applet in find tar; do timeout 100 ./runtest $applet || :; done
)

unset MAKEFLAGS MAKELEVEL
for libc in stock patched; do
    echo "Building busybox on $libc musl, with the log in $top/$libc.log"
    build $libc >"$top/$libc.log" 2>&1
    run_tests $libc </dev/null >"$top/$libc.results" 2>&1
done
nm "$top/patched/busybox_unstripped" | grep rglob >/dev/null
diff "$top/stock.results" "$top/patched.results"
passes=$(grep -cE ' ok$|^PASS' "$top/patched.results")
bytes() { size "$top/$1/busybox" | awk 'NR == 2 { print $1 + $2 }'; }
echo "$passes tests pass on both. rglob adds $(($(bytes patched) - $(bytes stock))) bytes."
[ "$passes" -gt 200 ]
