//! `--filter`: matching the lines of standard input.

use crate::args::Args;
use crate::excludes::Excludes;
use crate::hints::Suspects;
use crate::output::Output;
use rglob::Pattern;
use std::io::{self, BufRead, BufReader, Read};

const MAX_LINE_BYTES: usize = 64 << 20;

pub fn run(
    args: &Args,
    excludes: Option<&Excludes>,
    suspects: &mut Suspects<'_>,
    output: &mut Output,
) -> io::Result<()> {
    let pattern = Pattern::any_of(args.patterns(), args.flags())?;
    let (mut input, mut line, mut is_first) =
        (BufReader::with_capacity(64 << 10, io::stdin()), Vec::new(), true);
    while read_line(&mut input, &mut line, output)? {
        // A list saved on Windows has a byte order mark and CRLF. A name can have either too, so
        // the line as it stands is tried first.
        let mut cleaned = &line[..];
        if !args.null {
            cleaned = cleaned.strip_prefix(b"\xef\xbb\xbf").filter(|_| is_first).unwrap_or(cleaned);
            cleaned = cleaned.strip_suffix(b"\r").unwrap_or(cleaned);
        }
        is_first = false;
        let path = match pattern.matches_loosely(&line)? {
            true => &line,
            false if cleaned != line && pattern.matches_loosely(cleaned)? => cleaned,
            false => continue,
        };
        suspects.saw(path);
        if !excludes.map_or(Ok(false), |excludes| excludes.cover(cleaned))? {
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
