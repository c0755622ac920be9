//! Likely mistakes on the command line, which would otherwise look like no match.

use crate::args::Args;
use crate::excludes::{Excludes, expand_tilde};
use crate::output::Output;
use rglob::Pattern;
use std::io;

/// Points out a pattern whose own start is excluded, or is too deep.
pub fn check_starts(args: &Args, excludes: Option<&Excludes>, output: &Output) -> io::Result<()> {
    for pattern in args.patterns() {
        let text = expand_tilde(pattern, |home| Some(home.into()));
        let is_literal = |name: &&[u8]| {
            name.ends_with(b"/") && !name.iter().any(|byte| b"*?[{(\\".contains(byte))
        };
        let names: Vec<_> =
            text.split_inclusive(|&byte| byte == b'/').take_while(is_literal).collect();
        let depth = names.iter().filter(|name| !matches!(**name, b"/" | b"./")).count();
        let start = names.concat();
        let least = depth + usize::from(!matches!(&text[start.len()..], b"" | b"**"));
        if depth > 0 && args.max_depth.is_some_and(|most| most < least) {
            output.hint(
                pattern,
                &format_args!("--max-depth counts the {depth} names that it starts with too"),
            );
        } else if depth > 0 && excludes.map_or(Ok(false), |excludes| excludes.cover(&start))? {
            output.hint(pattern, &"an exclusion removes the directory that it starts in");
        }
    }
    Ok(())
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

    pub fn report(&self, output: &Output) {
        self.0.iter().for_each(|(pattern, _, hint)| output.hint(pattern, hint));
    }
}
