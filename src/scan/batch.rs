//! The hits of a directory in their final order, waiting for the walk to take them.

use super::hit::{Head, Hit, Hits, Role};
use crate::error::{Result, Stop};
use crate::mem::List;
use crate::mem::bytes::{after, before};
use crate::order::{Indices, merge, radix};
use crate::profile::{self, CHUNK_BYTES};
use crate::set::{NodeId, Nodes, tidy};

/// A queue in chunks, so that its memory is freed as fast as the results claim theirs.
#[derive(Default)]
pub(crate) struct Batch {
    chunks: List<List<u8>, 1>,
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
}

impl Batch {
    /// Takes the hits, in the order of their paths' bytes if `sorted`.
    pub fn fill(&mut self, hits: &Hits, sorted: bool) -> Result<()> {
        u32::try_from(hits.size()).map_err(|_| Stop::NoMemory)?;
        (self.directories, self.has_failures) = (hits.directories, hits.failures > 0);
        let (mut order, sorts) = (Indices::new(), hits.count > 1 && (sorted || hits.has_twins));
        let key = |offset, depth| hits.at(offset).map_or(0, |hit| hit.key(depth));
        let mut offsets = Hit::all(&hits.bytes).map(|(offset, _)| offset as u32);
        match profile::Speed::with(|| Some(radix::Ranks::new())).get_mut() {
            Some(_) if !sorts => return self.pack(hits, offsets),
            Some(radix) => {
                let keyed = Hit::all(&hits.bytes).map(|(offset, hit)| (offset as u32, hit.key(0)));
                radix.sort(hits.count, hits.size() as u32, keyed, &key, &mut drop)?;
                if !hits.has_twins {
                    return self.pack(hits, radix.handles());
                }
                radix.handles().try_for_each(|offset| order.push(offset))?;
            }
            None => {
                offsets.try_for_each(|offset| order.push(offset))?;
                let precedes =
                    |a, b| hits.at(a).zip(hits.at(b)).is_some_and(|(a, b)| a.precedes(&b));
                merge::sort(&mut order, &|a, b| sorts && precedes(a, b))?;
            }
        }
        self.merge_twins(hits, &order)
    }

    /// Adds the hits at `offsets`.
    fn pack(&mut self, hits: &Hits, offsets: impl Iterator<Item = u32>) -> Result<()> {
        let mut records = offsets.filter_map(|offset| {
            let bytes = after(&hits.bytes, offset as usize);
            Some(before(bytes, Hit::read(bytes)?.size))
        });
        let mut next = records.next();
        while let Some(first) = next {
            let chunk = self.room(first.len(), hits.size().saturating_sub(self.size))?;
            let (start, mut count) = (chunk.len(), 0);
            while let Some(record) =
                next.filter(|record| record.len() <= chunk.capacity() - chunk.len())
            {
                chunk.extend_both(&[], record)?;
                (count, next) = (count + 1, records.next());
            }
            self.size += chunk.len() - start;
            self.len += count;
        }
        Ok(())
    }

    /// A chunk with room for `needed` bytes. About `expected` are still to come.
    fn room(&mut self, needed: usize, expected: usize) -> Result<&mut List<u8>> {
        if self.chunks.last().is_none_or(|last| last.capacity() - last.len() < needed) {
            let mut chunk = List::new();
            chunk.reserve_exact(expected.min(CHUNK_BYTES).max(needed))?;
            self.chunks.push(chunk)?;
        }
        self.chunks.last_mut().ok_or(Stop::Bug)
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
            tidy(&mut nodes)?;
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

    fn append(&mut self, one: &Hits, expected: usize) -> Result<()> {
        self.room(one.size(), expected)?.extend(&one.bytes)?;
        (self.len, self.size) = (self.len + 1, self.size + one.size());
        Ok(())
    }

    pub fn peek(&self) -> Option<Hit<'_>> {
        Hit::read(after(self.chunks.get(self.chunk)?, self.offset))
    }

    /// Drops the next hit.
    pub fn advance(&mut self) {
        let mut is_first = true;
        self.take_while(|_| core::mem::take(&mut is_first));
    }

    /// Drops hits for as long as `take` has a use for them.
    pub fn take_while(&mut self, mut take: impl FnMut(&Hit<'_>) -> bool) {
        while let Some(chunk) = self.chunks.get_mut(self.chunk) {
            let mut rest = after(chunk, self.offset);
            while let Some(hit) = Hit::read(rest) {
                if !take(&hit) {
                    self.offset = chunk.len() - rest.len();
                    return;
                }
                (rest, self.len) = (after(rest, hit.size), self.len - 1);
            }
            (*chunk, self.chunk, self.offset) = (List::new(), self.chunk + 1, 0);
        }
    }

    /// The hits of a batch that is still whole.
    pub fn iter(&self) -> impl Iterator<Item = Hit<'_>> {
        self.chunks.iter().flat_map(|chunk| Hit::all(chunk)).map(|(_, hit)| hit)
    }
}
