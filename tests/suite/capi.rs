//! Builds and runs the programs in `capi-tests`. The modules say where each can run.

use crate::support::needs::{has, needs};
use crate::support::platform::{Program, Way, compiler, is_musl, libraries, root};
use crate::support::random::{rounds, seed};
use crate::support::run;
use std::collections::BTreeSet;

const EVERY_WAY: &[Way] = &[Way::Shared, Way::Static, Way::Preloaded];
/// For programs that call what only rglob has.
const LINKED: &[Way] = &[Way::Shared, Way::Static];

fn check(name: &str, support: &[&str], ways: &[Way]) {
    for &way in ways {
        let mut compiler = compiler(false);
        compiler.args(["-D_GNU_SOURCE", &format!("{name}.c"), "support/check.c"]);
        compiler.args(support.iter().map(|name| format!("support/{name}.c")));
        Program::link(&mut compiler, way).check(&[]);
    }
}

macro_rules! programs {
    (needs: $needs:expr; $($name:ident: $support:expr, $ways:expr;)*) => {
        use super::*;
        const NEEDS: &[&str] = &$needs;
        $(
            #[test]
            fn $name() {
                if NEEDS.iter().all(|capability| has(capability)) {
                    check(stringify!($name), &$support, $ways);
                }
            }
        )*
    };
}

/// For every build.
mod standard {
    programs! {
        needs: [];
        allocations: ["heap"], LINKED;
        corrections: [], EVERY_WAY;
        flags: [], EVERY_WAY;
        fnmatch: [], EVERY_WAY;
        hooks: ["memory_tree"], EVERY_WAY;
        limits: ["memory_tree"], EVERY_WAY;
        programs: ["memory_tree"], EVERY_WAY;
        reentry: [], EVERY_WAY;
    }
}

/// For builds with the added flags.
mod extended {
    programs! {
        needs: [];
        added_flags: ["memory_tree"], EVERY_WAY;
        iterator: [], LINKED;
        patterns: [], LINKED;
        threads: [], LINKED;
    }
}

/// They need seccomp, which valgrind and QEMU do not pass on.
mod kernel {
    programs! {
        needs: ["glibc", "seccomp", "openat2"];
        confinement: ["watch"], LINKED;
        faults: ["watch"], LINKED;
        shortcuts: ["watch"], &[Way::Shared];
        system_calls: ["watch"], LINKED;
    }
}

/// It takes too long under valgrind and QEMU.
mod heavy {
    programs! {
        needs: ["glibc"];
        budget: ["heap"], &[Way::Shared];
    }
}

/// They need glibc with every locale, and its own stacks and `malloc`, which valgrind and QEMU change.
mod host {
    programs! {
        needs: ["glibc"];
        other_tables: [], EVERY_WAY;
        peak_heap: ["heap"], &[Way::Shared];
        stacks: [], EVERY_WAY;
    }
}

/// They leak on purpose.
mod leaking {
    programs! {
        needs: ["glibc"];
        leaving: [], EVERY_WAY;
    }

    #[test]
    fn exceptions() {
        needs!("glibc", "c++");
        for &way in EVERY_WAY {
            let mut compiler = compiler(false);
            compiler.args([
                "-D_GNU_SOURCE",
                "-xc++",
                "leaving.c",
                "-xnone",
                "support/check.c",
                "-lstdc++",
            ]);
            Program::link(&mut compiler, way).check(&[]);
        }
    }
}

mod glibc {
    programs! {
        needs: ["glibc"];
        encodings: ["heap"], LINKED;
        locales: [], LINKED;
        own_fnmatch: [], EVERY_WAY;
        old_version: ["memory_tree"], &[Way::Shared, Way::Preloaded];
    }

    #[test]
    fn layouts_and_constants_are_the_system_headers() {
        needs!("glibc");
        let [ours, theirs] = [Way::Shared, Way::Libc].map(|way| {
            run(&mut Program::link(compiler(false).args(["-D_GNU_SOURCE", "abi.c"]), way).command())
        });
        assert_eq!(String::from_utf8(ours), String::from_utf8(theirs));
    }
}

/// The library under test gives most calls to the simple walker, or all of them in a small build.
#[test]
fn the_simple_walker_agrees_with_the_engine() {
    let mut compiler = compiler(false);
    compiler.args(["-D_GNU_SOURCE", "walkers.c", "support/check.c", "-ldl"]);
    let program = Program::link(&mut compiler, Way::Shared);
    let engine = root().join("build/librglob.so");
    let [seed, rounds] = [seed(), rounds(100_000)].map(|number| number.to_string());
    program.check(&[engine.as_ref(), seed.as_ref(), rounds.as_ref()]);
}

#[test]
fn a_program_may_have_its_own_fnmatch_however_it_is_linked() {
    needs!("glibc", "static-libc");
    for option in ["-static", "-no-pie"] {
        let mut compiler = compiler(false);
        compiler.args([option, "-D_GNU_SOURCE", "own_fnmatch.c", "support/check.c"]);
        Program::link(&mut compiler, Way::Static).check(&[]);
    }
}

#[test]
fn a_static_program_with_its_own_glob_gets_only_fnmatch() {
    needs!("static-libc");
    let program =
        Program::link(compiler(false).args(["-static", "../tests/ports/own_glob.c"]), Way::Static);
    run(&mut program.command());
    let symbols = run(std::process::Command::new("nm").arg(program.directory().join("program")));
    let symbols = String::from_utf8(symbols).unwrap();
    assert!(symbols.contains(" rglob_fnmatch") && !symbols.contains(" rglob_glob"));
}

/// Such preloads wrap the libc's functions, and would miss a system call of rglob's own.
#[test]
fn a_fake_root_is_the_root() {
    needs!("fakechroot");
    let tree = crate::support::disk::Directory::of(["fake/inner/a.c", "fake/link -> inner"]);
    let program = Program::link(compiler(false).arg("../examples/c/glob.c"), Way::Static);
    let mut command = std::process::Command::new("fakechroot");
    command.env("FAKECHROOT_EXCLUDE_PATH", program.directory());
    command.arg("env").arg(format!("FAKECHROOT_BASE={}/fake", tree.path().display()));
    let found = run(command.arg(program.directory().join("program")).arg("/*/*.c"));
    assert_eq!(String::from_utf8(found).unwrap(), "/inner/a.c\n/link/a.c\n");
}

#[test]
fn the_headers_suit_every_standard() {
    let standards = ["c89", "c99", "c11", "c17", "c2x", "gnu89", "c++98", "c++11", "c++20"];
    let macros: [&[&str]; 5] = [
        &[],
        &["-D_GNU_SOURCE"],
        &["-D_FILE_OFFSET_BITS=64"],
        &["-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64"],
        &["-D_GNU_SOURCE", "-include", "/usr/include/glob.h"],
    ];
    for (standard, macros) in
        standards.iter().flat_map(|standard| macros.map(|macros| (standard, macros)))
    {
        let is_cpp = standard.contains("++");
        if is_cpp && !has("c++") {
            break;
        }
        // musl's own `glob_t` has no hooks.
        if is_musl() && macros.contains(&"-include") {
            continue;
        }
        let mut compiler = compiler(is_cpp);
        compiler.args(["-pedantic-errors", &format!("-std={standard}")]).args(macros);
        compiler.arg("-Wredundant-decls").args(is_cpp.then_some("-Wzero-as-null-pointer-constant"));
        compiler.args([if is_cpp { "-xc++" } else { "-xc" }, "header.c", "-xnone"]);
        run(&mut Program::link(&mut compiler, Way::Shared).command());
    }
}

#[test]
fn the_example_in_cpp_finds_its_files() {
    needs!("c++");
    let tree = crate::support::disk::Directory::of(["a/b/one.c", "two.h", "three.o"]);
    let mut compiler = compiler(true);
    compiler.args(["-std=c++17", "-Wzero-as-null-pointer-constant", "../examples/c++/search.cpp"]);
    let program = Program::link(&mut compiler, Way::Shared);
    let found = run(program.command().current_dir(tree.path()).arg("**/*.{c,h}"));
    assert_eq!(String::from_utf8(found).unwrap(), "a/b/one.c\ntwo.h\n");
}

#[test]
fn with_rglobs_headers_a_program_cannot_get_the_libcs_functions() {
    for call in ["glob(0, 0, 0, 0)", "fnmatch(0, 0, 0)"] {
        let directory = tempfile::tempdir().unwrap();
        let source = directory.path().join("main.c");
        std::fs::write(&source, format!("int main(void) {{ return {call}; }}")).unwrap();
        let mut compiler = compiler(false);
        compiler.args(["-I../include", "-include", "glob.h", "-include", "fnmatch.h"]).arg(source);
        let output = compiler.arg("-o").arg(directory.path().join("main")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("undefined reference to `rglob_"));
    }
}

/// The files in `tests/abi/` may only grow: a line that is gone would break a program. Which
/// version is the default matters only to programs yet to be linked.
#[test]
fn the_released_interface_is_whole() {
    needs!("released-platform");
    let program = Program::link(
        compiler(false).args(["-D_GNU_SOURCE", "-DOWN_HEADERS", "abi.c"]),
        Way::Shared,
    );
    let symbols = |options: &str, library: &str| {
        run(std::process::Command::new("nm")
            .args([options, "--defined-only", "--format=just-symbols"])
            .env("LC_ALL", "C")
            .arg(libraries().join(library)))
    };
    for (baseline, present) in [
        ("constants.txt", run(&mut program.command())),
        ("shared-symbols.txt", symbols("-D", "librglob.so")),
        ("static-symbols.txt", symbols("-g", "librglob.a")),
    ] {
        let baseline = std::fs::read_to_string(root().join("tests/abi").join(baseline)).unwrap();
        let present = String::from_utf8(present).unwrap().replace("@@", "@");
        let [present, baseline] =
            [&present, &baseline].map(|text| BTreeSet::from_iter(text.lines()));
        let changed = Vec::from_iter(present.symmetric_difference(&baseline));
        assert!(changed.is_empty(), "add new lines to the baseline, and remove none: {changed:?}");
    }
}

#[test]
fn the_shared_library_needs_only_libc() {
    needs!("released-platform");
    let library = libraries().join("librglob.so.0");
    let dynamic =
        String::from_utf8(run(std::process::Command::new("readelf").arg("-d").arg(library)))
            .unwrap();
    let names: Vec<_> =
        dynamic.lines().filter_map(|line| line.split_once('[')).map(|(_, name)| name).collect();
    assert_eq!(names, ["libc.so.6]", "librglob.so.0]"]);
    assert!(!dynamic.contains("INIT"), "it has a constructor");
}
