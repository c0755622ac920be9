//! Reading one huge ext4 directory on two threads.
//!
//! ext4 lists an indexed directory in the order of its names' hashes, and an offset is a hash. So
//! a second descriptor can start in the middle, and each name falls into exactly one half.

use super::{Fd, READ_BYTES, Result, TO_LIST, kinds, syscall};
use crate::fs::PieceVisitor;
use crate::mem::List;
use crate::mem::bytes::after;
use crate::sys::threads::Thread;
use core::ops::ControlFlow::{Break, Continue};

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
fn middle(records: &[u8], len: usize) -> Option<u64> {
    let (here, _) = offsets(records).last().filter(|(here, _)| (LEAST_HASH..END).contains(here))?;
    let to_come = (END - here).checked_div(here)?.saturating_mul(len as u64);
    (to_come >= WORTH_SPLITTING).then_some(here + (END - here) / 2)
}

/// The second half, as far as the helper has read it.
struct Half {
    fd: Fd,
    buffer: List<u8>,
    records: List<u8>,
    is_sound: bool,
}

impl Half {
    fn open(directory: &Fd, middle: u64) -> Option<Self> {
        let fd = Fd::open(directory.raw(), c".", TO_LIST).ok()?;
        let arguments =
            [fd.raw() as usize, usize::try_from(middle).ok()?, libc::SEEK_SET as usize, 0];
        // SAFETY: the call takes only numbers.
        unsafe { syscall::once(libc::SYS_lseek, arguments) }
            .ok()
            .filter(|&at| at as u64 == middle)?;
        let (mut buffer, mut records) = (List::new(), List::new());
        buffer.reserve_exact(READ_BYTES).and(records.reserve_exact(MAX_HELD_BYTES)).ok()?;
        Some(Self { fd, buffer, records, is_sound: false })
    }

    fn read(&mut self) {
        let (records, mut kept) = (&mut self.records, Ok(()));
        let read = self.fd.read_records(&mut self.buffer, &mut |more| {
            kept = records.extend(more);
            if kept.is_ok() && records.len() + READ_BYTES <= MAX_HELD_BYTES {
                Continue(())
            } else {
                Break(())
            }
        });
        self.is_sound = read.is_ok() && kept.is_ok();
    }
}

/// [`Fd::read_records`], with a second thread if the directory proves huge and `may_help` agrees.
pub(super) fn read_records(
    fd: &Fd,
    buffer: &mut List<u8>,
    visit: &mut PieceVisitor<'_>,
    may_help: &mut dyn FnMut() -> bool,
) -> Result<()> {
    let (mut len, mut split) = (0, None);
    fd.read_records(buffer, &mut |records| {
        visit(records)?;
        len += records.len();
        if len > READ_BYTES && len - records.len() <= READ_BYTES {
            split = middle(records, len).filter(|_| may_help() && kinds::is_ext4(fd));
        }
        if split.is_some() { Break(()) } else { Continue(()) }
    })?;
    split.map_or(Ok(()), |middle| read_halves(fd, middle, buffer, visit))
}

/// If the helper fails in any way, this thread simply reads on.
#[cold]
fn read_halves(
    fd: &Fd,
    middle: u64,
    buffer: &mut List<u8>,
    visit: &mut PieceVisitor<'_>,
) -> Result<()> {
    let Some(mut half) = Half::open(fd, middle) else { return fd.read_records(buffer, visit) };
    // What the first descriptor has read past the middle.
    let (mut beyond, mut may_overlap) = (None, false);
    // SAFETY: the thread is joined below, and nothing unwinds.
    let helper = unsafe { Thread::spawn(|| half.read()) };
    let read = fd.read_records(buffer, &mut |records| {
        let Some((_, end)) = offsets(records).find(|&(next, _)| next >= middle) else {
            return visit(records);
        };
        let (first, second) = records.split_at_checked(end).unwrap_or((records, &[]));
        visit(first)?;
        // If the name that was due has been removed, a read may begin past the middle.
        may_overlap = offsets(first).count() == 1;
        beyond = Some(List::<u8>::of(second));
        Break(())
    });
    helper.into_iter().for_each(Thread::join);
    read?;
    let (fd, records) = match beyond {
        None => return Ok(()),
        Some(_) if half.is_sound && !may_overlap => (&half.fd, &half.records),
        Some(ref beyond) => (fd, beyond.as_ref().map_err(|&stop| stop)?),
    };
    if visit(records).is_break() { Ok(()) } else { fd.read_records(buffer, visit) }
}
