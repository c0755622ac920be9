# Installing and packaging.

.PHONY: install uninstall deb test-install

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
LDCONFIG ?= ldconfig

INSTALLER = VERSION='$(VERSION)' DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' BINDIR='$(BINDIR)' \
    LIBDIR='$(LIBDIR)' INCLUDEDIR='$(INCLUDEDIR)' DATADIR='$(DATADIR)' MANDIR='$(MANDIR)' \
    LDCONFIG='$(LDCONFIG)' packaging/install

install: all
	@$(INSTALLER) add

uninstall:
	@$(INSTALLER) remove

deb: all
	VERSION='$(VERSION)' packaging/make-debs build/deb

test-install: all
	mk/need cmake=cmake pkg-config=pkg-config git=git man-db=man dpkg-dev=dpkg-architecture
	tests/install/run.sh
