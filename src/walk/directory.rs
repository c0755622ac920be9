//! One directory: from the nodes alive in it to its sorted hits.

use super::hit::Hit;
use super::{Ancestor, Context, Frame, Report, Walk};
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::FileType;
use crate::order::{heap_sort, window};
use crate::plan::{Node, Test};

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
        let sorted = if self.hits.len() > frame.first_hit + 1 { self.sort(frame) } else { Ok(()) };
        if sorted.is_err() {
            self.hits.truncate(frame.first_hit);
        }
        gathered.and(verified).and(sorted)?;
        let lists_deeper = |node: &Node| node.before_wildcard || node.recurses();
        if EXTENDED
            && self.alive.iter().map(|&id| context.plan.node(id)).any(lists_deeper)
            && frame.depth + 1 < self.options.max_depth
            && context.files.tree.reads_ahead()
        {
            self.announce(frame, context);
        }
        Ok(())
    }

    fn gather(&mut self, frame: Frame, parent_len: usize, context: &mut Context<'_>) -> Result<()> {
        let plan = context.plan;
        let filtered = self.filters.is_active();
        if filtered {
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
        }
        if plan.flags.has(Flags::STAR) {
            self.note_ancestor(context)?;
        }
        let too_deep = EXTENDED && frame.depth >= self.options.max_depth;
        let lists = !too_deep && self.alive.iter().any(|&id| plan.node(id).needs_listing());
        let listed = if lists { self.scan(frame, context) } else { Ok(Ok(())) };
        if filtered {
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
            self.hits.try_push(match node.leaf {
                Some(_) => Hit::supposed(&self.path, name, b"", id)?,
                None => Hit { listed: false, ..Hit::entering(name, id, FileType::Unknown)? },
            })?;
        }
        Ok(())
    }

    #[cold]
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
        // Even when order does not matter, the hits of several nodes have to meet their twins, and
        // the directory itself has to follow the parent's hits for it.
        let has_itself =
            EXTENDED && hits.last().is_some_and(|hit| hit.key(frame.path_len).is_empty());
        if !self.ordered && self.alive.len() == 1 && !has_itself {
            hits.reverse();
        } else if EXTENDED {
            let key = |index: usize, depth| window(hits[index].key(frame.path_len), depth);
            self.ranking.by_keys(hits.len(), key, |index| &hits[index].text)?;
            self.ranking.apply(hits, true);
        } else {
            heap_sort(hits, |a, b| a.follows(b, frame.path_len));
        }
        Ok(())
    }
}
