//! Paths on standard output, complaints on standard error, and the exit status that they add up to.

use std::ffi::{c_char, c_int, c_uint};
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
            write_escaped(&mut self.out, path)?;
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
    let _ = write_escaped(&mut line, subject)
        .and_then(|()| writeln!(line, ": {complaint}"))
        .and_then(|()| io::stderr().write_all(&line));
}

unsafe extern "C" {
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut [u64; 2]) -> usize;
    safe fn iswprint(wide: c_uint) -> c_int;
}

/// Writes `name` with C escapes for backslashes and whatever is not printable.
fn write_escaped(out: &mut impl Write, mut name: &[u8]) -> io::Result<()> {
    while !name.is_empty() {
        let (mut wide, mut state) = (0, [0; 2]);
        // SAFETY: the length is that of `name`, and `state` is a zeroed `mbstate_t` or larger.
        let len =
            unsafe { mbrtowc(&raw mut wide, name.as_ptr().cast(), name.len(), &raw mut state) };
        let is_valid = (1..=name.len()).contains(&len);
        // These are printable to the libc, but reorder the text around them.
        let reorders = matches!(wide, 0x202a..=0x202e | 0x2066..=0x2069);
        let character;
        (character, name) = name.split_at(if is_valid { len } else { 1 });
        if is_valid && iswprint(wide) != 0 && !reorders && character != b"\\" {
            out.write_all(character)?;
        } else {
            write!(out, "{}", character.escape_ascii())?;
        }
    }
    Ok(())
}
