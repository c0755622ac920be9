//! Matching one name against one pattern without braces: a component of a glob, or `fnmatch`'s.
//!
//! [`matches`] reads the pattern as it goes. [`Matchers`] keeps its [tokens](token) for many names.
//! Either way they are run by [`wildcard`], or by [`groups`] if they have any.

mod bracket;
mod groups;
mod subject;
mod token;
mod wildcard;

pub(crate) use subject::Rules;
pub(crate) use token::is_plain;

use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::fs::Prefilter;
use crate::mem::{List, Span, after, before, find, has_prefix};
use crate::syntax::{Flaw, Syntax};
use crate::sys::Locale;
use crate::text::{Charset, Encoding};
use subject::Subject;
use token::{Lexer, Token};

/// Whether `name` matches. Only a long pattern with groups or an unclosed bracket needs the heap.
#[inline(always)]
pub(crate) fn matches(
    pattern: &[u8],
    name: &[u8],
    syntax: Syntax,
    rules: Rules,
    charset: Charset,
    budget: &mut Budget,
) -> Result<bool> {
    let charset = &charset.for_text(pattern).for_text(name);
    let mut lexer = Lexer::new(pattern, syntax, charset);
    let mut subject = Subject::new([pattern, name], syntax, rules, charset, budget);
    match syntax.groups && find(pattern, b'(').is_some() {
        true => match_groups(&mut lexer, &mut subject),
        false => wildcard::run(&mut lexer, &mut subject),
    }
}

#[inline(never)] // Other patterns should not pay for this frame.
fn match_groups(lexer: &mut Lexer, subject: &mut Subject) -> Result<bool> {
    let mut tokens = List::<Token, 24>::new();
    lexer.compile(&mut tokens, subject.budget)?;
    groups::run(&tokens, subject)
}

/// The first thing in `pattern` that is probably a mistake.
pub(crate) fn flaw(pattern: &[u8], flags: Flags, budget: &mut Budget) -> Result<Option<Flaw>> {
    let locale = Locale::current(flags);
    let charset = locale.charset().for_text(pattern);
    let mut lexer = Lexer::new(pattern, Syntax::of(flags), &charset);
    lexer.compile(&mut List::<Token, 24>::new(), budget).map(|_| lexer.flaw)
}

/// A compiled pattern. Its spans point into its [`Matchers`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Component {
    pub source: Span,
    /// The literal text that every match begins with and ends in. Of a literal, both are its name.
    pub head: Span,
    pub tail: Span,
    pub is_literal: bool,
    pub has_wildcard: bool,
    tokens: Span,
    strategy: Strategy,
    /// The source is invalid in the encoding.
    by_bytes: bool,
}

impl Component {
    /// If it is a star and then literal text, the length of that.
    pub fn suffix_len(&self) -> Option<usize> {
        (self.strategy == Strategy::Ends && self.head.is_empty()).then(|| self.tail.len())
    }

    /// The same text, for a `**`, which the matcher never sees.
    pub fn without_ends(self) -> Self {
        Self { source: self.source, ..Self::default() }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Strategy {
    /// It is its head, byte for byte.
    #[default]
    Exact,
    /// It is a star between its head and its tail.
    Ends,
    Wildcards,
    Groups,
}

/// Compiled patterns. They share two lists, so a million cost no more allocations than one.
#[derive(Default)]
pub(crate) struct Matchers {
    pub syntax: Syntax,
    /// Without one, a character is a byte and only ASCII has case, as in git's rules.
    pub locale: Option<Locale>,
    text: List<u8, 96>,
    tokens: List<Token, 6>,
}

impl Matchers {
    pub fn new(syntax: Syntax, locale: Option<Locale>) -> Self {
        Self { syntax, locale, ..Self::default() }
    }

    pub fn charset(&self) -> Charset<'_> {
        self.locale.as_ref().map_or(Charset::ASCII, Locale::charset)
    }

    pub fn footprint(&self) -> usize {
        self.text.footprint() + self.tokens.footprint()
    }

    pub fn text(&self, span: Span) -> &[u8] {
        span.of(&self.text)
    }

    /// A pattern that matches just `name`, byte for byte.
    pub fn add_exact(&mut self, name: &[u8]) -> Result<Component> {
        let source = self.text.append(name)?;
        Ok(Component { source, head: source, tail: source, is_literal: true, ..Default::default() })
    }

    pub fn add(&mut self, source: &[u8], budget: &mut Budget) -> Result<Component> {
        let (mut component, first) = (self.add_exact(source)?, self.tokens.len());
        let charset = self.locale.as_ref().map_or(Charset::ASCII, Locale::charset);
        let own_charset = charset.for_text(source);
        let has_group =
            Lexer::new(source, self.syntax, &own_charset).compile(&mut self.tokens, budget)?;
        let tokens = Span::to_end(first, &self.tokens).of(&self.tokens);
        let base = component.source.start;
        let text_of = |token: Option<&Token>| match token {
            Some(Token::Text(span)) => Span { start: base + span.start, end: base + span.end },
            _ => Span::default(),
        };
        component.by_bytes = own_charset.encoding != charset.encoding;
        component.is_literal = tokens.iter().all(|token| matches!(token, Token::Text(_)));
        component.has_wildcard =
            !tokens.iter().all(|token| matches!(token, Token::Text(_) | Token::Never));
        component.head = text_of(tokens.first());
        // The last token of an arm ends only some matches.
        component.tail = text_of(tokens.last().filter(|_| !has_group));
        // Equal bytes at the end could be the inside of a character.
        let is_bytewise = !self.syntax.nocase && charset.encoding != Encoding::Legacy;
        component.strategy = match tokens {
            _ if has_group => Strategy::Groups,
            _ if component.is_literal && !(self.syntax.nocase && has_case(source)) => {
                Strategy::Exact
            }
            [Token::Star]
            | [Token::Text(_), Token::Star]
            | [Token::Star, Token::Text(_)]
            | [Token::Text(_), Token::Star, Token::Text(_)]
                if is_bytewise =>
            {
                Strategy::Ends
            }
            _ => Strategy::Wildcards,
        };
        if component.is_literal && tokens.len() > 1 {
            for token in tokens {
                let Token::Text(span) = token else { continue };
                self.text.extend(span.of(source))?;
            }
            component.head = Span::to_end(component.source.end as usize, &self.text);
            component.tail = component.head;
        } else if !component.is_literal
            && charset.encoding == Encoding::Legacy
            && !source.is_ascii()
        {
            // Read by bytes, for an invalid name, it may have other tokens.
            (component.head, component.tail) = Default::default();
        }
        if matches!(component.strategy, Strategy::Exact | Strategy::Ends) {
            self.tokens.truncate(first);
        }
        Ok(Component { tokens: Span::to_end(first, &self.tokens), ..component })
    }

    /// Its tokens, if every match has their text byte for byte, or in another case.
    fn sure_tokens(&self, component: &Component) -> &[Token] {
        let source = self.text(component.source);
        let is_sure = component.strategy == Strategy::Wildcards && source.is_ascii();
        if is_sure { component.tokens.of(&self.tokens) } else { &[] }
    }

    pub fn prefilter(&self, component: &Component) -> Prefilter {
        let (head, source) = (self.text(component.head), self.text(component.source));
        match self.sure_tokens(component) {
            _ if self.syntax.nocase => Prefilter::ALL,
            [.., Token::Text(text), Token::Bracket(last)] if last.is_list(source) => {
                let (stem, list) = (Prefilter::new(head, text.of(source)), last.text.of(source));
                let each = before(list, list.len() - 1).iter().map(|&member| stem.then(member));
                each.fold(Prefilter::NONE, Prefilter::union)
            }
            _ => Prefilter::new(head, self.text(component.tail)),
        }
    }

    /// Whether it may match a leading dot that its wildcards cannot.
    pub fn may_take_hidden(&self, component: &Component) -> bool {
        component.strategy == Strategy::Groups
            || matches!(self.text(component.source), [b'.' | b'\\', ..])
    }

    /// The longest literal text that every match has somewhere.
    pub fn inner(&self, component: &Component) -> &[u8] {
        let texts = self.sure_tokens(component).iter().map(|token| match token {
            Token::Text(span) => span.of(self.text(component.source)),
            _ => b"",
        });
        texts.max_by_key(|text| text.len()).unwrap_or_default()
    }

    /// Whether `name` matches. Unless `dots` is set, only a literal dot matches a leading one.
    #[inline(always)]
    pub fn matches(
        &self,
        component: &Component,
        name: &[u8],
        dots: bool,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (head, tail) = (self.text(component.head), self.text(component.tail));
        let has_ends = || {
            let back = after(name, name.len().saturating_sub(tail.len()));
            has_prefix(back, tail) && has_prefix(name, head)
        };
        match component.strategy {
            Strategy::Exact => Ok(name.len() == head.len() && has_prefix(name, head)),
            Strategy::Ends => {
                let is_hidden = !dots && head.is_empty() && name.starts_with(b".");
                Ok(name.len() >= head.len() + tail.len() && has_ends() && !is_hidden)
            }
            _ if !self.syntax.nocase && !has_ends() => Ok(false),
            _ => self.run(component, name, dots, budget),
        }
    }

    #[inline(never)]
    fn run(
        &self,
        component: &Component,
        name: &[u8],
        dots: bool,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (pattern, syntax) = (self.text(component.source), self.syntax);
        let (rules, mut charset) = (Rules { period: !dots, ..Rules::default() }, self.charset());
        if component.by_bytes {
            charset.encoding = Encoding::Bytes;
        } else if !charset.is_valid(name) {
            // The tokens are those of characters.
            budget.spend_work(pattern.len().saturating_mul(80))?;
            return matches(pattern, name, syntax, rules, charset, budget);
        }
        let mut tokens = component.tokens.of(&self.tokens);
        let mut subject = Subject::new([pattern, name], syntax, rules, &charset, budget);
        match component.strategy {
            Strategy::Groups => groups::run(tokens, &mut subject),
            _ => wildcard::run(&mut tokens, &mut subject),
        }
    }
}

/// Whether ignoring case could make a difference to `text`.
pub(crate) fn has_case(text: &[u8]) -> bool {
    text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

#[cfg(test)]
mod tests;
