project('user', 'c')
executable('with-meson', 'glob.c', dependencies: dependency('rglob', version: '>= 0.5'))
