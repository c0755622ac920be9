//! One directory: from the nodes alive in it to its sorted hits.

use super::hit::{Hit, Role};
use super::{Ancestor, Context, Frame, Report, Walk};
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{CPath, FileType, Reached};
use crate::options::{PATH_MAX, spend};
use crate::order::{heap_sort, window};
use crate::plan::{Node, NodeId, Plan, Test, is_dot_directory};
use alloc::vec::Vec;

impl Walk {
    /// Pushes the hits of the directory just entered. After an error, only verified ones remain.
    pub(super) fn visit(
        &mut self,
        frame: Frame,
        parent_len: usize,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let gathered = self.gather(frame, parent_len, context);
        let verified = self.verify(frame, context);
        let sorted = self.sort(frame);
        if sorted.is_err() {
            self.hits.truncate(frame.first_hit);
        }
        gathered.and(verified).and(sorted)?;
        if EXTENDED && context.files.tree.reads_ahead() && frame.depth + 1 < self.options.max_depth
        {
            self.announce(frame, context);
        }
        Ok(())
    }

    fn gather(&mut self, frame: Frame, parent_len: usize, context: &mut Context<'_>) -> Result<()> {
        let plan = context.plan;
        if EXTENDED {
            let only_passing = self
                .alive
                .iter()
                .map(|&id| plan.node(id))
                .all(|node| node.leaf.is_none() && !node.needs_listing());
            if !self.filters.enter(
                &self.path,
                parent_len,
                only_passing,
                context,
                &mut self.failures,
            )? {
                return Ok(());
            }
            self.note_ancestor(context)?;
        }
        let too_deep = EXTENDED && frame.depth >= self.options.max_depth;
        let lists = !too_deep && self.alive.iter().any(|&id| plan.node(id).needs_listing());
        let listed = if lists { self.scan(frame, context) } else { Ok(Ok(())) };
        if EXTENDED {
            let complete = lists && listed == Ok(Ok(()));
            let loaded = self.filters.load(&self.path, complete, context, &mut self.failures);
            loaded.inspect_err(|_| self.hits.truncate(frame.first_hit))?;
        }
        let failure = listed?.err();
        if let Some(errno) = failure
            && self.is_worth_reporting(errno, frame, context)?
        {
            self.fail(errno)?;
        }

        let unlistable = failure.is_some() && self.hits.len() == frame.first_hit;
        for &id in &self.alive {
            let node = plan.node(id);
            let name = match node.test {
                Test::Literal(name) => plan.text(name),
                Test::Sought(name, _) if EXTENDED && unlistable => plan.text(name),
                _ if plan.includes_start(id, &self.entered) => b"",
                _ => continue,
            };
            let hit = match node.leaf {
                Some(_) => Hit::matching(&self.path, name, false, id, FileType::Unknown)?,
                None => Hit::entering(name, id, FileType::Unknown)?,
            };
            self.hits.try_push(Hit { listed: false, settled: node.leaf.is_none(), ..hit })?;
        }
        Ok(())
    }

    /// The hot loop: tests each entry against each node, and copies only what passes.
    fn scan(&mut self, frame: Frame, context: &mut Context<'_>) -> Result<Result<()>> {
        let Context { plan, charset, ref mut files } = *context;
        let Self { alive, path, hits, scratch, filters, options, .. } = self;
        let hides_dots = plan.flags.hides_dot_directories();
        // Matches are charged when they are yielded. This only keeps one huge directory from
        // filling memory before that.
        let mut room = if options.merged || filters.is_active() {
            u64::MAX
        } else {
            files.budget.result_bytes
        };
        files.list(path, frame.reached, |name, file_type| {
            let ends = [name[0], name[name.len() - 1]];
            if EXTENDED && ends[0] == b'.' {
                filters.notice(name);
                if hides_dots && is_dot_directory(name) {
                    return Ok(());
                }
            }
            let may_be_directory = file_type == FileType::Directory || file_type.is_unresolved();
            for &id in &*alive {
                let node = plan.node(id);
                if !node.sieve.passes(ends, file_type) || !plan.admits(node, name, charset, scratch)? {
                    continue;
                }
                if node.leaf.is_some() {
                    let hit = listed_match(plan, id, path, name, file_type)?;
                    spend(&mut room, if hit.settled { (path.len() + name.len()) as u64 } else { 0 })?;
                    hits.try_push(hit)?;
                }
                if may_be_directory && (node.leaf.is_none() || node.recurses()) {
                    let settled = !node.recurses() || file_type == FileType::Directory && !node.follows_links();
                    hits.try_push(Hit { settled, ..Hit::entering(name, id, file_type)? })?;
                }
            }
            Ok(())
        })
    }

    fn is_worth_reporting(
        &self,
        errno: Errno,
        frame: Frame,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        // Literals are then tried as typed, which needs no permission to list.
        let only_sought = EXTENDED
            && self.alive.iter().all(|&id| {
                matches!(context.plan.node(id).test, Test::Literal(_) | Test::Sought(..))
            });
        Ok(match (errno, frame.report) {
            (Errno::ENOTDIR, _) => false,
            (Errno::EACCES | Errno::ENOENT | Errno::ELOOP, _) if only_sought => false,
            (Errno::ENAMETOOLONG, _) | (_, Report::Always) => true,
            (_, Report::IfExists) => context.files.stat(&self.path, false)?.is_ok(),
            (_, Report::IfDirectory) => context.files.is_directory(&self.path)?,
        })
    }

    fn note_ancestor(&mut self, context: &mut Context<'_>) -> Result<()> {
        let plan = context.plan;
        let mut followers =
            self.alive.iter().filter(|&&id| plan.node(id).follows_links()).peekable();
        if followers.peek().is_some()
            && let Some(id) = context.files.stat(&self.path, true)?.ok().and_then(|found| found.id)
        {
            let frames = self.frames.len();
            followers
                .try_for_each(|&node| self.ancestors.try_push(Ancestor { frames, node, id }))?;
        }
        Ok(())
    }

    /// Puts the first hit on top.
    #[cfg_attr(extended, inline(never))]
    fn sort(&mut self, frame: Frame) -> Result<()> {
        let hits = &mut self.hits[frame.first_hit..];
        // Hits from several nodes have to meet their twins even when order does not matter.
        if hits.len() > 1 && (self.ordered || self.alive.len() > 1) {
            if EXTENDED {
                let key = |index: usize, depth| window(hits[index].key(frame.path_len), depth);
                self.ranking.by_keys(hits.len(), key, |index| hits[index].text.prefetch())?;
                self.ranking.apply(hits);
            } else {
                heap_sort(hits, |a, b| a.key(frame.path_len) < b.key(frame.path_len));
            }
        }
        hits.reverse();
        Ok(())
    }

    /// Tells the file system which directories below this one will be listed.
    #[cfg_attr(extended, inline(never))]
    fn announce(&self, frame: Frame, context: &mut Context<'_>) {
        let plan = context.plan;
        let mut path = Vec::new();
        let groups =
            self.hits[frame.first_hit..].chunk_by(|a, b| a.role == b.role && a.is_twin_of(b));
        let mut paths = groups.filter(|twins| twins[0].role == Role::Enter).filter_map(|twins| {
            path.try_assign(&self.path).and_then(|()| path.try_extend(twins[0].name(0))).ok()?;
            let reached = if twins.iter().any(|hit| lists_inside(plan, hit.node)) {
                twins[0].reached()
            } else if let [only] = twins
                && !self.filters.is_active()
            {
                follow_literals(plan, only.node, &mut path)?;
                Reached::MaybeByLink
            } else {
                return None;
            };
            let fits = path.len() < PATH_MAX && path.last().is_some_and(|&byte| byte != b'/');
            Some((CPath::join(&[&path]).ok().filter(|_| fits)?, reached))
        });
        context.files.tree.expect(&mut paths);
    }
}

/// A match from the listing. It is settled unless only a `stat` can tell if it stays or is marked.
#[inline]
fn listed_match(
    plan: &Plan,
    id: NodeId,
    path: &[u8],
    name: &[u8],
    file_type: FileType,
) -> Result<Hit> {
    let node = plan.node(id);
    let final_slash = node.leaf.is_some_and(|leaf| leaf.slash);
    let marks = final_slash || plan.flags.has(Flags::MARK);
    let unsure = file_type.is_unresolved() && (marks || plan.flags.has(Flags::ONLYDIR));
    let hit = Hit::matching(path, name, marks && file_type == FileType::Directory, id, file_type)?;
    Ok(Hit { settled: !(unsure || final_slash && node.follows_links()), ..hit })
}

fn lists_inside(plan: &Plan, id: NodeId) -> bool {
    plan.node(id).recurses() || plan.children(id).any(|child| plan.node(child).needs_listing())
}

/// Extends `path` along an unbranched run of literals, up to the next directory to be listed.
fn follow_literals(plan: &Plan, mut id: NodeId, path: &mut Vec<u8>) -> Option<()> {
    while !lists_inside(plan, id) {
        let mut children = plan.children(id);
        id = children.next().filter(|_| children.next().is_none() && path.len() < PATH_MAX)?;
        let &Node { test: Test::Literal(name), before_wildcard: true, .. } = plan.node(id) else {
            return None;
        };
        path.try_push(b'/').and_then(|()| path.try_extend(plan.text(name))).ok()?;
    }
    Some(())
}
