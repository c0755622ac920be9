//! Listing a directory on Linux. `readdir` would cost a buffer, an `fstat` and a call for each entry.

use super::files::{Fd, retrying};
use super::split;
use crate::config::Threads;
use crate::error::{Errno, Fatal, Result};
use crate::fs::{Entry, FileType, FsResult, Listing};
use crate::mem::{List, before};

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
    /// Passes the entries to `listing`.
    pub fn list(
        &self,
        buffer: &mut List<u8>,
        threads: &mut Threads,
        listing: &mut Listing,
    ) -> FsResult<()> {
        let mut total = 0;
        buffer.pad(FIRST_READ_BYTES, 0)?;
        while let records @ [_, ..] = self.read_records(buffer)? {
            add_records(records, listing)?;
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
        Ok(())
    }

    /// The next records. Offsets are opaque, so only an empty read tells that there are no more.
    /// The buffer is initialised, since the kernel skips the padding of each record.
    #[inline(always)] // After a system call, each return is mispredicted.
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
pub(super) fn add_records(mut records: &[u8], listing: &mut Listing) -> Result<()> {
    const AT_ONCE: usize = 32;
    let (interest, mut wanted, mut count) = (listing.interest, List::<_, AT_ONCE>::new(), 0);
    while let Some(&[.., low, high, d_type, first, _, _, _, _]) = records.first_chunk::<SHORTEST>()
    {
        let size = usize::from(u16::from_ne_bytes([low, high])).max(SHORTEST);
        let (record, later) = records.split_at_checked(size).ok_or(Fatal::Bug)?;
        (records, count) = (later, count + 1);
        let prefilter = interest.prefilter(first, d_type);
        if !prefilter.passes_first(first) {
            continue;
        }
        let (name, last) = name_in(record).ok_or(Fatal::Bug)?;
        let ends = crate::fs::with_first_byte(last, first);
        if prefilter.passes(ends) && !name.is_empty() {
            wanted.push(Entry { name, ends, file_type: FileType::from_d_type(d_type) })?;
            if wanted.len() == AT_ONCE {
                listing.add_prefiltered(&wanted, core::mem::take(&mut count))?;
                wanted.clear();
            }
        }
    }
    listing.add_prefiltered(&wanted, count).map(drop)
}

/// The name, and the eight bytes that end with it.
fn name_in(record: &[u8]) -> Option<(&[u8], u64)> {
    // A record is padded to eight bytes, so the NUL is among the last eight. In the shortest,
    // three of those are still the header's.
    let header = if record.len() == SHORTEST { 0xff_ffff } else { 0 };
    let nul = first_zero(u64::from_le_bytes(*record.last_chunk()?) | header);
    let filled = record.get(..record.len() - 8 + nul)?;
    Some((filled.get(HEADER..)?, u64::from_le_bytes(*filled.last_chunk()?)))
}

/// The index of the first of eight little-endian bytes that is zero, or else eight.
fn first_zero(word: u64) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    (word.wrapping_sub(ONES) & !word & (ONES << 7)).trailing_zeros() as usize / 8
}
