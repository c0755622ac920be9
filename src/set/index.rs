//! Finding the few children of a node that a name can match, however many it has.
//!
//! Each child is filed under one stretch of literal text that all its matches have: the whole
//! name, its head, its tail, or a few bytes anywhere in it. A name looks up those stretches of
//! itself that some child could be filed under.

use super::node::{NodeId, ROOT};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::mem::bytes::{after, before, hash, mix, rfind};
use crate::text::Charset;

/// Fewer children than this are tested in turn.
pub(super) const WORTH_AN_INDEX: usize = 8;
/// Only this much of a head or a tail counts, and of inner text.
const END_BYTES: usize = 32;
const INNER_BYTES: usize = 4;

/// The literal text that every match has.
#[derive(Clone, Copy)]
pub(super) struct Literals<'a> {
    pub head: &'a [u8],
    pub inner: &'a [u8],
    pub tail: &'a [u8],
    pub is_whole: bool,
}

/// Appends a byte for each character of `text`, which is the same for all its cases.
pub(super) fn fold<const N: usize>(
    mut text: &[u8],
    charset: &Charset<'_>,
    folded: &mut List<u8, N>,
) -> Result<()> {
    while !text.is_empty() {
        let (wide, len) = charset.read(text);
        let [_, upper] = charset.cases(wide);
        let [lower, _] = charset.cases(upper);
        folded.push(lower as u8)?;
        text = after(text, len);
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Anchor {
    Whole,
    Head,
    Tail,
    Inner,
}

fn tag(anchor: Anchor, text: &[u8]) -> u32 {
    match anchor {
        Anchor::Inner => inner_tag(text.iter().fold(0, roll)),
        _ => (hash(anchor as u64, text) >> 32) as u32,
    }
}

/// Moves a stretch of inner text on by one byte.
fn roll(stretch: u32, &byte: &u8) -> u32 {
    (stretch << 8) | u32::from(byte)
}

fn inner_tag(stretch: u32) -> u32 {
    (mix(0, stretch.into()) >> 32) as u32
}

/// Takes the least from a set of lengths, unless that is above `most`.
fn next_length(lengths: &mut u32, most: usize) -> Option<usize> {
    let len = core::num::NonZeroU32::new(*lengths)?.trailing_zeros() as usize + 1;
    *lengths &= *lengths - 1;
    (len <= most).then_some(len)
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// A bit for the low five bits of each entry's tag, so that most misses end here.
    tags: u32,
    /// One more than the index of its latest entry.
    latest: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    tag: u32,
    node: NodeId,
    /// As [`Bucket::latest`].
    earlier: u32,
}

pub(super) struct Index {
    buckets: List<Bucket>,
    entries: List<Entry>,
    /// Those without literal text.
    unfiled: List<NodeId>,
    /// Sets of lengths, as bits from one up. Those of heads and tails go by the outermost byte.
    wholes: u64,
    heads: [u32; 32],
    tails: [u32; 32],
    inners: u32,
    /// Tails that begin with a dot are sought at a name's dots, and not by their lengths.
    has_extensions: bool,
}

impl Index {
    pub fn new(children: usize) -> Result<Self> {
        let (mut buckets, entries, unfiled) = (List::new(), List::new(), List::new());
        buckets.pad(2 * children, Bucket::default())?;
        Ok(Self {
            buckets,
            entries,
            unfiled,
            wholes: 0,
            heads: [0; 32],
            tails: [0; 32],
            inners: 0,
            has_extensions: false,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (buckets, entries) = (List::of(&self.buckets)?, List::of(&self.entries)?);
        Ok(Self { buckets, entries, unfiled: List::of(&self.unfiled)?, ..*self })
    }

    pub fn footprint(&self) -> usize {
        size_of::<Self>()
            + self.buckets.footprint()
            + self.entries.footprint()
            + self.unfiled.footprint()
    }

    fn place(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.buckets.len() as u64) >> 32) as usize
    }

    /// One more than the index of the latest entry in the bucket of `tag`, if any may have it.
    fn latest(&self, tag: u32) -> Option<u32> {
        let bucket = self.buckets.get(self.place(tag))?;
        ((bucket.tags >> (tag % 32)) & 1 != 0).then_some(bucket.latest)
    }

    /// The nodes from `latest` on, with the root in place of those that have another tag.
    fn chain(&self, latest: u32, tag: u32) -> impl Iterator<Item = NodeId> {
        let mut next = latest;
        core::iter::from_fn(move || {
            let entry = self.entries.get((next as usize).wrapping_sub(1))?;
            next = entry.earlier;
            Some(if entry.tag == tag { entry.node } else { ROOT })
        })
    }

    /// The first stretch that next to no others are filed under, or else the one with fewest.
    fn choose<'a>(
        &self,
        Literals { head, inner, tail, is_whole }: Literals<'a>,
    ) -> Option<(Anchor, &'a [u8])> {
        if is_whole {
            return Some((Anchor::Whole, head));
        }
        let (len, mut best, mut fewest) = (inner.len().min(INNER_BYTES), None, usize::MAX);
        for choice in 0..=2 + (inner.len() - len).min(END_BYTES) {
            let (anchor, text) = match choice {
                0 => (Anchor::Tail, after(tail, tail.len().saturating_sub(END_BYTES))),
                1 => (Anchor::Head, before(head, END_BYTES)),
                _ => (Anchor::Inner, before(after(inner, choice - 2), len)),
            };
            if text.is_empty() || fewest == 0 {
                continue;
            }
            let tag = tag(anchor, text);
            let chain = self.chain(self.latest(tag).unwrap_or(0), tag);
            let count = chain.take(16).filter(|&node| node != ROOT).count();
            let others = count.saturating_sub(usize::from(anchor != Anchor::Inner));
            if others < fewest {
                (best, fewest) = (Some((anchor, text)), others);
            }
        }
        best
    }

    pub fn add(&mut self, node: NodeId, literals: Literals<'_>) -> Result<()> {
        let Some((anchor, text)) = self.choose(literals) else { return self.unfiled.push(node) };
        let note = |lengths: &mut [u32; 32], byte: Option<&u8>| {
            let lengths = byte.and_then(|byte| lengths.get_mut(usize::from(byte % 32)));
            lengths.into_iter().for_each(|lengths| *lengths |= 1 << (text.len() - 1));
        };
        match anchor {
            Anchor::Whole => self.wholes |= 1 << (text.len() % 64),
            Anchor::Head => note(&mut self.heads, text.first()),
            Anchor::Tail if text.starts_with(b".") => self.has_extensions = true,
            Anchor::Tail => note(&mut self.tails, text.last()),
            Anchor::Inner => self.inners |= 1 << (text.len() - 1),
        }
        let tag = tag(anchor, text);
        let place = self.place(tag);
        let bucket = self.buckets.get_mut(place).ok_or(Fatal::Bug)?;
        self.entries.push(Entry { tag, node, earlier: bucket.latest })?;
        *bucket =
            Bucket { tags: bucket.tags | (1 << (tag % 32)), latest: self.entries.next_index() };
        Ok(())
    }

    /// Visits the children that `name` may match, some perhaps twice, and the root for each entry
    /// that is looked at in vain.
    pub fn search<E>(
        &self,
        name: &[u8],
        mut visit: impl FnMut(NodeId) -> Result<(), E>,
    ) -> Result<(), E> {
        self.unfiled.iter().try_for_each(|&node| visit(node))?;
        let mut look_up = |tag| match self.latest(tag) {
            Some(latest) => self.chain(latest, tag).try_for_each(&mut visit),
            None => Ok(()),
        };
        if (self.wholes >> (name.len() % 64)) & 1 != 0 {
            look_up(tag(Anchor::Whole, name))?;
        }
        let mut end = if self.has_extensions { name.len() } else { 0 };
        while let Some(dot) =
            rfind(before(name, end), b'.').filter(|dot| name.len() - dot <= END_BYTES)
        {
            look_up(tag(Anchor::Tail, after(name, dot)))?;
            end = dot;
        }
        let at_end = |table: &[u32; 32], byte: Option<&u8>| {
            byte.and_then(|byte| table.get(usize::from(byte % 32))).map_or(0, |&bits| bits)
        };
        let mut tails = at_end(&self.tails, name.last());
        while let Some(len) = next_length(&mut tails, name.len()) {
            let tail = after(name, name.len() - len);
            if !tail.starts_with(b".") {
                look_up(tag(Anchor::Tail, tail))?;
            }
        }
        let mut heads = at_end(&self.heads, name.first());
        while let Some(len) = next_length(&mut heads, name.len()) {
            look_up(tag(Anchor::Head, before(name, len)))?;
        }
        let mut inners = self.inners;
        while let Some(len) = next_length(&mut inners, name.len()) {
            let mask = u32::MAX >> (32 - 8 * len);
            let mut stretch = before(name, len - 1).iter().fold(0, roll);
            for byte in after(name, len - 1) {
                stretch = roll(stretch, byte) & mask;
                look_up(inner_tag(stretch))?;
            }
        }
        Ok(())
    }
}
