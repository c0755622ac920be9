# musl, bare metal and other architectures.

.PHONY: musl patch-musl embedded sizes

MUSL_TARGET ?= $(shell uname -m)-unknown-linux-musl
MUSL_CC ?= musl-gcc
# musl-gcc's own -print-file-name would find glibc's.
MUSL_LIBC ?= $(shell $(MUSL_CC) -static -xc /dev/null -o /dev/null -Wl,--trace 2>/dev/null | grep '/libc\.a$$' | head -n 1)
EMBEDDED_TARGET ?= thumbv7m-none-eabi
EMBEDDED_TOOLS ?= arm-none-eabi-
EMBEDDED_OUT ?= build/embedded
# The compiler whose <errno.h> gives the error numbers. It may carry options.
EMBEDDED_CC ?= $(EMBEDDED_TOOLS)gcc

# $(call require,COMMAND,PACKAGE)
require = @command -v $1 >/dev/null || { echo "$1 is missing. Install Debian's $2, or its equivalent." >&2; exit 1; }

musl: $(addprefix build/musl/,rglob.o librglob.so librglob.a libc.a)

build/musl/%: private override CC = $(MUSL_CC)
build/musl/core.o build/musl/settings: private SETTINGS = $(call settings) MUSL_TARGET=$(MUSL_TARGET)
build/musl/core.o: $(SOURCES) build/musl/settings
	$(call require,$(MUSL_CC),musl-tools)
	$(SETTINGS) mk/build-object $@ $(MUSL_TARGET) embedded

build/musl/libc.a: build/musl/rglob.o mk/link
	mk/link musl $< $@ '$(MUSL_LIBC)'

patch-musl:
	$(call settings) mk/patch-musl '$(MUSL_SOURCE)' $(or $(TARGET),$(MUSL_TARGET))

embedded: $(addprefix $(EMBEDDED_OUT)/,rglob.o librglob.a include/fnmatch.h include/glob.h include/rglob.h)

# These copies know that they are for bare metal, even if the compiler is the host's.
$(EMBEDDED_OUT)/include/%.h: include/%.h
	@mkdir -p $(@D)
	{ printf '%s\n' '#ifndef RGLOB_BARE_METAL' '#define RGLOB_BARE_METAL 1' '#endif'; cat $<; } >$@

$(EMBEDDED_OUT)/librglob.a: $(EMBEDDED_OUT)/rglob.o mk/link
	TOOLS=$(EMBEDDED_TOOLS) mk/link bare $< $@

$(EMBEDDED_OUT)/rglob.o $(EMBEDDED_OUT)/settings: private SETTINGS = $(call settings) \
    $(call pass,EMBEDDED_CC) \
    EMBEDDED_TARGET=$(EMBEDDED_TARGET) TOOLS=$(EMBEDDED_TOOLS) MALLOC=$(MALLOC) FREE=$(FREE)
$(EMBEDDED_OUT)/rglob.o: $(SOURCES) $(EMBEDDED_OUT)/settings
	$(call require,$(EMBEDDED_TOOLS)ld,gcc-$(EMBEDDED_TOOLS:-=))
	$(SETTINGS) mk/build-object $@ $(EMBEDDED_TARGET) embedded

# The shared library, the object for musl, and that for bare metal with each feature alone.
SIZED := base orders star csh extglob limit utf8 iterator gitignore extensions
sizes: libs musl
	for name in $(SIZED); do \
	    $(MAKE) -s embedded EMBEDDED_OUT=build/sizes/$$name FEATURES=$${name#base} || exit; \
	done
	size build/librglob.so build/musl/rglob.o
	$(EMBEDDED_TOOLS)size $(SIZED:%=build/sizes/%/rglob.o)
