//! The candidates: names that have passed some node, and wait for the walk to come to them.

use crate::error::{Errno, Fatal, Result};
use crate::fs::FileType;
use crate::mem::{List, Span, after, before};
use crate::order::radix;
use crate::set::NodeId;
use core::ops::Range;

/// What the walk is to do with a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The name is a match for this leaf.
    Match(NodeId),
    /// Like `Match`, but the name is returned with a slash.
    MarkedMatch(NodeId),
    /// The name is a directory to enter, in which this node is active.
    Enter(NodeId),
    /// The name could not be looked up.
    Failure(Errno),
}

/// Enough slashes for any [`Role::slashes`]. Each name in a batch is followed by these.
const SLASHES: &[u8] = b"///";

impl Role {
    /// A candidate sorts as its name with this many slashes after it. So a directory to enter comes
    /// where the paths below it belong, just after the match `name/`.
    #[inline(always)]
    fn slashes(self) -> u32 {
        match self {
            Self::Match(_) => 0,
            Self::MarkedMatch(_) => 1,
            Self::Enter(_) => 2,
            Self::Failure(_) => 3,
        }
    }
}

/// A name in a directory, and what is known about it.
#[derive(Clone, Copy, Default)]
pub(super) struct Name {
    /// Where the name's bytes are in [`Batch::names`].
    pub text: Span,
    pub file_type: FileType,
    /// The name comes from the directory's listing, so it is known to exist.
    pub is_listed: bool,
}

impl Name {
    pub fn with_role(self, role: Role) -> Candidate {
        Candidate { name: self.text, role, file_type: self.file_type, is_listed: self.is_listed }
    }
}

/// A [`Name`] with one role. A name that has passed several nodes is several candidates.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(super) name: Span,
    pub(super) role: Role,
    pub file_type: FileType,
    pub(super) is_listed: bool,
}

impl Candidate {
    /// The node that the name has passed. It is a bug to ask this of a failure.
    #[inline(always)]
    pub fn node(&self) -> Result<NodeId> {
        match self.role {
            Role::Match(node) | Role::MarkedMatch(node) | Role::Enter(node) => Ok(node),
            Role::Failure(_) => Err(Fatal::Bug),
        }
    }

    pub(super) fn is_match(&self) -> bool {
        matches!(self.role, Role::Match(_) | Role::MarkedMatch(_))
    }

    pub(super) fn is_failure(&self) -> bool {
        matches!(self.role, Role::Failure(_))
    }

    pub(super) fn failed(self, errno: Errno) -> Self {
        Self { role: Role::Failure(errno), ..self }
    }

    /// Where the name is in the batch, with the slashes of its role.
    #[inline(always)]
    fn key(&self) -> Span {
        Span { end: self.name.end + self.role.slashes(), ..self.name }
    }
}

/// The lengths of a batch's two lists at some moment.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub names: usize,
    pub candidates: usize,
}

/// A stack with the candidates of each directory that the walk is in.
#[derive(Default)]
pub(super) struct Batch {
    pub names: List<u8>,
    pub candidates: List<Candidate>,
}

impl Batch {
    /// About how many bytes the batch has taken from the heap.
    pub fn footprint(&self) -> usize {
        self.names.footprint() + self.candidates.footprint()
    }

    pub fn mark(&self) -> Mark {
        Mark { names: self.names.len(), candidates: self.candidates.len() }
    }

    /// Drops all that has been added since the mark.
    pub fn truncate(&mut self, mark: Mark) {
        self.names.truncate(mark.names);
        self.candidates.truncate(mark.candidates);
    }

    #[inline(always)]
    pub fn add_name(&mut self, name: &[u8]) -> Result<Span> {
        let start = self.names.len();
        self.names.extend_all([name, SLASHES])?;
        Ok(Span::new(start, start + name.len()))
    }

    pub fn name(&self, candidate: &Candidate) -> &[u8] {
        candidate.name.of(&self.names)
    }

    /// The name with the slashes of its role. For a match, that is the text to return.
    pub fn key(&self, candidate: &Candidate) -> &[u8] {
        candidate.key().of(&self.names)
    }

    /// The candidates from the index `first` on that have the same name and the same kind of role.
    pub fn group(&self, first: usize) -> &[Candidate] {
        let candidates = after(&self.candidates, first);
        let Some((head, others)) = candidates.split_first() else { return candidates };
        let is_alike = |other: &&Candidate| {
            other.role.slashes() == head.role.slashes() && self.name(other) == self.name(head)
        };
        before(candidates, 1 + others.iter().take_while(is_alike).count())
    }

    /// Whether the name of `candidate` is a match among the `sorted` candidates.
    pub fn has_match(&self, sorted: Range<usize>, candidate: &Candidate) -> bool {
        let sorted = self.candidates.get(sorted).unwrap_or_default();
        let has = |role| {
            let key = self.key(&Candidate { role, ..*candidate });
            sorted.binary_search_by(|other| self.key(other).cmp(key)).is_ok()
        };
        // The nodes play no part in a key.
        has(Role::Match(0)) || has(Role::MarkedMatch(0))
    }

    /// Sorts the candidates from the index `first` on by their keys.
    pub fn sort(&mut self, first: usize) -> Result<()> {
        if self.candidates.len() < first + 2 {
            return Ok(());
        }
        self.names.extend(&radix::PADDING)?;
        let mut copy = List::<_, 32>::new();
        copy.extend(after(&self.candidates, first))?;
        let names = &self.names[..];
        let unsorted = &copy[..];
        let key = |index: u32, depth: usize| {
            unsorted
                .get(index as usize)
                .map_or(0, |candidate| radix::padded_word(names, candidate.key(), depth))
        };
        let mut ranks = radix::Ranks::new();
        let order = radix::sort(&mut ranks, unsorted.len(), key, |_| Ok(()))?;
        for (place, index) in self.candidates.iter_mut().skip(first).zip(order.indices()) {
            *place = *unsorted.get(index as usize).ok_or(Fatal::Bug)?;
        }
        Ok(())
    }

    /// Adds copies of the names and the candidates of another batch.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        let offset = self.names.append(&other.names)?.start;
        let moved = |candidate: &Candidate| Candidate {
            name: candidate.name.shifted(offset),
            ..*candidate
        };
        self.candidates.push_all(other.candidates.iter().map(moved))
    }
}
