# The benchmarks. docs/performance.md has the method.

.PHONY: bench bench-programs

# It gets the Linux source and 1.4 million empty files.
BENCH_DATA ?= build/bench/data

build/bench/globbench: benches/globbench.c
build/bench/fnmatchbench: benches/fnmatchbench.c
build/bench/smallcalls: benches/smallcalls.c
build/bench/calls build/bench/calls-musl: benches/calls.c
build/bench/calls-heap: benches/calls.c capi-tests/support/heap.c
build/bench/calls-musl: private override CC = $(MUSL_CC)

BENCH_PROGRAMS := $(addprefix build/bench/,globbench fnmatchbench smallcalls calls calls-heap calls-musl)
$(BENCH_PROGRAMS):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(C_WARNINGS) -D_GNU_SOURCE= $^ -o $@ -ldl -lm

bench-programs:
	tests/need musl-tools=musl-gcc
	$(MAKE) $(BENCH_PROGRAMS)

build/bench/libzlob.so: benches/build-zlob benches/zlob_glob.c
	@mkdir -p $(@D)
	benches/build-zlob $@

bench: all build/locales bench-programs build/bench/libzlob.so
	tests/need python3=python3 strace=strace fd-find=fdfind ripgrep=rg xz-utils=xz
	$(MAKE) musl
	CARGO_TARGET_DIR=build/bench/peers $(CARGO) build --locked --release --manifest-path benches/peers/Cargo.toml
	benches/linux-tree $(BENCH_DATA)/linux
	$(WITH_LOCALES) python3 -B benches/report.py build $(BENCH_DATA) $(SECTIONS)
