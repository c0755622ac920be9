//! `--filter`: matching the lines of standard input.

use crate::args::Args;
use crate::hints::explain;
use crate::output::Output;
use crate::suspects::Suspects;
use std::cell::LazyCell;
use std::io::{self, BufRead, BufReader, Read};

const MAX_LINE_BYTES: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub fn run(args: &Args, suspects: &mut Suspects, output: &mut Output) -> io::Result<()> {
    let search = args.glob().matcher().map_err(explain)?;
    let patterns = LazyCell::new(|| args.glob_for(args.patterns()).matcher());
    let mut input = BufReader::with_capacity(64 << 10, io::stdin());
    let mut line = Vec::new();
    let mut line_number = 0;
    let mut has_seen_quoted = false;
    while read_line(&mut input, &mut line, output)? {
        line_number += 1;
        if line.contains(&0) {
            return Err(io::Error::other(format!(
                "line {line_number} has a NUL: pass -0 if that ends each path, or convert UTF-16 to UTF-8"
            )));
        }
        let mut path = if args.null { &line } else { without_windows_marks(&line, line_number) };
        if !args.null && is_quoted_by_git(path) {
            if !has_seen_quoted {
                output.fail(&format_args!(
                    "line {line_number} is a name in git's quoting: pass -z to git, and -0 to rglob"
                ));
            }
            has_seen_quoted = true;
            continue;
        }
        // A name can have those marks too. That shows when only the whole line can match.
        if path.len() < line.len() && !patterns.clone()?.matches_loosely(path)? {
            path = &line;
        }
        if path.is_empty() {
            continue;
        }
        if search.matches_loosely(path)? {
            suspects.saw_match(path);
            output.path(path)?;
        } else {
            suspects.saw_left_out(path);
        }
    }
    Ok(())
}

/// A line without the byte order mark and the carriage return that a list saved on Windows has.
fn without_windows_marks(mut line: &[u8], line_number: u64) -> &[u8] {
    if line_number == 1 {
        line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    }
    line.strip_suffix(b"\r").unwrap_or(line)
}

/// git puts a name in quotes only if it has to escape something in it.
fn is_quoted_by_git(line: &[u8]) -> bool {
    matches!(line, [b'"', name @ .., b'"'] if name.contains(&b'\\'))
}

/// Reads a line without its terminator, and returns false at the end of the input.
fn read_line(
    input: &mut BufReader<impl Read>,
    line: &mut Vec<u8>,
    output: &mut Output,
) -> io::Result<bool> {
    // Whoever writes the input may be waiting for the answers so far.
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
