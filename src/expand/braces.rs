//! Brace expansion, in time linear in its output at any depth of nesting.
//!
//! A word becomes a program whose every run from start to end spells one alternative:
//!
//! ```text
//! x{a,b}y    0 Text x   1 Fork 4   2 Text a   3 Jump 6   4 Jump 5   5 Text b   6 Text y
//! ```
//!
//! All jumps go forward, so one backward pass counts the runs without making them.

use super::Visitor;
use super::range::Range;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::Charset;
use crate::span::Span;
use alloc::vec::Vec;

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
    option: usize,
    /// Where the group's part of the list of unresolved jumps begins.
    exits: usize,
}

#[derive(Default)]
pub(super) struct Braces {
    /// Empty for a word without braces.
    ops: Vec<Op>,
    ranges: Vec<Range>,
}

impl Braces {
    pub fn parse(&mut self, word: &[u8], flags: Flags, charset: &dyn Charset) -> Result<Size> {
        self.ops.clear();
        self.ranges.clear();
        if !flags.has(Flags::BRACE) || word.iter().all(|&byte| byte != b'{') {
            return Ok(Size { count: 1, bytes: word.len() });
        }
        self.compile(word, flags, charset)?;
        self.measure()
    }

    #[inline(never)]
    fn compile(&mut self, word: &[u8], flags: Flags, charset: &dyn Charset) -> Result<()> {
        let mut open: Vec<Group> = Vec::new();
        let mut exits: Vec<usize> = Vec::new();
        // The number of ops and the start of the text before the outermost open brace.
        let mut outermost = (0, 0);
        let (mut text, mut at) = (0, 0);
        while let Some(rest @ [byte, after @ ..]) = word.get(at..) {
            let mut next = at + charset.step(rest);
            match (*byte, open.last_mut()) {
                (b'\\', _) if flags.escapes() && !after.is_empty() => next += charset.step(after),
                (b'{', enclosing) => {
                    if enclosing.is_none() {
                        outermost = (self.ops.len(), text);
                    }
                    self.push_text(text, at)?;
                    if let Some((range, len)) = Range::parse(rest, flags)? {
                        self.ops.try_push(Op::Range(self.ranges.len() as u32))?;
                        self.ranges.try_push(range)?;
                        next = at + len;
                    } else if flags.has(Flags::CSHRULES) && after.starts_with(b"}") {
                        self.ops.try_push(Op::Pair)?;
                        next += 1;
                    } else {
                        open.try_push(Group { option: self.begin_option()?, exits: exits.len() })?;
                    }
                    text = next;
                }
                (b',', Some(group)) => {
                    self.push_text(text, at)?;
                    exits.try_push(self.ops.len())?;
                    self.ops.try_push(Op::Jump(0))?;
                    self.ops[group.option] = Op::Fork(self.ops.len() as u32);
                    group.option = self.begin_option()?;
                    text = next;
                }
                (b'}', Some(group)) => {
                    self.push_text(text, at)?;
                    for &exit in &exits[group.exits..] {
                        self.ops[exit] = Op::Jump(self.ops.len() as u32);
                    }
                    exits.truncate(group.exits);
                    open.pop();
                    text = next;
                }
                _ => {}
            }
            at = next;
        }
        if !open.is_empty() {
            // As in glibc, an unclosed brace makes the rest of the word literal.
            self.ops.truncate(outermost.0);
            text = outermost.1;
        }
        self.push_text(text, word.len())
    }

    fn push_text(&mut self, start: usize, end: usize) -> Result<()> {
        if start == end { Ok(()) } else { self.ops.try_push(Op::Text(Span::new(start, end))) }
    }

    fn begin_option(&mut self) -> Result<usize> {
        let at = self.ops.len();
        self.ops.try_push(Op::Jump(at as u32 + 1))?;
        Ok(at)
    }

    /// Counts the runs. It also shortens chains of jumps, which would otherwise cost every
    /// alternative the depth of its nesting.
    fn measure(&mut self) -> Result<Size> {
        let mut sizes = Vec::new();
        sizes.try_pad(self.ops.len() + 1, Size { count: 1, bytes: 0 })?;
        for at in (0..self.ops.len()).rev() {
            let rest = sizes[at + 1];
            sizes[at] = match self.ops[at] {
                Op::Text(span) => rest.after(1, span.len()),
                Op::Fork(target) => rest.plus(sizes[target as usize]),
                Op::Pair => rest,
                Op::Range(_) if !EXTENDED => rest,
                Op::Range(index) => {
                    let range = self.ranges[index as usize];
                    rest.after(range.count(), range.widest())
                }
                Op::Jump(target) => {
                    if let Some(&further @ Op::Jump(_)) = self.ops.get(target as usize) {
                        self.ops[at] = further;
                    }
                    sizes[target as usize]
                }
            };
        }
        Ok(sizes[0])
    }

    /// Visits the alternatives of the word last parsed, in the order written.
    pub fn expand(&self, word: &[u8], visit: &mut Visitor<'_>) -> Result<()> {
        struct Choice {
            op: usize,
            /// For a range, which of its values is next.
            value: usize,
            text_len: usize,
        }

        if self.ops.is_empty() {
            return visit(word);
        }
        let mut text = Vec::new();
        let mut untried = Vec::new();
        untried.try_push(Choice { op: 0, value: 0, text_len: 0 })?;
        while let Some(Choice { op: mut at, mut value, text_len }) = untried.pop() {
            text.truncate(text_len);
            let mut ends_in_pair = false;
            while let Some(&op) = self.ops.get(at) {
                let text_len = text.len();
                at += 1;
                if EXTENDED && !matches!(op, Op::Jump(_)) {
                    ends_in_pair = matches!(op, Op::Pair);
                }
                match op {
                    Op::Text(span) => text.try_extend(span.of(word))?,
                    Op::Jump(target) => at = target as usize,
                    Op::Fork(target) => {
                        untried.try_push(Choice { op: target as usize, value: 0, text_len })?;
                    }
                    Op::Pair => {}
                    Op::Range(_) if !EXTENDED => {}
                    Op::Range(index) => {
                        let range = self.ranges[index as usize];
                        if value + 1 < range.count() {
                            untried.try_push(Choice { op: at - 1, value: value + 1, text_len })?;
                        }
                        range.write(core::mem::take(&mut value), &mut text)?;
                    }
                }
            }
            visit(if ends_in_pair && text.is_empty() { b"{}" } else { &text })?;
        }
        Ok(())
    }
}
