//! The names that have passed some node, waiting for the walk to come to them.

use crate::error::{Errno, Result};
use crate::fs::FileType;
use crate::mem::{List, Span, after, before};
use crate::order::radix;
use crate::set::NodeId;
use core::ops::Range;

/// A candidate sorts as its name with this many slashes. So a directory to enter is where the paths
/// below it belong, just after the match `name/`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Match = 0,
    /// A match that is returned with a slash.
    Marked = 1,
    /// A directory to enter.
    Enter = 2,
    /// It could not be looked up. An error number stands in place of its node.
    Failure = 3,
}

/// What a name is to one node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidate {
    pub(super) name: Span,
    pub node: NodeId,
    pub(super) role: Role,
    pub file_type: FileType,
    /// It comes from the listing, so it is known to exist.
    pub(super) listed: bool,
}

impl Candidate {
    pub(super) fn failed(self, errno: Errno) -> Self {
        Self { node: errno.raw() as u32, role: Role::Failure, ..self }
    }
}

/// A stack with the candidates of each directory that the walk is in.
#[derive(Default)]
pub(super) struct Batch {
    /// Each has three slashes after it.
    pub names: List<u8>,
    pub candidates: List<Candidate>,
}

impl Batch {
    pub fn footprint(&self) -> usize {
        self.names.footprint() + self.candidates.footprint()
    }

    #[inline(always)]
    pub fn add_name(&mut self, name: &[u8]) -> Result<Span> {
        let start = self.names.len();
        self.names.extend_all([name, b"///"]).map(|()| Span::new(start, start + name.len()))
    }

    pub fn name(&self, candidate: &Candidate) -> &[u8] {
        candidate.name.of(&self.names)
    }

    /// The name with the slashes of its role.
    pub fn key(&self, Candidate { name, role, .. }: &Candidate) -> &[u8] {
        Span { end: name.end + *role as u32, ..*name }.of(&self.names)
    }

    /// The candidates from `first` on that have the same name and role.
    pub fn group(&self, first: usize) -> &[Candidate] {
        let rest = after(&self.candidates, first);
        let Some((head, others)) = rest.split_first() else { return rest };
        let is_alike =
            |other: &&Candidate| other.role == head.role && self.name(other) == self.name(head);
        before(rest, 1 + others.iter().take_while(is_alike).count())
    }

    /// Whether the name of a candidate is a match among these others, which are sorted.
    pub fn has_match(&self, others: Range<usize>, candidate: &Candidate) -> bool {
        let others = self.candidates.get(others).unwrap_or_default();
        [Role::Match, Role::Marked].into_iter().any(|role| {
            let key = self.key(&Candidate { role, ..*candidate });
            others.binary_search_by(|other| self.key(other).cmp(key)).is_ok()
        })
    }

    /// Puts the candidates from `first` on in the order of their paths' bytes.
    pub fn sort(&mut self, first: usize) -> Result<()> {
        if self.candidates.len() < first + 2 {
            return Ok(());
        }
        // A key is then one load, however short the last name is.
        self.names.extend(&[0; 8])?;
        let (mut copy, mut ranks) = (List::<_, 32>::new(), List::new());
        copy.extend(after(&self.candidates, first))?;
        let (names, unsorted) = (&*self.names, &*copy);
        let key = |index: u32, depth: usize| {
            let Candidate { name, role, .. } = unsorted.get(index as usize)?;
            let (start, end) = (name.start as usize + depth, name.end as usize + *role as usize);
            let bytes = *names.get(start..start + 8)?.first_chunk()?;
            // The sort has no use for the eighth.
            Some(u64::from_be_bytes(bytes) & !(u64::MAX >> (8 * end.checked_sub(start)?.min(7))))
        };
        let key = |index, depth| key(index, depth).unwrap_or(0);
        let order = radix::sort(&mut ranks, unsorted.len(), key, |_| Ok(()))?;
        for (place, index) in self.candidates.iter_mut().skip(first).zip(order) {
            *place = *copy.at(index)?;
        }
        Ok(())
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        let Span { start: offset, .. } = self.add_name(&other.names)?;
        self.candidates.push_all(other.candidates.iter().map(|&candidate| {
            let Span { start, end } = candidate.name;
            Candidate { name: Span { start: offset + start, end: offset + end }, ..candidate }
        }))
    }
}
