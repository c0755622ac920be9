# For subprojects/rglob. It gives dependency('rglob') the static library, which make builds.
project(
  'rglob',
  'c',
  version: run_command('sed', '-n', 's/^version = "\\(.*\\)"/\\1/p', 'Cargo.toml', check: true).stdout().strip(),
  license: 'MIT',
  meson_version: '>= 0.59',
)

compiler = meson.get_compiler('c').cmd_array()
is_bare_metal = host_machine.system() == 'none'

target = get_option('target')
if target == '' and meson.is_cross_build()
  # The compiler's name for its target, such as aarch64-linux-gnu, lacks only Rust's vendor.
  triple = run_command(compiler, '-dumpmachine', check: true).stdout().strip().split('-')
  if not triple.contains('linux')
    error('Set rglob:target to the Rust target. docs/ports.md has a table.')
  endif
  architecture = {'riscv64': 'riscv64gc'}.get(triple[0], triple[0])
  target = '@0@-unknown-linux-@1@'.format(architecture, triple[-1])
endif

# make takes a compiler and its options as text for the shell.
shell_text = {}
foreach name, words : {'compiler': compiler, 'flags': ['-O2'] + get_option('c_args')}
  quoted = []
  foreach word : words
    quoted += word.contains(' ') ? '"@0@"'.format(word) : word
  endforeach
  shell_text += {name: ' '.join(quoted)}
endforeach

out = meson.current_build_dir()
settings = [
  'CC=' + shell_text['compiler'],
  'CFLAGS=' + shell_text['flags'],
  'FEATURES=' + ' '.join(get_option('features')),
  'CARGO_TARGET_DIR=' + out / 'target',
]
if is_bare_metal
  settings += [
    'EMBEDDED_OUT=' + out,
    'EMBEDDED_TARGET=' + target,
    'EMBEDDED_CC=' + shell_text['compiler'],
    # Without a prefix, the binutils are those that the compiler knows.
    'EMBEDDED_TOOLS=',
  ]
  # The library of `make libs` has the same name, so it gets another directory.
  settings += 'OUT=' + out / 'unused'
else
  settings += ['OUT=' + out, 'TARGET=' + target]
endif

archive = custom_target(
  'rglob',
  output: 'librglob.a',
  command: [find_program('gmake', 'make', native: true), '-s', '-C', meson.current_source_dir(), out / 'librglob.a', settings],
  env: {'MAKEFLAGS': ''},
  build_always_stale: true,
  console: true,
)

rglob_dep = declare_dependency(
  link_with: archive,
  include_directories: 'include',
  compile_args: is_bare_metal ? ['-DRGLOB_BARE_METAL=1'] : [],
  dependencies: is_bare_metal ? [] : [dependency('threads')],
  version: meson.project_version(),
)
meson.override_dependency('rglob', rglob_dep)
