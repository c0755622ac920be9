//! Paths on standard output, complaints on standard error, and the exit status that they add up to.

use crate::terminal;
use std::ffi::c_int;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::FromRawFd;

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
        // SAFETY: the descriptor is open once this is done, and the caller gives it up.
        let file = unsafe {
            libc::signal(libc::SIGPIPE, libc::SIG_IGN);
            // A closed one is filled with one that refuses writes, so that no file takes its number.
            for standard in 0..=libc::STDERR_FILENO {
                if libc::fcntl(standard, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
                }
            }
            File::from_raw_fd(libc::STDOUT_FILENO)
        };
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
        // The next program would take it for an option.
        if path.starts_with(b"-") {
            self.out.write_all(b"./")?;
        }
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

    /// Returns the exit status.
    pub fn finish(mut self, result: io::Result<()>) -> c_int {
        match result.and(self.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => self.error(&error),
            _ => {}
        }
        if self.failed { 2 } else { c_int::from(!self.matched) }
    }
}

/// Says something of a pattern or a path, and leaves the status alone.
pub fn complain(subject: &[u8], complaint: &dyn Display) {
    let mut line = b"rglob: ".to_vec();
    let _ = terminal::write_escaped(&mut line, subject)
        .and_then(|()| writeln!(line, ": {complaint}"))
        .and_then(|()| io::stderr().write_all(&line));
}
