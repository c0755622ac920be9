build/locales: scripts/make-locales
	scripts/make-locales $@
