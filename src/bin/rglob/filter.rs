//! `--filter`: matching the lines of standard input.

use crate::args::Args;
use crate::hints::{Suspects, explain};
use crate::output::Output;
use rglob::Pattern;
use std::cell::LazyCell;
use std::io::{self, BufRead, BufReader, Read};

const MAX_LINE_BYTES: usize = 64 << 20;

pub fn run(args: &Args, suspects: &mut Suspects, output: &mut Output) -> io::Result<()> {
    let search = args.glob().matcher().map_err(explain)?;
    let patterns = LazyCell::new(|| Pattern::any_of(args.patterns(), args.flags()));
    let mut input = BufReader::with_capacity(64 << 10, io::stdin());
    let (mut line, mut is_first) = (Vec::new(), true);
    while read_line(&mut input, &mut line, output)? {
        // A list saved on Windows has a byte order mark and CRLF. A name can have either too, which
        // shows when only the line as it stands can match.
        let mut path = &line[..];
        if !args.null {
            path = path.strip_prefix(b"\xef\xbb\xbf").filter(|_| is_first).unwrap_or(path);
            path = path.strip_suffix(b"\r").unwrap_or(path);
        }
        if path.len() < line.len() && !patterns.clone()?.matches_loosely(path)? {
            path = &line;
        }
        is_first = false;
        if !path.is_empty() && search.matches_loosely(path)? {
            suspects.saw(path);
            output.path(path)?;
        }
    }
    Ok(())
}

/// Returns false at the end. Whoever writes the input may be waiting for the answers so far.
fn read_line(
    input: &mut BufReader<impl Read>,
    line: &mut Vec<u8>,
    output: &mut Output,
) -> io::Result<bool> {
    if !input.buffer().contains(&output.terminator) {
        output.flush()?;
    }
    line.clear();
    let len = input.take(MAX_LINE_BYTES as u64 + 1).read_until(output.terminator, line)?;
    if line.last() == Some(&output.terminator) {
        line.pop();
    } else if len > MAX_LINE_BYTES {
        return Err(io::Error::other("a line of standard input is longer than 64 MiB"));
    }
    Ok(len > 0)
}
