//! Reading one huge ext4 directory on two threads.
//!
//! ext4 lists an indexed directory in the order of its names' hashes, and an offset there is a
//! hash. So a second descriptor can start in the middle, and each name falls into exactly one half.

use super::files::{Fd, TO_LIST};
use super::getdents::{READ_BYTES, Record, RecordSink};
use super::threads::{self, Thread};
use crate::config::Threads;
use crate::fs::FsResult;
use crate::mem::{List, after, before};
use crate::sys::RecordBuffer;
use core::mem::MaybeUninit;

/// An offset this large is a 64-bit hash. It cannot be a count of bytes, or a 32-bit hash.
const MIN_HASH: u64 = 1 << 40;
/// The offset of the end of a directory.
const END: u64 = i64::MAX as u64;
/// A thread pays for itself if at least this many bytes of records are still to come.
const WORTH_SPLITTING: u64 = 256 << 10;
/// The helper stops when it holds this much, and the caller reads the rest of that half.
const MAX_HELD_BYTES: usize = 4 << 20;

/// The offset at which to split the rest of a directory, if that is possible and worth it. So far
/// `total` bytes have been read, of which `records` are the last.
pub(super) fn middle(
    fd: &Fd,
    mut records: &[u8],
    total: usize,
    threads: &mut Threads,
) -> Option<u64> {
    if threads::count(threads) < 2 {
        return None;
    }
    let here = core::iter::from_fn(|| Record::split_off(&mut records)).last()?.next_offset();
    if !(MIN_HASH..END).contains(&here) {
        return None;
    }
    // Hashes are spread evenly, so the offset tells what share of the directory has been read.
    let to_come = (END - here).checked_div(here)?.saturating_mul(total as u64);
    (to_come >= WORTH_SPLITTING && is_ext4(fd)).then_some(here + (END - here) / 2)
}

fn is_ext4(fd: &Fd) -> bool {
    let mut status = MaybeUninit::<libc::statfs>::zeroed();
    // SAFETY: the struct holds only integers, and has been zeroed.
    unsafe {
        libc::fstatfs(fd.raw(), status.as_mut_ptr()) == 0 && status.assume_init().f_type == 0xef53
    }
}

/// Passes the rest of a directory to `sink`, while a helper reads the half from `middle` on. If the
/// helper fails in any way, this thread simply reads on.
pub(super) fn read_halves(
    fd: &Fd,
    middle: u64,
    buffer: &mut RecordBuffer,
    sink: &mut RecordSink,
) -> FsResult<()> {
    let mut second_half = None;
    let helper = || second_half = read_second_half(fd, middle);
    let first_half = || read_first_half(fd, middle, buffer, sink);
    let overrun = Thread::run_beside(helper, first_half)?;
    let fd = match &second_half {
        Some((helpers_fd, records)) if !overrun.may_overlap => {
            sink(records)?;
            helpers_fd
        }
        _ => {
            sink(&overrun.records)?;
            fd
        }
    };
    while let records @ [_, ..] = fd.read_records(buffer)? {
        sink(records)?;
    }
    Ok(())
}

/// What the last read of the first half got beyond the middle.
struct Overrun {
    records: List<u8>,
    /// A name of the second half may already have gone to the sink. That happens if the name that
    /// was due has been removed, so that a read begins past the middle.
    may_overlap: bool,
}

fn read_first_half(
    fd: &Fd,
    middle: u64,
    buffer: &mut RecordBuffer,
    sink: &mut RecordSink,
) -> FsResult<Overrun> {
    loop {
        let records = fd.read_records(buffer)?;
        let mut unread = records;
        let mut count = 0;
        let mut has_reached_middle = records.is_empty();
        while !has_reached_middle {
            let Some(record) = Record::split_off(&mut unread) else { break };
            count += 1;
            has_reached_middle = record.next_offset() >= middle;
        }
        let own_len = records.len() - unread.len();
        sink(before(records, own_len))?;
        if has_reached_middle {
            return Ok(Overrun {
                records: List::of(after(records, own_len))?,
                may_overlap: count <= 1,
            });
        }
    }
}

/// A descriptor that has read on from `middle`, and the records that it got.
fn read_second_half(directory: &Fd, middle: u64) -> Option<(Fd, List<u8>)> {
    let fd = Fd::open(directory.raw(), c".", TO_LIST).ok()?;
    let middle = middle.try_into().ok()?;
    // SAFETY: the call takes only numbers.
    if unsafe { libc::lseek(fd.raw(), middle, libc::SEEK_SET) } != middle {
        return None;
    }
    let mut buffer = RecordBuffer::new();
    buffer.pad(READ_BYTES, MaybeUninit::uninit()).ok()?;
    let mut records = List::new();
    records.reserve(MAX_HELD_BYTES).ok()?;
    while records.len() + READ_BYTES <= MAX_HELD_BYTES {
        match fd.read_records(&mut buffer).ok()? {
            [] => break,
            more => records.extend(more).ok()?,
        }
    }
    Some((fd, records))
}
