//! Matching paths against a plan, with no file system.

use super::{NodeId, Plan, Purpose, ROOT, Test, is_dot_directory};
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::Charset;
use crate::pattern::Scratch;
use alloc::vec::Vec;

/// The state of a plan in one directory.
#[derive(Default)]
pub(crate) struct Cursor {
    /// The inner nodes that the last name tested has passed.
    entered: Vec<NodeId>,
    scratch: Scratch,
}

impl Cursor {
    /// Sets `alive` to the nodes alive before the first component.
    pub fn start(plan: &Plan, alive: &mut Vec<NodeId>) -> Result<()> {
        plan.advance(&mut [ROOT], alive)
    }

    /// Whether a pattern ends at `name`, an entry of the directory where `alive` are.
    pub fn test(
        &mut self,
        plan: &Plan,
        purpose: Purpose,
        alive: &[NodeId],
        name: &[u8],
        is_dir: bool,
        charset: &dyn Charset,
    ) -> Result<bool> {
        self.entered.clear();
        let unlisted =
            name.is_empty() || plan.flags.hides_dot_directories() && is_dot_directory(name);
        let mut matched = false;
        for &id in alive {
            let node = plan.node(id);
            // An exclusion's `**` has to get past the start of `/x/*` or `../*`.
            let passes_anything = node.recurses() && purpose == Purpose::Exclude;
            let testable = !unlisted || passes_anything || !node.needs_listing();
            if !testable || !plan.admits(node, name, charset, &mut self.scratch)? {
                continue;
            }
            if let Some(leaf) = node.leaf {
                matched |= !name.is_empty() && (is_dir || !leaf.slash);
            }
            if is_dir && (node.leaf.is_none() || node.recurses()) {
                self.entered.try_push(id)?;
            }
        }
        Ok(matched)
    }

    /// Sets `alive` to the nodes alive inside the name last tested, and tells whether one of
    /// them stands for that directory itself.
    pub fn enter(&mut self, plan: &Plan, alive: &mut Vec<NodeId>) -> Result<bool> {
        plan.advance(&mut self.entered, alive)?;
        Ok(alive.iter().any(|&id| match plan.node(id) {
            node if node.leaf.is_none() => false,
            super::Node { test: Test::Literal(name), .. } => name.is_empty(),
            _ => plan.includes_start(id, &self.entered),
        }))
    }
}

#[cfg(extended)]
impl Plan {
    /// Whether a search could return `path`, where a final slash marks a directory.
    pub fn matches_path(&self, path: &[u8], charset: &dyn Charset) -> Result<bool> {
        let is_dir = path.ends_with(b"/");
        if path.is_empty() || !is_dir && self.flags.has(crate::Flags::ONLYDIR) {
            return Ok(false);
        }
        let (mut cursor, mut alive) = (Cursor::default(), Vec::new());
        Cursor::start(self, &mut alive)?;
        let mut names = crate::path::trim_slashes(path).split(|&byte| byte == b'/').peekable();
        while let Some(name) = names.next().filter(|_| !alive.is_empty()) {
            let is_last = names.peek().is_none();
            let matched =
                cursor.test(self, Purpose::Search, &alive, name, is_dir || !is_last, charset)?;
            if is_last && (matched || !is_dir) {
                return Ok(matched);
            }
            if cursor.enter(self, &mut alive)? && is_last {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
