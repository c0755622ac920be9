//! Listing a directory on Linux. `readdir` would cost a buffer, an `fstat` and a call for each entry.

use super::files::{Fd, retrying};
use super::split;
use crate::config::Threads;
use crate::error::{Errno, Result};
use crate::fs::{Entry, Listing};
use crate::mem::{List, before};
use core::ops::ControlFlow;

/// The room offered to one read. It is glibc's too, and holds about a thousand entries.
pub(super) const READ_BYTES: usize = 32 << 10;
/// Most calls read one small directory, and should not have to clear more than this.
const FIRST_READ_BYTES: usize = 6 << 10;

/// The bytes of a `struct linux_dirent64` before its name, and those of the shortest one.
const HEADER: usize = 19;
const SHORTEST: usize = 24;
/// With a name of NAME_MAX bytes.
const LONGEST: usize = 280;

impl Fd {
    /// Passes the entries to `listing`, until it breaks.
    pub fn list(
        &self,
        buffer: &mut List<u8>,
        threads: &mut Threads,
        listing: &mut Listing<'_>,
    ) -> Result<(), Errno> {
        let mut total = 0;
        buffer.pad(FIRST_READ_BYTES, 0)?;
        loop {
            let records = self.read_records(buffer)?;
            if records.is_empty() || add_records(records, listing).is_break() {
                return Ok(());
            }
            let was_small = total <= READ_BYTES;
            total += records.len();
            if was_small && total > READ_BYTES {
                if let Some(middle) = split::middle(self, records, total, threads) {
                    return split::list_halves(self, middle, buffer, listing);
                }
            }
            if records.len() + LONGEST > FIRST_READ_BYTES {
                // Without memory, only speed is lost.
                let _ = buffer.pad(READ_BYTES, 0);
            }
        }
    }

    /// The next records. Offsets are opaque, so only an empty read tells that there are no more.
    /// The buffer is initialised, since the kernel skips the padding of each record.
    #[inline(always)]
    pub(super) fn read_records<'a>(&self, buffer: &'a mut List<u8>) -> Result<&'a [u8], Errno> {
        loop {
            let (room, len) = (buffer.as_mut_ptr(), buffer.len());
            // SAFETY: the call writes at most the given length.
            let read = || unsafe { libc::syscall(libc::SYS_getdents64, self.raw(), room, len) };
            match retrying(|| read() as isize) {
                // The next name does not fit.
                Err(Errno::EINVAL) if len <= u16::MAX.into() => buffer.pad(2 * len, 0)?,
                // The directory has been removed, so it is empty.
                Err(Errno::ENOENT) => return Ok(&[]),
                written => return Ok(before(buffer, written?)),
            }
        }
    }
}

#[inline(never)] // The loop needs all the registers.
pub(super) fn add_records(mut records: &[u8], listing: &mut Listing<'_>) -> ControlFlow<(), bool> {
    listing.add_all(core::iter::from_fn(|| {
        let &[.., low, high, d_type, first, _, _, _, _] = records.first_chunk::<SHORTEST>()?;
        let record;
        let size = usize::from(u16::from_ne_bytes([low, high])).max(SHORTEST);
        (record, records) = records.split_at_checked(size)?;
        // A record is padded to eight bytes, so the NUL is among the last eight. In the shortest,
        // three of those are still the header's.
        let tail = record.last_chunk::<16>()?;
        let header = if size == SHORTEST { 0xff_ffff } else { 0 };
        let nul = first_zero(u64::from_le_bytes(*tail.last_chunk()?) | header);
        let ending = u64::from_le_bytes(*tail.get(nul..)?.first_chunk()?);
        let (padded, len) = (record.get(HEADER..)?, (size + nul).wrapping_sub(8 + HEADER));
        Some(Entry { padded, len, first, ending, d_type })
    }))
}

/// The index of the first of eight little-endian bytes that is zero, or else of the last.
fn first_zero(word: u64) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let zeros = word.wrapping_sub(ONES) & !word & (ONES << 7);
    (zeros | (1 << 63)).trailing_zeros() as usize / 8
}
