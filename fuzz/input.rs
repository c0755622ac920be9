//! What the fuzz targets share: the naive model, and a way to read their input.

#[path = "../tests/model/mod.rs"]
pub mod model;

use model::memory::{Kind, Memory};
use rglob::Flags;

/// Four bytes of flags, a pattern, a NUL, and the rest.
pub fn split(data: &[u8]) -> Option<(Flags, &[u8], &[u8])> {
    let (bits, text) = data.split_first_chunk()?;
    let mut fields = text.splitn(2, |&byte| byte == 0);
    Some((
        Flags::from_bits_truncate(i32::from_le_bytes(*bits)),
        fields.next()?,
        fields.next().unwrap_or_default(),
    ))
}

/// A path after each NUL. With `awkward`, `path>target` is a link and `path#` cannot be listed.
pub fn tree(text: &[u8], awkward: bool) -> Memory {
    let mut tree = Memory::default();
    for entry in text.split(|&byte| byte == 0) {
        let arrow = entry
            .iter()
            .position(|&byte| byte == b'>')
            .filter(|at| awkward && at + 1 < entry.len());
        match (arrow, entry.strip_suffix(b"#").filter(|_| awkward)) {
            (Some(at), _) => tree.add(&entry[..at], Kind::Link(entry[at + 1..].into())),
            (None, Some(path)) => tree.add(path, Kind::Directory(0o111)),
            (None, None) => tree.add(entry, Kind::File(Vec::new())),
        }
    }
    tree
}
