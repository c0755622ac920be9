//! From the text of a component to a literal or a matcher.

use super::bracket::Parser;
use super::lex::{Lexeme, lex};
use super::{Matcher, MatcherId, Matchers, Program, Shape, Token, append_lowercase};
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::EXTENDED;
use crate::host::{Charset, Encoding, MULTIBYTE, Unit};
use crate::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(crate) enum Component {
    /// The one name that the component stands for.
    Literal(Span),
    Wild(MatcherId),
    /// It ends in a lone backslash and has no wildcard.
    Unmatchable(MatcherId),
}

/// A group whose `)` is still to come.
struct Group {
    operator: u8,
    start: usize,
    /// The token before the present option, which the next bar turns into a fork.
    option: usize,
    /// Where the group's part of the list of unresolved jumps begins.
    exits: usize,
}

impl Matchers {
    pub fn add(&mut self, text: &[u8], charset: &dyn Charset) -> Result<Component> {
        let is_special = |byte: &u8| matches!(byte, b'*' | b'?' | b'[' | b'\\' | b'(');
        let Some(first) = text.iter().position(is_special) else {
            return self.add_literal(text).map(Component::Literal);
        };
        if EXTENDED
            && text[first] == b'*'
            && !text[first + 1..].iter().any(is_special)
            && !self.syntax.nocase
            && charset.encoding() != Encoding::Legacy
        {
            return self.add_one_star(text, first).map(Component::Wild);
        }
        let mut parser = Parser::new(text, self.syntax, charset.unit_of(text), charset);
        let lexemes = lex(&mut parser, self.syntax)?;
        let is_wild =
            |lexeme: &Lexeme| !matches!(lexeme, Lexeme::Text(_) | Lexeme::Bar | Lexeme::Never);
        if lexemes.iter().any(is_wild) {
            return self.add_lexed(&parser, &lexemes).map(Component::Wild);
        }
        if lexemes.iter().any(|lexeme| matches!(lexeme, Lexeme::Never)) {
            return self.add_lexed(&parser, &lexemes).map(Component::Unmatchable);
        }
        let start = self.text.len();
        for lexeme in lexemes {
            self.text.try_extend(if let Lexeme::Text(span) = lexeme {
                span.of(text)
            } else {
                b"|"
            })?;
        }
        Ok(Component::Literal(Span::rest(start, &self.text)))
    }

    /// A shortcut for the commonest component. Its answer is the same by bytes and by characters.
    fn add_one_star(&mut self, text: &[u8], star: usize) -> Result<MatcherId> {
        let whole = self.add_literal(text)?;
        let head = Span { end: whole.start + star as u32, ..whole };
        let tail = Span { start: head.end + 1, ..whole };
        self.push(Matcher::Bytes(Program {
            head,
            middle: Span::default(),
            tail,
            shape: Shape::Ends,
        }))
    }

    fn push(&mut self, matcher: Matcher) -> Result<MatcherId> {
        self.matchers.try_push(matcher)?;
        Ok(MatcherId(self.matchers.len() as u32 - 1))
    }

    /// Compiles `text` as a matcher even if it is a literal.
    pub fn add_matcher(&mut self, text: &[u8], charset: &dyn Charset) -> Result<MatcherId> {
        let mut parser = Parser::new(text, self.syntax, charset.unit_of(text), charset);
        let lexemes = lex(&mut parser, self.syntax)?;
        self.add_lexed(&parser, &lexemes)
    }

    fn add_lexed(&mut self, parser: &Parser<'_>, lexemes: &[Lexeme]) -> Result<MatcherId> {
        let program = self.emit(parser, lexemes)?;
        let matcher = if !MULTIBYTE || parser.unit == Unit::Byte {
            Matcher::Bytes(program)
        } else if parser.text.iter().all(u8::is_ascii) {
            Matcher::Either(program)
        } else {
            let mut parser = Parser::new(parser.text, self.syntax, Unit::Byte, parser.charset);
            let lexemes = lex(&mut parser, self.syntax)?;
            Matcher::Both { characters: program, bytes: self.emit(&parser, &lexemes)? }
        };
        self.push(matcher)
    }

    /// Groups become the forks and jumps of a Thompson automaton:
    ///
    /// ```text
    /// @(a|b)   body = Fork L, a, Jump E, L: b, E:
    /// ?(…)     Fork E, body, E:             *(…)   S: Fork E, body, Jump S, E:
    /// +(…)     S: body, Fork S              !(…)   Not E, body, Accept, E:
    /// ```
    #[inline(never)]
    fn emit(&mut self, parser: &Parser<'_>, lexemes: &[Lexeme]) -> Result<Program> {
        let base = self.tokens.len();
        let mut open: Vec<Group> = Vec::new();
        let mut exits = Vec::new();
        let mut has_groups = false;
        let mut previous = Lexeme::Close;
        for &lexeme in lexemes {
            let here = self.tokens.len();
            let skip = |at: usize| Token::Jump((at + 1 - base) as u32);
            match (lexeme, open.last_mut()) {
                (Lexeme::Text(span), _) => {
                    self.emit_text(span.of(parser.text), previous, parser)?
                }
                (Lexeme::Star, _) if matches!(previous, Lexeme::Star) => {}
                (Lexeme::Star, _) => self.tokens.try_push(Token::Star)?,
                (Lexeme::Any, _) => self.tokens.try_push(Token::Any)?,
                (Lexeme::Bracket(at), _) => {
                    let index = self.brackets.add(parser, at as usize)?;
                    self.tokens.try_push(Token::Bracket(index))?;
                }
                (Lexeme::Open(operator), _) if EXTENDED => {
                    has_groups = true;
                    self.tokens.try_extend(&[skip(here), skip(here + 1)])?;
                    open.try_push(Group {
                        operator,
                        start: here,
                        option: here + 1,
                        exits: exits.len(),
                    })?;
                }
                (Lexeme::Bar, None) if EXTENDED => self.emit_text(b"|", previous, parser)?,
                (Lexeme::Bar, Some(group)) if EXTENDED => {
                    exits.try_push(here)?;
                    self.tokens.try_extend(&[skip(here), skip(here + 1)])?;
                    self.tokens[group.option] = Token::Fork((here + 1 - base) as u32);
                    group.option = here + 1;
                }
                (Lexeme::Close, Some(group)) if EXTENDED => {
                    self.close_group(group, &exits[group.exits..], base)?;
                    exits.truncate(group.exits);
                    open.pop();
                }
                _ => self.tokens.try_push(Token::Never)?,
            }
            previous = lexeme;
        }
        Ok(self.finish(base, has_groups, parser))
    }

    fn emit_text(&mut self, text: &[u8], previous: Lexeme, parser: &Parser<'_>) -> Result<()> {
        let start = self.text.len();
        if EXTENDED && self.syntax.nocase {
            append_lowercase(text, parser.unit, parser.charset, &mut self.text)?;
        } else {
            self.text.try_extend(text)?;
        }
        let span = Span::rest(start, &self.text);
        match (previous, self.tokens.last_mut()) {
            (Lexeme::Text(_), Some(Token::Text(run))) => run.end = span.end,
            _ if span.is_empty() => {}
            _ => self.tokens.try_push(Token::Text(span))?,
        }
        Ok(())
    }

    fn close_group(&mut self, group: &Group, exits: &[usize], base: usize) -> Result<()> {
        let start = (group.start - base) as u32;
        let body_end = (self.tokens.len() - base) as u32;
        for &exit in exits {
            self.tokens[exit] = Token::Jump(body_end);
        }
        let (before, after) = match group.operator {
            b'?' => (Token::Fork(body_end), None),
            b'*' => (Token::Fork(body_end + 1), Some(Token::Jump(start))),
            b'+' => (Token::Jump(start + 1), Some(Token::Fork(start))),
            b'!' => (Token::Not(body_end + 1), Some(Token::Accept)),
            _ => (Token::Jump(start + 1), None),
        };
        self.tokens[group.start] = before;
        self.tokens.try_extend(after.as_slice())
    }

    fn finish(&self, base: usize, has_groups: bool, parser: &Parser<'_>) -> Program {
        let none = Span::default();
        let middle = Span::rest(base, &self.tokens);
        let mut program = Program { head: none, middle, tail: none, shape: Shape::Groups };
        if has_groups {
            return program;
        }
        if let [Token::Text(head), ..] = program.middle.of(&self.tokens) {
            program.head = *head;
            program.middle.start += 1;
        }
        // In a legacy encoding, equal bytes at the end could be the inside of a character.
        if let [.., Token::Text(tail)] = program.middle.of(&self.tokens)
            && parser.charset.encoding() != Encoding::Legacy
        {
            program.tail = *tail;
            program.middle.end -= 1;
        }
        let only_star = matches!(program.middle.of(&self.tokens), [Token::Star]);
        program.shape = if only_star { Shape::Ends } else { Shape::Wildcards };
        program
    }
}
