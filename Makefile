# `make` builds the libraries and the command. README.md and docs/testing.md have the other targets.

CARGO ?= cargo
CFLAGS ?= -O2
C_WARNINGS := -Wall -Wextra -Werror
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src mk -name '*.rs')
export CARGO CC
export CARGO_TARGET_DIR ?= $(CURDIR)/target

.DELETE_ON_ERROR:
.PHONY: all libs headers examples demo clean

all: libs build/rglob build/rglob-check

libs: build/librglob.so build/librglob.a

# One object, which exports the API alone, is behind every artifact.
build/core.o: $(SOURCES) mk/build-object
	mk/build-object $@ host release

%/librglob.so: %/core.o mk/link-shared
	mk/link-shared $< $@ $(LDFLAGS)

%/librglob.a: %/rglob.o
	rm -f $@
	$(TOOLS)ar rcsD $@ $<

# Without symbol versions the older glob cannot be told apart. A program may have its own
# function under a name that POSIX does not reserve.
.PRECIOUS: %/rglob.o
%/rglob.o: %/core.o
	$(TOOLS)objcopy -L glob_old -L glob64_old -W glob64 -W globfree64 -W glob_pattern_p $< $@

build/rglob: $(SOURCES)
	$(CARGO) build --locked --release --bin rglob
	install -D $(CARGO_TARGET_DIR)/release/rglob $@

build/rglob-check: src/bin/rglob-check.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(C_WARNINGS) $< -o $@ $(LDFLAGS) -ldl \
	    -Wl,-rpath,'$$ORIGIN:$$ORIGIN/../lib'

build/include/rglob.h: $(SOURCES) $(wildcard src/capi/*.in)
	@mkdir -p $(@D)
	RGLOB_HEADER_DIR=$(abspath $(@D)) $(CARGO) check --locked --lib --no-default-features --features headers
	@touch $@

headers: build/include/rglob.h
	cp build/include/glob.h build/include/rglob.h include/

build/examples/%: examples/c/%.c build/librglob.so
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(C_WARNINGS) -Iinclude $< -o $@ -Lbuild -lrglob -Wl,-rpath,'$$ORIGIN/..'

examples: $(patsubst examples/c/%.c,build/examples/%,$(wildcard examples/c/*.c))

demo: libs build/rglob-check build/examples/glob
	@mk/demo

clean:
	rm -rf build $(CARGO_TARGET_DIR)

include mk/*.mk
