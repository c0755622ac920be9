//! Finding the few children of a node that a name can match, however many children there are.
//!
//! Each child is filed under one piece of literal text that all its matches have:
//!
//! ```text
//! Makefile   the whole name        *.c    the extension `.c`      *~   the tail `~`
//! lib*       the head `lib`        *tmp*  the infix `tmp`         ?*   unfiled
//! ```
//!
//! A name then looks up those pieces of itself that some child could be filed under. A child with
//! a choice of arms, such as `*.@(c|h)`, is filed once for each arm.

use super::component::Components;
use super::node::{Node, NodeId};
use super::outline::Outline;
use super::table::{Table, slot_of};
use crate::config::{Budget, cost};
use crate::error::{Fatal, Limit, Result};
use crate::fs::ends;
use crate::matcher::groups::LoneGroup;
use crate::mem::{List, after, before, hash, rfind};
use crate::syntax::groups::Groups;
use crate::syntax::{ComponentKind, unescape_component};
use crate::text::{Charset, Encoding};

/// Fewer children than this are tested in turn.
pub(super) const WORTH_AN_INDEX: usize = 8;
/// Only this much of a head or a tail counts, so that a set of lengths fits a `u32`.
const MAX_END_BYTES: usize = 32;
/// An extension or an infix of up to this length is its own key, so no two of them collide.
const MAX_WORD_BYTES: usize = 7;
/// About how much memory an index takes for each entry.
const ENTRY_BYTES: usize = 96;
/// The size of [`Index::infix_filter`], for each infix.
const FILTER_BYTES_PER_INFIX: usize = 16;

/// Room for a text whose case has been [folded](fold).
type Folded = List<u8, 256>;

/// The kinds of literal text that a child can be filed under.
#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Name,
    Head,
    Tail,
    /// The text from the last dot on.
    Extension,
    Infix,
}

impl Piece {
    fn key(self, text: &[u8]) -> u64 {
        let word = match self {
            Self::Name => hash(text).into(),
            Self::Head => text.iter().fold(0, extend_hash).into(),
            Self::Tail => text.iter().rfold(0, extend_hash).into(),
            Self::Extension if text.len() <= MAX_WORD_BYTES => ends(text) >> (64 - 8 * text.len()),
            // The lowest byte is zero, and that of a short extension is its dot, so the two never meet.
            Self::Extension => u64::from(hash(text)) << 8,
            Self::Infix => text.iter().fold(0, shift_in),
        };
        self.tagged(word, text.len())
    }

    /// A key from the seven bytes of `word`, with the kind and the low bits of the length above.
    #[inline(always)]
    fn tagged(self, word: u64, len: usize) -> u64 {
        ((self as u64) << 59) | ((len as u64 % 8) << 56) | word
    }
}

/// Makes the hash of a head or a tail one byte longer.
fn extend_hash(hash: u32, &byte: &u8) -> u32 {
    (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
}

/// Adds a byte to a word that holds the latest bytes of a text.
fn shift_in(word: u64, &byte: &u8) -> u64 {
    (word << 8) | u64::from(byte)
}

/// The latest `len` bytes of such a word, from one to seven.
fn latest_bytes(word: u64, len: u32) -> u64 {
    word & !(u64::MAX << (8 * len))
}

/// A set of lengths from 1 to 32.
#[derive(Clone, Copy, Default)]
struct Lengths(u32);

impl Lengths {
    fn insert(&mut self, len: usize) {
        self.0 |= 1 << (len - 1);
    }

    fn contains(self, len: u32) -> bool {
        (self.0 >> (len - 1)) & 1 != 0
    }

    fn shortest(self) -> u32 {
        self.0.trailing_zeros() + 1
    }

    /// Zero if the set is empty.
    fn longest(self) -> u32 {
        u32::BITS - self.0.leading_zeros()
    }
}

/// The lengths of heads by the low bits of their first byte, or of tails by those of their last.
type EndLengths = [Lengths; 32];

#[derive(Default)]
pub(super) struct Index {
    table: Table,
    /// The children without literal text, which every name has to be tested against.
    unfiled: List<NodeId>,
    has_names: bool,
    has_extensions: bool,
    /// Some child is filed under a head or a tail.
    has_ends: bool,
    heads: EndLengths,
    tails: EndLengths,
    infix_lengths: Lengths,
    /// The infixes as words, until [`Self::infix_filter`] has been made from them.
    infixes: List<u64>,
    /// A bitmap of the infixes' last few bytes. It spares a look-up at most bytes of a name.
    infix_filter: List<u8>,
}

/// Whether the index knows which texts equal `text`. An invalid text has its own rules of case.
#[inline(always)]
pub(super) fn is_indexable(text: &[u8], components: &Components) -> bool {
    !components.flags.ignores_case() || Charset::new(components.ctype()).is_valid(text)
}

/// `text`, or if case is ignored, one byte for each character that is the same for all its cases.
#[inline(always)]
fn fold<'a>(mut text: &'a [u8], components: &Components, room: &'a mut Folded) -> Result<&'a [u8]> {
    if !components.flags.ignores_case() {
        return Ok(text);
    }
    let charset = Charset::new(components.ctype());
    while !text.is_empty() {
        let (wide, len) = charset.decode(text);
        let [_, upper] = charset.cases(wide);
        let [lower, _] = charset.cases(upper);
        room.push(lower as u8)?;
        text = after(text, len);
    }
    Ok(room)
}

/// The text from the last dot on, or nothing if there is no dot.
fn extension(text: &[u8]) -> &[u8] {
    after(text, rfind(text, b'.').unwrap_or(text.len()))
}

/// The length of a name's [`extension`], if that is short enough to be its own key.
#[inline(always)]
fn short_extension_len(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xff;
    const LOW_BITS: u64 = ONES * 0x7f;

    // A byte of this word is zero where the text has a dot, and the last byte is the highest.
    let word = ends(text) ^ (ONES * u64::from(b'.'));
    let dots = !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS);
    let len = dots.leading_zeros() as usize / 8 + 1;
    (len <= MAX_WORD_BYTES).then_some(len)
}

impl Index {
    pub fn new(
        children: &[NodeId],
        nodes: &mut List<Node>,
        components: &Components,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut index = Self::default();
        for &id in children {
            let node = nodes.at_mut(id)?;
            let source = components.text(node.component.source);
            if !is_indexable(source, components) {
                index.unfiled.push(id)?;
            } else if node.component.is_literal {
                index.file_name(id, components.text(node.component.head), components, budget)?;
            } else if !index.file_arms(id, source, components, budget)? {
                node.is_proved_by_index = index.file_wildcard(id, source, components, budget)?;
            }
        }
        index.make_infix_filter()?;
        Ok(index)
    }

    fn file_name(
        &mut self,
        id: NodeId,
        name: &[u8],
        components: &Components,
        budget: &mut Budget,
    ) -> Result<()> {
        charge_entry(name, budget)?;
        self.insert(Piece::Name, fold(name, components, &mut Folded::new())?, id)
    }

    /// If a child is a choice of plain patterns, files it under each, and returns true.
    fn file_arms(
        &mut self,
        id: NodeId,
        source: &[u8],
        components: &Components,
        budget: &mut Budget,
    ) -> Result<bool> {
        let flags = components.flags;
        let ctype = components.ctype();
        let charset = Charset::for_texts(ctype, source, b"");
        let groups = Groups::find(source, flags, &charset, budget)?;
        let group = LoneGroup::find(source, &groups).filter(LoneGroup::is_choice);
        // An invalid name is matched by bytes, and then only ASCII is sure to have the same arms.
        let Some(group) = group.filter(|_| source.is_ascii()) else { return Ok(false) };
        group.any_expansion(group.arms(flags, &charset), |arm| {
            let mut name = Folded::new();
            match unescape_component(arm, flags, ctype, &mut name, budget)? {
                ComponentKind::Literal => self.file_name(id, &name, components, budget)?,
                _ => _ = self.file_wildcard(id, arm, components, budget)?,
            }
            Ok(false)
        })?;
        Ok(true)
    }

    /// Files a child under the piece of `pattern` that the fewest others have. Returns whether a
    /// name with that piece is sure to match, as for `*.c` and `*tmp*`.
    fn file_wildcard(
        &mut self,
        id: NodeId,
        pattern: &[u8],
        components: &Components,
        budget: &mut Budget,
    ) -> Result<bool> {
        const MAX_PROBES: usize = 16;

        charge_entry(pattern, budget)?;
        let outline = Outline::of(pattern, components.flags, components.ctype(), budget)?;
        let [head, tail, longest] = &mut <[Folded; 3]>::default();
        let head = fold(outline.head.of(pattern), components, head)?;
        let tail = fold(outline.tail.of(pattern), components, tail)?;
        let longest = fold(outline.longest.of(pattern), components, longest)?;

        let at_ends = [
            (Piece::Extension, extension(tail)),
            (Piece::Tail, after(tail, tail.len().saturating_sub(MAX_END_BYTES))),
            (Piece::Head, before(head, MAX_END_BYTES)),
        ];
        let infix_len = longest.len().min(MAX_WORD_BYTES);
        let infix_starts = 0..=MAX_END_BYTES.min(longest.len() - infix_len);
        let infixes = infix_starts.map(|at| (Piece::Infix, before(after(longest, at), infix_len)));
        let choices = at_ends.into_iter().chain(infixes).filter(|(_, text)| !text.is_empty());
        let best = choices.min_by_key(|&(piece, text)| {
            let others = self.table.probe(piece.key(text)).take(MAX_PROBES).flatten().count();
            // An infix costs a step at each byte of a name, so an end may have one more rival.
            if piece == Piece::Infix { others } else { others.saturating_sub(1) }
        });
        let Some((piece, text)) = best else {
            self.unfiled.push(id)?;
            return Ok(false);
        };
        self.insert(piece, text, id)?;

        let is_all_of_pattern = match (piece, pattern) {
            (Piece::Extension, [b'*', literal @ ..]) => literal == text,
            (Piece::Infix, [b'*', literal @ .., b'*']) => literal == text,
            _ => false,
        };
        let is_bytewise =
            !components.flags.ignores_case() && components.ctype().encoding() != Encoding::Legacy;
        Ok(is_all_of_pattern && is_bytewise && text.len() <= MAX_WORD_BYTES)
    }

    fn insert(&mut self, piece: Piece, text: &[u8], id: NodeId) -> Result<()> {
        let note_end = |lengths: &mut EndLengths, outermost: Option<&u8>| {
            let slot = outermost.and_then(|&byte| lengths.get_mut(usize::from(byte % 32)));
            slot.map(|lengths| lengths.insert(text.len())).ok_or(Fatal::Bug)
        };
        self.has_ends |= matches!(piece, Piece::Head | Piece::Tail);
        match piece {
            Piece::Name => self.has_names = true,
            Piece::Extension => self.has_extensions = true,
            Piece::Head => note_end(&mut self.heads, text.first())?,
            Piece::Tail => note_end(&mut self.tails, text.last())?,
            Piece::Infix => {
                self.infix_lengths.insert(text.len());
                self.infixes.push(text.iter().fold(0, shift_in))?;
            }
        }
        self.table.insert(piece.key(text), id)
    }

    fn make_infix_filter(&mut self) -> Result<()> {
        let infixes = core::mem::take(&mut self.infixes);
        self.infix_filter.pad(FILTER_BYTES_PER_INFIX * infixes.len(), 0)?;
        for &word in infixes.iter() {
            let bit = self.filter_bit(word);
            *self.infix_filter.get_mut(bit / 8).ok_or(Fatal::Bug)? |= 1 << (bit % 8);
        }
        Ok(())
    }

    /// The bit of the filter for a text whose latest bytes are in `word`.
    #[inline(always)]
    fn filter_bit(&self, word: u64) -> usize {
        slot_of(latest_bytes(word, self.infix_lengths.shortest()), 8 * self.infix_filter.len())
    }

    /// Adds to `found` the children that `name` may match, some of them perhaps twice.
    #[inline(always)]
    pub fn search(
        &self,
        name: &[u8],
        components: &Components,
        budget: &mut Budget,
        found: &mut super::Nodes,
    ) -> Result<()> {
        let byte_cost =
            if components.flags.ignores_case() { cost::FOLDED_BYTE } else { cost::INDEXED_BYTE };
        budget.spend_work(name.len().saturating_mul(byte_cost))?;
        if !self.unfiled.is_empty() {
            found.extend(&self.unfiled)?;
        }
        let room = &mut Folded::new();
        let name = fold(name, components, room)?;
        let mut look_up = |key| {
            for node in self.table.probe(key) {
                budget.spend_work(cost::INDEX_PROBE)?;
                if let Some(node) = node {
                    budget.check_memory(2 * found.footprint())?;
                    found.push(node)?;
                }
            }
            Ok(())
        };
        if self.has_names {
            look_up(Piece::Name.key(name))?;
        }
        if self.has_extensions {
            match short_extension_len(name) {
                Some(len) => look_up(Piece::Extension.tagged(ends(name) >> (64 - 8 * len), len))?,
                None if extension(name).is_empty() => {}
                None => look_up(Piece::Extension.key(extension(name)))?,
            }
        }
        if self.has_ends {
            look_up_end(Piece::Head, &self.heads, name.iter(), &mut look_up)?;
            look_up_end(Piece::Tail, &self.tails, name.iter().rev(), &mut look_up)?;
        }
        if !self.infix_filter.is_empty() {
            self.look_up_infixes(name, &mut look_up)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn look_up_infixes(
        &self,
        name: &[u8],
        look_up: &mut impl FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let mut word = 0;
        for byte in name {
            word = shift_in(word, byte);
            let bit = self.filter_bit(word);
            if self.infix_filter.get(bit / 8).is_some_and(|bits| bits & (1 << (bit % 8)) != 0) {
                let lengths = self.infix_lengths;
                for len in (1..lengths.longest() + 1).filter(|&len| lengths.contains(len)) {
                    look_up(Piece::Infix.tagged(latest_bytes(word, len), len as usize))?;
                }
            }
        }
        Ok(())
    }
}

fn charge_entry(text: &[u8], budget: &mut Budget) -> Result<()> {
    budget.spend_work(cost::INDEX_ENTRY + cost::INDEX_ENTRY_BYTE * text.len())?;
    budget.spend(Limit::Memory, ENTRY_BYTES)
}

/// Looks up a name's heads, or with its `bytes` in reverse order, its tails.
#[inline(always)]
fn look_up_end<'a>(
    piece: Piece,
    lengths: &EndLengths,
    bytes: impl Iterator<Item = &'a u8> + Clone,
    look_up: &mut impl FnMut(u64) -> Result<()>,
) -> Result<()> {
    let outermost = bytes.clone().next();
    let Some(&lengths) = outermost.and_then(|byte| lengths.get(usize::from(byte % 32))) else {
        return Ok(());
    };
    let mut hash = 0;
    for (len, byte) in (1..lengths.longest() + 1).zip(bytes) {
        hash = extend_hash(hash, byte);
        if lengths.contains(len) {
            look_up(piece.tagged(hash.into(), len as usize))?;
        }
    }
    Ok(())
}
