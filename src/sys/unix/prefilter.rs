//! Applying the engine's prefilter to the kernel's records, so that most entries cost only a few
//! instructions.

use super::getdents::Record;
use crate::error::{Fatal, Result};
use crate::fs::{Entry, FileType, Listing, with_first_byte};
use crate::mem::List;

/// How many entries are handed to the engine in one call.
const AT_ONCE: usize = 32;

/// Adds those of the records to `listing` that it has an interest in.
#[inline(never)] // The loop needs all the registers.
pub(crate) fn add_records(mut records: &[u8], listing: &mut Listing) -> Result<()> {
    let interest = listing.interest;
    let mut wanted = List::<Entry, AT_ONCE>::new();
    let mut read_count = 0;
    while let Some(record) = Record::split_off(&mut records) {
        read_count += 1;
        let prefilter = interest.prefilter(record.first, record.d_type);
        if !prefilter.passes_first(record.first) {
            continue;
        }
        let (name, last_bytes) = record.name().ok_or(Fatal::Bug)?;
        let ends = with_first_byte(last_bytes, record.first);
        if !prefilter.passes(ends) || name.is_empty() {
            continue;
        }
        wanted.push(Entry { name, ends, file_type: FileType::from_d_type(record.d_type) })?;
        if wanted.len() == AT_ONCE {
            listing.add_prefiltered(&wanted, read_count)?;
            wanted.clear();
            read_count = 0;
        }
    }
    listing.add_prefiltered(&wanted, read_count)?;
    Ok(())
}
