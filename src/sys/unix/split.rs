//! Reading one huge ext4 directory on two threads.
//!
//! ext4 lists an indexed directory in the order of its names' hashes, and an offset is a hash. So
//! a second descriptor can start in the middle, and each name falls into exactly one half.

use super::files::{Fd, TO_LIST};
use super::getdents::{READ_BYTES, add_records};
use super::threads::Thread;
use crate::config::Threads;
use crate::fs::{FsResult, Listing};
use crate::mem::{List, after, before};
use core::mem::MaybeUninit;

/// No offset in bytes is this large, nor a 32-bit hash.
const LEAST_HASH: u64 = 1 << 40;
const END: u64 = i64::MAX as u64;
/// Of records still to come: a thread pays from here on.
const WORTH_SPLITTING: u64 = 256 << 10;
/// The helper stops here, and the caller reads the rest of that half.
const MAX_HELD_BYTES: usize = 4 << 20;

/// For each record, the offset of the next one, and where in `records` that begins.
fn offsets(records: &[u8]) -> impl Iterator<Item = (u64, usize)> {
    let mut end = 0;
    core::iter::from_fn(move || {
        let &[offset @ .., low, high] = after(records, end + 8).first_chunk::<10>()?;
        end += usize::from(u16::from_ne_bytes([low, high])).max(1);
        Some((u64::from_ne_bytes(offset), end))
    })
}

/// The offset at which to split the rest, given the `len` bytes so far, which end in `records`.
pub(super) fn middle(fd: &Fd, records: &[u8], len: usize, threads: &mut Threads) -> Option<u64> {
    (super::threads::count(threads) > 1).then_some(())?;
    let (here, _) = offsets(records).last().filter(|(here, _)| (LEAST_HASH..END).contains(here))?;
    let to_come = (END - here).checked_div(here)?.saturating_mul(len as u64);
    (to_come >= WORTH_SPLITTING && is_ext4(fd)).then_some(here + (END - here) / 2)
}

fn is_ext4(fd: &Fd) -> bool {
    let mut status = MaybeUninit::<libc::statfs>::zeroed();
    // SAFETY: the struct holds only integers, and was zeroed.
    unsafe {
        libc::fstatfs(fd.raw(), status.as_mut_ptr()) == 0 && status.assume_init().f_type == 0xef53
    }
}

/// A descriptor that has read on from `middle`, and the records that it got.
fn read_second_half(directory: &Fd, middle: u64) -> Option<(Fd, List<u8>)> {
    let (fd, middle) = (Fd::open(directory.raw(), c".", TO_LIST).ok()?, middle.try_into().ok()?);
    // SAFETY: the call takes only numbers.
    (unsafe { libc::lseek(fd.raw(), middle, libc::SEEK_SET) } == middle).then_some(())?;
    let (mut buffer, mut records) = (List::new(), List::new());
    buffer.pad(READ_BYTES, 0).and(records.reserve(MAX_HELD_BYTES)).ok()?;
    while records.len() + READ_BYTES <= MAX_HELD_BYTES {
        match fd.read_records(&mut buffer).ok()? {
            [] => break,
            more => records.extend(more).ok()?,
        }
    }
    Some((fd, records))
}

/// Lists the rest of a directory. If the helper fails in any way, this thread simply reads on.
pub(super) fn list_halves(
    fd: &Fd,
    middle: u64,
    buffer: &mut List<u8>,
    listing: &mut Listing,
) -> FsResult<()> {
    let mut second = None;
    let first_half = || loop {
        let records = fd.read_records(buffer)?;
        let end = offsets(records).find(|&(next, _)| next >= middle).map(|(_, end)| end);
        let own = before(records, end.unwrap_or(records.len()));
        add_records(own, listing)?;
        if own.is_empty() || end.is_some() {
            // If the name that was due has been removed, a read may begin past the middle.
            return FsResult::Ok((own.len()..records.len(), offsets(own).count() <= 1));
        }
    };
    let (beyond, may_overlap) =
        Thread::run_beside(|| second = read_second_half(fd, middle), first_half)?;
    let (fd, records) = match &second {
        Some((fd, records)) if !may_overlap => (fd, &records[..]),
        _ => (fd, buffer.get(beyond).unwrap_or_default()),
    };
    add_records(records, listing)?;
    while let records @ [_, ..] = fd.read_records(buffer)? {
        add_records(records, listing)?;
    }
    Ok(())
}
