# musl, bare metal and other architectures.

.PHONY: musl embedded test-ports test-musl test-embedded

MUSL_TARGET ?= $(shell uname -m)-unknown-linux-musl
MUSL_CC ?= musl-gcc
# musl-gcc's own -print-file-name would find glibc's.
MUSL_LIBC ?= $(shell $(MUSL_CC) -static -xc /dev/null -o /dev/null -Wl,--trace 2>/dev/null | grep -m 1 '/libc\.a$$')
EMBEDDED_TARGET ?= thumbv7m-none-eabi
EMBEDDED_TOOLS ?= arm-none-eabi-
ARCHITECTURES := i686 aarch64 s390x

# $(call require,COMMAND,PACKAGE)
require = @command -v $1 >/dev/null || { echo "$1 is missing. Install Debian's $2, or its equivalent." >&2; exit 1; }

musl: $(addprefix build/musl/,rglob.o librglob.so librglob.a libc.a)

build/musl/%: private override CC = $(MUSL_CC)
build/musl/core.o: $(SOURCES) mk/build-object
	$(call require,$(MUSL_CC),musl-tools)
	FEATURES='$(FEATURES)' mk/build-object $@ $(MUSL_TARGET) small

build/musl/libc.a: build/musl/rglob.o
	install -m 644 '$(MUSL_LIBC)' $@
	ar dD $@ glob.lo glob.o
	ar rsD $@ $<

embedded: build/embedded/rglob.o

build/embedded/rglob.o: $(SOURCES) mk/build-object
	$(call require,$(EMBEDDED_TOOLS)ld,gcc-arm-none-eabi)
	FEATURES='$(FEATURES)' TOOLS=$(EMBEDDED_TOOLS) mk/build-object $@ $(EMBEDDED_TARGET) small

LITTLEFS := build/embedded/crates/littlefs2-sys/littlefs
$(LITTLEFS): examples/firmware/Cargo.lock
	$(CARGO) vendor --locked --quiet --manifest-path examples/firmware/Cargo.toml build/embedded/crates
	@touch $@

build/embedded/firmware.elf: $(wildcard examples/firmware/*.[ch]) build/embedded/rglob.o $(LITTLEFS)
	$(EMBEDDED_TOOLS)gcc -mcpu=cortex-m3 -Os $(C_WARNINGS) -Iinclude -isystem $(LITTLEFS) \
	    -DLFS_NO_DEBUG -DLFS_NO_WARN -DLFS_NO_ERROR -DLFS_NO_MALLOC \
	    --specs=picolibc.specs --oslib=semihost --crt0=semihost -T examples/firmware/mps2.ld \
	    -Wl,--wrap=malloc,--wrap=realloc,--wrap=free,-z,noexecstack \
	    $(filter %.c %.o,$^) $(LITTLEFS)/lfs.c $(LITTLEFS)/lfs_util.c -o $@

define cross_rules
build/$1/%: private export TOOLS = $1-linux-gnu-
build/$1/%: private override CC = $1-linux-gnu-gcc
build/$1/core.o: $$(SOURCES) mk/build-object
	$$(call require,$$(CC),gcc-$1-linux-gnu)
	mk/build-object $$@ $1-unknown-linux-gnu release
endef
$(foreach architecture,$(ARCHITECTURES),$(eval $(call cross_rules,$(architecture))))

build/s390x/locales: mk/make-locales
	mk/make-locales $@ --big-endian

test-ports: test-musl test-embedded $(ARCHITECTURES:%=test-on-%)

test-musl:
	mk/need musl-tools=musl-gcc
	$(MAKE) musl build/locales
	tests/ports/musl.sh

test-embedded:
	mk/need gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm=qemu-system-arm
	$(MAKE) build/embedded/firmware.elf
	tests/ports/embedded.sh

test-on-%:
	mk/need gcc-$*-linux-gnu libc6-dev-$(subst aarch64,arm64,$(subst i686,i386,$*))-cross qemu-user=qemu-s390x
	$(MAKE) build/$*/librglob.so build/$*/librglob.a $(if $(filter s390x,$*),build/s390x/locales,build/locales)
	tests/ports/cross.sh $*
