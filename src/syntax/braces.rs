//! Brace expansion, without recursion and in time linear in its output.
//!
//! A word is compiled to a program. Each way through the program spells one alternative:
//!
//! ```text
//! x{a,b}y    0 Text x   1 Fork 4   2 Text a   3 Jump 6   4 Jump 5   5 Text b   6 Text y
//! ```
//!
//! All jumps go forward, so one backward pass counts the alternatives without spelling them. That
//! is how a word with too many is refused at once.

use super::range::Range;
use super::{Origins, TextVisitor};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::mem::{List, Span, after, find};
use crate::text::{Reader, Symbol};

#[derive(Clone, Copy)]
enum Op {
    /// Append this part of the word.
    Text(Span),
    /// Go on to the end, and afterwards come back and go on from the target instead.
    Fork(u32),
    Jump(u32),
    /// Append each value of the range with this index in turn.
    Range(u32),
    /// A `{}`, which csh keeps only if it is all that is left of the word.
    EmptyPair,
}

/// How much a word expands to. Both figures saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub alternatives: usize,
    pub bytes: usize,
}

impl Size {
    pub fn plus(self, other: Self) -> Self {
        Self {
            alternatives: self.alternatives.saturating_add(other.alternatives),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }

    /// The size when each of `choices` texts of `width` bytes is put before each alternative.
    fn with_prefixes(self, choices: usize, width: usize) -> Self {
        let bytes = self.bytes.saturating_add(self.alternatives.saturating_mul(width));
        Self {
            alternatives: self.alternatives.saturating_mul(choices),
            bytes: bytes.saturating_mul(choices),
        }
    }
}

/// A `{` whose `}` is still to come.
#[derive(Clone, Copy)]
struct OpenBrace {
    brace: Span,
    /// The op before the present choice. A comma turns it into a fork to the next choice.
    choice: u32,
    /// The jump that ends the previous choice. It will lead to the next such jump, or to the end.
    exit: Option<u32>,
}

type OpenBraces = List<OpenBrace, 4>;

/// A way through the program that is still to be taken.
#[derive(Clone, Copy, Default)]
struct Resumption {
    op: u32,
    /// If the op is a range, the index of its next value.
    value: usize,
    /// How much of the alternative has been spelled at that op.
    text_len: usize,
}

/// The program of one word. It is empty if the word has no braces.
#[derive(Default)]
pub(super) struct Braces {
    ops: List<Op, 24>,
    ranges: List<Range>,
    /// The offset of the word's first `{` that is never closed.
    pub first_unclosed: Option<usize>,
}

impl Braces {
    /// Compiles the word that `reader` is at the start of, and returns how much it expands to.
    pub fn compile(&mut self, reader: Reader, flags: Flags, budget: &Budget) -> Result<Size> {
        self.ops.clear();
        self.first_unclosed = None;
        if !flags.has(Flags::BRACE) || find(reader.text, b'{').is_none() {
            return Ok(Size { alternatives: 1, bytes: reader.text.len() });
        }
        let unclosed = self.emit(reader, flags, &[], budget)?;
        if let Some(first) = unclosed.first() {
            self.first_unclosed = Some(first.brace.start as usize);
            self.emit(reader, flags, &unclosed, budget)?;
        }
        self.measure()
    }

    /// Writes the program, and returns the braces that prove unclosed. Those that are already known
    /// to be `unclosed` are taken for text.
    fn emit(
        &mut self,
        mut reader: Reader,
        flags: Flags,
        mut unclosed: &[OpenBrace],
        budget: &Budget,
    ) -> Result<OpenBraces> {
        const BYTES_PER_OP: usize = size_of::<OpenBrace>() + size_of::<Op>() + size_of::<Size>();

        let mut open = OpenBraces::new();
        let mut text_start = 0;
        self.ops.clear();
        self.ranges.clear();
        while let Some(symbol) = reader.find_syntax(|byte| matches!(byte, b'{' | b',' | b'}')) {
            let ends_choice = symbol.syntax != b'{';
            if ends_choice && open.is_empty() {
                continue;
            }
            if unclosed.first().is_some_and(|first| first.brace == symbol.character) {
                // In glibc an unclosed brace makes the rest of the word literal. In bash it does not.
                if !flags.has(Flags::EXTGLOB) {
                    break;
                }
                unclosed = after(unclosed, 1);
                continue;
            }
            budget.check_memory(self.ops.len() * BYTES_PER_OP + self.ranges.footprint())?;
            self.push_text(text_start, symbol.start())?;
            if ends_choice {
                self.end_choice(symbol, flags, &mut open)?;
            } else if !self.read_range_or_pair(&mut reader, flags)? {
                let choice = self.ops.next_index();
                open.push(OpenBrace { brace: symbol.character, choice, exit: None })?;
                self.ops.push(Op::Jump(choice + 1))?;
            }
            text_start = reader.at;
        }
        self.push_text(text_start, reader.text.len())?;
        Ok(open)
    }

    fn push_text(&mut self, start: usize, end: usize) -> Result<()> {
        if start == end { Ok(()) } else { self.ops.push(Op::Text(Span::new(start, end))) }
    }

    /// Ends a choice of the innermost brace, at a comma or at its `}`.
    fn end_choice(&mut self, symbol: Symbol, flags: Flags, open: &mut OpenBraces) -> Result<()> {
        let Some(innermost) = open.pop() else { return Ok(()) };
        let here = self.ops.next_index();
        if let Some(exit) = innermost.exit {
            *self.ops.at_mut(exit)? = Op::Jump(here);
        }
        if symbol.syntax == b',' {
            self.ops.push(Op::Jump(here + 1))?;
            self.ops.push(Op::Jump(here + 2))?;
            *self.ops.at_mut(innermost.choice)? = Op::Fork(here + 1);
            open.push(OpenBrace { choice: here + 1, exit: Some(here), ..innermost })?;
        } else if innermost.exit.is_none() && flags.has(Flags::EXTGLOB) {
            // In bash, braces without a comma are literal.
            *self.ops.at_mut(innermost.choice)? = Op::Text(innermost.brace);
            self.ops.push(Op::Text(symbol.character))?;
        }
        Ok(())
    }

    /// After a `{`, reads the rest of one of bash's ranges or of csh's `{}`. Returns whether there
    /// was one.
    fn read_range_or_pair(&mut self, reader: &mut Reader, flags: Flags) -> Result<bool> {
        if flags.has(Flags::EXTGLOB) {
            let Some((range, len)) = Range::parse(reader.remaining(), reader.escapes)? else {
                return Ok(false);
            };
            reader.at += len;
            self.ops.push(Op::Range(self.ranges.next_index()))?;
            self.ranges.push(range)?;
            return Ok(true);
        }
        let is_pair = flags.has(Flags::CSHRULES) && reader.remaining().starts_with(b"}");
        if is_pair {
            reader.at += 1;
            self.ops.push(Op::EmptyPair)?;
        }
        Ok(is_pair)
    }

    /// Works out how much the program expands to, from its last op back to its first.
    fn measure(&mut self) -> Result<Size> {
        let len = self.ops.next_index();
        // The size of what follows each op, in reverse order.
        let mut sizes = List::<Size, 24>::new();
        let mut size = Size { alternatives: 1, bytes: 0 };
        for at in (0..len).rev() {
            sizes.push(size)?;
            size = match self.shorten_jump(at)? {
                Op::Text(span) => size.with_prefixes(1, span.len()),
                Op::Fork(target) => size.plus(*sizes.at(len - target)?),
                Op::Jump(target) => *sizes.at(len - target)?,
                Op::Range(index) if Flags::EXTGLOB.is_built() => {
                    let range = self.ranges.at(index)?;
                    size.with_prefixes(range.count(), range.max_width())
                }
                Op::Range(_) | Op::EmptyPair => size,
            };
        }
        Ok(size)
    }

    /// Makes the op at `at` leap over the ops that spell nothing, and returns it. A long chain of
    /// those would otherwise cost every alternative its length. The later ops are already short.
    fn shorten_jump(&mut self, at: u32) -> Result<Op> {
        let landing = |target| match self.ops.at(target) {
            Ok(&Op::Jump(further)) => further,
            _ => target,
        };
        let op = match *self.ops.at(at)? {
            Op::Jump(target) => Op::Jump(landing(target)),
            Op::EmptyPair
                if Flags::CSHRULES.is_built() && landing(at + 1) != self.ops.next_index() =>
            {
                Op::Jump(landing(at + 1))
            }
            other => other,
        };
        *self.ops.at_mut(at)? = op;
        Ok(op)
    }

    /// Visits the alternatives of the compiled `word`, in the order written.
    pub fn expand(&self, word: &[u8], visit: &mut TextVisitor) -> Result<()> {
        let mut origins = Origins::default();
        if self.ops.is_empty() {
            return visit(word, &origins);
        }
        let mut text = List::<u8, 128>::new();
        let mut resumptions = List::<Resumption, 4>::new();
        resumptions.push(Resumption::default())?;
        while let Some(Resumption { op: mut at, mut value, text_len }) = resumptions.pop() {
            text.truncate(text_len);
            while let Some(&op) = self.ops.get(at as usize) {
                let text_len = text.len();
                at += 1;
                match op {
                    Op::Text(span) => {
                        origins.record(text_len, span.start as usize)?;
                        text.extend(span.of(word))?;
                    }
                    Op::Jump(target) => at = target,
                    Op::Fork(op) => resumptions.push(Resumption { op, value: 0, text_len })?,
                    Op::EmptyPair if Flags::CSHRULES.is_built() && text_len == 0 => {
                        text.extend(b"{}")?
                    }
                    Op::Range(index) if Flags::EXTGLOB.is_built() => {
                        let range = self.ranges.at(index)?;
                        if value + 1 < range.count() {
                            resumptions.push(Resumption {
                                op: at - 1,
                                value: value + 1,
                                text_len,
                            })?;
                        }
                        range.write(value, &mut text)?;
                        value = 0;
                    }
                    Op::Range(_) | Op::EmptyPair => {}
                }
            }
            visit(&text, &origins)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Ascii, Charset};

    #[test]
    fn one_jump_passes_any_number_of_empty_pairs() {
        let word = std::format!("{{a,b}}{}c", "{}".repeat(1000));
        let charset = Charset::new(&Ascii);
        let reader = Reader::new(word.as_bytes(), true, &charset);
        let mut braces = Braces::default();
        braces.compile(reader, Flags::BRACE | Flags::CSHRULES, &Budget::default()).unwrap();
        let last = braces.ops.len() as u32 - 1;
        let leaps =
            braces.ops.iter().filter(|op| matches!(op, Op::Jump(target) if *target == last));
        assert_eq!(leaps.count(), 1001);
    }
}
