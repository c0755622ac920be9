//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Nodes, ROOT};
use super::step::Wanted;
use crate::config::Flags;
use crate::error::Result;
use crate::fs::path::trim_slashes;
use crate::matcher::Context;
use crate::mem::bytes::{after, before, find};

impl Set {
    /// Sets `found` to the leaves by which a search could return `path`, in which a final slash
    /// marks a directory.
    pub fn match_path(
        &self,
        path: &[u8],
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        found.clear();
        let is_directory = path.ends_with(b"/");
        if path.is_empty() || !is_directory && self.flags.has(Flags::ONLYDIR) {
            return Ok(());
        }
        let (mut positions, mut rest) = (Nodes::new(), trim_slashes(path));
        positions.push(ROOT)?;
        self.add_recursions(&mut positions, 0)?;
        while let Some(slash) = find(rest, b'/') {
            let wanted = Wanted { leaves: false, ..Wanted::ALL };
            self.step(&positions, before(rest, slash), wanted, context, found)?;
            if found.is_empty() {
                return Ok(());
            }
            positions.assign(found)?;
            self.add_recursions(&mut positions, 0)?;
            rest = after(rest, slash + 1);
        }
        self.step(
            &positions,
            rest,
            Wanted { branches: is_directory, ..Wanted::ALL },
            context,
            found,
        )?;
        self.keep_matches(found, is_directory)
    }

    /// From the nodes that a name passed to the leaves that match it. `a/**` includes `a/`.
    pub fn keep_matches(&self, passed: &mut Nodes, is_directory: bool) -> Result<()> {
        if is_directory && self.has_final_recursion {
            self.add_recursions(passed, 0)?;
        }
        let leaf = |id| self.node(id).ok().and_then(|node| node.leaf);
        passed.retain(|id, _| leaf(id).is_some_and(|leaf| is_directory || !leaf.slash));
        Ok(())
    }
}
