//! Explaining what the options do to the patterns, where that would otherwise just change the list.

use crate::args::Args;
use crate::output::complain;
use std::io;
use std::os::unix::ffi::OsStringExt;

/// Puts a refusal in terms of the command's options.
pub fn explain(error: rglob::Error) -> io::Error {
    let input = match (error.pattern_index(), error.exclude_index()) {
        (Some(index), _) if error.is_ambiguous() => format!("pattern {}", index + 1),
        (_, Some(index)) if error.is_ambiguous() => format!("exclusion {}", index + 1),
        _ => return error.into(),
    };
    let advice = if error.is_negated_exclusion() {
        r"a leading ! takes nothing back: use --ignore-file for that, or write \! for the character"
    } else {
        r"*( is ambiguous: write *\( for a parenthesis, or pass --extglob for a group"
    };
    io::Error::other(format!("{input}: {advice}"))
}

/// Points out a pattern whose own starting directory is too deep, or is excluded.
pub fn check_starts(args: &Args) {
    let mut starts = Vec::new();
    for pattern in args.patterns() {
        let expanded = expand_home(pattern);
        let is_literal = |name: &&[u8]| {
            name.ends_with(b"/") && !name.iter().any(|byte| b"*?[{(\\~".contains(byte))
        };
        let names: Vec<_> =
            expanded.split_inclusive(|&byte| byte == b'/').take_while(is_literal).collect();
        let depth = names.iter().filter(|name| !matches!(**name, b"/" | b"./")).count();
        let start = names.concat();
        let can_match_start = matches!(&expanded[start.len()..], b"" | b"**");
        let least_depth = if can_match_start { depth } else { depth + 1 };
        if depth > 0 && args.max_depth.is_some_and(|max_depth| max_depth < least_depth) {
            complain(
                pattern,
                &format_args!("--max-depth counts the {depth} names that it starts with too"),
            );
        } else if depth > 0 && !args.exclude.is_empty() {
            starts.push((pattern, start));
        }
    }
    if starts.is_empty() {
        return;
    }
    let below_starts = args.glob_for(starts.iter().map(|(_, start)| [start, &b"**"[..]].concat()));
    let Ok(kept) = below_starts.excludes(&args.exclude).matcher() else { return };
    for (pattern, start) in starts {
        if kept.matches(start) == Ok(false) {
            complain(pattern, &"an exclusion removes the directory that it starts in");
        }
    }
}

fn expand_home(pattern: &[u8]) -> Vec<u8> {
    match (pattern.strip_prefix(b"~/"), std::env::var_os("HOME")) {
        (Some(below), Some(home)) => [&home.into_vec(), &b"/"[..], below].concat(),
        _ => pattern.into(),
    }
}
