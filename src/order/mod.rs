//! Sorting paths, with allocations that may fail and comparisons that may be inconsistent.
//!
//! Every sort ranks indices first and moves the items once, at the end. A failure therefore
//! leaves the items as they were.

#[cfg(feature = "capi")]
pub(crate) mod group;
mod keyed;
mod merge;
mod radix;
mod version;

pub(crate) use keyed::{Ranking, window};

use crate::errno::Result;
use crate::flags::{EXTENDED, Flags};
use crate::host::{CPath, Collation, Locale};
use core::cmp::Ordering;
use core::ffi::CStr;

#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    None,
    /// What the walk yields by itself.
    Bytes,
    Alpha,
    Version,
    Collated(&'a dyn Collation),
}

/// The path of the item with a given index.
type Paths<'a, 't> = dyn Fn(usize) -> &'t CPath + 'a;

impl<'a> Order<'a> {
    pub fn new(flags: Flags, locale: &'a Locale) -> Self {
        if flags.has(Flags::NOSORT) {
            Self::None
        } else if flags.has(Flags::BYTESORT) {
            Self::Bytes
        } else if flags.has(Flags::NUMSORT) {
            Self::Version
        } else if flags.has(Flags::ALPHASORT | Flags::NOCASE) {
            Self::Alpha
        } else {
            locale.collation().map_or(Self::Bytes, Self::Collated)
        }
    }

    /// Whether the walk's own order is final.
    pub fn streams(self) -> bool {
        matches!(self, Self::None | Self::Bytes)
    }

    /// Sorts what the walk has yielded, unless [`Self::streams`].
    pub fn sort<T>(self, items: &mut [T], path: impl Fn(&T) -> &CPath) -> Result<()> {
        if EXTENDED && !self.streams() && items.len() > 1 {
            self.rank(items.len(), &|index| path(&items[index]))?.apply(items, false);
        }
        Ok(())
    }

    /// Presorts by cheap keys, then merges by the true comparison. That is exact whatever the
    /// keys, and needs about one comparison an item when they are good.
    fn rank(self, count: usize, path: &Paths<'_, '_>) -> Result<Ranking> {
        let text = |index| path(index).as_c_str();
        let bytes = |index| text(index).to_bytes();
        let mut ranking = Ranking::default();
        let mut sort = |key: &dyn Fn(&[u8], usize) -> u64,
                        compare: &dyn Fn(&CStr, &CStr) -> Ordering| {
            ranking.by_keys(count, |index, depth| key(bytes(index), depth), path)?;
            ranking.refine(
                &|a, b| {
                    let (a, b) = (text(a), text(b));
                    compare(a, b).then_with(|| a.cmp(b)).is_lt()
                },
                path,
            )
        };
        match self {
            Self::Alpha => sort(&lowercase_key, &|a, b| lowercase(a).cmp(lowercase(b)))?,
            Self::Version => sort(&window, &|a, b| version::compare(a.to_bytes(), b.to_bytes()))?,
            Self::Collated(collation) => {
                let shared = (1..count).fold(bytes(0), |prefix, index| {
                    &prefix[..prefix.iter().zip(bytes(index)).take_while(|(a, b)| a == b).count()]
                });
                sort(&|text, depth| collation_guess(&text[shared.len()..], depth), &|a, b| {
                    collation.compare(a, b)
                })?;
            }
            _ => {}
        }
        Ok(ranking)
    }
}

fn lowercase(text: &CStr) -> impl Iterator<Item = u8> {
    text.to_bytes().iter().map(u8::to_ascii_lowercase)
}

fn lowercase_key(text: &[u8], depth: usize) -> u64 {
    let mut key = window(text, depth).to_be_bytes();
    key.make_ascii_lowercase();
    u64::from_be_bytes(key)
}

/// Most locales go by letters and digits first, without regard to case.
fn collation_guess(text: &[u8], depth: usize) -> u64 {
    /// Each key is computed from the start of the text, so long texts are left to the merge.
    const MAX_DEPTH: usize = 128;

    /// Zero for the bytes that do not count.
    static WEIGHTS: [u8; 256] = {
        let mut weights = [0; 256];
        let mut byte = 255_u8;
        while byte > 0 {
            if byte.is_ascii_alphanumeric() || !byte.is_ascii() {
                weights[byte as usize] = byte.to_ascii_lowercase();
            }
            byte -= 1;
        }
        weights
    };

    let (mut key, mut seen) = (0_u64, 0);
    for &byte in text {
        // Selects rather than branches, since punctuation is hard to predict.
        let weight = WEIGHTS[usize::from(byte)];
        key = core::hint::select_unpredictable(weight == 0, key, key << 8 | u64::from(weight));
        seen += usize::from(weight != 0);
        if seen == depth + 8 {
            break;
        }
    }
    if depth < seen.min(MAX_DEPTH) { key << (8 * (depth + 8 - seen)) } else { 0 }
}

/// Moves each item to the destination of the tag beside it. The destinations are a permutation.
fn scatter<T, Tag: Copy>(items: &mut [T], tags: &mut [Tag], destination: impl Fn(Tag) -> usize) {
    // Each swap places one item, and each sweep at least half of those left. Following cycles
    // instead would wait for memory at every step.
    let mut moved = true;
    while core::mem::take(&mut moved) {
        for at in 0..tags.len() {
            let to = destination(tags[at]);
            if to != at {
                items.swap(at, to);
                tags.swap(at, to);
                moved = true;
            }
        }
    }
}

/// For short lists and small builds, where `core`'s sort would add kilobytes of code.
pub(crate) fn heap_sort<T>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    let len = items.len();
    for step in (0..len + len / 2).rev() {
        // The first steps build the heap, and the others take its top.
        let (top, heap) = if step >= len { (step - len, len) } else { (0, step) };
        if step < len {
            items.swap(0, step);
        }
        // The item mostly belongs near the bottom, so sinking it untested and then letting it rise
        // takes half the comparisons.
        let mut at = top;
        while let left = 2 * at + 1
            && left < heap
        {
            let child =
                left + usize::from(left + 1 < heap && is_less(&items[left], &items[left + 1]));
            items.swap(at, child);
            at = child;
        }
        while at > top
            && let parent = (at - 1) / 2
            && is_less(&items[parent], &items[at])
        {
            items.swap(parent, at);
            at = parent;
        }
    }
}
