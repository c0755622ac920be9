//! Pointing out likely mistakes on the command line, which would otherwise just change the list.

use crate::args::Args;
use crate::output::complain;
use rglob::Pattern;
use std::io;
use std::os::unix::ffi::OsStringExt;

const SPACE_AFTER_COMMA: &str = "a space after a comma in braces is part of the name";
const ONE_CHOICE: &str = "braces without a comma are literal";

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

/// Points out each exclusion that looks mistaken.
pub fn check_exclusions(args: &Args) {
    for exclusion in args.exclusions() {
        let braces = Braces::scan(exclusion);
        if let Ok(Some(flaw)) = rglob::check_syntax(exclusion, args.flags()) {
            complain(exclusion, &format_args!("this exclusion has {flaw}"));
        } else if braces.without_spaces != exclusion {
            complain(exclusion, &SPACE_AFTER_COMMA);
        } else if braces.has_one_choice && exclusion.contains(&b'*') {
            // Without a star, it is more likely the name of a template, such as `{{project}}`.
            complain(exclusion, &ONE_CHOICE);
        }
    }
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

/// What looks odd in the braces of a pattern.
struct Braces {
    /// The pattern without the spaces that follow a comma in braces.
    without_spaces: Vec<u8>,
    /// Some pair of braces has neither a comma nor a range.
    has_one_choice: bool,
}

impl Braces {
    fn scan(pattern: &[u8]) -> Self {
        let mut braces = Self { without_spaces: Vec::new(), has_one_choice: false };
        // For each brace that is open, whether it has shown a choice.
        let mut open = Vec::new();
        let mut bytes = pattern.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            braces.without_spaces.push(byte);
            match (byte, open.last_mut()) {
                (b'\\', _) => braces.without_spaces.extend(bytes.next()),
                (b'{', _) => open.push(false),
                (b'}', Some(_)) => braces.has_one_choice |= open.pop() == Some(false),
                (b'.', Some(has_choice)) => *has_choice |= bytes.peek() == Some(&b'.'),
                (b',', Some(has_choice)) => {
                    *has_choice = true;
                    while bytes.next_if_eq(&b' ').is_some() {}
                }
                _ => {}
            }
        }
        braces
    }
}

/// A pattern that looks mistaken. A match shows that it was meant as it is written.
struct Suspect<'a> {
    text: &'a [u8],
    pattern: Pattern,
    /// The pattern that was probably meant. A path that matches this one too shows nothing.
    intended: Option<Pattern>,
    hint: String,
}

impl<'a> Suspect<'a> {
    fn new(text: &'a [u8], args: &Args) -> Option<Self> {
        let braces = Braces::scan(text);
        let mut intended = None;
        let hint = if let Some(flaw) = rglob::check_syntax(text, args.flags()).ok()? {
            format!("no match, and it has {flaw}")
        } else if matches!(text, [b'!', next, ..] if *next != b'(') {
            "no match; a leading ! is literal, and -E leaves paths out".into()
        } else if braces.without_spaces != text {
            intended = Pattern::new(braces.without_spaces, args.flags()).ok();
            SPACE_AFTER_COMMA.into()
        } else if braces.has_one_choice {
            format!("no match; {ONE_CHOICE}")
        } else {
            return None;
        };
        Some(Self { text, pattern: Pattern::new(text, args.flags()).ok()?, intended, hint })
    }

    fn is_cleared_by(&self, path: &[u8]) -> bool {
        let matches = |pattern: &Pattern| pattern.matches_loosely(path) == Ok(true);
        matches(&self.pattern) && !self.intended.as_ref().is_some_and(matches)
    }
}

/// The suspect patterns that no path has cleared so far.
pub struct Suspects<'a>(Vec<Suspect<'a>>);

impl<'a> Suspects<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self(args.patterns().filter_map(|pattern| Suspect::new(pattern, args)).collect())
    }

    /// Takes note of a path that is being printed.
    pub fn saw(&mut self, path: &[u8]) {
        self.0.retain(|suspect| !suspect.is_cleared_by(path));
    }

    pub fn report(&self) {
        for suspect in &self.0 {
            complain(suspect.text, &suspect.hint);
        }
    }
}
