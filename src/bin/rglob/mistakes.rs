//! The table of likely mistakes in a pattern, each with the spelling that was probably meant.

use rglob::{Flaw, SyntaxCause};

/// A pattern or an exclusion, as it was typed.
pub struct Typed<'a> {
    pub text: &'a [u8],
    pub flaw: Option<Flaw>,
    pub is_exclusion: bool,
}

/// What shows that an odd pattern was meant as it is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Excuse {
    AnyMatch,
    /// A match that the mended pattern would not have. The rest of the pattern may match anyway.
    OwnMatch,
    Nothing,
}

/// A mistake that has been found in a pattern.
pub struct Mistake {
    pub explanation: String,
    pub mended: Option<Vec<u8>>,
    pub excuse: Excuse,
}

/// Returns the pattern without one kind of mistake, if it has that mistake.
type Mend = fn(&Typed) -> Option<Vec<u8>>;

/// A mistake that can make others appear comes before those: `src\**\*.c` has a `**` inside a name.
const MISTAKES: [(Mend, Excuse, &str); 10] = [
    (trim, Excuse::AnyMatch, "white space at either end is part of the name"),
    (unquote, Excuse::AnyMatch, "its quotes are part of the name"),
    (turn_backslashes, Excuse::AnyMatch, "a backslash is an escape, not a separator"),
    (enclose_list, Excuse::AnyMatch, "a comma outside braces is part of the name"),
    (brace_alternatives, Excuse::AnyMatch, "plain parentheses are part of the name"),
    (separate_stars, Excuse::Nothing, "** inside a name crosses no directory"),
    (turn_range, Excuse::AnyMatch, "it has a reversed range"),
    (drop_negation, Excuse::AnyMatch, "a leading ! is literal"),
    (close_up_choices, Excuse::OwnMatch, "a space after a comma in braces is part of the name"),
    (drop_idle_braces, Excuse::AnyMatch, "braces without a comma are literal"),
];

/// The mistakes in a pattern, from the most telling one on.
pub fn find(typed: &Typed) -> Vec<Mistake> {
    let mendable = MISTAKES.iter().filter_map(|&(mend, excuse, explanation)| {
        Some(Mistake { explanation: explanation.into(), mended: Some(mend(typed)?), excuse })
    });
    let flaw = typed.flaw.map(|flaw| Mistake {
        explanation: format!("it has {flaw}"),
        mended: None,
        excuse: Excuse::AnyMatch,
    });
    mendable.chain(flaw).collect()
}

/// Iterates over the bytes that are neither escaped nor escapes, with their offsets.
fn unescaped(text: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let mut is_escaped = false;
    text.iter().copied().enumerate().filter(move |&(_, byte)| {
        let is_plain = !is_escaped && byte != b'\\';
        is_escaped = !is_escaped && byte == b'\\';
        is_plain
    })
}

/// A pair of braces, parentheses or brackets, or the whole pattern.
#[derive(Default)]
struct Group {
    open: usize,
    close: usize,
    /// The offsets of each `,`, `|` and `..` that is in no inner group.
    separators: Vec<usize>,
}

/// The groups that are closed, and the whole pattern unless some group is not.
fn groups(text: &[u8]) -> (Vec<Group>, Option<Group>) {
    let mut closed = Vec::new();
    let mut outer = Vec::new();
    let mut current = Group::default();
    for (at, byte) in unescaped(text) {
        match byte {
            b'{' | b'(' | b'[' => {
                outer.push(std::mem::replace(&mut current, Group { open: at, ..Group::default() }));
            }
            b'}' | b')' | b']' => {
                let Some(parent) = outer.pop() else { continue };
                closed.push(Group { close: at, ..std::mem::replace(&mut current, parent) });
            }
            b',' | b'|' => current.separators.push(at),
            b'.' if text[at..].starts_with(b"..") => current.separators.push(at),
            _ => {}
        }
    }
    (closed, outer.is_empty().then_some(current))
}

impl Group {
    fn separators<'a>(&'a self, text: &'a [u8], kind: u8) -> impl Iterator<Item = usize> {
        self.separators.iter().copied().filter(move |&at| text[at] == kind)
    }
}

/// `text` with the byte at each offset replaced. `None` if there is nothing to replace.
fn edit<'a>(text: &[u8], edits: impl IntoIterator<Item = (usize, &'a str)>) -> Option<Vec<u8>> {
    let mut pieces: Vec<&[u8]> = text.chunks(1).collect();
    for (at, replacement) in edits {
        pieces[at] = replacement.as_bytes();
    }
    Some(pieces.concat()).filter(|edited| edited != text)
}

fn trim(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    let trimmed = text.trim_ascii();
    let is_deliberate = trimmed.is_empty() || trimmed.ends_with(b"\\");
    (trimmed != text && !is_deliberate).then(|| trimmed.into())
}

fn unquote(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    match text {
        [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] => Some(inside.into()),
        _ => None,
    }
}

/// A backslash after a name counts as a separator if a star or a word follows it. In `\(` it is meant.
fn turn_backslashes(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    let is_separator = |&at: &usize| match text[at..] {
        [b'\\', next, ..] => next == b'*' || next == b'_' || next.is_ascii_alphanumeric(),
        _ => false,
    };
    let after_names = unescaped(text).filter(|&(_, byte)| byte != b'/').map(|(at, _)| at + 1);
    edit(text, after_names.filter(is_separator).map(|at| (at, "/")))
}

/// The items of a list are alike, which those of `*,v` and `Smith, John*` are not.
fn enclose_list(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    let whole = groups(text).1?;
    let mut start = 0;
    let mut items = Vec::new();
    for end in whole.separators(text, b',').chain([text.len()]) {
        items.push(&text[start..end]);
        start = end + 1;
    }
    let are_patterns = items.iter().all(|item| item.contains(&b'*'));
    let are_words = !text.contains(&b'*') && !text.contains(&b' ') && !items.contains(&&b""[..]);
    let items: Vec<_> = items.iter().map(|item| item.trim_ascii()).collect();
    (items.len() > 1 && (are_patterns || are_words))
        .then(|| [&b"{"[..], &items.join(&b','), b"}"].concat())
}

fn brace_alternatives(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    let mut edits = Vec::new();
    for group in groups(text).0 {
        let has_operator = text[..group.open].last().is_some_and(|byte| b"?*+@!".contains(byte));
        let mut bars = group.separators(text, b'|').peekable();
        if text[group.open] == b'(' && !has_operator && bars.peek().is_some() {
            edits.extend([(group.open, "{"), (group.close, "}")]);
            edits.extend(bars.map(|at| (at, ",")));
        }
    }
    edit(text, edits)
}

/// `**.c` becomes `**/*.c`, `src**` becomes `src/**`, and any other such stars become one.
fn separate_stars(&Typed { text, flaw, .. }: &Typed) -> Option<Vec<u8>> {
    let first = flaw.filter(|flaw| flaw.cause == SyntaxCause::StarsInName)?.at;
    let mut mended = text[..first].to_vec();
    let mut runs = text[first..].chunk_by(|a, b| (*a == b'*') == (*b == b'*')).peekable();
    let mut name_has_stars = false;
    while let Some(run) = runs.next() {
        let begins_name = mended.last().is_none_or(|byte| b"/{,".contains(byte));
        let ends_name = runs.peek().is_none_or(|later| b"/},".contains(&later[0]));
        mended.extend(match (run.starts_with(b"**"), begins_name, ends_name) {
            (false, ..) => run,
            (true, true, true) => &run[..run.len().min(3)],
            (true, true, false) => b"**/*",
            (true, false, true) if !name_has_stars => b"/**",
            (true, false, _) => b"*",
        });
        name_has_stars = run.starts_with(b"*") || name_has_stars && !run.contains(&b'/');
    }
    Some(mended)
}

fn turn_range(&Typed { text, flaw, .. }: &Typed) -> Option<Vec<u8>> {
    let at = flaw.filter(|flaw| flaw.cause == SyntaxCause::ReversedRange)?.at;
    match text[at..] {
        [high, b'-', low, ..] if high.is_ascii_alphanumeric() && low.is_ascii_alphanumeric() => {
            Some([&text[..at], &[low, b'-', high], &text[at + 3..]].concat())
        }
        _ => None,
    }
}

/// The search itself refuses such an exclusion.
fn drop_negation(&Typed { text, is_exclusion, .. }: &Typed) -> Option<Vec<u8>> {
    match text {
        [b'!', later @ ..] if !is_exclusion && !matches!(later, [] | [b'(', ..]) => {
            Some([b"--exclude=", later].concat())
        }
        _ => None,
    }
}

fn close_up_choices(&Typed { text, .. }: &Typed) -> Option<Vec<u8>> {
    let (groups, _) = groups(text);
    let braces = groups.iter().filter(|group| text[group.open] == b'{');
    let commas = braces.flat_map(|group| group.separators(text, b','));
    let spaces =
        commas.flat_map(|comma| (comma + 1..text.len()).take_while(|&at| text[at] == b' '));
    edit(text, spaces.map(|at| (at, "")))
}

fn drop_idle_braces(&Typed { text, is_exclusion, .. }: &Typed) -> Option<Vec<u8>> {
    // An exclusion without a star is more likely the name of a template, such as `{{project}}`.
    if is_exclusion && !text.contains(&b'*') {
        return None;
    }
    let is_idle = |group: &Group| {
        text[group.open] == b'{' && group.separators.iter().all(|&at| text[at] == b'|')
    };
    let idle = groups(text).0.into_iter().filter(is_idle);
    edit(text, idle.flat_map(|group| [(group.open, ""), (group.close, "")]))
}
