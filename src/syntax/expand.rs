//! From patterns to their alternatives: words, braces, the tilde and the cut into parts.

use super::braces::{Braces, Size};
use super::groups::is_operator;
use super::parts::{self, Part, Parts};
use super::tilde::{Homes, Tilde};
use super::{Origins, TextVisitor, words};
use crate::config::{Budget, Flags, cost};
use crate::error::{Fatal, Limit, Result};
use crate::mem::{List, after, before};
use crate::text::{Charset, Ctype, Reader};

pub(crate) const MAX_PATTERN_BYTES: usize = 4 << 20;
const MAX_ALTERNATIVES: usize = 1 << 20;
const MAX_EXPANDED_BYTES: usize = 256 << 20;

/// One pattern after expansion, or one rule of an ignore file.
#[derive(Clone, Copy)]
pub(crate) struct Alternative<'a> {
    pub text: &'a [u8],
    pub parts: &'a [Part],
    pub ends_in_slash: bool,
    /// The path is to be returned whether or not it exists. See [`BareTilde::Unchecked`].
    pub is_unchecked: bool,
    /// The rule begins with `!`, and so lets paths back in.
    pub is_negated: bool,
}

/// What expansion yields.
pub(crate) enum Item<'a> {
    Alternative {
        alternative: Alternative<'a>,
        /// The way from the alternative back to its word, and from the word back to its pattern.
        in_word: &'a Origins,
        in_pattern: &'a Origins,
    },
    /// Under NOCHECK or NOMAGIC, the text to return, if there is any, should none of the
    /// alternatives since the previous such item match.
    Fallback(Option<&'a [u8]>),
    /// The offset in the pattern of a `{` that is never closed.
    UnclosedBrace(usize),
}

/// How to treat a `~` or `~user` that has nothing after it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BareTilde {
    /// `glob` returns the home, or an unknown user's word as it is, with no check that it exists.
    Unchecked,
    /// Everywhere else the path has to exist, and an unknown user's tilde is an ordinary character.
    Checked,
}

/// Takes the index of a pattern, and an item that the pattern has expanded to.
type Sink<'a> = dyn FnMut(u32, Item, &mut Budget) -> Result<()> + 'a;

/// Expands patterns, and passes the items to a sink.
pub(crate) struct Expander<'a> {
    flags: Flags,
    bare_tilde: BareTilde,
    ctype: &'a dyn Ctype,
    budget: &'a mut Budget,
    sink: &'a mut Sink<'a>,
    homes: Homes,
    parts: Parts,
    /// What all words so far expand to.
    total: Size,
    /// How many more bytes the alternatives may have. Home directories add to the `total`.
    bytes_left: usize,
    /// The index of the pattern being expanded. After a failure, that pattern is at fault.
    pub pattern_index: usize,
}

impl<'a> Expander<'a> {
    #[inline(always)]
    pub fn new(
        flags: Flags,
        bare_tilde: BareTilde,
        ctype: &'a dyn Ctype,
        budget: &'a mut Budget,
        sink: &'a mut Sink<'a>,
    ) -> Self {
        Self {
            flags,
            bare_tilde,
            ctype,
            bytes_left: budget.bound(Limit::ExpandedBytes, MAX_EXPANDED_BYTES),
            budget,
            sink,
            homes: Homes::default(),
            parts: Parts::new(),
            total: Size::default(),
            pattern_index: 0,
        }
    }

    /// Passes on every alternative, in order. Input past a limit is refused before anything is
    /// expanded or looked up.
    #[inline]
    pub fn expand(&mut self, patterns: &[&[u8]]) -> Result<()> {
        let charset = &Charset::new(self.ctype);
        let mut braces = Braces::default();
        // A single word is checked when it is compiled, which is early enough.
        if patterns.len() > 1 || self.flags.has(Flags::WORDS) {
            self.for_each_word(patterns, charset, |this, word, _| {
                this.compile_word(word, charset, &mut braces)
            })?;
            self.total = Size::default();
        }
        self.for_each_word(patterns, charset, |this, word, in_pattern| {
            this.compile_word(word, charset, &mut braces)?;
            this.expand_word(word, charset, &braces, in_pattern)
        })
    }

    fn for_each_word(
        &mut self,
        patterns: &[&[u8]],
        charset: &Charset,
        mut visit: impl FnMut(&mut Self, &[u8], &Origins) -> Result<()>,
    ) -> Result<()> {
        for (index, &pattern) in patterns.iter().enumerate() {
            self.pattern_index = index;
            self.budget.check(Limit::PatternBytes, pattern.len(), MAX_PATTERN_BYTES)?;
            if self.flags.has(Flags::WORDS) {
                words::split(pattern, charset, &mut |word, origins| visit(self, word, origins))?;
            } else {
                visit(self, pattern, &Origins::default())?;
            }
        }
        Ok(())
    }

    /// Compiles the braces of a word, and checks that the words so far stay within the limits.
    fn compile_word(&mut self, word: &[u8], charset: &Charset, braces: &mut Braces) -> Result<()> {
        self.budget.spend_work(reading_cost(word, charset))?;
        let reader = Reader::new(word, self.flags.escapes(), charset);
        self.total = self.total.plus(braces.compile(reader, self.flags, self.budget)?);
        check_size(self.total, self.budget)
    }

    fn expand_word(
        &mut self,
        word: &[u8],
        charset: &Charset,
        braces: &Braces,
        in_pattern: &Origins,
    ) -> Result<()> {
        if let Some(at) = braces.first_unclosed.filter(|_| cfg!(engine)) {
            self.emit(Item::UnclosedBrace(in_pattern.source_of(at)))?;
        }
        // csh has a fallback for each alternative, and glibc has one for the whole word.
        let is_csh = self.flags.has(Flags::CSHRULES);
        let visit: &mut TextVisitor = &mut |text, in_word| {
            self.emit_alternative(text, charset, in_word, in_pattern)?;
            if self.flags.has(Flags::CSHRULES) {
                self.emit_fallback(text, charset)?;
            }
            Ok(())
        };
        braces.expand(word, visit)?;
        if is_csh { Ok(()) } else { self.emit_fallback(word, charset) }
    }

    fn emit(&mut self, item: Item) -> Result<()> {
        (self.sink)(self.pattern_index as u32, item, self.budget)
    }

    fn emit_alternative(
        &mut self,
        text: &[u8],
        charset: &Charset,
        in_word: &Origins,
        in_pattern: &Origins,
    ) -> Result<()> {
        let allows_unchecked = self.bare_tilde == BareTilde::Unchecked;
        let mut text = text;
        let mut verbatim_len = 0;
        let mut is_unchecked = false;
        match self.homes.expand(text, self.flags, charset)? {
            Tilde::Refused => return Ok(()),
            Tilde::Expanded { text: expanded, home_len, is_bare } => {
                text = expanded;
                verbatim_len = home_len;
                is_unchecked = is_bare && allows_unchecked;
            }
            Tilde::UnknownUser { is_bare: true } if allows_unchecked => {
                verbatim_len = text.len();
                is_unchecked = true;
            }
            Tilde::UnknownUser { .. } | Tilde::Absent => {}
        }
        let bytes_left = self.bytes_left.checked_sub(text.len());
        self.bytes_left = bytes_left.ok_or(Fatal::Exceeded(Limit::ExpandedBytes))?;
        self.budget.spend_work(reading_cost(text, charset))?;
        let parts = &mut self.parts;
        let ends_in_slash =
            parts::split(text, verbatim_len, self.flags, charset, parts, self.budget)?;
        let alternative =
            Alternative { text, parts, ends_in_slash, is_unchecked, is_negated: false };
        let item = Item::Alternative { alternative, in_word, in_pattern };
        (self.sink)(self.pattern_index as u32, item, self.budget)
    }

    /// Works out what NOCHECK or NOMAGIC returns if `word` matches nothing.
    fn emit_fallback(&mut self, word: &[u8], charset: &Charset) -> Result<()> {
        let flags = self.flags;
        if !flags.has(Flags::NOCHECK | Flags::NOMAGIC) {
            return Ok(());
        }
        let is_nocheck = flags.has(Flags::NOCHECK);
        if !is_nocheck && (word.is_empty() || is_magic(word, flags, charset)) {
            return self.emit(Item::Fallback(None));
        }
        let unescaped;
        let fallback: Option<&[u8]> = match self.homes.expand(word, flags, charset)? {
            Tilde::Refused => None,
            tilde if flags.has(Flags::CSHRULES) => {
                unescaped = match tilde {
                    Tilde::Expanded { text, home_len, .. } => {
                        unescape(text, home_len, flags, charset)?
                    }
                    _ => unescape(word, 0, flags, charset)?,
                };
                Some(&unescaped)
            }
            Tilde::Expanded { .. } if !is_nocheck => None,
            _ => Some(word),
        };
        self.emit(Item::Fallback(fallback))
    }
}

/// Expands only the braces of one word, and visits the text of each alternative.
#[inline(always)]
pub(crate) fn for_each_alternative(
    word: &[u8],
    flags: Flags,
    ctype: &dyn Ctype,
    visit: &mut TextVisitor,
) -> Result<()> {
    let budget = &Budget::default();
    let mut braces = Braces::default();
    let size =
        braces.compile(Reader::new(word, flags.escapes(), &Charset::new(ctype)), flags, budget)?;
    check_size(size, budget)?;
    braces.expand(word, visit)
}

/// The steps that a word or an alternative takes on its way through the layers of syntax.
fn reading_cost(text: &[u8], charset: &Charset) -> usize {
    let is_decoded = cfg!(engine) && !text.is_ascii() && charset.is_legacy();
    text.len().saturating_mul(if is_decoded {
        cost::LEGACY_PATTERN_BYTE
    } else {
        cost::PATTERN_BYTE
    })
}

fn check_size(size: Size, budget: &Budget) -> Result<()> {
    budget.check(Limit::Alternatives, size.alternatives, MAX_ALTERNATIVES)?;
    budget.check(Limit::ExpandedBytes, size.bytes, MAX_EXPANDED_BYTES)
}

/// `text` without the backslashes that follow its first `home_len` bytes.
fn unescape(text: &[u8], home_len: usize, flags: Flags, charset: &Charset) -> Result<List<u8>> {
    let mut unescaped = List::of(before(text, home_len))?;
    let pattern = after(text, home_len);
    for symbol in Reader::new(pattern, flags.escapes(), charset) {
        unescaped.extend(symbol.character.of(pattern))?;
    }
    Ok(unescaped)
}

/// Whether NOMAGIC takes `word` to have a wildcard. It counts more than the matcher does: any `[`,
/// and except under CSHRULES, any backslash.
fn is_magic(word: &[u8], flags: Flags, charset: &Charset) -> bool {
    let mut previous = 0;
    for symbol in Reader::new(word, flags.escapes(), charset) {
        let is_magic = match symbol.syntax {
            b'*' | b'?' | b'[' => true,
            b'(' => flags.has(Flags::EXTGLOB) && is_operator(previous),
            byte if byte == b'\\' || symbol.is_escaped => {
                flags.escapes() && !flags.has(Flags::CSHRULES)
            }
            _ => false,
        };
        if is_magic {
            return true;
        }
        previous = symbol.syntax;
    }
    false
}
