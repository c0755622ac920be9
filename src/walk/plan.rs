//! What follows from the nodes that a directory's name has passed. It is kept for the next
//! directory, which has mostly passed the same.

use super::batch::Candidate;
use crate::config::Flags;
use crate::error::Result;
use crate::fs::{FileType, Prefilter};
use crate::mem::List;
use crate::set::{Family, Nodes, Set, Sieve};

const PRECEDENTS: usize = 4;

#[derive(Default)]
pub(super) struct Plan {
    entered: Nodes,
    pub active: Nodes,
    pub sieve: Sieve,
    /// The directory has to be read, and has names that are looked up instead.
    pub lists: bool,
    pub has_literals: bool,
    /// The one candidate that an entry has come to, as all others of its class and type will.
    precedents: List<(u64, Candidate), PRECEDENTS>,
}

impl Plan {
    pub fn update(&mut self, set: &Set, entered: &Nodes) -> Result<()> {
        if self.entered.iter().eq(entered.iter()) && !entered.is_empty() {
            return Ok(());
        }
        self.entered.clear();
        self.active.assign(entered)?;
        set.add_recursions(&mut self.active)?;
        self.precedents.clear();
        self.sieve = set.sieve(&self.active);
        if set.flags.has(Flags::GITIGNORE) {
            self.sieve.interest.hidden = Prefilter::ALL;
        }
        self.lists = set.nodes(&self.active).any(|node| node.lists());
        self.has_literals = set.nodes(&self.active).any(|node| node.has(Family::Literals));
        self.entered.extend(entered)
    }

    /// The class of an entry that needs no `stat`, if it has one.
    pub fn class(&self, name: &[u8], file_type: FileType) -> Option<u64> {
        self.sieve.class(name).filter(|_| !file_type.is_unresolved() && !name.starts_with(b"."))
    }

    pub fn precedent(&self, class: u64, file_type: FileType) -> Option<Candidate> {
        let is_alike = |(other, earlier): &&(u64, Candidate)| {
            (*other, earlier.file_type) == (class, file_type)
        };
        self.precedents.iter().find(is_alike).map(|&(_, candidate)| candidate)
    }

    pub fn set_precedent(&mut self, class: u64, candidate: Candidate) -> Result<()> {
        if self.precedents.len() < PRECEDENTS {
            self.precedents.push((class, candidate))
        } else {
            Ok(())
        }
    }
}
