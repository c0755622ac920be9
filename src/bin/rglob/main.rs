//! The `rglob` command.

mod args;
mod terminal;

use args::{Args, Generate};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use rglob::Pattern;
use std::io::{self, BufRead, BufWriter, IsTerminal, StdoutLock, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;

struct Output {
    out: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    terminator: u8,
    matched: bool,
    failed: bool,
}

impl Output {
    fn path(&mut self, path: &[u8]) -> io::Result<()> {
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

    fn error(&mut self, error: &dyn std::fmt::Display) {
        self.failed = true;
        // With standard error gone, the exit status still tells.
        let _ = writeln!(io::stderr(), "rglob: {error}");
    }
}

fn main() -> ExitCode {
    // SAFETY: this is the only thread.
    unsafe { terminal::adopt_locale() };
    let args = Args::parse();
    let mut output = Output {
        is_terminal: io::stdout().is_terminal(),
        out: BufWriter::with_capacity(64 << 10, io::stdout().lock()),
        terminator: if args.null { 0 } else { b'\n' },
        matched: false,
        failed: false,
    };
    let result = match args.generate {
        Some(what) => generate(what, &mut output),
        None if args.filter => filter(&args, &mut output),
        None => search(&args, &mut output),
    };
    match result.and_then(|()| output.out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => output.error(&error),
        _ => {}
    }
    ExitCode::from(if output.failed { 2 } else { u8::from(!output.matched) })
}

fn search(args: &Args, output: &mut Output) -> io::Result<()> {
    for entry in args.glob().walk()? {
        match entry {
            Ok(entry) => output.path(entry.as_bytes())?,
            // `none/*` has no match, like `none*`.
            Err(error) if error.errno() == rglob::Errno::ENOENT => {}
            Err(error) => output.error(&error),
        }
    }
    Ok(())
}

fn filter(args: &Args, output: &mut Output) -> io::Result<()> {
    let pattern =
        Pattern::any_of(args.patterns.iter().map(|pattern| pattern.as_bytes()), args.flags())?;
    for (index, line) in io::stdin().lock().split(output.terminator).enumerate() {
        let line = line?;
        // A list saved on Windows has a byte order mark and CRLF. A name can have either too, so
        // the line as it stands is tried first.
        let mut cleaned = &line[..];
        if !args.null {
            cleaned =
                cleaned.strip_prefix(b"\xef\xbb\xbf").filter(|_| index == 0).unwrap_or(cleaned);
            cleaned = cleaned.strip_suffix(b"\r").unwrap_or(cleaned);
        }
        if matches(&pattern, &line)? {
            output.path(&line)?;
        } else if cleaned != line && matches(&pattern, cleaned)? {
            output.path(cleaned)?;
        }
    }
    Ok(())
}

/// `find .` puts `./` in front of every path.
fn matches(pattern: &Pattern, path: &[u8]) -> Result<bool, rglob::Error> {
    Ok(pattern.matches(path)?
        || path.strip_prefix(b"./").map_or(Ok(false), |rest| pattern.matches(rest))?)
}

fn generate(what: Generate, output: &mut Output) -> io::Result<()> {
    output.matched = true;
    let shell = match what {
        Generate::Man => return clap_mangen::Man::new(Args::command()).render(&mut output.out),
        Generate::Bash => Shell::Bash,
        Generate::Fish => Shell::Fish,
        Generate::Zsh => Shell::Zsh,
    };
    // The generator panics on a failed write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "rglob", &mut script);
    output.out.write_all(&script)
}
