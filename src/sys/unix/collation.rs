//! What a glibc locale's ranges, `[.ch.]` and `[=e=]` hold.
//!
//! No function tells. `fnmatch` would be our own or the program's, and `regcomp` allocates, takes
//! microseconds and is often the program's too. So this reads the tables that `<langinfo.h>` names.
//! They are those of the locale's file, whose format static programs depend on as well. The tests
//! compare the answers with glibc's `fnmatch` in every installed locale.

use super::locale::c_string;
use crate::mem::{after, before, find, leading_word};
use crate::text::{AsciiSet, Encoding};
use core::slice;

/// `_NL_COLLATE_NRULES` and its kin.
#[derive(Clone, Copy)]
enum Item {
    Rules = 0,
    SymbolSlots = 13,
    Symbols = 14,
    SymbolData = 15,
    ByteSequence = 16,
    WideSequence = 17,
}

impl Item {
    fn table(self) -> *const u8 {
        // SAFETY: `nl_langinfo` takes any item.
        unsafe { libc::nl_langinfo((libc::LC_COLLATE << 16) | self as libc::nl_item) }.cast()
    }

    /// A number shares the first bytes of the pointer.
    fn number(self) -> u32 {
        self.table().addr().to_ne_bytes().first_chunk().map_or(0, |&word| u32::from_ne_bytes(word))
    }
}

/// # Safety
/// The table must have this word.
unsafe fn word(table: *const u8, offset: u32, index: u32) -> u32 {
    // SAFETY: passed on to the caller.
    unsafe { table.add(offset as usize).cast::<u32>().add(index as usize).read_unaligned() }
}

/// The collation sequence of the calling thread's locale, which therefore has all the tables.
pub(super) struct Sequence(());

impl Sequence {
    /// `None` for musl, C and C.UTF-8, where everything goes by code point.
    pub fn with<T>(ask: impl FnOnce(&Self) -> T) -> Option<T> {
        (cfg!(target_env = "gnu") && Item::Rules.number() != 0).then(|| ask(&Self(())))
    }

    fn bytes(&self) -> &[u8; 256] {
        // SAFETY: the table has a rank for each byte.
        unsafe { &*Item::ByteSequence.table().cast() }
    }

    pub fn of_byte(&self, byte: u8) -> u8 {
        self.bytes().get(usize::from(byte)).copied().unwrap_or(0)
    }

    pub fn last_ascii(&self) -> u8 {
        let ranks = before(self.bytes(), 128);
        find(ranks, ranks.iter().fold(0, |highest, &rank| rank.max(highest))).unwrap_or(0) as u8
    }

    pub fn ascii_range(&self, low: u8, high: u8) -> AsciiSet {
        let range = self.of_byte(low)..=self.of_byte(high);
        let ranks = self.bytes().first_chunk().unwrap_or(&[0; 128]);
        let members = ranks.map(|rank| u8::from(range.contains(&rank)));
        // The product has the lowest bit of each of eight bytes in its top byte.
        let pack =
            |eight: &[u8]| (leading_word(eight).wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8;
        let bits = u128::from_le_bytes(core::array::from_fn(|at| pack(after(&members, 8 * at))));
        AsciiSet([bits as u64, (bits >> 64) as u64])
    }

    /// The table has three levels. Each entry of the first two is zero, or the offset of the next.
    pub fn of_character(&self, wide: u32) -> Option<u32> {
        let table = Item::WideSequence.table();
        // SAFETY: the five words of the header bound each index.
        unsafe {
            let [shift, bound, second_shift, second_mask, third_mask] =
                [0, 1, 2, 3, 4].map(|index| word(table, 0, index));
            let follow = |offset, index| Some(word(table, offset, index)).filter(|&next| next != 0);
            let second = follow(20, wide.checked_shr(shift).filter(|&index| index < bound)?)?;
            let third = follow(second, wide.checked_shr(second_shift)? & second_mask)?;
            Some(word(table, third, wide & third_mask)).filter(|&rank| rank != u32::MAX)
        }
    }

    /// The elements of several characters, each with the offset of the words that follow it.
    fn contractions(&self) -> impl Iterator<Item = (&[u8], u32)> {
        let (slots, data) = (Item::Symbols.table(), Item::SymbolData.table());
        // SAFETY: a slot is a hash, which is zero if it is free, and an offset into the data. There
        // a name and the element's bytes each follow their length.
        (0..Item::SymbolSlots.number()).filter_map(move |slot| unsafe {
            let name = (word(slots, 0, 2 * slot) != 0).then(|| word(slots, 0, 2 * slot + 1))?;
            let start = name + u32::from(*data.add(name as usize)) + 2;
            let len = *data.add(start as usize - 1);
            let bytes = slice::from_raw_parts(data.add(start as usize), len.into());
            Some((bytes, (start + u32::from(len)).next_multiple_of(4)))
        })
    }

    pub fn of_contraction(&self, name: &[u8], encoding: Encoding) -> Option<u32> {
        let (_, words) = self.contractions().find(|&(bytes, _)| bytes == name)?;
        let data = Item::SymbolData.table();
        // SAFETY: the words are the rank among bytes, a count, that many wide characters, and the
        // rank among those.
        let word = |index| unsafe { word(data, words, index) };
        Some(word(if encoding == Encoding::Bytes { 0 } else { 2 + word(1) }))
    }

    /// Whether the element that begins `text`, whose first character has `len` bytes, has the
    /// primary weights of `member`. In Czech, the `c` of `ch` is not equivalent to `c`.
    pub fn are_equivalent(&self, text: &[u8], len: usize, member: &[u8]) -> bool {
        let starts =
            self.contractions().filter(|(bytes, _)| bytes.iter().eq(text.iter().take(bytes.len())));
        let element = text.get(..starts.fold(len, |len, (bytes, _)| len.max(bytes.len())));
        let weights = primary_weights(member);
        weights.is_some() && weights == element.and_then(primary_weights)
    }
}

/// The first level of what `strxfrm` makes of an element, padded with zeros.
fn primary_weights(element: &[u8]) -> Option<[u8; 128]> {
    /// It ends each level.
    const SEPARATOR: u8 = 1;

    let (text, mut key) = (c_string(element)?, [0; 128]);
    // SAFETY: the text is a C string, and the length is that of `key`.
    let len = unsafe { libc::strxfrm(key.as_mut_ptr().cast(), text.as_ptr().cast(), key.len()) };
    key.iter_mut().skip_while(|byte| **byte != SEPARATOR).for_each(|byte| *byte = 0);
    (len < key.len()).then_some(key)
}
