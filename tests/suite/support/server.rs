//! The other end of `capi-tests/support/server.c`.

use super::platform::{Program, Way, compiler};
use crate::model::{Bytes, show};
use rglob::Flags;
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

pub const ABORTED: i32 = 2;
pub const NOMATCH: i32 = 3;

pub struct Call<'a> {
    pub directory: &'a Path,
    pub locale: &'a str,
    pub home: &'a str,
    pub flags: Flags,
    pub pattern: &'a [u8],
}

#[derive(PartialEq)]
pub struct Answer {
    pub code: i32,
    pub paths: Vec<Bytes>,
    pub errors: BTreeSet<(Bytes, i32)>,
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let errors: Vec<_> = self.errors.iter().map(|(path, errno)| (show(path), errno)).collect();
        write!(f, "{} {:?} {errors:?}", self.code, crate::model::show_all(&self.paths))
    }
}

/// A process without privileges that calls one library's `glob`.
pub struct Server {
    child: Child,
    replies: BufReader<ChildStdout>,
    _program: Program,
}

impl Server {
    pub fn start(way: Way) -> Self {
        let program = Program::link(compiler(false).arg("support/server.c"), way);
        let mut command = program.command();
        // The checkout may be closed to other users, and its locales with it.
        let locales = program.directory().join("locales");
        let own_locales = PathBuf::from(std::env::var_os("LOCPATH").unwrap_or_default());
        if own_locales.is_dir() {
            super::run(Command::new("cp").arg("-R").arg(own_locales).arg(&locales));
            command.env("LOCPATH", locales);
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { replies: BufReader::new(child.stdout.take().unwrap()), child, _program: program }
    }

    pub fn glob(&mut self, call: &Call<'_>) -> Answer {
        let head = format!(
            "{}\0{}\0{}\0{}\0",
            call.directory.display(),
            call.locale,
            call.home,
            call.flags.bits()
        );
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&[head.as_bytes(), call.pattern, b"\0"].concat())
            .unwrap();
        let mut errors = BTreeSet::new();
        while let Some(path) = Some(self.field()).filter(|path| !path.is_empty()) {
            errors.insert((path, self.number()));
        }
        let code = self.number();
        Answer { code, paths: (0..self.number()).map(|_| self.field()).collect(), errors }
    }

    fn field(&mut self) -> Bytes {
        let mut field = Vec::new();
        self.replies.read_until(0, &mut field).unwrap();
        assert_eq!(field.pop(), Some(0), "the server has ended");
        field
    }

    fn number(&mut self) -> i32 {
        String::from_utf8(self.field()).unwrap().parse().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}
