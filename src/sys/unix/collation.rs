//! The order that a glibc locale's ranges go by, and its contractions, such as Czech `ch`.
//!
//! No function tells these. `fnmatch` would be our own or the program's, and `regcomp` allocates,
//! takes microseconds, and is often the program's too. So this module reads the tables that
//! `<langinfo.h>` names. They are those of the locale's file, whose format static programs depend
//! on as well.
//!
//! Even so, the format is not trusted. The tables lie one after another, so the address of the next
//! item gives each table's length. The tables whose length is known must have it, and every read
//! stays within its table. If a check fails, ranges go by code point.

use crate::mem::{WORD_BYTES, after, has_prefix, word};
use crate::text::{Encoding, WideRanks};

/// The items of `LC_COLLATE`, which `<langinfo.h>` calls `_NL_COLLATE_NRULES` and so on.
#[derive(Clone, Copy)]
enum Item {
    RuleCount = 0,
    /// A word for each byte, which is negative if a longer element can begin with that byte.
    FirstBytes = 2,
    SymbolSlotCount = 13,
    /// A hash table of contractions. A slot has a hash, or zero if it is free, and an offset.
    SymbolSlots = 14,
    SymbolData = 15,
    ByteRanks = 16,
    WideRanks = 17,
}

/// Far more than the largest table of any locale.
const MAX_TABLE_BYTES: usize = 64 << 20;
/// An item below this is a number, and not an address.
const MIN_ADDRESS: usize = 1 << 16;

/// The tables of a locale that has collation rules.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    /// A locale object, or null for the calling thread's locale.
    locale: &'a libc::locale_t,
    pub byte_ranks: &'a [u8; 256],
}

/// Whether the locale has an order of its own. musl, C and C.UTF-8 go by code point.
#[inline]
pub(super) fn has_rules(locale: libc::locale_t) -> bool {
    cfg!(target_env = "gnu") && number(locale, Item::RuleCount) != 0
}

fn address(locale: libc::locale_t, index: libc::nl_item) -> *const u8 {
    let item = (libc::LC_COLLATE << 16) | index;
    // SAFETY: both functions take any item, and the caller's locale object is alive.
    unsafe {
        if locale.is_null() { libc::nl_langinfo(item) } else { libc::nl_langinfo_l(item, locale) }
    }
    .cast()
}

/// An item that is a number. It shares its first bytes with the pointer that the libc returns.
fn number(locale: libc::locale_t, item: Item) -> u32 {
    let bytes = address(locale, item as libc::nl_item).addr().to_ne_bytes();
    word(&bytes, 0).unwrap_or(0)
}

/// The table of an item, which ends where the next item begins. `None` if the two addresses cannot
/// be those of neighbours in one file.
fn table(locale: &libc::locale_t, item: Item) -> Option<&[u8]> {
    let start = address(*locale, item as libc::nl_item);
    let end = address(*locale, item as libc::nl_item + 1);
    let len = end.addr().checked_sub(start.addr())?;
    if start.addr() < MIN_ADDRESS || len > MAX_TABLE_BYTES {
        return None;
    }
    // SAFETY: both addresses are in the locale's file, which stays mapped while the locale is used.
    Some(unsafe { core::slice::from_raw_parts(start, len) })
}

/// Splits off a text that follows its length.
fn split_counted(data: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&len, data) = data.split_first()?;
    data.split_at_checked(len.into())
}

impl<'a> Tables<'a> {
    /// `None` if the locale goes by code point, or if its tables are not where they should be.
    #[inline]
    pub fn of(locale: &'a libc::locale_t) -> Option<Self> {
        if has_rules(*locale) { Self::check(locale) } else { None }
    }

    #[inline(never)] // A locale without rules should not pay for this frame.
    fn check(locale: &'a libc::locale_t) -> Option<Self> {
        Some(Self { locale, byte_ranks: table(locale, Item::ByteRanks)?.try_into().ok()? })
    }

    /// `None` for a table that makes no sense.
    pub fn wide_ranks(self) -> Option<WideRanks<'a>> {
        WideRanks::new(table(self.locale, Item::WideRanks)?)
    }

    /// The contractions, each with the words that describe it.
    fn contractions(self) -> Option<impl Iterator<Item = (&'a [u8], &'a [u8])>> {
        const SLOT_BYTES: usize = 2 * WORD_BYTES;

        let slots = table(self.locale, Item::SymbolSlots)?;
        let data = table(self.locale, Item::SymbolData)?;
        if slots.len() / SLOT_BYTES != number(*self.locale, Item::SymbolSlotCount) as usize {
            return None;
        }
        let used = slots.chunks_exact(SLOT_BYTES).filter(|slot| word(slot, 0) != Some(0));
        Some(used.filter_map(move |slot| {
            let (_name, later) = split_counted(data.get(word(slot, 1)? as usize..)?)?;
            let (text, later) = split_counted(later)?;
            Some((text, after(data, (data.len() - later.len()).next_multiple_of(WORD_BYTES))))
        }))
    }

    pub fn contraction_rank(self, text: &[u8], encoding: Encoding) -> Option<u32> {
        let (_, words) = self.contractions()?.find(|&(other, _)| other == text)?;
        // The words are the rank among bytes, a count, that many wide characters, and the rank
        // among wide characters.
        match encoding {
            Encoding::Bytes => word(words, 0),
            _ => word(words, word(words, 1)?.checked_add(2)?),
        }
    }

    /// The length of the longest contraction that `text` begins with, if there is one.
    pub fn contraction_len(self, text: &[u8]) -> Option<usize> {
        let first_bytes = table(self.locale, Item::FirstBytes)?;
        let &[first, _, ..] = text else { return None };
        if first_bytes.len() != 256 * WORD_BYTES || word(first_bytes, first.into())? as i32 >= 0 {
            return None;
        }
        let starts = self.contractions()?.filter(|(other, _)| has_prefix(text, other));
        starts.map(|(other, _)| other.len()).max()
    }
}
