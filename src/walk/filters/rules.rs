//! One ignore file, read as git reads it: by bytes, in any locale.

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::{Builtin, Unit};
use crate::pattern::{MatcherId, Matchers, Parser, Scratch, Syntax, Unescaped};
use crate::span::Span;
use alloc::vec::Vec;

const SYNTAX: Syntax = Syntax { escapes: true, extglob: false, nocase: false, git: true };

#[derive(Clone, Copy)]
enum Segment {
    Name(MatcherId),
    /// `**`: any number of names.
    Names,
}

struct Rule {
    segments: Span,
    negated: bool,
    only_directories: bool,
    /// It has a slash before its end, so it describes the whole path rather than the last name.
    anchored: bool,
}

pub(super) struct Rules {
    rules: Vec<Rule>,
    segments: Vec<Segment>,
    matchers: Matchers,
}

impl Rules {
    pub fn parse(text: &[u8]) -> Result<Self> {
        let mut rules =
            Self { rules: Vec::new(), segments: Vec::new(), matchers: Matchers::new(SYNTAX) };
        for line in text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text).split(|&byte| byte == b'\n')
        {
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            let line = line.split(|&byte| byte == 0).next().unwrap_or(line);
            if !line.starts_with(b"#") {
                rules.add(trim_spaces(line))?;
            }
        }
        Ok(rules)
    }

    fn add(&mut self, line: &[u8]) -> Result<()> {
        let (negated, line) = line.strip_prefix(b"!").map_or((false, line), |rest| (true, rest));
        let (only_directories, line) =
            line.strip_suffix(b"/").map_or((false, line), |rest| (true, rest));
        if line.is_empty() {
            return Ok(());
        }
        let anchored = line.contains(&b'/');
        let first = self.segments.len();
        let path = line.strip_prefix(b"/").unwrap_or(line);
        let mut parser = Parser::new(path, SYNTAX, Unit::Byte, &Builtin::BYTES);
        let mut next = Some(0);
        while let Some(start) = next {
            let end;
            (end, next) = find_slash(&mut parser, start)?;
            let (name, is_last) = (Span::new(start, end).of(path), next.is_none());
            let recurses = anchored && name.len() > 1 && name.iter().all(|&byte| byte == b'*');
            if recurses {
                self.segments.try_push(Segment::Names)?;
            }
            // A final `**` takes at least one name.
            if !recurses || is_last {
                let matcher = self.matchers.add_matcher(name, &Builtin::BYTES)?;
                self.segments.try_push(Segment::Name(matcher))?;
            }
        }
        self.rules.try_push(Rule {
            segments: Span::rest(first, &self.segments),
            negated,
            only_directories,
            anchored,
        })
    }

    /// Whether the last rule that matches ignores the path, if any matches. The path is relative
    /// to the file's directory and ends in `name`.
    pub fn verdict(
        &self,
        path: &[u8],
        name: &[u8],
        is_directory: bool,
        scratch: &mut Scratch,
    ) -> Result<Option<bool>> {
        for rule in self.rules.iter().rev().filter(|rule| is_directory || !rule.only_directories) {
            if self.matches(
                rule.segments.of(&self.segments),
                if rule.anchored { path } else { name },
                scratch,
            )? {
                return Ok(Some(!rule.negated));
            }
        }
        Ok(None)
    }

    /// As with stars in a name, only the latest `**` is ever retried.
    fn matches(&self, segments: &[Segment], path: &[u8], scratch: &mut Scratch) -> Result<bool> {
        let (mut segments, mut names) = (segments.iter(), path.split(|&byte| byte == b'/'));
        let mut retry = None;
        loop {
            let advanced = match segments.next() {
                Some(Segment::Names) => {
                    retry = Some((segments.clone(), names.clone()));
                    true
                }
                Some(&Segment::Name(id)) => match names.next() {
                    Some(name) => {
                        self.matchers.matches(id, name, true, &Builtin::BYTES, scratch)?
                    }
                    None => return Ok(false),
                },
                None if names.next().is_none() => return Ok(true),
                None => false,
            };
            if !advanced {
                let Some((after, rest)) = &mut retry else { return Ok(false) };
                rest.next();
                (segments, names) = (after.clone(), rest.clone());
            }
        }
    }
}

/// Where the name at `at` ends, and where the next begins. A slash in `[^/]` separates nothing.
fn find_slash(parser: &mut Parser<'_>, mut at: usize) -> Result<(usize, Option<usize>)> {
    loop {
        at = match parser.text.get(at..).unwrap_or_default() {
            [] => return Ok((at, None)),
            [b'/', ..] => return Ok((at, Some(at + 1))),
            [b'\\', b'/', ..] => return Ok((at, Some(at + 2))),
            [b'\\', _, ..] => at + 2,
            [b'[', ..] => parser.find_end(at)?.unwrap_or(at + 1),
            _ => at + 1,
        };
    }
}

/// Without the final spaces that no backslash protects.
fn trim_spaces(line: &[u8]) -> &[u8] {
    let mut characters = Unescaped::new(line, true, &Builtin::BYTES);
    let mut end = 0;
    while let Some((character, escaped)) = characters.next() {
        if escaped || character != b" " {
            end = line.len() - characters.rest().len();
        }
    }
    &line[..end]
}
