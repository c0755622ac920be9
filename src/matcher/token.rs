//! From the text of a pattern to its tokens.

use super::bracket::Bracket;
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::mem::{List, Span, after};
use crate::syntax::{Brackets, Flaw, Syntax, SyntaxCause};
use crate::text::{Charset, Encoding, Reader};

/// Spans count from the start of the pattern, and targets from its first token.
#[derive(Clone, Copy)]
pub(super) enum Token {
    /// Literal characters, with no backslash among them.
    Text(Span),
    Any,
    Star,
    Bracket(Bracket),
    Never,
    /// Try both the next token and the target.
    Fork(u32),
    Jump(u32),
    /// Any text that the tokens up to the matching `Accept` reject. The target follows that.
    Not(u32),
    Accept,
}

/// Tokens that are compiled, or are read from the text as they are needed.
pub(super) trait Tokens {
    /// The token at a place, of which zero is the first, and the place of the next one.
    fn get(&mut self, place: usize) -> Option<(Token, usize)>;
}

impl Tokens for &[Token] {
    fn get(&mut self, place: usize) -> Option<(Token, usize)> {
        Some((*<[Token]>::get(self, place)?, place + 1))
    }
}

/// Reads the tokens of a pattern. What makes a group comes as text, a character at a time.
pub(super) struct Lexer<'a> {
    text: &'a [u8],
    syntax: Syntax,
    charset: &'a Charset<'a>,
    brackets: Brackets,
    /// The first thing so far that is probably a mistake.
    pub flaw: Option<Flaw>,
}

/// What a byte can mean in a pattern.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Meaning {
    /// ASCII that stands for itself wherever it is.
    Plain,
    Other,
    InGroups,
    Wildcard,
}

#[expect(clippy::indexing_slicing, reason = "the table has an entry for each byte")]
fn meaning(byte: u8) -> Meaning {
    const MEANINGS: [Meaning; 256] = {
        let (mut meanings, mut byte) = ([Meaning::Other; 256], 1);
        while byte < 128 {
            meanings[byte] = match byte as u8 {
                b'*' | b'?' | b'[' | b'\\' => Meaning::Wildcard,
                b'+' | b'@' | b'!' | b'(' | b'|' | b')' => Meaning::InGroups,
                b']' | b'{' => Meaning::Other,
                _ => Meaning::Plain,
            };
            byte += 1;
        }
        meanings
    };
    MEANINGS[usize::from(byte)]
}

pub(crate) fn is_plain(byte: u8) -> bool {
    meaning(byte) == Meaning::Plain
}

/// Whether a byte is other than literal text, or may be if there are `groups`.
fn is_special(byte: u8, groups: bool) -> bool {
    meaning(byte) >= if groups { Meaning::InGroups } else { Meaning::Wildcard }
}

impl Tokens for Lexer<'_> {
    #[inline(always)]
    fn get(&mut self, at: usize) -> Option<(Token, usize)> {
        let text = |start, end| (Token::Text(Span::new(start, end)), end);
        Some(match *self.text.get(at)? {
            b'*' => (Token::Star, at + 1),
            b'?' => (Token::Any, at + 1),
            b'[' => self.bracket(at).unwrap_or(text(at, at + 1)),
            b'\\' if self.syntax.escapes && at + 1 == self.text.len() => {
                self.note(at, SyntaxCause::FinalBackslash);
                (Token::Never, at + 1)
            }
            b'\\' if self.syntax.escapes => text(at + 1, self.end_of_text(at + 1)),
            byte if is_special(byte, self.syntax.groups) => text(at, at + 1),
            _ => text(at, self.end_of_text(at)),
        })
    }
}

/// A `(` whose `)` is still to come.
#[derive(Clone, Copy)]
struct Paren {
    /// Where it begins in the text, with its operator if it opens a group.
    at: usize,
    operator: Option<u8>,
    /// Its first token, and that before the present arm, which the next bar turns into a fork. The
    /// jump that ends an arm leads to the next such jump, or to the end.
    start: u32,
    arm: u32,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], syntax: Syntax, charset: &'a Charset<'a>) -> Self {
        Self { text, syntax, charset, brackets: Brackets::default(), flaw: None }
    }

    fn note(&mut self, at: usize, cause: SyntaxCause) {
        self.flaw = self.flaw.into_iter().chain([Flaw { at, cause }]).min();
    }

    /// Where the literal text ends whose first character, which may be any, is at `at`.
    #[inline(always)]
    fn end_of_text(&self, at: usize) -> usize {
        let (rest, groups) = (after(self.text, at + 1), self.syntax.groups);
        match self.charset.encoding {
            // Only its width tells where the next character begins.
            Encoding::Legacy => at + self.charset.width(after(self.text, at)),
            _ => at + 1 + rest.iter().take_while(|&&byte| !is_special(byte, groups)).count(),
        }
    }

    /// In an ignore file, a bracket with a flaw matches nothing.
    #[inline(never)]
    fn bracket(&mut self, open: usize) -> Option<(Token, usize)> {
        let reader =
            Reader { at: open + 1, ..Reader::new(self.text, self.syntax.escapes, self.charset) };
        let mut unknown_class = None;
        let bracket = Bracket::read(reader, self.syntax, &mut self.brackets, &mut unknown_class);
        let token = bracket.map(|bracket| (Token::Bracket(bracket), bracket.text.end as usize));
        match (token, unknown_class) {
            (None, _) => self.note(open, SyntaxCause::UnclosedBracket),
            (_, Some(at)) => self.note(at, SyntaxCause::UnknownClass),
            _ => return token,
        }
        if self.syntax.is_git { Some((Token::Never, self.text.len())) } else { token }
    }

    /// Appends all the tokens, and tells whether they have a group.
    pub fn compile<const N: usize>(
        &mut self,
        tokens: &mut List<Token, N>,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (base, mut open) = (tokens.len(), List::new());
        let has_group = self.emit(&[], &mut open, tokens, budget)?;
        let Some(unclosed) = open.iter().find(|paren| paren.operator.is_some()) else {
            return Ok(has_group);
        };
        self.note(unclosed.at, SyntaxCause::UnclosedGroup);
        tokens.truncate(base);
        self.emit(&open, &mut List::new(), tokens, budget)
    }

    /// Groups become the forks and jumps of a Thompson automaton. The `unclosed` ones are literal.
    ///
    /// ```text
    /// @(a|b)   body = Fork L, a, Jump E, L: b, E:
    /// ?(…)     Fork E, body, E:             *(…)   S: Fork E, body, Jump S, E:
    /// +(…)     S: body, Fork S              !(…)   Not E, body, Accept, E:
    /// ```
    fn emit<const N: usize>(
        &mut self,
        mut unclosed: &[Paren],
        open: &mut List<Paren, 4>,
        tokens: &mut List<Token, N>,
        budget: &mut Budget,
    ) -> Result<bool> {
        let (base, mut at, mut has_group) = (tokens.next_index(), 0, false);
        while let Some((token, next)) = self.get(at) {
            budget.spend_work(if let Token::Bracket(_) = token { 80 * (next - at) } else { 20 })?;
            budget.check_memory(2 * (tokens.footprint() + open.footprint()))?;
            let here = tokens.next_index() - base;
            let paren = Paren { at, operator: None, start: here, arm: here + 1 };
            let rest = if self.syntax.groups { after(self.text, at) } else { b"" };
            let group = open.last_mut().filter(|paren| paren.operator.is_some());
            match (rest, group) {
                ([b'*', b'(', ..], _) if self.syntax.refuses_star_group => {
                    return Err(Fatal::Ambiguous);
                }
                _ if unclosed.first().is_some_and(|paren| paren.at == at) => {
                    unclosed = after(unclosed, 1);
                    tokens.push(token)?;
                }
                (&[operator @ (b'?' | b'*' | b'+' | b'@' | b'!'), b'(', ..], _) => {
                    open.push(Paren { operator: Some(operator), ..paren })?;
                    tokens.extend(&[Token::Jump(here + 1), Token::Jump(here + 2)])?;
                    (at, has_group) = (at + 2, true);
                    continue;
                }
                (&[end @ (b'|' | b')'), ..], Some(group)) => {
                    if group.arm > group.start + 1 {
                        *tokens.at_mut(base + group.arm - 1)? = Token::Jump(here);
                    }
                    if end == b'|' {
                        *tokens.at_mut(base + group.arm)? = Token::Fork(here + 1);
                        tokens.extend(&[Token::Jump(here + 1), Token::Jump(here + 2)])?;
                        group.arm = here + 1;
                    } else {
                        let (opening, closing) = group.ends(here);
                        *tokens.at_mut(base + group.start)? = opening;
                        tokens.extend(closing.as_slice())?;
                        open.pop();
                    }
                }
                _ => {
                    match rest {
                        [b'(', ..] if !open.is_empty() => open.push(paren)?,
                        [b')', ..] => drop(open.pop()),
                        _ => {}
                    }
                    tokens.push(token)?;
                }
            }
            at = next;
        }
        Ok(has_group)
    }
}

impl Paren {
    /// The tokens that open and close a group whose arms end before the token `end`.
    fn ends(&self, end: u32) -> (Token, Option<Token>) {
        match self.operator {
            Some(b'?') => (Token::Fork(end), None),
            Some(b'*') => (Token::Fork(end + 1), Some(Token::Jump(self.start))),
            Some(b'+') => (Token::Jump(self.start + 1), Some(Token::Fork(self.start))),
            Some(b'!') => (Token::Not(end + 1), Some(Token::Accept)),
            _ => (Token::Jump(self.start + 1), None),
        }
    }
}
