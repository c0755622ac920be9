//! The hits of a directory in their final order, waiting for the walk to take them.

use super::hit::{Head, Hit, Hits, Role};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::mem::bytes::after;
use crate::order::{Indices, merge, radix};
use crate::profile::{self, CHUNK_BYTES, inline};
use crate::set::{NodeId, Nodes, sort_and_dedup};

/// Most directories' hits fit into the chunk itself.
type Chunk = List<u8, { inline(256) }>;

/// A queue in chunks, so that its memory is freed as fast as the results claim theirs.
#[derive(Default)]
#[repr(C)] // With the list last, making one copies none of the room in it.
pub(crate) struct Batch {
    /// Where the next hit is.
    chunk: usize,
    offset: usize,
    /// How many hits are left.
    pub len: usize,
    /// At most how many directories to enter it was filled with, and whether with a failure.
    pub directories: usize,
    pub has_failures: bool,
    /// The bytes that it has been given.
    pub size: usize,
    chunks: List<Chunk, 1>,
}

impl Batch {
    /// Takes the hits, in the order of their paths' bytes if `sorted`. They then have to be cleared.
    pub fn fill(&mut self, hits: &mut Hits, sorted: bool) -> Result<()> {
        u32::try_from(hits.size()).map_err(|_| Fatal::NoMemory)?;
        (self.directories, self.has_failures) = (hits.directories, hits.failures > 0);
        let sorts = hits.count > 1 && (sorted || hits.has_twins);
        if profile::SHORTCUTS && !sorts && hits.size() <= CHUNK_BYTES {
            return if hits.count == 0 { Ok(()) } else { self.append(hits, 0) };
        }
        let mut order = Indices::new();
        match profile::Speed::with(|| Some(radix::Ranks::new())).get_mut() {
            Some(radix) => {
                hits.rank(radix, sorts)?;
                if !hits.has_twins {
                    return self.pack(&hits.bytes, radix);
                }
                radix.handles().try_for_each(|offset| order.push(offset))?;
            }
            None => {
                Hit::all(&hits.bytes).try_for_each(|(offset, _)| order.push(offset as u32))?;
                let precedes =
                    |a, b| hits.at(a).zip(hits.at(b)).is_some_and(|(a, b)| a.precedes(&b));
                merge::sort(&mut order, &|a, b| sorts && precedes(a, b))?;
            }
        }
        self.merge_twins(hits, &order)
    }

    /// Adds the hits in `padded` whose offsets are the handles of `ranks`.
    #[inline(never)] // Its loop needs the registers.
    fn pack(&mut self, padded: &[u8], ranks: &radix::Ranks) -> Result<()> {
        /// More than any short hit, with its padding.
        const ENOUGH: usize = 300;
        let mut offsets = ranks.handles();
        while offsets.len() > 0 {
            let (chunk, mut count) =
                (self.add_chunk((padded.len() - self.size).min(CHUNK_BYTES))?, 0);
            let mut packed = Ok(());
            for offset in offsets.by_ref() {
                let rest = padded.get(offset as usize..).ok_or(Fatal::Bug)?;
                packed = chunk.extend_padded([], rest, Hit::read(rest).ok_or(Fatal::Bug)?.size);
                count += usize::from(packed.is_ok());
                if packed.is_err() || chunk.len() > CHUNK_BYTES - ENOUGH {
                    break;
                }
            }
            self.size += chunk.len();
            self.len += count;
            packed?;
        }
        Ok(())
    }

    /// A chunk with room for `needed` bytes. About `expected` are still to come.
    fn room(&mut self, needed: usize, expected: usize) -> Result<&mut Chunk> {
        if self.chunks.last().is_none_or(|last| last.capacity() - last.len() < needed) {
            return self.add_chunk(expected.min(CHUNK_BYTES).max(needed));
        }
        self.chunks.last_mut().ok_or(Fatal::Bug)
    }

    fn add_chunk(&mut self, bytes: usize) -> Result<&mut Chunk> {
        if let Err(fatal) = self.chunks.push_with(List::new)?.reserve_exact(bytes) {
            self.chunks.pop();
            return Err(fatal);
        }
        self.chunks.last_mut().ok_or(Fatal::Bug)
    }

    /// Adds the sorted hits at `offsets`, as one wherever a name has several in one role.
    fn merge_twins(&mut self, hits: &Hits, offsets: &[u32]) -> Result<()> {
        let (mut rest, mut nodes, mut one) = (offsets, Nodes::new(), Hits::default());
        let next = |rest: &[u32]| hits.at(*rest.first()?);
        while let Some(mut hit) = next(rest) {
            nodes.clear();
            while let Some(twin) =
                next(rest).filter(|other| other.role() == hit.role() && other.name == hit.name)
            {
                if nodes.is_empty() || hit.role() != Role::Failure {
                    twin.append_nodes(&mut nodes)?;
                }
                (hit, rest) = (if twin.head().listed { twin } else { hit }, after(rest, 1));
            }
            sort_and_dedup(&mut nodes)?;
            one.clear();
            one.push(hit.head(), hit.name, &nodes)?;
            self.append(&one, hits.size().saturating_sub(self.size))?;
        }
        Ok(())
    }

    /// Adds one hit at the end. About `expected` bytes are still to come.
    pub fn add(
        &mut self,
        head: Head,
        name: &[u8],
        nodes: &[NodeId],
        expected: usize,
    ) -> Result<()> {
        let mut one = Hits::default();
        one.push(head, name, nodes)?;
        self.append(&one, expected)
    }

    fn append(&mut self, hits: &Hits, expected: usize) -> Result<()> {
        self.room(hits.size(), expected)?.extend(&hits.bytes)?;
        (self.len, self.size) = (self.len + hits.count, self.size + hits.size());
        Ok(())
    }

    #[inline]
    pub fn peek(&self) -> Option<Hit<'_>> {
        Hit::read(after(self.chunks.get(self.chunk)?, self.offset))
    }

    pub fn is_at_match(&self) -> bool {
        self.peek().is_some_and(|hit| matches!(hit.role(), Role::Match | Role::Marked))
    }

    /// Drops the next hit.
    pub fn advance(&mut self) {
        if let Some(size) = self.peek().map(|hit| hit.size) {
            self.pass(size, 1);
        }
    }

    /// Drops hits for as long as `take` has a use for them.
    pub fn take_while(&mut self, mut take: impl FnMut(&Hit<'_>) -> bool) {
        while let Some(chunk) = self.chunks.get(self.chunk) {
            let (mut rest, mut count) = (after(chunk, self.offset), 0);
            while let Some(later) =
                Hit::read(rest).filter(&mut take).and_then(|hit| rest.get(hit.size..))
            {
                (rest, count) = (later, count + 1);
            }
            let is_refused = !rest.is_empty();
            self.pass(chunk.len() - rest.len() - self.offset, count);
            if is_refused {
                break;
            }
        }
    }

    /// Moves past `count` hits in the present chunk, which take `size` bytes.
    fn pass(&mut self, size: usize, count: usize) {
        (self.offset, self.len) = (self.offset + size, self.len - count);
        if let Some(chunk) =
            self.chunks.get_mut(self.chunk).filter(|chunk| chunk.len() == self.offset)
        {
            *chunk = List::new();
            (self.chunk, self.offset) = (self.chunk + 1, 0);
        }
    }

    /// The hits of a batch that is still whole.
    pub fn iter(&self) -> impl Iterator<Item = Hit<'_>> {
        self.chunks.iter().flat_map(|chunk| Hit::all(chunk)).map(|(_, hit)| hit)
    }
}
