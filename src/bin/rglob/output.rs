//! Paths on standard output, complaints on standard error, and the exit status that they add up to.

use std::ffi::{c_char, c_int, c_uint};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::FromRawFd;

const BUFFER_BYTES: usize = 64 << 10;

pub struct Output {
    /// This is not a `Stdout`, which would hide the error if the descriptor cannot be written to.
    out: BufWriter<File>,
    is_terminal: bool,
    /// The byte that ends each path.
    pub terminator: u8,
    has_printed: bool,
    /// Some error has been reported, so the list may be incomplete.
    pub has_failed: bool,
}

impl Output {
    /// # Safety
    /// Nothing else may use standard output.
    pub unsafe fn take() -> Self {
        // SAFETY: the loop ensures that the descriptor is open, and the caller gives it up.
        let file = unsafe {
            libc::signal(libc::SIGPIPE, libc::SIG_IGN);
            // A standard descriptor that is closed is reopened for reading only. Writing to it then
            // fails, and no other file can take its number.
            for standard in 0..=libc::STDERR_FILENO {
                if libc::fcntl(standard, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
                }
            }
            File::from_raw_fd(libc::STDOUT_FILENO)
        };
        Self {
            is_terminal: file.is_terminal(),
            out: BufWriter::with_capacity(BUFFER_BYTES, file),
            terminator: b'\n',
            has_printed: false,
            has_failed: false,
        }
    }

    pub fn path(&mut self, path: &[u8]) -> io::Result<()> {
        self.has_printed = true;
        // The next program would take such a path for an option.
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

    /// Prints the help or a manual, which counts as a success.
    pub fn text(&mut self, text: &[u8]) -> io::Result<()> {
        self.has_printed = true;
        self.out.write_all(text)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Reports an error, which makes the exit status 2.
    pub fn fail(&mut self, error: &dyn Display) {
        self.has_failed = true;
        // If standard error is gone, the exit status still tells.
        let _ = writeln!(io::stderr(), "rglob: {error}");
    }

    /// Reports the error in `result`, if there is one, and returns the exit status.
    pub fn finish(mut self, result: io::Result<()>) -> c_int {
        match result.and(self.flush()) {
            // A reader that has seen enough, such as `head`, is no error.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => self.fail(&error),
            _ => {}
        }
        if self.has_failed { 2 } else { c_int::from(!self.has_printed) }
    }
}

/// Says something about a pattern or a path, and leaves the exit status alone.
pub fn complain(subject: &[u8], complaint: &dyn Display) {
    say(subject, complaint.to_string().as_bytes());
}

/// [`complain`], with the spelling that was probably meant.
pub fn suggest(subject: &[u8], complaint: &dyn Display, meant: &[u8]) {
    let mut text = format!("{complaint}; try '").into_bytes();
    let _ = write_escaped(&mut text, meant);
    text.push(b'\'');
    say(subject, &text);
}

fn say(subject: &[u8], text: &[u8]) {
    let mut line = b"rglob: ".to_vec();
    let _ = write_escaped(&mut line, subject);
    line.extend([b": ", text, b"\n"].concat());
    let _ = io::stderr().write_all(&line);
}

unsafe extern "C" {
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut [u64; 2]) -> usize;
    safe fn iswprint(wide: c_uint) -> c_int;
}

/// Writes `name` with C escapes for backslashes and whatever is not printable.
fn write_escaped(out: &mut impl Write, mut name: &[u8]) -> io::Result<()> {
    while !name.is_empty() {
        let mut wide = 0;
        let mut state = [0; 2];
        // SAFETY: the length is that of `name`, and `state` is a zeroed `mbstate_t` or larger.
        let len =
            unsafe { mbrtowc(&raw mut wide, name.as_ptr().cast(), name.len(), &raw mut state) };
        let is_valid = (1..=name.len()).contains(&len);
        // The bidirectional controls are printable to the libc, but reorder the text around them.
        let reorders = matches!(wide, 0x202a..=0x202e | 0x2066..=0x2069);
        let (character, later) = name.split_at(if is_valid { len } else { 1 });
        name = later;
        if is_valid && iswprint(wide) != 0 && !reorders && character != b"\\" {
            out.write_all(character)?;
        } else {
            write!(out, "{}", character.escape_ascii())?;
        }
    }
    Ok(())
}
