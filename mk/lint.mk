# Formatters, linters and the check that the headers match the source. The C compiler's warnings
# are errors wherever C is built.

.PHONY: lint

CLIPPY := clippy --locked --quiet
DENY := -- -D warnings
C_LIBRARY := --lib --no-default-features --features capi --profile small
SCRIPTS = $(shell git grep -lE '^.!(/bin/|/usr/bin/env )(ba)?sh' -- ':!*.md')

build/python:
	python3 -m venv $@ || { mk/need python3-venv && python3 -m venv $@; }
	$@/bin/pip install --quiet clang-format==20.1.8 mypy==1.18.2 ruff==0.14.0 || { rm -rf $@; exit 1; }

lint: build/include/rglob.h build/python
	mk/need shellcheck=shellcheck
	diff -r include build/include || { echo 'Run: make headers' >&2; exit 1; }
	for package in . fuzz benches/peers; do \
	    (cd $$package && $(CARGO) fmt --check && $(CARGO) $(CLIPPY) --all-targets $(DENY)) || exit; \
	done
	$(CARGO) $(CLIPPY) --lib --no-default-features --features headers $(DENY)
	$(CARGO) $(CLIPPY) $(C_LIBRARY) $(DENY)
	RGLOB_POSIX=1 $(CARGO) $(CLIPPY) $(C_LIBRARY) $(DENY)
	mk/cargo-for $(EMBEDDED_TARGET) $(CLIPPY) $(C_LIBRARY) --features extensions $(DENY)
	for target in $(MUSL_TARGET) $(EMBEDDED_TARGET) i686-unknown-linux-gnu; do \
	    mk/cargo-for $$target $(CLIPPY) $(C_LIBRARY) $(DENY) || exit; \
	done
	mk/cargo-for $(EMBEDDED_TARGET) $(CLIPPY) --lib --no-default-features $(DENY)
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --quiet --no-deps
	build/python/bin/clang-format --dry-run -Werror $$(git ls-files '*.[ch]' ':!include')
	shellcheck -x $(SCRIPTS)
	build/python/bin/ruff check --no-cache --quiet
	build/python/bin/ruff format --no-cache --check --quiet
	build/python/bin/mypy --strict --cache-dir=/dev/null $$(git ls-files '*.py' ':!tests')
