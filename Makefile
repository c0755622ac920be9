# `make` builds the libraries and the command. README.md has the other targets.

CARGO ?= cargo
CFLAGS ?= -O2
C_WARNINGS := -Wall -Wextra
# A newer compiler may find more to warn of, so a user's build goes without this.
STRICT_WARNINGS := $(C_WARNINGS) -Werror
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SOURCES := Cargo.toml Cargo.lock build.rs mk/toolchain mk/build-object $(shell find src mk -name '*.rs' -o -name adapter.c)
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
export CARGO CC
export CARGO_TARGET_DIR ?= $(CURDIR)/target

# TARGET is a Rust target, and BACKEND=posix asks for the portable back end. A libc other than
# Linux's glibc and musl always gets that.
OUT ?= build$(if $(TARGET),/$(TARGET))$(if $(filter posix,$(BACKEND)),/posix)
IS_LINUX := $(if $(TARGET),$(findstring -linux-,$(subst -android,,$(TARGET))),$(filter Linux,$(shell uname -s)))
IS_BARE := $(findstring -none,$(TARGET))
HAS_OTHER_LIBC := $(if $(TARGET),$(if $(findstring -linux-gnu,$(TARGET))$(findstring -linux-musl,$(TARGET)),,1))
LIBRARIES := $(if $(IS_LINUX),librglob.so) librglob.a
$(if $(filter-out posix,$(BACKEND)),$(error BACKEND can only be posix))

# $(call quote,TEXT) is one word for the shell, whatever quotes the text has.
quote = '$(subst ','\'',$1)'
# $(call pass,VARIABLE...) puts make's variables into the environment of a command.
pass = $(foreach name,$1,$(name)=$(call quote,$($(name))))
C_FLAGS = $(call pass,CPPFLAGS CFLAGS)
# $(call settings,DEFAULT_FEATURES) is all that shapes an object but its sources.
settings = $(call pass,CC RUSTFLAGS CARGO_BUILD_TARGET) $(C_FLAGS) FEATURES='$(or $(FEATURES),$1)'

.DELETE_ON_ERROR:
.PHONY: FORCE all libs headers examples demo vendor install install-libs uninstall deb clean

# rglob-check loads the library, so each copy has the RUNPATH for one place, or none.
RGLOB_CHECKS := build/rglob-check build/for-install/rglob-check build/for-install/rglob-check-beside-lib

all: libs build/rglob $(RGLOB_CHECKS)

libs: $(LIBRARIES:%=$(OUT)/%)

# An object is built again when its SETTINGS change. `sudo make install` has lost the variables of
# the build, so it takes what is there, unless it is given some.
GIVEN := $(filter command environment,$(foreach name,FEATURES CFLAGS,$(origin $(name))) $(subst environment,,$(origin CC)))
ONLY_INSTALLS := $(if $(filter-out install install-libs deb,$(or $(MAKECMDGOALS),all))$(GIVEN),,1)
.PRECIOUS: %/settings
%/settings: $(if $(ONLY_INSTALLS),,FORCE)
	@mkdir -p $(@D)
	@printf '%s\n' $(call quote,$(SETTINGS)) | cmp -s - $@ || printf '%s\n' $(call quote,$(SETTINGS)) >$@

$(OUT)/core.o $(OUT)/settings $(OUT)/librglob.a: private SETTINGS = $(call settings,$(if $(IS_BARE),,extensions)) \
    RGLOB_POSIX=$(if $(BACKEND)$(HAS_OTHER_LIBC),1)

# One object, which exports the API alone, is behind every artifact.
$(OUT)/core.o: $(SOURCES) $(OUT)/settings
	$(SETTINGS) mk/build-object $@ $(or $(TARGET),host) $(if $(IS_BARE),embedded)

ifeq ($(IS_LINUX)$(IS_BARE),)
$(OUT)/librglob.a: $(SOURCES) $(OUT)/settings
	$(SETTINGS) $(call pass,AR) mk/build-archive $@ $(or $(TARGET),$(HOST))
else ifneq ($(IS_BARE),)
$(OUT)/librglob.a: $(OUT)/core.o mk/link
	mk/link bare $< $@
endif

%/librglob.so: %/core.o mk/link
	$(C_FLAGS) mk/link shared $< $@ $(LDFLAGS)

%/librglob.a: %/rglob.o mk/link
	$(C_FLAGS) mk/link static $< $@

.PRECIOUS: %/rglob.o
%/rglob.o: %/core.o mk/link
	mk/link unversioned $< $@

build/rglob: $(SOURCES) mk/build-command build/settings
	$(C_FLAGS) mk/build-command $@ $(LDFLAGS)

build/rglob-check: private RUNPATH := -Wl,-rpath,'$$ORIGIN'
build/for-install/rglob-check-beside-lib: private RUNPATH := -Wl,-rpath,'$$ORIGIN/../lib'
$(RGLOB_CHECKS): src/bin/rglob-check.c build/settings
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(C_WARNINGS) $< -o $@ $(LDFLAGS) -ldl $(RUNPATH)

build/include/rglob.h: $(SOURCES) $(wildcard src/capi/*.in)
	@mkdir -p $(@D)
	RGLOB_HEADER_DIR=$(abspath $(@D)) $(CARGO) check --locked --lib --no-default-features --features headers
	@touch $@

headers: build/include/rglob.h
	cp build/include/*.h include/

build/examples/%: examples/c/%.c build/librglob.so
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(C_WARNINGS) -Iinclude $< -o $@ -Lbuild -lrglob -Wl,-rpath,'$$ORIGIN/..'

examples: $(patsubst examples/c/%.c,build/examples/%,$(wildcard examples/c/*.c))

demo: libs
	@examples/demo

vendor:
	@mk/vendor

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
LDCONFIG ?= ldconfig

INSTALLER = $(call pass,VERSION DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR OUT) \
    LDCONFIG='$(if $(TARGET),:,$(LDCONFIG))' packaging/install

install: all
	$(if $(TARGET),$(error The commands are built for the host alone. Run: make install-libs))
	@$(INSTALLER) add

install-libs: libs
	@$(INSTALLER) add libraries

uninstall:
	@$(INSTALLER) remove

deb: all
	VERSION='$(VERSION)' packaging/make-debs build/deb

clean:
	rm -rf build $(CARGO_TARGET_DIR)

include mk/*.mk
