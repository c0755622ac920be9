# A firmware project, as docs/ports.md shows it. The test adds its sources and subprojects/rglob.
project('firmware', 'c')

executable(
  'firmware.elf',
  'footprint.c',
  c_args: ['-DCALL_FNMATCH', '-DCALL_GLOB', '-DMETER'],
  dependencies: dependency('rglob'),
  link_args: [
    '--oslib=semihost',
    '--crt0=semihost',
    '-T', meson.current_source_dir() / 'cortex-m.ld',
    '-Wl,--wrap=malloc,--wrap=free,--fatal-warnings',
  ],
)
