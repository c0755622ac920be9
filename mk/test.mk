# The linters and the tests. docs/development.md says what each covers.

.PHONY: lint check test test-all fuzz

test-all: lint test bench-programs demo test-install test-elsewhere test-stress test-clients test-threads \
    test-threads-hard test-valgrind test-simple test-small test-no-panic test-musl test-patched-musl \
    test-busybox test-embedded test-footprint test-posix test-other-libcs test-old-glibc test-new-glibc test-old-rust test-only-built \
    $(addprefix test-on-,i686 aarch64 s390x ppc64le riscv64 mipsel)

CLIPPY := clippy --locked --quiet
DENY := -- -D warnings
C_LIBRARY := --lib --no-default-features --features capi
SCRIPTS = $(shell git grep -lE '^.!(/bin/|/usr/bin/env )(ba)?sh' -- ':!*.md')

build/python:
	python3 -m venv $@ || { tests/need python3-venv && python3 -m venv $@; }
	$@/bin/pip install --quiet clang-format==20.1.8 mypy==1.18.2 ruff==0.14.0 || { rm -rf $@; exit 1; }

lint: build/include/rglob.h build/python
	tests/need shellcheck=shellcheck
	diff -r include build/include || { echo 'Run: make headers' >&2; exit 1; }
	for package in . fuzz benches/peers; do \
	    (cd $$package && $(CARGO) fmt --check && $(CARGO) $(CLIPPY) --all-targets $(DENY)) || exit; \
	done
	rustfmt --check --edition 2024 mk/share.rs
	clippy-driver --edition 2024 --emit=metadata --out-dir build -D warnings mk/share.rs
	$(CARGO) $(CLIPPY) --lib --no-default-features --features headers $(DENY)
	$(CARGO) $(CLIPPY) $(C_LIBRARY) $(DENY)
	RGLOB_POSIX=1 $(CARGO) $(CLIPPY) $(C_LIBRARY) $(DENY)
	mk/cargo-for $(EMBEDDED_TARGET) $(CLIPPY) $(C_LIBRARY) --features extensions $(DENY)
	for target in $(MUSL_TARGET) $(EMBEDDED_TARGET) i686-unknown-linux-gnu; do \
	    mk/cargo-for $$target $(CLIPPY) $(C_LIBRARY) $(DENY) || exit; \
	done
	mk/cargo-for $(EMBEDDED_TARGET) $(CLIPPY) --lib --no-default-features $(DENY)
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --quiet --no-deps
	for file in src/bin/rglob-check.c examples/c/*.c; do \
	    $(CC) -O2 $(STRICT_WARNINGS) -Iinclude -c $$file -o /dev/null || exit; \
	done
	build/python/bin/clang-format --dry-run -Werror $$(git ls-files '*.[ch]' '*.cpp' ':!include')
	shellcheck -x $(SCRIPTS)
	build/python/bin/ruff check --no-cache --quiet
	build/python/bin/ruff format --no-cache --check --quiet
	build/python/bin/mypy --strict --cache-dir=/dev/null $$(git ls-files '*.py' ':!tests')

SUITE := $(CARGO) test --locked --test suite --
WITH_LOCALES := LOCPATH=$(abspath build/locales)
PRELOAD := LD_PRELOAD=$(abspath build/librglob.so)
FUZZ_SECONDS ?= 600

build/locales: tests/make-locales
	tests/need locales=locale-sources
	tests/make-locales $@

build/stress: tests/stress/stress.c
	$(CC) $(CFLAGS) $(STRICT_WARNINGS) -pthread $< -o $@

# What the suite runs. A plain `cargo test` asks for this itself.
.PHONY: testable
testable: all examples
	@! tests/have locale-sources >/dev/null || $(MAKE) -s build/locales

check: testable
	@tests/check

# The tests of glibc's locales are of no use on musl.
.PHONY: test-needs
test-needs:
	tests/need bash=bash fakechroot=fakechroot fakeroot=fakeroot findutils=gnu-find g++=c++ git=git \
	    libc6-dev=static-libc perl=perl python3=python3 tar=gnu-tar \
	    $(if $(findstring -gnu,$(HOST)),locales=locale-sources locales-all=all-locales)
	$(CARGO) tree --locked >/dev/null

test: test-needs
	$(MAKE) check

# The simple walker alone, with every feature that does not bring the engine.
test-simple: libs build/locales
	RGLOB_SMALL=1 $(MAKE) libs OUT=build/simple FEATURES='csh extglob nocase orders utf8' \
	    CARGO_TARGET_DIR=$(CARGO_TARGET_DIR)/simple
	TEST_LIBS=build/simple CFLAGS=-DSMALL_BUILD $(SUITE) capi::standard capi::host simple_walker oracles::libc

# The engine, with every part as the builds for musl and bare metal choose them.
test-small:
	RGLOB_SMALL=1 $(CARGO) test --locked --test suite \
	    --features 'csh extglob gitignore iterator limit nocase orders parallel utf8' -- properties erratic faults

# Another compiler may keep a check that this one drops, so a user's build does not ask for this.
test-no-panic:
	tests/need musl-tools=musl-gcc gcc-arm-none-eabi
	tests/ports/no-panic.sh $(MUSL_TARGET) $(EMBEDDED_TARGET) $(EMBEDDED_TOOLS)

test-stress: libs build/locales build/stress
	$(WITH_LOCALES) $(PRELOAD) build/stress

test-clients: libs
	xargs tests/need <tests/clients/packages
	tests/clients/clients.sh build/librglob.so

# The programs bring a malloc of their own, which calls the one that valgrind replaces.
VALGRIND := valgrind --quiet --error-exitcode=99 --soname-synonyms=somalloc=nouserintercepts \
    --suppressions=$(abspath capi-tests/support/valgrind.supp)

test-valgrind: libs build/locales
	tests/need valgrind=valgrind
	TEST_RUNNER='$(VALGRIND) --leak-check=full --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect' \
	    $(SUITE) capi::standard capi::extended capi::glibc

test-threads: libs build/locales
	RGLOB_THREADS=4 $(SUITE) cases oracles capi::standard::corrections capi::standard::flags capi::extended

test-threads-hard: libs build/locales
	tests/need valgrind=valgrind
	RGLOB_THREADS=4 $(MAKE) test-stress test-clients
	TEST_RUNNER='$(VALGRIND) --tool=helgrind' $(SUITE) capi::extended::threads

fuzz: build/locales
	@$(CARGO) fuzz --version || { echo 'Run: cargo install cargo-fuzz' >&2; exit 1; }
	for target in $$($(CARGO) fuzz list); do \
	    $(WITH_LOCALES) $(CARGO) fuzz run -s none -a $$target -- -dict=fuzz/syntax.dict -max_len=96 -len_control=0 \
	        -max_total_time=$(FUZZ_SECONDS) || exit; \
	done

test-install: all
	tests/need cmake=cmake pkg-config=pkg-config git=git man-db=man dpkg-dev=dpkg-architecture lintian=lintian \
	    meson=meson ninja-build=ninja gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user=qemu-aarch64
	tests/install/installing.sh
	tests/install/building.sh

test-elsewhere: all
	tests/need busybox=busybox git=git util-linux=unshare
	$(MAKE) test-needs
	tests/install/elsewhere.sh

build/s390x/locales: tests/make-locales
	tests/need locales=locale-sources
	tests/make-locales $@ --big-endian

test-on-%: build/locales
	tests/ports/cross.sh $*

test-on-s390x: build/s390x/locales

test-musl:
	tests/need musl-tools=musl-gcc
	$(MAKE) musl build/locales
	tests/ports/musl.sh

build/musl-source/VERSION:
	tests/ports/debian-source musl $(@D)

build/busybox-source/Makefile:
	tests/ports/debian-source busybox $(@D)

# musl from its source, in build/musls/stock and build/musls/patched.
.PHONY: musls
musls: build/musl-source/VERSION
	tests/ports/build-musls

test-busybox: musls build/busybox-source/Makefile
	tests/need bzip2=bzip2
	tests/ports/busybox.sh

test-patched-musl: build/locales build/musl-source/VERSION
	tests/need gcc-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user=qemu-mipsel
	tests/ports/patched-musl.sh

FIRMWARE_CRATES := build/embedded/crates
$(FIRMWARE_CRATES): examples/firmware/Cargo.lock
	$(CARGO) vendor --locked --quiet --manifest-path examples/firmware/Cargo.toml $@
	@touch $@

build/embedded/firmware.elf: $(wildcard examples/firmware/*) build/embedded/rglob.o $(FIRMWARE_CRATES)
	examples/firmware/build cortex-m3 littlefs $@ build/embedded/rglob.o

test-firmware:
	tests/need gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm
	$(MAKE) build/embedded/firmware.elf
	. tests/ports/common.sh && on_board cortex-m3 build/embedded/firmware.elf

test-footprint:
	tests/need gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm
	$(MAKE) embedded musls
	tests/ports/footprint.sh

test-embedded: test-firmware
	tests/need cmake=cmake meson=meson ninja-build=ninja gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf \
	    qemu-system-misc=qemu-system-riscv32
	tests/ports/embedded.sh

# Left out are the tests of what only Linux's own system calls can do, and of glibc's symbol versions.
test-posix: libs build/locales
	$(MAKE) libs BACKEND=posix CFLAGS='$(CFLAGS) $(STRICT_WARNINGS)'
	TEST_LIBS=build/posix RGLOB_POSIX=1 $(SUITE) --skip capi::kernel \
	    --skip confinement --skip search_only --skip old_version --skip the_released_interface

build/zig:
	python3 -m venv $@ || { tests/need python3-venv && python3 -m venv $@; }
	$@/bin/pip install --quiet ziglang==0.17.1 wasmtime==51.0.0 || { rm -rf $@; exit 1; }

test-other-libcs: libs build/zig
	tests/need musl-tools=musl-gcc uclibc-source gcc-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user=qemu-mipsel \
	    gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm
	$(MAKE) musl
	tests/ports/other-libcs.sh

test-only-built: build/zig
	tests/need gcc-x86-64-linux-gnux32 libc6-dev-x32-cross gcc-riscv64-linux-gnu
	tests/ports/only-built.sh

test-old-glibc: libs build/locales
	tests/ports/old-glibc.sh

test-new-glibc: libs
	tests/need debootstrap=debootstrap
	tests/ports/new-glibc.sh

MINIMUM_RUST := $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
OLD_RUST := build/rust-$(MINIMUM_RUST)
$(OLD_RUST):
	micromamba create -y -q -p $(abspath $@) -c conda-forge --no-deps 'rust=$(MINIMUM_RUST)' \
	    'rust-std-$(shell uname -m)-unknown-linux-gnu=$(MINIMUM_RUST)'

test-old-rust: private export PATH := $(abspath $(OLD_RUST))/bin:$(PATH)
test-old-rust: $(OLD_RUST) build/locales
	rustc --version | grep -F 'rustc $(MINIMUM_RUST).'
	$(MAKE) libs OUT=build/old-rust CARGO=cargo CARGO_TARGET_DIR=$(CARGO_TARGET_DIR)/old-rust
	TEST_LIBS=build/old-rust CARGO_TARGET_DIR=$(CARGO_TARGET_DIR)/old-rust cargo test --locked --test suite -- \
	    capi::standard capi::extended cases command rust_api
