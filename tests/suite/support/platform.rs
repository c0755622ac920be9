//! Building and running C programs. The environment can name another platform than the host:
//!
//! - `TEST_LIBS`: the directory with its `librglob.so` and `librglob.a`
//! - `CC`, `CXX`, `CFLAGS`: its compilers
//! - `TEST_RUNNER`: what runs a program, such as valgrind or QEMU
//! - `LOCPATH`: its locales, which are otherwise those in `build/locales`

use super::needs::report_gap;
use super::run;
use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Shared,
    Static,
    /// Built for the libc alone, with its header if that has the GNU names.
    Preloaded,
    /// The same, but run without rglob.
    Libc,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The libc reads `LOCPATH` on any thread, so the only safe time to set that is before `main`.
#[used]
#[unsafe(link_section = ".init_array")]
static SET_LOCPATH: extern "C" fn() = {
    extern "C" fn set() {
        if env::var_os("LOCPATH").is_none() {
            // SAFETY: no other thread exists yet.
            unsafe { env::set_var("LOCPATH", root().join("build/locales")) };
        }
    }
    set
};

pub fn is_musl() -> bool {
    cfg!(target_env = "musl") || env::var("CC").is_ok_and(|compiler| compiler.contains("musl"))
}

pub fn libraries() -> &'static Path {
    static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
        env::var("TEST_LIBS").map(|directory| root().join(directory)).unwrap_or_else(|_| {
            let mut make = Command::new("make");
            make.arg("testable").current_dir(root());
            run(make.env_remove("MAKEFLAGS").env_remove("RUSTFLAGS"));
            root().join("build")
        })
    });
    &DIRECTORY
}

pub fn compiler(cpp: bool) -> Command {
    let mut build = cc::Build::new();
    // Flags for a target would contradict a cross compiler in `CC`.
    build
        .target("x86_64-unknown-linux-gnu")
        .host("x86_64-unknown-linux-gnu")
        .no_default_flags(true);
    let mut command = build.opt_level(1).cpp(cpp).cargo_metadata(false).get_compiler().to_command();
    command
        .current_dir(root().join("capi-tests"))
        .args(["-O1", "-g", "-Wall", "-Wextra", "-Werror"]);
    command
}

pub struct Program {
    directory: super::disk::Directory,
    way: Way,
}

impl Program {
    /// Finishes `compiler`, which has its sources and options.
    pub fn link(compiler: &mut Command, way: Way) -> Self {
        let program = Self { directory: super::disk::Directory::new(), way };
        compiler.arg("-pthread").arg("-o").arg(program.directory.path().join("program"));
        if matches!(way, Way::Shared | Way::Static) || is_musl() {
            compiler.arg("-I../include");
        }
        if matches!(way, Way::Preloaded | Way::Libc) {
            compiler.arg("-DRGLOB_LIBC_SYMBOLS");
        }
        match way {
            Way::Shared => compiler
                .arg(libraries().join("librglob.so"))
                .arg(format!("-Wl,-rpath,{}", libraries().display())),
            Way::Static => compiler.arg(libraries().join("librglob.a")),
            Way::Preloaded | Way::Libc => compiler,
        };
        run(compiler);
        program
    }

    pub fn directory(&self) -> &Path {
        self.directory.path()
    }

    /// Runs a program of `capi-tests`, which prints what it could not cover.
    pub fn check(&self, arguments: &[&OsStr]) {
        let gaps = run(self.command().args(arguments));
        String::from_utf8(gaps).unwrap().lines().for_each(report_gap);
    }

    /// Runs in an empty directory.
    pub fn command(&self) -> Command {
        let runner = env::var("TEST_RUNNER").unwrap_or_default();
        let preload = format!("LD_PRELOAD={}", libraries().join("librglob.so").display());
        let mut command = Command::new("env");
        match self.way {
            // The emulator itself must not get the library.
            Way::Preloaded if runner.starts_with("qemu") => {
                command.arg(format!("QEMU_SET_ENV={preload}"))
            }
            Way::Preloaded => command.arg(preload),
            _ => &mut command,
        };
        command.args(runner.split_whitespace()).arg(self.directory.path().join("program"));
        command.current_dir(self.directory.path());
        command
    }
}
