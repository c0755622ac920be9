# The benchmarks. docs/performance.md has the method.

.PHONY: bench bench-programs

# It gets the Linux source and 1.4 million empty files.
BENCH_DATA ?= build/bench/data

build/bench/globbench: benches/globbench.c
build/bench/fnmatchbench: benches/fnmatchbench.c
build/bench/patternbench: benches/patternbench.c
build/bench/smallcalls: benches/smallcalls.c
build/bench/calls build/bench/calls-musl: benches/calls.c
build/bench/calls-heap: benches/calls.c capi-tests/support/heap.c
build/bench/calls-musl: private override CC = $(MUSL_CC)

BENCH_PROGRAMS := $(addprefix build/bench/,globbench fnmatchbench patternbench smallcalls calls calls-heap calls-musl)
$(BENCH_PROGRAMS):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(STRICT_WARNINGS) -D_GNU_SOURCE= $^ -o $@ -ldl -lm

build/bench/patternbench-musl: benches/patternbench.c build/musl/libc.a build/musl/stock_fnmatch.o
	@mkdir -p $(@D)
	$(MUSL_CC) $(CFLAGS) $(STRICT_WARNINGS) -DSTOCK -static -Lbuild/musl $< build/musl/stock_fnmatch.o -o $@

# musl's own fnmatch, under a name with which it can be linked beside rglob's.
build/musl/stock_fnmatch.o:
	@mkdir -p $(@D)
	ar p '$(MUSL_LIBC)' fnmatch.lo >$@
	objcopy --redefine-sym fnmatch=stock_fnmatch $@

bench-programs:
	tests/need musl-tools=musl-gcc
	$(MAKE) $(BENCH_PROGRAMS) build/bench/patternbench-musl

build/bench/libzlob.so: benches/build-zlob benches/zlob_glob.c
	@mkdir -p $(@D)
	benches/build-zlob $@

bench: all build/locales bench-programs build/bench/libzlob.so
	tests/need python3=python3 strace=strace fd-find=fdfind ripgrep=rg xz-utils=xz shared-mime-info=update-mime-database
	$(MAKE) musl
	CARGO_TARGET_DIR=build/bench/peers $(CARGO) build --locked --release --manifest-path benches/peers/Cargo.toml
	benches/linux-tree $(BENCH_DATA)/linux
	$(WITH_LOCALES) python3 -B benches/report.py build $(BENCH_DATA) $(SECTIONS)
