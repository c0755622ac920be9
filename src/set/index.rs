//! Finding the few children of a node that a name can match, however many it has.
//!
//! Each child is filed under one stretch of literal text that all its matches have: the whole
//! name, its head, its tail, or a few bytes anywhere in it. A name looks up those stretches of
//! itself that some child could be filed under.

use super::node::NodeId;
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::matcher::{Component, Matchers};
use crate::mem::{List, after, before, hash};

/// Fewer children than this are tested in turn.
pub(super) const WORTH_AN_INDEX: usize = 8;
/// Only this much of a head or a tail counts, and of inner text.
const END_BYTES: usize = 32;
const INNER_BYTES: usize = 4;

/// A hash table that may have several nodes under one key.
#[derive(Default)]
pub(super) struct Table {
    /// Each has the index of its latest entry, if it has any.
    buckets: List<u32>,
    entries: List<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: u32,
    node: NodeId,
    /// The one before it in its bucket.
    earlier: u32,
}

impl Table {
    pub fn footprint(&self) -> usize {
        self.buckets.footprint() + self.entries.footprint()
    }

    fn bucket(key: u32, buckets: usize) -> usize {
        ((u64::from(key.wrapping_mul(0x9e37_79b9)) * buckets as u64) >> 32) as usize
    }

    /// The nodes under `key`, and `None` for each entry that is looked at in vain.
    pub fn get(&self, key: u32) -> impl Iterator<Item = Option<NodeId>> {
        let entry = |index: &u32| self.entries.get(*index as usize);
        let latest = self.buckets.get(Self::bucket(key, self.buckets.len())).and_then(entry);
        core::iter::successors(latest, move |later| entry(&later.earlier))
            .map(move |entry| (entry.key == key).then_some(entry.node))
    }

    pub fn insert(&mut self, key: u32, node: NodeId) -> Result<()> {
        let mut unlinked = self.entries.len();
        self.entries.push(Entry { key, node, earlier: u32::MAX })?;
        // Most keys that are asked for are absent, and should find their bucket empty.
        if self.buckets.len() < 4 * self.entries.len() {
            self.buckets.clear();
            self.buckets.pad(8 * self.entries.len(), u32::MAX)?;
            unlinked = 0;
        }
        for (index, entry) in self.entries.iter_mut().enumerate().skip(unlinked) {
            let bucket = Self::bucket(entry.key, self.buckets.len());
            entry.earlier = core::mem::replace(self.buckets.at_mut(bucket as u32)?, index as u32);
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stretch {
    Head = 1,
    Tail,
    Inner,
}

impl Stretch {
    fn key(self, text: &[u8]) -> u32 {
        match self {
            Self::Head => text.iter().fold(self as u32, extend_key),
            Self::Tail => text.iter().rfold(self as u32, extend_key),
            Self::Inner => text.iter().fold(0, roll_key),
        }
    }
}

/// Makes the key of a head or a tail one byte longer.
fn extend_key(key: u32, &byte: &u8) -> u32 {
    (key ^ u32::from(byte)).wrapping_mul(0x0100_0193)
}

/// Moves the key of inner text on by one byte.
fn roll_key(key: u32, &byte: &u8) -> u32 {
    (key << 8) | u32::from(byte)
}

/// Whether the index knows which texts equal `text`. An invalid one has other cases.
pub(super) fn is_indexable(text: &[u8], matchers: &Matchers) -> bool {
    !matchers.syntax.nocase || matchers.charset().is_valid(text)
}

/// Room for a [folded](fold) text.
type Folded = List<u8, 256>;

/// `text`, or if case is ignored, a byte for each character that is the same for all its cases.
fn fold<'a>(mut text: &'a [u8], matchers: &Matchers, room: &'a mut Folded) -> Result<&'a [u8]> {
    if !matchers.syntax.nocase {
        return Ok(text);
    }
    let charset = matchers.charset();
    while !text.is_empty() {
        let (wide, len) = charset.read(text);
        let [_, upper] = charset.cases(wide);
        let [lower, _] = charset.cases(upper);
        room.push(lower as u8)?;
        text = after(text, len);
    }
    Ok(room)
}

#[derive(Default)]
pub(super) struct Index {
    table: Table,
    /// Those without literal text.
    unfiled: List<NodeId>,
    has_whole_names: bool,
    /// Sets of lengths, as bits from one up. Those of heads and tails go by the outermost byte.
    heads: [u32; 32],
    tails: [u32; 32],
    inners: u32,
}

impl Index {
    /// Files a child under the first stretch that next to no others have, or else the rarest.
    pub fn add(&mut self, id: NodeId, component: &Component, matchers: &Matchers) -> Result<()> {
        let [head, tail, inner] = &mut <[Folded; 3]>::default();
        let head = fold(matchers.text(component.head), matchers, head)?;
        if !is_indexable(matchers.text(component.source), matchers) {
            return self.unfiled.push(id);
        } else if component.is_literal {
            self.has_whole_names = true;
            return self.table.insert(hash(head), id);
        }
        let tail = fold(matchers.text(component.tail), matchers, tail)?;
        let inner = fold(matchers.inner(component), matchers, inner)?;
        let tail = after(tail, tail.len().saturating_sub(END_BYTES));
        let ends = [(Stretch::Tail, tail), (Stretch::Head, before(head, END_BYTES))];
        let len = inner.len().min(INNER_BYTES);
        let inners = (0..=END_BYTES.min(inner.len() - len))
            .map(|at| (Stretch::Inner, before(after(inner, at), len)));
        let choices = ends.into_iter().chain(inners).filter(|(_, text)| !text.is_empty());
        let best = choices.min_by_key(|&(stretch, text)| {
            // Inner text costs a look-up at each byte of a name.
            let others = self.table.get(stretch.key(text)).take(16).flatten().count();
            others.saturating_sub(usize::from(stretch != Stretch::Inner))
        });
        let Some((stretch, text)) = best else { return self.unfiled.push(id) };
        let lengths = match (stretch, text) {
            (Stretch::Head, [first, ..]) => self.heads.get_mut(usize::from(first % 32)),
            (Stretch::Tail, [.., last]) => self.tails.get_mut(usize::from(last % 32)),
            _ => Some(&mut self.inners),
        };
        *lengths.ok_or(Fatal::Bug)? |= 1 << (text.len() - 1);
        self.table.insert(stretch.key(text), id)
    }

    /// Visits the children that `name` may match, some perhaps twice.
    #[inline(never)]
    pub fn search(
        &self,
        name: &[u8],
        matchers: &Matchers,
        budget: &mut Budget,
        visit: &mut impl FnMut(NodeId, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        budget.spend_work(name.len().saturating_mul(if matchers.syntax.nocase {
            50
        } else {
            10
        }))?;
        self.unfiled.iter().try_for_each(|&node| budget.spend_work(4).and(visit(node, budget)))?;
        let mut look_up = |key| {
            self.table.get(key).try_for_each(|found| {
                budget.spend_work(4)?;
                found.map_or(Ok(()), |node| visit(node, budget))
            })
        };
        let room = &mut Folded::new();
        let name = fold(name, matchers, room)?;
        if self.has_whole_names {
            look_up(hash(name))?;
        }
        look_up_end(&self.heads, Stretch::Head, name.iter(), &mut look_up)?;
        look_up_end(&self.tails, Stretch::Tail, name.iter().rev(), &mut look_up)?;
        let longest = (u32::BITS - self.inners.leading_zeros()) as usize;
        for len in (1..longest + 1).filter(|len| (self.inners >> (len - 1)) & 1 != 0) {
            let mut key = Stretch::Inner.key(before(name, len - 1));
            for byte in after(name, len - 1) {
                key = roll_key(key, byte) & (u32::MAX >> (32 - 8 * len));
                look_up(key)?;
            }
        }
        Ok(())
    }
}

/// Looks up a name's heads, or with its `bytes` in reverse, its tails.
fn look_up_end<'a>(
    lengths: &[u32; 32],
    stretch: Stretch,
    bytes: impl Iterator<Item = &'a u8> + Clone,
    look_up: &mut impl FnMut(u32) -> Result<()>,
) -> Result<()> {
    let outermost = bytes.clone().next().and_then(|byte| lengths.get(usize::from(byte % 32)));
    let (mut lengths, mut key) = (outermost.copied().unwrap_or(0), stretch as u32);
    for byte in bytes.take((u32::BITS - lengths.leading_zeros()) as usize) {
        key = extend_key(key, byte);
        if lengths & 1 != 0 {
            look_up(key)?;
        }
        lengths >>= 1;
    }
    Ok(())
}
