//! Finding the few children of a node that a name can match, however many it has.
//!
//! Each child is filed under one stretch of literal text that all its matches have: the whole
//! name, its head, its tail, or a few bytes anywhere in it. A name looks up those stretches of
//! itself that some child could be filed under.

use super::node::{Node, NodeId};
use crate::config::Budget;
use crate::error::{Fatal, Limit, Result};
use crate::matcher::Matchers;
use crate::mem::{List, after, before, hash};
use crate::text::Charset;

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
            entry.earlier =
                core::mem::replace(self.buckets.get_mut(bucket).ok_or(Fatal::Bug)?, index as u32);
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Stretch {
    Head = 1,
    Tail,
    Inner,
}

/// Makes the key of a head or a tail one byte longer.
fn extend_key(key: u32, &byte: &u8) -> u32 {
    (key ^ u32::from(byte)).wrapping_mul(0x0100_0193)
}

/// Moves the key of inner text on by one byte.
fn roll_key(key: u32, &byte: &u8) -> u32 {
    (key << 8) | u32::from(byte)
}

/// A byte for each character of `text`, which is the same for all its cases.
pub(super) fn fold(mut text: &[u8], charset: &Charset<'_>) -> Result<List<u8, 256>> {
    let mut folded = List::new();
    while !text.is_empty() {
        let (wide, len) = charset.read(text);
        let [_, upper] = charset.cases(wide);
        let [lower, _] = charset.cases(upper);
        folded.push(lower as u8)?;
        text = after(text, len);
    }
    Ok(folded)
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
    /// If case is ignored, it is one of [folded](fold) texts.
    pub fn new<'a>(
        children: impl Iterator<Item = (NodeId, &'a Node)>,
        matchers: &Matchers,
        budget: &mut Budget,
    ) -> Result<Self> {
        let (mut index, charset) = (Self::default(), &matchers.charset());
        for (id, Node { component, .. }) in children {
            let source = matchers.text(component.source);
            budget.work(500 + 40 * source.len())?;
            budget.spend(Limit::Memory, 64)?;
            let texts = [
                matchers.text(component.head),
                matchers.text(component.tail),
                matchers.inner(component),
            ];
            if !matchers.syntax.nocase {
                index.add(id, texts, component.is_literal)?;
            } else if charset.is_valid(source) {
                let [head, tail, inner] = texts.map(|text| fold(text, charset));
                index.add(id, [&head?, &tail?, &inner?], component.is_literal)?;
            } else {
                index.unfiled.push(id)?;
            }
        }
        Ok(index)
    }

    /// Files a child under the first stretch that next to no others have, or else the rarest.
    fn add(&mut self, id: NodeId, [head, tail, inner]: [&[u8]; 3], is_whole: bool) -> Result<()> {
        if is_whole {
            self.has_whole_names = true;
            return self.table.insert(hash(head), id);
        }
        let (head, tail) =
            (before(head, END_BYTES), after(tail, tail.len().saturating_sub(END_BYTES)));
        let len = inner.len().min(INNER_BYTES);
        let inners = (0..=END_BYTES.min(inner.len() - len))
            .map(|at| (Stretch::Inner, before(after(inner, at), len)));
        let choices = [(Stretch::Tail, tail), (Stretch::Head, head)].into_iter().chain(inners);
        let keyed = choices.filter(|(_, text)| !text.is_empty()).map(|(stretch, text)| {
            let key = match stretch {
                Stretch::Head => text.iter().fold(stretch as u32, extend_key),
                Stretch::Tail => text.iter().rfold(stretch as u32, extend_key),
                Stretch::Inner => text.iter().fold(0, roll_key),
            };
            // Inner text costs a look-up at each byte of a name.
            let others = self.table.get(key).take(16).flatten().count();
            (
                others.saturating_sub(usize::from(!matches!(stretch, Stretch::Inner))),
                stretch,
                text,
                key,
            )
        });
        let Some((_, stretch, text, key)) = keyed.min_by_key(|choice| choice.0) else {
            return self.unfiled.push(id);
        };
        let lengths = match stretch {
            Stretch::Head => {
                text.first().and_then(|byte| self.heads.get_mut(usize::from(byte % 32)))
            }
            Stretch::Tail => {
                text.last().and_then(|byte| self.tails.get_mut(usize::from(byte % 32)))
            }
            Stretch::Inner => Some(&mut self.inners),
        };
        *lengths.ok_or(Fatal::Bug)? |= 1 << (text.len() - 1);
        self.table.insert(key, id)
    }

    /// Visits the children that `name` may match, some perhaps twice, and `None` for each entry
    /// that is looked at in vain.
    pub fn search(
        &self,
        name: &[u8],
        visit: &mut impl FnMut(Option<NodeId>) -> Result<()>,
    ) -> Result<()> {
        self.unfiled.iter().try_for_each(|&node| visit(Some(node)))?;
        let mut look_up = |key| self.table.get(key).try_for_each(&mut *visit);
        if self.has_whole_names {
            look_up(hash(name))?;
        }
        look_up_end(&self.heads, Stretch::Head, name.iter(), &mut look_up)?;
        look_up_end(&self.tails, Stretch::Tail, name.iter().rev(), &mut look_up)?;
        let longest = (u32::BITS - self.inners.leading_zeros()) as usize;
        for len in (1..longest + 1).filter(|len| (self.inners >> (len - 1)) & 1 != 0) {
            let mut key = before(name, len - 1).iter().fold(0, roll_key);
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
    for byte in bytes {
        if lengths == 0 {
            break;
        }
        key = extend_key(key, byte);
        if lengths & 1 != 0 {
            look_up(key)?;
        }
        lengths >>= 1;
    }
    Ok(())
}
