//! Likely mistakes on the command line, which would otherwise look like no match.

use crate::args::Args;
use crate::output::complain;
use rglob::{Glob, Pattern};
use std::io;
use std::os::unix::ffi::OsStringExt;

/// Puts a refusal in terms of the command's options.
pub fn explain(error: rglob::Error) -> io::Error {
    let (kind, index) = match (error.pattern_index(), error.exclude_index()) {
        (Some(index), _) if error.is_ambiguous() => ("pattern", index + 1),
        (_, Some(index)) if error.is_ambiguous() => ("exclusion", index + 1),
        _ => return error.into(),
    };
    io::Error::other(format!(
        r"{kind} {index}: *( is ambiguous: write *\( for a parenthesis, or pass --extglob for a group"
    ))
}

/// Points out a pattern whose own start is excluded, or is too deep.
pub fn check_starts(args: &Args) {
    let is_literal =
        |name: &&[u8]| name.ends_with(b"/") && !name.iter().any(|byte| b"*?[{(\\~".contains(byte));
    let mut starts = Vec::new();
    for pattern in args.patterns() {
        let text = match (pattern.strip_prefix(b"~/"), std::env::var_os("HOME")) {
            (Some(rest), Some(home)) => [&home.into_vec(), &b"/"[..], rest].concat(),
            _ => pattern.into(),
        };
        let names: Vec<_> =
            text.split_inclusive(|&byte| byte == b'/').take_while(is_literal).collect();
        let depth = names.iter().filter(|name| !matches!(**name, b"/" | b"./")).count();
        let start = names.concat();
        let least = depth + usize::from(!matches!(&text[start.len()..], b"" | b"**"));
        if depth > 0 && args.max_depth.is_some_and(|most| most < least) {
            let hint = format!("--max-depth counts the {depth} names that it starts with too");
            complain(pattern, &hint);
        } else if depth > 0 && !args.exclude.is_empty() {
            starts.push((pattern, start));
        }
    }
    if starts.is_empty() {
        return;
    }
    let below = Glob::any_of(starts.iter().map(|(_, start)| [start, &b"**"[..]].concat()));
    let kept = below.excludes(&args.exclude).flags(args.flags()).base_dir(args.start()).matcher();
    for (pattern, start) in starts {
        if kept.as_ref().is_ok_and(|kept| kept.matches(start) == Ok(false)) {
            complain(pattern, &"an exclusion removes the directory that it starts in");
        }
    }
}

/// The patterns that look mistaken and have matched nothing so far.
pub struct Suspects<'a>(Vec<(&'a [u8], Pattern, String)>);

impl<'a> Suspects<'a> {
    pub fn new(args: &'a Args) -> Self {
        let suspect = |pattern: &'a [u8]| {
            let hint = match (rglob::check_syntax(pattern, args.flags()).ok()?, pattern) {
                (Some(flaw), _) => format!("no match, and it has {flaw}"),
                (None, [b'!', next, ..]) if *next != b'(' => {
                    "no match; a leading ! is literal, and -E leaves paths out".into()
                }
                _ => return None,
            };
            Some((pattern, Pattern::new(pattern, args.flags()).ok()?, hint))
        };
        Self(args.patterns().filter_map(suspect).collect())
    }

    pub fn saw(&mut self, path: &[u8]) {
        self.0.retain(|(_, pattern, _)| pattern.matches_loosely(path) != Ok(true));
    }

    pub fn report(&self) {
        self.0.iter().for_each(|(pattern, _, hint)| complain(pattern, hint));
    }
}
