# Installing and packaging.

.PHONY: install install-libs uninstall deb test-install

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
LDCONFIG ?= ldconfig

INSTALLER = VERSION='$(VERSION)' DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' BINDIR='$(BINDIR)' \
    LIBDIR='$(LIBDIR)' INCLUDEDIR='$(INCLUDEDIR)' DATADIR='$(DATADIR)' MANDIR='$(MANDIR)' \
    LDCONFIG='$(if $(TARGET),:,$(LDCONFIG))' OUT='$(OUT)' packaging/install

install: all
	$(if $(TARGET),$(error The commands are built for the host alone. Run: make install-libs))
	@$(INSTALLER) add

install-libs: libs
	@$(INSTALLER) add libraries

uninstall:
	@$(INSTALLER) remove

deb: all
	VERSION='$(VERSION)' packaging/make-debs build/deb

test-install: all
	mk/need cmake=cmake pkg-config=pkg-config git=git man-db=man dpkg-dev=dpkg-architecture lintian=lintian \
	    gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	tests/install/run.sh
