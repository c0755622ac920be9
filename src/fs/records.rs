//! Reading what `getdents64` writes: one `struct linux_dirent64` after another.

use super::listing::{Ending, Entry};
use crate::error::Result;
use crate::mem::bytes::before;

/// The bytes before the name, and those of the shortest record.
const HEADER: usize = 19;
const SHORTEST: usize = 24;

/// An entry that has the ending.
#[derive(Clone, Copy, Default)]
struct Pick {
    /// How many bytes are left from its name on.
    left: u32,
    len: u16,
    d_type: u8,
}

/// Going over the records twice keeps each loop in the registers, and the first free of branches
/// that are hard to predict.
pub(super) fn visit(
    bytes: &[u8],
    ending: &Ending,
    mut visit: impl FnMut(Entry<'_>) -> Result<()>,
) -> Result<usize> {
    let (mut rest, mut count, mut picks) = (bytes, 0, [Pick::default(); 32]);
    while rest.len() >= SHORTEST {
        let picked = pick(&mut rest, ending, &mut picks, &mut count);
        for &Pick { left, len, d_type } in before(&picks, picked) {
            let Some(padded) = bytes.get(bytes.len().wrapping_sub(left as usize)..) else {
                continue;
            };
            if let Some(name @ [_, ..]) = padded.get(..len.into()) {
                visit(Entry { name, padded, d_type })?;
            }
        }
    }
    Ok(count)
}

/// Takes records and counts them, until `picks` is full. Returns how many it has picked.
#[inline(never)] // Its loop needs the registers.
fn pick(records: &mut &[u8], ending: &Ending, picks: &mut [Pick; 32], count: &mut usize) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let (mut rest, mut picked, mut seen) = (core::mem::take(records), 0, 0);
    while let Some(&[.., low, high, d_type, _, _, _, _, _]) = rest.first_chunk::<SHORTEST>() {
        let (size, left) = (usize::from(u16::from_ne_bytes([low, high])), rest.len() - HEADER);
        let Some((record, later)) = rest.split_at_checked(size).filter(|_| size >= SHORTEST) else {
            break;
        };
        (rest, seen) = (later, seen + 1);
        if u16::from(d_type) == ending.hopeless {
            continue;
        }
        let Some(&end) = record.last_chunk() else { break };
        // Records are padded to eight bytes, so the NUL is among the last eight. In the shortest,
        // three of those are still the header's.
        let end = u128::from_le_bytes(end);
        let word = (end >> 64) as u64 | if size == SHORTEST { 0xff_ffff } else { 0 };
        let nul =
            ((word.wrapping_sub(ONES) & !word & (ONES << 7)) | (1 << 63)).trailing_zeros() / 8;
        let len = (size + nul as usize).wrapping_sub(HEADER + 8) as u16;
        picks
            .get_mut(picked)
            .into_iter()
            .for_each(|place| *place = Pick { left: left as u32, len, d_type });
        picked += usize::from(ending.exempts(d_type) | ending.fits((end >> (8 * nul)) as u64));
        if picked >= picks.len() {
            *records = rest;
            break;
        }
    }
    *count += seen;
    picked
}
