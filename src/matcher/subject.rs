//! A name, and how one token matches at a place in it. All matching is charged to the budget here.

use super::bracket;
use super::token::Token;
use crate::config::Budget;
use crate::error::Result;
use crate::mem::{Span, after, before, find};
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
    /// Text that matches has as many bytes as in the pattern, and cannot begin inside a character.
    is_bytewise: bool,
    /// The highest rank in ASCII, once it has been needed.
    ascii_end: Option<u32>,
}

impl<'a> Subject<'a> {
    pub fn new(
        [pattern, name]: [&'a [u8]; 2],
        syntax: Syntax,
        rules: Rules,
        charset: &'a Charset<'a>,
        budget: &'a mut Budget,
    ) -> Self {
        let is_plain = charset.encoding != Encoding::Legacy && !syntax.nocase;
        let is_bytewise = is_plain || pattern.is_ascii() && name.is_ascii();
        Self { pattern, name, syntax, rules, charset, budget, is_bytewise, ascii_end: None }
    }

    pub fn width_at(&self, at: usize) -> usize {
        match (self.charset.encoding, after(self.name, at)) {
            // The name is known to be valid.
            (Encoding::Utf8, [first @ 0xc0..0xf4, ..]) => first.leading_ones() as usize,
            (_, rest) => self.charset.width(rest),
        }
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
    #[inline(always)]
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
            Token::Any => (Some(self.width_at(at)), 0),
            Token::Bracket(bracket) => match bracket.ascii {
                Some(set) if byte.is_ascii() && !(self.syntax.nocase && byte | 0x20 == b'i') => {
                    (set.contains(byte).then_some(1), 0)
                }
                _ => (self.ask_locale(bracket.text, bracket.beyond, at)?, 0),
            },
            _ => (None, 0),
        };
        self.budget.spend_work(8 + steps)?;
        Ok(taken.map(|len| at + len))
    }

    /// Whether a character is in no range between two ASCII ones.
    fn follows_ascii(&mut self, wide: u32) -> bool {
        let &Charset { ctype, encoding } = self.charset;
        self.ascii_end = self.ascii_end.or_else(|| ctype.rank(ctype.last_ascii().into(), encoding));
        ctype.rank(wide, encoding) > self.ascii_end
    }

    /// It gets only parts of the bracket, so that no token has to be put together in memory.
    #[cold]
    fn ask_locale(&mut self, span: Span, beyond: Option<bool>, at: usize) -> Result<Option<usize>> {
        let (text, rest) = (span.of(self.pattern), after(self.name, at));
        let (wide, len) = self.charset.read(rest);
        if let Some(takes) = beyond.filter(|_| self.follows_ascii(wide)) {
            return self.budget.spend_work(60).map(|()| takes.then_some(len));
        }
        // Each `[=e=]` and `[.ch.]` goes through all the locale's contractions.
        let elements = text.iter().filter(|&&byte| byte == b'[').count();
        self.budget.spend_work(60 * text.len() + elements.saturating_mul(4000))?;
        Ok(bracket::test(text, rest, self))
    }

    /// Each character of the name may stand as it is, or in either case.
    fn consume_in_any_case(&mut self, mut text: &[u8], mut at: usize) -> Result<Option<usize>> {
        while !text.is_empty() {
            self.budget.spend_work(40)?;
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
            Token::Text(span) => span.of(self.pattern).first().map(|&byte| AsciiSet::of(byte)),
            Token::Bracket(bracket) => bracket.ascii,
            _ => None,
        };
        // In Turkish, the other case of `i` is beyond ASCII.
        let set = set.unwrap_or(AsciiSet::ALL);
        if self.syntax.nocase { (set | AsciiSet::of(b'i')).folded() } else { set }
    }

    /// Passes over the ASCII characters outside `stops`, up to the next separator.
    pub fn skip(&mut self, stops: AsciiSet, at: usize) -> Result<usize> {
        let stops = stops | AsciiSet::of(b'/');
        let rest = after(self.name, at).iter();
        let len = rest.take_while(|&&byte| byte.is_ascii() && !stops.contains(byte)).count();
        self.budget.spend_work(len).map(|()| at + len)
    }

    /// The next place where a token has a chance, up to the next separator.
    #[inline(always)]
    pub fn seek(&mut self, token: &Token, at: usize) -> Result<Option<usize>> {
        let rest = after(self.name, at);
        let (text, is_last) = match token {
            Token::Text(span) if self.is_bytewise => {
                (span.of(self.pattern), span.end as usize == self.pattern.len())
            }
            _ => {
                let next = self.skip(self.first_characters(token), at)?;
                return Ok((next < self.name.len()).then_some(next));
            }
        };
        // A last byte tells more than a first, which a whole alphabet may share.
        let Some((&first, &last)) = text.first().zip(text.last()) else { return Ok(None) };
        let lasts = after(rest, text.len() - 1);
        let len = if is_last && !self.rules.leading_dir {
            lasts.len().checked_sub(1)
        } else if self.syntax.nocase {
            let is_alike = |(a, b): (&u8, &u8)| (a | 0x20, b | 0x20) == (first | 0x20, last | 0x20);
            rest.iter().zip(lasts).position(is_alike)
        } else {
            find(lasts, last)
        };
        self.budget.spend_work(len.unwrap_or(rest.len()))?;
        let is_barred =
            |&len: &usize| self.rules.pathname && find(before(rest, len), b'/').is_some();
        Ok(len.filter(|len| !is_barred(len)).map(|len| at + len))
    }
}
