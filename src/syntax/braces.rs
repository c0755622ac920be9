//! Brace expansion, in time linear in its output at any depth of nesting.
//!
//! A word becomes a program whose every run from start to end spells one alternative:
//!
//! ```text
//! x{a,b}y    0 Text x   1 Fork 4   2 Text a   3 Jump 6   4 Jump 5   5 Text b   6 Text y
//! ```
//!
//! All jumps go forward, so one backward pass counts the runs without making them.

use super::range::Range;
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::bytes::{after, before, find};
use crate::mem::{List, Span};
use crate::profile::{self, inline};
use crate::text::{Charset, Reader};

/// Where the stretches of a derived text stand in its source. By default it keeps no record.
#[derive(Default)]
pub(super) struct Origins(profile::Iterators<List<(u32, u32)>>);

impl Origins {
    pub fn recording() -> Self {
        Self(profile::Iterators::with(|| Some(List::new())))
    }

    /// The derived text is `len` bytes long, and goes on with the source's byte at `source`.
    pub fn note(&mut self, len: usize, source: usize) -> Result<()> {
        let Some(stretches) = self.0.get_mut() else { return Ok(()) };
        while stretches.pop_if(|&(at, _)| at as usize >= len).is_some() {}
        stretches.push((len as u32, source as u32))
    }

    pub fn of(&self, at: usize) -> usize {
        let stretches = self.0.get().map_or(&[][..], |stretches| stretches);
        let earlier =
            before(stretches, stretches.partition_point(|&(start, _)| start as usize <= at));
        earlier.last().map_or(at, |&(start, source)| at - start as usize + source as usize)
    }
}

pub(super) type Visitor<'a> = dyn FnMut(&[u8], &Origins) -> Result<()> + 'a;

/// Targets count from the word's first op.
#[derive(Clone, Copy)]
enum Op {
    Text(Span),
    /// Go on, and afterwards start again from the target.
    Fork(u32),
    Jump(u32),
    /// Each value of the range with this index, in turn.
    Range(u32),
    /// `{}`, which csh keeps if it is all that is left of the word.
    Pair,
}

/// How much a word expands to. Both figures saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub count: usize,
    pub bytes: usize,
}

impl Size {
    pub fn plus(self, other: Self) -> Self {
        Self {
            count: self.count.saturating_add(other.count),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }

    /// With each of `choices` texts of `width` bytes put in front.
    fn after(self, choices: usize, width: usize) -> Self {
        let bytes = self.bytes.saturating_add(self.count.saturating_mul(width));
        Self { count: self.count.saturating_mul(choices), bytes: bytes.saturating_mul(choices) }
    }
}

/// A `{` whose `}` is still to come.
#[derive(Clone, Copy)]
struct Group {
    /// The op before the present option, which the next comma turns into a fork.
    option: u32,
    /// The latest jump to the group's end. Until that is known, each holds the one before.
    exit: Option<u32>,
}

/// A run that is still to be made.
#[derive(Clone, Copy)]
struct Choice {
    op: usize,
    /// For a range, which of its values is next.
    value: usize,
    text_len: usize,
}

/// Buffers that expanding reuses.
#[derive(Default)]
pub(super) struct Expansion {
    text: List<u8, { inline(128) }>,
    origins: Origins,
    untried: List<Choice, { inline(4) }>,
}

impl Expansion {
    pub fn recording() -> Self {
        Self { origins: Origins::recording(), ..Self::default() }
    }
}

/// The programs of any number of words.
#[derive(Default)]
pub(super) struct Braces {
    ops: List<Op, { inline(24) }>,
    ranges: profile::Groups<List<Range>>,
    /// Where the latest word has a `{` that is never closed.
    pub unclosed: Option<usize>,
}

impl Braces {
    /// Returns the word's program, which is empty if it has no braces.
    pub fn parse(
        &mut self,
        word: &[u8],
        flags: Flags,
        charset: &Charset<'_>,
        budget: &Budget,
    ) -> Result<(Span, Size)> {
        self.unclosed = None;
        if !flags.has(Flags::BRACE) || find(word, b'{').is_none() {
            return Ok((Span::default(), Size { count: 1, bytes: word.len() }));
        }
        let base = self.ops.len();
        self.compile(Reader::new(word, flags.escapes(), charset), flags, budget)?;
        u32::try_from(self.ops.len()).map_err(|_| Fatal::NoMemory)?;
        Ok((Span::rest(base, &self.ops), self.measure(base)?))
    }

    fn compile(&mut self, mut reader: Reader<'_>, flags: Flags, budget: &Budget) -> Result<()> {
        let base = self.ops.next_index();
        let mut open = List::<Group, { inline(4) }>::new();
        // The number of ops and the start of the text before the outermost open brace.
        let (mut outermost, mut text) = ((0, 0), 0);
        while let Some(symbol) = reader.next() {
            if symbol.syntax != b'{' && (open.is_empty() || !matches!(symbol.syntax, b',' | b'}')) {
                continue;
            }
            budget.afford(self.ops.len() * (size_of::<Group>() + size_of::<(Op, Size)>()))?;
            if open.is_empty() {
                (outermost, self.unclosed) = ((self.ops.len(), text), Some(symbol.start()));
            }
            self.push_text(text, symbol.start())?;
            let here = self.ops.next_index() - base;
            match (symbol.syntax, open.last_mut()) {
                (b',', Some(group)) => {
                    let exit = Op::Jump(group.exit.replace(here).unwrap_or(here));
                    self.ops.extend(&[exit, Op::Jump(here + 2)])?;
                    self.replace(base + group.option, Op::Fork(here + 1))?;
                    group.option = here + 1;
                }
                (b'}', _) => {
                    let mut exit = open.pop().and_then(|group| group.exit);
                    while let Some(at) = exit {
                        exit = match self.replace(base + at, Op::Jump(here))? {
                            Op::Jump(earlier) if earlier < at => Some(earlier),
                            _ => None,
                        };
                    }
                }
                _ if self.take_range(&mut reader, flags)? => {}
                _ if flags.has(Flags::CSHRULES) && reader.skip_over(b"}") => {
                    self.ops.push(Op::Pair)?
                }
                _ => {
                    open.push(Group { option: here, exit: None })?;
                    self.ops.push(Op::Jump(here + 1))?;
                }
            }
            text = reader.at;
        }
        if open.is_empty() {
            self.unclosed = None;
        } else {
            // As in glibc, an unclosed brace makes the rest of the word literal.
            self.ops.truncate(outermost.0);
            text = outermost.1;
        }
        self.push_text(text, reader.text.len())
    }

    fn push_text(&mut self, start: usize, end: usize) -> Result<()> {
        if start == end { Ok(()) } else { self.ops.push(Op::Text(Span::new(start, end))) }
    }

    fn replace(&mut self, at: u32, op: Op) -> Result<Op> {
        Ok(core::mem::replace(self.ops.get_mut(at as usize).ok_or(Fatal::Bug)?, op))
    }

    /// Reads the range whose `{` has just been read, if it is one.
    fn take_range(&mut self, reader: &mut Reader<'_>, flags: Flags) -> Result<bool> {
        let Some(ranges) = self.ranges.room().filter(|_| flags.has(Flags::EXTGLOB)) else {
            return Ok(false);
        };
        let Some((range, len)) = Range::parse(reader.rest(), flags.escapes())? else {
            return Ok(false);
        };
        let ranges = ranges.get_or_insert_default();
        self.ops.push(Op::Range(ranges.next_index()))?;
        ranges.push(range)?;
        reader.at += len;
        Ok(true)
    }

    fn range(&self, index: u32) -> Result<&Range> {
        self.ranges.get().and_then(|ranges| ranges.get(index as usize)).ok_or(Fatal::Bug)
    }

    /// Counts the runs. It also shortens chains of ops that spell nothing, which would otherwise
    /// cost every alternative their length.
    fn measure(&mut self, base: usize) -> Result<Size> {
        let len = self.ops.len() - base;
        // Indexed from the end of the program.
        let mut sizes = List::<Size, { inline(24) }>::new();
        sizes.reserve_exact(len + 1)?;
        let mut size = Size { count: 1, bytes: 0 };
        for at in (0..len as u32).rev() {
            sizes.push(size)?;
            let from = |target: u32| sizes.get(len - target as usize).copied().ok_or(Fatal::Bug);
            let op_at = |at: u32| self.ops.get(base + at as usize).copied();
            let beyond =
                |at: u32| if let Some(Op::Jump(further)) = op_at(at) { further } else { at };
            let op = match op_at(at).ok_or(Fatal::Bug)? {
                Op::Jump(target) => Op::Jump(beyond(target)),
                Op::Pair if beyond(at + 1) as usize != len => Op::Jump(beyond(at + 1)),
                other => other,
            };
            size = match op {
                Op::Text(span) => size.after(1, span.len()),
                Op::Fork(target) => size.plus(from(target)?),
                Op::Jump(target) => from(target)?,
                Op::Pair => size,
                Op::Range(index) => {
                    let range = self.range(index)?;
                    size.after(range.count(), range.widest())
                }
            };
            self.replace(base as u32 + at, op)?;
        }
        Ok(size)
    }

    /// Visits the alternatives of a word, in the order written.
    pub fn expand(
        &self,
        program: Span,
        word: &[u8],
        Expansion { text, origins, untried }: &mut Expansion,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let ops = program.of(&self.ops);
        if ops.is_empty() {
            return visit(word, &Origins::default());
        }
        let mut next = Some(Choice { op: 0, value: 0, text_len: 0 });
        while let Some(Choice { op: mut at, mut value, text_len }) = next {
            text.truncate(text_len);
            while let [op, ..] = after(ops, at) {
                let text_len = text.len();
                at += 1;
                match *op {
                    Op::Text(span) => {
                        origins.note(text_len, span.start as usize)?;
                        text.extend(span.of(word))?;
                    }
                    Op::Jump(target) => at = target as usize,
                    Op::Fork(target) => {
                        untried.push(Choice { op: target as usize, value: 0, text_len })?;
                    }
                    Op::Pair if text_len == 0 => text.extend(b"{}")?,
                    Op::Pair => {}
                    Op::Range(index) => {
                        let range = self.range(index)?;
                        if value + 1 < range.count() {
                            untried.push(Choice { op: at - 1, value: value + 1, text_len })?;
                        }
                        range.write(core::mem::take(&mut value), text)?;
                    }
                }
            }
            visit(text, origins)?;
            next = untried.pop();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_jump_passes_any_number_of_empty_pairs() {
        let (word, mut braces) = (std::format!("{{a,b}}{}c", "{}".repeat(1000)), Braces::default());
        let flags = Flags::BRACE | Flags::CSHRULES;
        braces.parse(word.as_bytes(), flags, &Charset::ASCII, &Budget::default()).unwrap();
        let last = braces.ops.len() as u32 - 1;
        let leaps =
            braces.ops.iter().filter(|op| matches!(op, Op::Jump(target) if *target == last));
        assert_eq!(leaps.count(), 1001);
    }
}
