# Tests on the host. docs/testing.md says what each covers.

.PHONY: test test-small test-no-panic test-stress test-threads test-valgrind test-clients fuzz

SUITE := $(CARGO) test --locked --test suite --
WITH_LOCALES := LOCPATH=$(abspath build/locales)
PRELOAD := LD_PRELOAD=$(abspath build/librglob.so)
FUZZ_SECONDS ?= 600

build/locales: mk/make-locales
	mk/make-locales $@

build/stress: tests/stress/stress.c
	$(CC) $(CFLAGS) $(C_WARNINGS) -pthread $< -o $@

test: libs build/locales
	mk/need g++=g++ git=git perl=perldoc python3=python3 locales-all
	$(CARGO) test --locked
	LOCPATH= $(SUITE) --ignored collation

# Every part but the fast ones, as the small builds have them.
test-small:
	RGLOB_SMALL=1 $(CARGO) test --locked --test suite \
	    --features 'csh extglob gitignore iterator limit nocase orders parallel utf8' -- properties erratic faults

# Another compiler may keep a check that this one drops, so a user's build does not ask for this.
test-no-panic:
	mk/need musl-tools=musl-gcc gcc-arm-none-eabi
	tests/ports/no-panic.sh $(MUSL_TARGET) $(EMBEDDED_TARGET) $(EMBEDDED_TOOLS)

test-stress: libs build/locales build/stress
	$(WITH_LOCALES) $(PRELOAD) build/stress

test-clients: libs
	xargs mk/need <tests/clients/packages
	tests/clients/clients.sh build/librglob.so

# The programs bring a malloc of their own, which calls the one that valgrind replaces.
VALGRIND := valgrind --quiet --error-exitcode=99 --soname-synonyms=somalloc=nouserintercepts \
    --suppressions=$(abspath capi-tests/support/valgrind.supp)

test-valgrind: libs build/locales
	mk/need valgrind=valgrind
	TEST_RUNNER='$(VALGRIND) --leak-check=full --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect' \
	    $(SUITE) capi::standard capi::extended capi::glibc

test-threads: libs build/locales
	mk/need valgrind=valgrind
	RGLOB_THREADS=4 $(SUITE) cases oracles capi::standard::corrections capi::standard::flags capi::extended
	RGLOB_THREADS=4 $(MAKE) test-stress test-clients
	TEST_RUNNER='$(VALGRIND) --tool=helgrind' $(SUITE) capi::extended::threads

fuzz:
	@$(CARGO) fuzz --version || { echo 'Run: cargo install cargo-fuzz' >&2; exit 1; }
	for target in $$($(CARGO) fuzz list); do \
	    $(CARGO) fuzz run -s none -a $$target -- -dict=fuzz/syntax.dict -max_len=96 \
	        -max_total_time=$(FUZZ_SECONDS) || exit; \
	done
