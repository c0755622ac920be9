"""run_wasi.py PROGRAM DIRECTORY: runs a WASI program that sees that directory alone."""

import sys

import wasmtime

program, directory = sys.argv[1:]
store = wasmtime.Store()
config = wasmtime.WasiConfig()
config.inherit_stdout()
config.preopen_dir(directory, "/")
store.set_wasi(config)
linker = wasmtime.Linker(store.engine)
linker.define_wasi()
instance = linker.instantiate(store, wasmtime.Module.from_file(store.engine, program))
instance.exports(store)["_start"](store)
