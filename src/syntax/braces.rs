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
use super::{Origins, Visitor};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::mem::{List, Span, after, find};
use crate::text::Reader;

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
    brace: Span,
    /// The op before the present option, which the next comma turns into a fork.
    option: u32,
    /// The jump that ends the option before. It leads to the next such jump, or to the end.
    exit: Option<u32>,
}

type Groups = List<Group, 4>;

/// The program of one word, which is empty if that has no braces.
#[derive(Default)]
pub(super) struct Braces {
    ops: List<Op, 24>,
    ranges: List<Range>,
    /// Where the word has its first `{` that is never closed.
    pub unclosed: Option<usize>,
}

impl Braces {
    pub fn parse(&mut self, reader: Reader, flags: Flags, budget: &Budget) -> Result<Size> {
        self.ops.clear();
        self.unclosed = None;
        if !flags.has(Flags::BRACE) || find(reader.text, b'{').is_none() {
            return Ok(Size { count: 1, bytes: reader.text.len() });
        }
        let unclosed = self.compile(reader, flags, &[], budget)?;
        if let Some(first) = unclosed.first() {
            self.unclosed = Some(first.brace.start as usize);
            self.compile(reader, flags, &unclosed, budget)?;
        }
        self.measure()
    }

    /// Takes the braces that are known to be `unclosed` for text, and returns any others.
    fn compile(
        &mut self,
        mut reader: Reader,
        flags: Flags,
        mut unclosed: &[Group],
        budget: &Budget,
    ) -> Result<Groups> {
        let (mut open, mut text, is_bash) = (Groups::new(), 0, flags.has(Flags::EXTGLOB));
        self.ops.clear();
        self.ranges.clear();
        while let Some(symbol) = reader.next() {
            if symbol.syntax != b'{' && (open.is_empty() || !matches!(symbol.syntax, b',' | b'}')) {
                continue;
            }
            if unclosed.first().is_some_and(|group| group.brace == symbol.character) {
                unclosed = after(unclosed, 1);
                // In glibc, an unclosed brace makes the rest of the word literal.
                if is_bash { continue } else { break }
            }
            let bytes_per_op = size_of::<Group>() + size_of::<(Op, Size)>();
            budget.check_memory(self.ops.len() * bytes_per_op + self.ranges.footprint())?;
            self.push_text(text, symbol.start())?;
            let here = self.ops.next_index();
            if let (b',' | b'}', Some(&Group { exit: Some(exit), .. })) =
                (symbol.syntax, open.last())
            {
                *self.ops.at_mut(exit)? = Op::Jump(here);
            }
            match (symbol.syntax, open.last_mut()) {
                (b',', Some(group)) => {
                    self.ops.extend(&[Op::Jump(here + 1), Op::Jump(here + 2)])?;
                    *self.ops.at_mut(group.option)? = Op::Fork(here + 1);
                    (group.exit, group.option) = (Some(here), here + 1);
                }
                (b'}', _) => {
                    if let (true, Some(Group { brace, option, exit: None })) = (is_bash, open.pop())
                    {
                        *self.ops.at_mut(option)? = Op::Text(brace);
                        self.ops.push(Op::Text(symbol.character))?;
                    }
                }
                _ if is_bash && self.take_range(&mut reader)? => {}
                _ if !is_bash && flags.has(Flags::CSHRULES) && reader.skip_over(b"}") => {
                    self.ops.push(Op::Pair)?
                }
                _ => {
                    open.push(Group { brace: symbol.character, option: here, exit: None })?;
                    self.ops.push(Op::Jump(here + 1))?;
                }
            }
            text = reader.at;
        }
        self.push_text(text, reader.text.len()).map(|()| open)
    }

    fn push_text(&mut self, start: usize, end: usize) -> Result<()> {
        if start == end { Ok(()) } else { self.ops.push(Op::Text(Span::new(start, end))) }
    }

    /// Reads the range whose `{` has just been read, if it is one.
    fn take_range(&mut self, reader: &mut Reader) -> Result<bool> {
        let Some((range, len)) = Range::parse(reader.rest(), reader.escapes)? else {
            return Ok(false);
        };
        reader.at += len;
        self.ops.push(Op::Range(self.ranges.next_index()))?;
        self.ranges.push(range).map(|()| true)
    }

    /// Counts the runs. It also shortens chains of ops that spell nothing, which would otherwise
    /// cost every alternative their length.
    fn measure(&mut self) -> Result<Size> {
        let len = self.ops.next_index();
        // Indexed from the end of the program.
        let (mut sizes, mut size) = (List::<Size, 24>::new(), Size { count: 1, bytes: 0 });
        for at in (0..len).rev() {
            sizes.push(size)?;
            let from = |target: u32| sizes.at(len - target).copied();
            let beyond =
                |at| if let Ok(&Op::Jump(further)) = self.ops.at(at) { further } else { at };
            let op = match *self.ops.at(at)? {
                Op::Jump(target) => Op::Jump(beyond(target)),
                Op::Pair if beyond(at + 1) != len => Op::Jump(beyond(at + 1)),
                other => other,
            };
            size = match op {
                Op::Text(span) => size.after(1, span.len()),
                Op::Fork(target) => size.plus(from(target)?),
                Op::Jump(target) => from(target)?,
                Op::Pair => size,
                Op::Range(index) => {
                    let range = self.ranges.at(index)?;
                    size.after(range.count(), range.widest())
                }
            };
            *self.ops.at_mut(at)? = op;
        }
        Ok(size)
    }

    /// Visits the alternatives of the word, in the order written.
    pub fn expand(&self, word: &[u8], visit: &mut Visitor) -> Result<()> {
        let (mut text, mut origins) = (List::<u8, 128>::new(), Origins::default());
        if self.ops.is_empty() {
            return visit(word, &origins);
        }
        // The runs still to be made: an op, for a range its next value, and the length of the text.
        let mut untried = List::<_, 4>::of(&[(0, 0, 0)])?;
        while let Some((mut at, mut value, len)) = untried.pop() {
            text.truncate(len);
            while let Some(&op) = self.ops.get(at as usize) {
                let len = text.len();
                at += 1;
                match op {
                    Op::Text(span) => {
                        origins.note(len, span.start as usize).and(text.extend(span.of(word)))?
                    }
                    Op::Jump(target) => at = target,
                    Op::Fork(target) => untried.push((target, 0, len))?,
                    Op::Pair if len == 0 => text.extend(b"{}")?,
                    Op::Pair => {}
                    Op::Range(index) => {
                        let range = self.ranges.at(index)?;
                        if value + 1 < range.count() {
                            untried.push((at - 1, value + 1, len))?;
                        }
                        range.write(core::mem::take(&mut value), &mut text)?;
                    }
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
    use crate::text::Charset;

    #[test]
    fn one_jump_passes_any_number_of_empty_pairs() {
        let (word, mut braces) = (std::format!("{{a,b}}{}c", "{}".repeat(1000)), Braces::default());
        let flags = Flags::BRACE | Flags::CSHRULES;
        braces
            .parse(Reader::new(word.as_bytes(), true, &Charset::ASCII), flags, &Budget::default())
            .unwrap();
        let last = braces.ops.len() as u32 - 1;
        let leaps =
            braces.ops.iter().filter(|op| matches!(op, Op::Jump(target) if *target == last));
        assert_eq!(leaps.count(), 1001);
    }
}
