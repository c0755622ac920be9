//! The ignore files that hold in the directories that the walk is in, and their active nodes.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::filter::{Verdict, rules};
use crate::mem::{List, Shared, Span, after, before};
use crate::set::{NodeId, Nodes, Set};

/// A node of one file's set.
#[derive(Clone, Copy, PartialEq)]
struct ActiveNode {
    file: u32,
    node: NodeId,
}

/// Each directory has a span of the active nodes, sorted by file, which it may share with its parent.
/// A file that has no active node left costs the directories below nothing.
#[derive(Default)]
pub(super) struct RuleStack {
    /// The files in rising precedence.
    files: List<Shared<Set>>,
    active: List<ActiveNode>,
}

impl RuleStack {
    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    /// The span for a new innermost directory in which no rule holds.
    pub fn empty_span(&self) -> Span {
        Span::to_end(self.active.len(), &self.active)
    }

    /// Adds a file that is in the innermost directory, and extends that directory's span.
    pub fn push(&mut self, rules: Shared<Set>, innermost: &mut Span) -> Result<()> {
        let file = self.files.next_index();
        self.active.push_all(rules.start.iter().map(|&node| ActiveNode { file, node }))?;
        innermost.end = self.active.next_index();
        self.files.push(rules)
    }

    /// Goes back to an outer directory, which had this many files and this span.
    pub fn truncate(&mut self, file_count: usize, innermost: Span) {
        self.files.truncate(file_count);
        self.active.truncate(innermost.end as usize);
    }

    /// The verdict of the file with the highest precedence that has one.
    pub fn verdict(
        &self,
        directory: Span,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<Verdict>> {
        let mut active = directory.of(&self.active);
        let mut nodes = Nodes::new();
        while let Some(file) = split_off_last_file(&mut active, &mut nodes)? {
            let verdict =
                rules::verdict(self.files.at(file)?, &nodes, name, is_directory, |_| true, budget)?;
            if verdict.is_some() {
                return Ok(verdict);
            }
        }
        Ok(None)
    }

    /// The span for the subdirectory `name` of the innermost directory.
    pub fn descend(&mut self, innermost: Span, name: &[u8], budget: &mut Budget) -> Result<Span> {
        let mut active = innermost.of(&self.active);
        let mut nodes = Nodes::new();
        let mut below = List::<_, 16>::new();
        while let Some(file) = split_off_last_file(&mut active, &mut nodes)? {
            let passed = rules::descend(self.files.at(file)?, &nodes, name, budget)?;
            below.push_all(passed.iter().rev().map(|&node| ActiveNode { file, node }))?;
        }
        below.reverse();
        if *below == *innermost.of(&self.active) {
            return Ok(innermost);
        }
        budget.spend(Limit::Memory, 2 * size_of_val(&*below))?;
        self.active.append(&below)
    }
}

/// Moves the nodes of the last file from `active` to `nodes`, and returns that file's index.
fn split_off_last_file(active: &mut &[ActiveNode], nodes: &mut Nodes) -> Result<Option<u32>> {
    let Some(&ActiveNode { file, .. }) = active.last() else { return Ok(None) };
    let start = active.partition_point(|other| other.file < file);
    nodes.clear();
    nodes.push_all(after(active, start).iter().map(|active| active.node))?;
    *active = before(active, start);
    Ok(Some(file))
}
