//! Paths on standard output, complaints on standard error, and the exit status that they add up to.

use crate::terminal;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::FromRawFd;
use std::process::ExitCode;

pub struct Output {
    /// `Stdout` would take a descriptor that cannot be written to for one that discards all.
    out: BufWriter<File>,
    is_terminal: bool,
    pub terminator: u8,
    matched: bool,
    failed: bool,
}

impl Output {
    /// # Safety
    /// Nothing else may use standard output.
    pub unsafe fn take() -> Self {
        // SAFETY: the runtime sees to it that the descriptor is open.
        let file = unsafe { File::from_raw_fd(libc::STDOUT_FILENO) };
        Self {
            is_terminal: file.is_terminal(),
            out: BufWriter::with_capacity(64 << 10, file),
            terminator: b'\n',
            matched: false,
            failed: false,
        }
    }

    pub fn path(&mut self, path: &[u8]) -> io::Result<()> {
        self.matched = true;
        if self.is_terminal {
            terminal::write_escaped(&mut self.out, path)?;
            self.out.write_all(&[self.terminator])?;
            self.out.flush()
        } else {
            self.out.write_all(path)?;
            self.out.write_all(&[self.terminator])
        }
    }

    /// Help or a manual, which counts as a success.
    pub fn text(&mut self, text: &[u8]) -> io::Result<()> {
        self.matched = true;
        self.out.write_all(text)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn error(&mut self, error: &dyn Display) {
        self.failed = true;
        // With standard error gone, the exit status still tells.
        let _ = writeln!(io::stderr(), "rglob: {error}");
    }

    /// Points out a likely mistake in `pattern`, and leaves the status alone.
    pub fn hint(&self, pattern: &[u8], hint: &dyn Display) {
        let mut line = b"rglob: ".to_vec();
        let _ = terminal::write_escaped(&mut line, pattern)
            .and_then(|()| writeln!(line, ": {hint}"))
            .and_then(|()| io::stderr().write_all(&line));
    }

    pub fn finish(mut self, result: io::Result<()>) -> ExitCode {
        match result.and(self.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => self.error(&error),
            _ => {}
        }
        ExitCode::from(if self.failed { 2 } else { u8::from(!self.matched) })
    }
}
