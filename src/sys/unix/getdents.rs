//! Listing a directory on Linux. `readdir` would cost an `fstat`, and a call for each entry.
//!
//! The kernel fills a buffer with *records*, each a `struct linux_dirent64`: an inode number, an
//! offset, the record's length, a `d_type`, and the name with its NUL, padded to eight bytes.

use super::files::{Fd, retrying};
use crate::config::Threads;
use crate::error::{Errno, Fatal, Result};
use crate::fs::{EntryVisitor, FileType, FsResult};
use crate::sys::{INLINE_RECORD_BYTES, RecordBuffer};
use core::mem::MaybeUninit;

/// The room that one read is offered, which holds about a thousand entries. On a network file
/// system each read is a round trip, so this is no less than glibc offers.
pub(super) const READ_BYTES: usize = 32 << 10;
/// Like glibc, offer more to a file system that asks for it, up to this much.
const MAX_READ_BYTES: usize = 1 << 20;

/// The bytes of a record before its name, and those of the shortest record.
const HEADER_BYTES: usize = 19;
const MIN_RECORD_BYTES: usize = 24;

/// Takes the records of one read. An error ends the listing.
pub(super) type RecordSink<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

impl Fd {
    /// Visits each entry of the directory.
    pub fn for_each_entry(
        &self,
        buffer: &mut RecordBuffer,
        threads: &mut Threads,
        visit: &mut EntryVisitor,
    ) -> FsResult<()> {
        self.read_all_records(buffer, threads, &mut |mut records| {
            while let Some(record) = Record::split_off(&mut records) {
                let (name, _) = record.name().ok_or(Fatal::Bug)?;
                visit(name, FileType::from_d_type(record.d_type))?;
            }
            Ok(())
        })
    }

    /// Passes all records of the directory to `sink`. With `threads`, a second thread may read
    /// half of a huge directory.
    #[inline(always)] // After a system call, each return is mispredicted.
    #[cfg_attr(not(engine), expect(unused_variables, unused_assignments))]
    pub(crate) fn read_all_records(
        &self,
        buffer: &mut RecordBuffer,
        threads: &mut Threads,
        sink: &mut RecordSink,
    ) -> FsResult<()> {
        let first_room = if INLINE_RECORD_BYTES != 0 { INLINE_RECORD_BYTES } else { READ_BYTES };
        buffer.pad(first_room, MaybeUninit::uninit())?;
        let mut reads = 0_usize;
        let mut total = 0;
        while let records @ [_, ..] = self.read_records(buffer)? {
            sink(records)?;
            reads += 1;
            total += records.len();
            // A second read shows that the directory is large, and so worth a question or two.
            if reads == 2 {
                #[cfg(engine)]
                if let Some(middle) = super::split::middle(self, records, total, threads) {
                    return super::split::read_halves(self, middle, buffer, sink);
                }
                // Without memory, only speed is lost.
                let _ = buffer.pad(
                    self.block_size().clamp(READ_BYTES, MAX_READ_BYTES),
                    MaybeUninit::uninit(),
                );
            }
        }
        Ok(())
    }

    /// The next records. Offsets are opaque, so only an empty read tells that there are no more.
    #[inline(always)] // After a system call, each return is mispredicted.
    pub(super) fn read_records<'a>(&self, buffer: &'a mut RecordBuffer) -> Result<&'a [u8], Errno> {
        loop {
            let room = buffer.as_mut_ptr().cast::<u8>();
            let len = buffer.len();
            // SAFETY: the pointer and the length are those of the buffer.
            let read = || unsafe { libc::syscall(libc::SYS_getdents64, self.raw(), room, len) };
            match retrying(|| read() as isize) {
                // The next name does not fit.
                Err(Errno::EINVAL) if len <= u16::MAX.into() => {
                    buffer.pad(2 * len, MaybeUninit::uninit())?
                }
                // The directory has been removed, so it is empty.
                Err(Errno::ENOENT) => return Ok(&[]),
                written => {
                    let len = written?.min(len);
                    // SAFETY: the kernel has written this many bytes of records. It skips their
                    // padding, but to the compiler a foreign call writes that too, and no result
                    // depends on it.
                    return Ok(unsafe { core::slice::from_raw_parts(room, len) });
                }
            }
        }
    }
}

/// One record, with the fields that can be read without finding the end of the name.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    bytes: &'a [u8],
    pub d_type: u8,
    /// The first byte of the name.
    pub first: u8,
}

impl<'a> Record<'a> {
    /// Takes the first record off `records`, if there is one.
    #[inline(always)]
    pub fn split_off(records: &mut &'a [u8]) -> Option<Self> {
        let &[.., len_0, len_1, d_type, first, _, _, _, _] =
            records.first_chunk::<MIN_RECORD_BYTES>()?;
        let len = usize::from(u16::from_ne_bytes([len_0, len_1])).max(MIN_RECORD_BYTES);
        let (bytes, later) = records.split_at_checked(len)?;
        *records = later;
        Some(Self { bytes, d_type, first })
    }

    /// The name, and a little-endian load of the eight bytes that end with it.
    #[inline(always)]
    pub fn name(self) -> Option<(&'a [u8], u64)> {
        // The NUL is among the last eight bytes. In the shortest record, the first three of those
        // are still the header's, and must not be taken for it.
        let header = if self.bytes.len() == MIN_RECORD_BYTES { 0xff_ffff } else { 0 };
        let nul = first_zero_byte(u64::from_le_bytes(*self.bytes.last_chunk()?) | header);
        let up_to_nul = self.bytes.get(..self.bytes.len() - 8 + nul)?;
        Some((up_to_nul.get(HEADER_BYTES..)?, u64::from_le_bytes(*up_to_nul.last_chunk()?)))
    }

    /// The offset in the directory of the record that follows this one.
    pub fn next_offset(self) -> u64 {
        let offset = self.bytes.get(8..).and_then(|bytes| bytes.first_chunk());
        offset.map_or(0, |&offset| u64::from_ne_bytes(offset))
    }
}

/// The index of the first zero among eight little-endian bytes, or eight if there is none.
fn first_zero_byte(word: u64) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    (word.wrapping_sub(ONES) & !word & (ONES << 7)).trailing_zeros() as usize / 8
}
