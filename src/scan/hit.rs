//! A name in a directory that passed some nodes, packed into a few bytes more than itself.
//!
//! ```text
//! short   head, length of the name, node     a byte each, then the name
//! long    head, length of the name, count    a byte and two words, then the name and the nodes
//! ```

use crate::error::{Errno, Fatal, Result};
use crate::fs::FileType;
use crate::mem::bytes::{after, window};
use crate::mem::{List, PADDING};
use crate::order::radix::Ranks;
use crate::profile::inline;
use crate::set::{NodeId, Nodes};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Match,
    /// A match that is returned with a slash.
    Marked,
    /// A directory to enter.
    Enter,
    /// It could not be looked up. An error number stands in place of its nodes.
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Head {
    pub role: Role,
    pub file_type: FileType,
    /// It comes from the listing, so it is known to exist.
    pub listed: bool,
}

const ROLE: u8 = 3 << 4;
const LISTED: u8 = 1 << 6;
const LONG: u8 = 1 << 7;

#[derive(Clone, Copy)]
pub(crate) struct Hit<'a> {
    head: u8,
    pub name: &'a [u8],
    /// One byte, or any number of words.
    nodes: &'a [u8],
    /// How many bytes it takes.
    pub(super) size: usize,
}

impl<'a> Hit<'a> {
    /// The hit that `bytes` begin with.
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        let ([head, len, node], rest) = bytes.split_first_chunk()?;
        if head & LONG == 0 {
            let (name, nodes) = (rest.get(..usize::from(*len))?, core::slice::from_ref(node));
            return Some(Self { head: *head, name, nodes, size: 3 + name.len() });
        }
        Self::read_long(bytes)
    }

    #[cold]
    fn read_long(bytes: &'a [u8]) -> Option<Self> {
        let (&[head, a, b, c, d, count @ ..], rest) = bytes.split_first_chunk::<9>()?;
        let (name, rest) = rest.split_at_checked(u32::from_ne_bytes([a, b, c, d]) as usize)?;
        let nodes = rest.get(..4 * u32::from_ne_bytes(count) as usize)?;
        Some(Self { head, name, nodes, size: 9 + name.len() + nodes.len() })
    }

    /// Those in `bytes`, each with its offset.
    pub(super) fn all(bytes: &'a [u8]) -> impl Iterator<Item = (usize, Self)> {
        let mut next = 0;
        core::iter::from_fn(move || {
            let hit = Self::read(bytes.get(next..)?)?;
            next += hit.size;
            Some((next - hit.size, hit))
        })
    }

    pub fn role(&self) -> Role {
        match (self.head & ROLE) >> 4 {
            0 => Role::Match,
            1 => Role::Marked,
            2 => Role::Enter,
            _ => Role::Failure,
        }
    }

    pub fn head(&self) -> Head {
        let file_type = FileType::from_d_type(self.head & 0xf);
        Head { role: self.role(), file_type, listed: self.head & LISTED != 0 }
    }

    /// Its node, if it has just one.
    pub fn sole_node(&self) -> Option<NodeId> {
        match *self.nodes {
            [id] => Some(id.into()),
            [a, b, c, d] => Some(NodeId::from_ne_bytes([a, b, c, d])),
            _ => None,
        }
    }

    pub fn append_nodes(&self, nodes: &mut Nodes) -> Result<()> {
        if let Some(id) = self.sole_node() {
            return nodes.push(id);
        }
        let mut rest = self.nodes;
        while let Some((&word, later)) = rest.split_first_chunk() {
            nodes.push(NodeId::from_ne_bytes(word))?;
            rest = later;
        }
        Ok(())
    }

    /// Of twins that failed in different ways, this tells neither.
    pub fn errno(&self) -> Errno {
        Errno::from_raw(self.sole_node().unwrap_or(0) as i32)
    }

    pub(super) fn precedes(&self, other: &Self) -> bool {
        let mut depth = 0;
        loop {
            let (own, others) = (self.key(depth), other.key(depth));
            if own != others || own as u8 == 0 {
                return own < others;
            }
            depth += 8;
        }
    }

    /// A [window] on what it is sorted by: its name, and a slash for each step of its role. So a
    /// directory to enter is where the paths below it belong, just after the match `name/`.
    fn key(&self, depth: usize) -> u64 {
        const SLASHES: u64 = u64::from_be_bytes(*b"///\0\0\0\0\0");
        let key = window(self.name, depth);
        if self.role() == Role::Match {
            return key;
        }
        let slashes = SLASHES << (8 * (3 - self.role() as u32));
        let shift = 8 * self.name.len().abs_diff(depth).min(8) as u32;
        let is_ahead = depth <= self.name.len();
        key | if is_ahead { slashes.checked_shr(shift) } else { slashes.checked_shl(shift) }
            .unwrap_or(0)
    }
}

/// The key at `depth` of the hit that `bytes` begin with, and its size. It is quicker if eight bytes
/// follow the hit.
fn key_and_size(bytes: &[u8], depth: usize) -> (u64, usize) {
    if let &[head, len, _, ref name @ ..] = bytes {
        let is_plain = head & (LONG | ROLE) == 0 && depth <= len.into();
        if let Some(&word) = name.get(depth..).and_then(<[u8]>::first_chunk).filter(|_| is_plain) {
            let beyond = u64::MAX.checked_shr(8 * (u32::from(len) - depth as u32)).unwrap_or(0);
            return (u64::from_be_bytes(word) & !beyond, 3 + usize::from(len));
        }
    }
    any_key_and_size(bytes, depth)
}

#[inline(never)] // It is large.
fn any_key_and_size(bytes: &[u8], depth: usize) -> (u64, usize) {
    Hit::read(bytes).map_or((0, 0), |hit| (hit.key(depth), hit.size))
}

/// Hits in the order that they were found.
#[derive(Default)]
pub(crate) struct Hits {
    pub(super) bytes: List<u8, { inline(512) }>,
    pub(super) count: usize,
    /// How many are directories to enter, and how many are failures.
    pub(super) directories: usize,
    pub(super) failures: usize,
    /// One name may have several hits in the same role, which have to be merged.
    pub has_twins: bool,
}

impl Hits {
    pub fn push(&mut self, head: Head, name: &[u8], nodes: &[NodeId]) -> Result<()> {
        self.push_padded(head, name, name, nodes)
    }

    /// `padded` is the name, and any bytes that follow it.
    #[inline(always)] // The scan's loop knows most of what this would test.
    pub(super) fn push_padded(
        &mut self,
        Head { role, file_type, listed }: Head,
        name: &[u8],
        padded: &[u8],
        nodes: &[NodeId],
    ) -> Result<()> {
        let head = file_type as u8 | ((role as u8) << 4) | (u8::from(listed) * LISTED);
        match (name.len(), nodes) {
            (len @ ..256, &[id @ ..256]) => {
                self.bytes.extend_padded([head, len as u8, id as u8], padded, len)?
            }
            _ => self.write_long(head | LONG, name, nodes)?,
        }
        self.count += 1;
        self.directories += usize::from(role == Role::Enter);
        self.failures += usize::from(role == Role::Failure);
        Ok(())
    }

    #[cold]
    fn write_long(&mut self, head: u8, name: &[u8], nodes: &[NodeId]) -> Result<()> {
        let len = u32::try_from(name.len()).map_err(|_| Fatal::NoMemory)?;
        self.bytes.reserve(9 + name.len() + size_of_val(nodes))?;
        self.bytes.extend_both(&[head], &len.to_ne_bytes())?;
        self.bytes.extend_both(&(nodes.len() as u32).to_ne_bytes(), name)?;
        nodes.iter().try_for_each(|id| self.bytes.extend(&id.to_ne_bytes()))
    }

    pub fn push_failure(&mut self, name: &[u8], errno: Errno) -> Result<()> {
        let head = Head { role: Role::Failure, file_type: FileType::Unknown, listed: false };
        self.push(head, name, &[errno.raw() as u32])
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Hit<'_>> {
        Hit::all(&self.bytes).map(|(_, hit)| hit)
    }

    pub(super) fn at(&self, offset: u32) -> Option<Hit<'_>> {
        Hit::read(after(&self.bytes, offset as usize))
    }

    /// Sets `ranks` to their offsets, in order if `sorted`. It leaves padding after the last hit.
    pub(super) fn rank(&mut self, ranks: &mut Ranks, sorted: bool) -> Result<()> {
        let size = self.size() as u32;
        self.bytes.extend_padded([], &[0; PADDING], PADDING)?;
        let (bytes, mut next) = (&self.bytes[..], 0);
        let keyed = core::iter::from_fn(|| {
            let (key, size) = key_and_size(bytes.get(next..)?, 0);
            next += size;
            Some(((next - size) as u32, key))
        });
        ranks.fill(self.count, size, keyed)?;
        let key = |offset, depth| key_and_size(after(bytes, offset as usize), depth).0;
        if sorted { ranks.sort(&key, &mut |_| Ok(())) } else { Ok(()) }
    }

    pub fn clear(&mut self) {
        self.bytes.recycle();
        (self.count, self.directories, self.failures, self.has_twins) = (0, 0, 0, false);
    }
}
