//! The `struct linux_dirent64` records of `getdents64`.

use crate::flags::EXTENDED;
use crate::host::{EntryVisitor, FileType, Sieve};
use core::ops::ControlFlow;

const HEADER: usize = 19;

/// The position after the last entry on ext4 and btrfs. No position can follow it, so the read
/// that would return nothing is saved: one system call in four.
const END: [u8; 8] = i64::MAX.to_ne_bytes();

/// Visits each record, but for the files that `sieve` stops.
/// Breaks if `visit` does, or if these are known to be the directory's last.
pub(super) fn visit(
    mut records: &[u8],
    sieve: Sieve,
    visit: &mut EntryVisitor<'_>,
) -> ControlFlow<()> {
    let mut next_position: &[u8] = &[];
    while let Some(header) = records.first_chunk::<HEADER>()
        && let len = usize::from(u16::from_ne_bytes([header[16], header[17]]))
        && let Some((record, rest)) = records.split_at_checked(len.max(HEADER))
    {
        let is_file = EXTENDED && header[18] == FileType::File as u8;
        if !(is_file && sieve.stops_all())
            && let Some(name) = name(record)
            && (!is_file || sieve.passes(name))
        {
            visit(name, FileType::from_d_type(header[18]))?;
        }
        (records, next_position) = (rest, &header[8..16]);
    }
    if next_position == END { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// Records are padded to eight bytes, so the NUL is among the last eight. Finding it there
/// without a loop saves a mispredicted branch for each name.
#[inline(always)]
fn name(record: &[u8]) -> Option<&[u8]> {
    const ONES: u64 = u64::MAX / 0xff;
    let start = record.len().checked_sub(8)?;
    // In the shortest record, three of these bytes are still the header's.
    let header = if start < HEADER { 0xff_ffff } else { 0 };
    let word = u64::from_le_bytes(*record.last_chunk()?) | header;
    let zeros = word.wrapping_sub(ONES) & !word & ONES << 7;
    record.get(HEADER..start + zeros.trailing_zeros() as usize / 8)
}
