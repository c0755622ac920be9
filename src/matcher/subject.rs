//! A name, and how one token matches at a place in it. All matching is charged to the budget here.

use super::token::Token;
use crate::config::Budget;
use crate::error::Result;
use crate::mem::bytes::{after, find};
use crate::syntax::Syntax;
use crate::text::{AsciiSet, Charset, Encoding};

/// What slashes and dots in a name mean. A single name has no slash.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    /// Only a literal slash matches one, and a dot after it is a leading one.
    pub pathname: bool,
    /// Only a literal dot matches a leading one.
    pub period: bool,
    /// A match may end before any slash.
    pub leading_dir: bool,
}

pub(super) struct Subject<'a> {
    /// What the tokens' spans point into.
    pub pattern: &'a [u8],
    pub name: &'a [u8],
    pub syntax: Syntax,
    pub rules: Rules,
    pub charset: &'a Charset<'a>,
    pub budget: &'a mut Budget,
}

impl Subject<'_> {
    pub fn width_at(&self, at: usize) -> usize {
        self.charset.width(after(self.name, at))
    }

    /// Whether a slash is there that no wildcard may take.
    pub fn is_separator(&self, at: usize) -> bool {
        self.rules.pathname && self.name.get(at) == Some(&b'/')
    }

    /// Whether a dot is there before which no wildcard may even begin.
    pub fn is_hidden(&self, at: usize) -> bool {
        self.rules.period
            && self.name.get(at) == Some(&b'.')
            && (at == 0 || self.is_separator(at - 1))
    }

    pub fn may_end_at(&self, at: usize) -> bool {
        self.name.get(at).is_none_or(|&byte| byte == b'/' && self.rules.leading_dir)
    }

    /// Where a token that takes text ends, if it matches at `at`.
    pub fn consume(&mut self, token: &Token, at: usize) -> Result<Option<usize>> {
        let rest @ &[byte, ..] = after(self.name, at) else { return Ok(None) };
        let (taken, steps) = match token {
            Token::Text(span) => {
                let text = span.of(self.pattern);
                let same = text.iter().zip(rest).take_while(|(a, b)| a == b).count();
                match same == text.len() || !self.syntax.nocase {
                    true => ((same == text.len()).then_some(same), same),
                    false => return self.consume_in_any_case(text, at),
                }
            }
            _ if self.is_separator(at) || self.is_hidden(at) => (None, 0),
            Token::Any | Token::Star => (Some(self.width_at(at)), 0),
            Token::Bracket(bracket) => match bracket.ascii {
                Some(set) if byte.is_ascii() && !(self.syntax.nocase && byte | 0x20 == b'i') => {
                    (set.contains(byte).then_some(1), 0)
                }
                _ => {
                    // Each `[=e=]` and `[.ch.]` goes through all the locale's contractions.
                    let elements =
                        bracket.text.of(self.pattern).iter().filter(|&&byte| byte == b'[');
                    self.budget
                        .work(60 * bracket.text.len() + elements.count().saturating_mul(4000))?;
                    (bracket.test(self.pattern, rest, self.syntax, self.charset), 0)
                }
            },
            _ => (None, 0),
        };
        self.budget.work(8 + steps)?;
        Ok(taken.map(|len| at + len))
    }

    /// Each character of the name may stand as it is, or in either case.
    fn consume_in_any_case(&mut self, mut text: &[u8], mut at: usize) -> Result<Option<usize>> {
        while !text.is_empty() {
            self.budget.work(40)?;
            let (wanted, wanted_len) = self.charset.read(text);
            let (found, len) = self.charset.read(after(self.name, at));
            if at == self.name.len()
                || found != wanted && !self.charset.cases(found).contains(&wanted)
            {
                return Ok(None);
            }
            (text, at) = (after(text, wanted_len), at + len);
        }
        Ok(Some(at))
    }

    /// The ASCII characters at which a token has a chance.
    pub fn first_characters(&self, token: &Token) -> AsciiSet {
        let set = match token {
            Token::Text(span) => AsciiSet::of(span.of(self.pattern).first().copied().unwrap_or(0)),
            Token::Bracket(bracket) => bracket.ascii.unwrap_or(AsciiSet::ALL),
            _ => AsciiSet::ALL,
        };
        if self.syntax.nocase { (set | AsciiSet::of(b'i')).folded() } else { set }
    }

    /// Passes over the ASCII characters outside `stops`, up to the next slash.
    pub fn skip(&mut self, stops: AsciiSet, at: usize) -> Result<usize> {
        let stops = stops | AsciiSet::of(b'/');
        let rest = after(self.name, at).iter();
        let len = rest.take_while(|&&byte| byte.is_ascii() && !stops.contains(byte)).count();
        self.budget.work(len).map(|()| at + len)
    }

    /// Moves on to where a token has a chance, though not past a separator.
    pub fn seek(&mut self, token: &Token, at: usize) -> Result<usize> {
        let is_bytewise = !self.syntax.nocase && self.charset.encoding != Encoding::Legacy;
        match token {
            Token::Text(span) if is_bytewise && !self.rules.pathname => {
                let (rest, first) = (after(self.name, at), span.of(self.pattern).first());
                let len = first.and_then(|&first| find(rest, first)).unwrap_or(rest.len());
                self.budget.work(len / 8).map(|()| at + len)
            }
            _ => self.skip(self.first_characters(token), at),
        }
    }
}
