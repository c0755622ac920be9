# Tests on other architectures, libcs and toolchains. docs/testing.md says what each covers.

.PHONY: test-ports test-musl test-patched-musl test-embedded test-posix test-other-libcs \
    test-old-glibc test-old-rust test-only-built

test-ports: test-musl test-patched-musl test-embedded test-posix test-other-libcs test-old-glibc \
    test-old-rust test-only-built $(addprefix test-on-,i686 aarch64 s390x ppc64le riscv64 mipsel)

build/s390x/locales: mk/make-locales
	mk/make-locales $@ --big-endian

test-on-%: build/locales
	tests/ports/cross.sh $*

test-on-s390x: build/s390x/locales

test-musl:
	mk/need musl-tools=musl-gcc
	$(MAKE) musl build/locales
	tests/ports/musl.sh

test-patched-musl: build/locales
	mk/need gcc-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user=qemu-mipsel
	tests/ports/patched-musl.sh

FIRMWARE_CRATES := build/embedded/crates
$(FIRMWARE_CRATES): examples/firmware/Cargo.lock
	$(CARGO) vendor --locked --quiet --manifest-path examples/firmware/Cargo.toml $@
	@touch $@

build/embedded/firmware.elf: $(wildcard examples/firmware/*) build/embedded/rglob.o $(FIRMWARE_CRATES)
	examples/firmware/build cortex-m3 littlefs $@ build/embedded/rglob.o

test-embedded: $(FIRMWARE_CRATES)
	mk/need gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm \
	    gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-system-misc=qemu-system-riscv32
	tests/ports/embedded.sh

# Left out are the tests of what only Linux's own system calls can do, and of glibc's symbol versions.
test-posix: libs build/locales
	$(MAKE) libs BACKEND=posix CFLAGS='$(CFLAGS) $(C_WARNINGS)'
	TEST_LIBS=build/posix RGLOB_POSIX=1 $(SUITE) --skip capi::kernel \
	    --skip confinement --skip search_only --skip old_version --skip the_released_interface

build/zig:
	python3 -m venv $@ || { mk/need python3-venv && python3 -m venv $@; }
	$@/bin/pip install --quiet ziglang==0.17.1 wasmtime==51.0.0 || { rm -rf $@; exit 1; }

test-other-libcs: build/zig
	mk/need uclibc-source gcc-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user=qemu-mipsel \
	    gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm
	tests/ports/other-libcs.sh

test-only-built: build/zig
	mk/need gcc-x86-64-linux-gnux32 libc6-dev-x32-cross gcc-riscv64-linux-gnu
	tests/ports/only-built.sh

test-old-glibc: libs build/locales
	tests/ports/old-glibc.sh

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
