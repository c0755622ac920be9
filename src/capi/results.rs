//! The matches of one call, on their way into `gl_pathv` in POSIX's order: the alternatives as
//! written, each sorted by itself.

use super::pathv::PathVector;
use crate::error::Result;
use crate::mem::List;
use crate::order::{self, Indices, Texts};
use crate::profile;
use crate::walk::{Plan, Ready};
use core::ffi::CStr;

pub(super) struct Results<'a> {
    paths: &'a mut PathVector,
    /// Paths that need sorting get their blocks last. Freeing a long list whose blocks are in no
    /// order takes as long as sorting it.
    waiting: profile::Speed<Texts>,
    /// Each path's alternative, if there are several.
    tags: Option<Indices>,
}

impl<'a> Results<'a> {
    pub fn new(paths: &'a mut PathVector, plan: &Plan) -> Self {
        let waiting = profile::Speed::with(|| (!plan.order().streams()).then(Texts::default));
        Self { paths, waiting, tags: (plan.set.alternatives > 1).then(Indices::new) }
    }

    /// Adds a path, or nothing.
    pub fn push(&mut self, path: &[u8], alternative: u32) -> Result<()> {
        self.tags.iter_mut().try_for_each(|tags| tags.reserve(1))?;
        match self.waiting.get_mut() {
            Some(waiting) => waiting.push(path, b"", false)?,
            None => self.paths.push(path, b"", false)?,
        }
        self.tags.iter_mut().try_for_each(|tags| tags.push(alternative))
    }

    /// Adds as many as memory allows.
    #[inline(never)] // Its loop needs the registers.
    pub fn take(&mut self, ready: Ready<'_>) {
        let Self { paths, waiting, tags } = self;
        let (directory, set, most) = (ready.directory, ready.set, ready.len());
        let (mut waiting, mut tags) = (waiting.get_mut(), tags.as_mut());
        if waiting.is_none() && paths.expect(most).is_err()
            || tags.as_mut().is_some_and(|tags| tags.reserve(most).is_err())
        {
            return;
        }
        ready.take_while(|name, marked, leaf| {
            let pushed = match &mut waiting {
                Some(waiting) => waiting.push(directory, name, marked),
                None => paths.push_inline(directory, name, marked),
            };
            if let Some(tags) = tags.as_mut().filter(|_| pushed.is_ok()) {
                tags.fill_room(
                    1,
                    set.nodes(&[leaf]).filter_map(|node| node.leaf).map(|leaf| leaf.alternative),
                );
            }
            pushed.is_ok()
        });
    }

    /// Puts all so far into the vector as they came, for an errfunc that may never return.
    pub fn publish(&mut self) -> Result<()> {
        let Some(waiting) = self.waiting.get() else { return Ok(()) };
        let mut indices = self.paths.added().len()..waiting.len();
        indices.try_for_each(|index| self.paths.push(waiting.get(index as u32), b"", false))
    }

    /// After a failure, the vector has as many as memory allowed, in some order.
    pub fn finish(&mut self, plan: &Plan) -> Result<()> {
        let (sorts, may_wait) = (!plan.order().streams(), self.waiting.room().is_some());
        let paths = &*self.paths.added();
        let text = |index: u32| {
            // SAFETY: each path is a C string.
            paths.get(index as usize).map_or(c"", |&path| unsafe { CStr::from_ptr(path) })
        };
        let order = match self.waiting.get() {
            Some(waiting) if sorts => plan.order().rank(waiting),
            _ if sorts && !may_wait => plan.order().rank_by_comparing(paths.len(), text),
            _ if self.tags.is_some() => order::indices(paths.len()),
            _ => return Ok(()),
        };
        let order = match &self.tags {
            Some(tags) => {
                order.and_then(|order| order::by_tag(&order, tags, plan.set.alternatives))
            }
            None => order,
        };
        if let (Some(waiting), Ok(order @ [_, ..]), []) =
            (self.waiting.get(), order.as_deref(), self.paths.added())
        {
            self.paths.expect(order.len())?;
            return waiting.in_order(order, |path| self.paths.push(path, b"", false));
        }
        self.publish()?;
        let (order, paths) = (order?, self.paths.added());
        let before = List::<_, { profile::inline(32) }>::of(paths)?;
        let ranked = order.iter().filter_map(|&index| before.get(index as usize));
        paths.iter_mut().zip(ranked).for_each(|(place, &path)| *place = path);
        Ok(())
    }
}
