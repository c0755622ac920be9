//! The order of wide characters that ranges go by, in the table that glibc keeps for it.
//!
//! The table has three levels. Five words of header say which bits of a character index each
//! level. An entry of the first two levels is zero, or the offset of the next level.

use crate::mem::{WORD_BYTES, word};

const HEADER_WORDS: u32 = 5;

#[derive(Clone, Copy)]
pub(crate) struct WideRanks<'a> {
    table: &'a [u8],
    first_shift: u32,
    first_len: u32,
    second_shift: u32,
    second_mask: u32,
    third_mask: u32,
}

impl<'a> WideRanks<'a> {
    /// `None` if the header of the table makes no sense.
    pub fn new(table: &'a [u8]) -> Option<Self> {
        let ranks = Self {
            table,
            first_shift: word(table, 0).filter(|&shift| shift < u32::BITS)?,
            first_len: word(table, 1).filter(|&len| (len as usize) < table.len() / WORD_BYTES)?,
            second_shift: word(table, 2)?,
            second_mask: word(table, 3)?,
            third_mask: word(table, 4)?,
        };
        let second_bits = ranks.first_shift.checked_sub(ranks.second_shift)?;
        let masks_fit = ranks.second_mask == (1 << second_bits) - 1
            && ranks.third_mask == (1 << ranks.second_shift) - 1;
        masks_fit.then_some(ranks)
    }

    /// The rank of a character, or `None` if it is in no range. Where an entry points outside the
    /// table, the rank is the code point.
    #[inline]
    pub fn get(&self, wide: u32) -> Option<u32> {
        self.look_up(wide).unwrap_or(Some(wide))
    }

    #[inline]
    fn look_up(&self, wide: u32) -> Option<Option<u32>> {
        let first_index = wide >> self.first_shift;
        if first_index >= self.first_len {
            return Some(None);
        }
        let mut entry = word(self.table, HEADER_WORDS + first_index)?;
        for index in [(wide >> self.second_shift) & self.second_mask, wide & self.third_mask] {
            if entry == 0 {
                return Some(None);
            }
            entry = word(self.table.get(entry as usize..)?, index)?;
        }
        Some((entry != u32::MAX).then_some(entry))
    }
}

#[cfg(test)]
mod tests {
    use super::WideRanks;
    use std::vec::Vec;

    #[test]
    fn a_table_that_makes_no_sense_is_noticed() {
        let look_up = |words: &[u32]| {
            let table = Vec::from_iter(words.iter().flat_map(|word| word.to_ne_bytes()));
            WideRanks::new(&table)?.look_up(3)
        };
        assert_eq!(look_up(&[2, 1, 1, 1, 1, 24, 0, 32, 7, 9]), Some(Some(9)));
        assert_eq!(look_up(&[2, 1, 1, 1, 1, 24, 0, 4000, 7, 9]), None);
        assert_eq!(look_up(&[2, 1, 1, 1, 255, 24, 0, 32, 7, 9]), None);
        assert_eq!(look_up(&[99, 1, 1, 1, 1, 24, 0, 32, 7, 9]), None);
        assert_eq!(look_up(&[2, 1]), None);
    }
}
