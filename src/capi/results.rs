//! The matches of one call, on their way into `gl_pathv` in POSIX's order: the alternatives as
//! written, each sorted by itself.

use super::pathv::PathVector;
use crate::error::Result;
use crate::mem::List;
use crate::order::{self, Indices, Texts};
use crate::profile;
use crate::search::Search;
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
    pub fn new(paths: &'a mut PathVector, search: &Search) -> Self {
        let waiting = profile::Speed::with(|| (!search.order().streams()).then(Texts::default));
        Self { paths, waiting, tags: (search.plan.set.alternatives > 1).then(Indices::new) }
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

    /// Puts all so far into the vector as they came, for an errfunc that may never return.
    pub fn publish(&mut self) -> Result<()> {
        let Some(waiting) = self.waiting.get() else { return Ok(()) };
        let mut indices = self.paths.added().len()..waiting.len();
        indices.try_for_each(|index| self.paths.push(waiting.get(index as u32), b"", false))
    }

    /// After a failure, the vector has as many as memory allowed, in some order.
    pub fn finish(&mut self, search: &Search) -> Result<()> {
        let (sorts, may_wait) = (!search.order().streams(), self.waiting.room().is_some());
        let paths = &*self.paths.added();
        let text = |index: u32| {
            // SAFETY: each path is a C string.
            paths.get(index as usize).map_or(c"", |&path| unsafe { CStr::from_ptr(path) })
        };
        let order = match self.waiting.get() {
            Some(waiting) if sorts => search.order().rank(waiting),
            _ if sorts && !may_wait => search.order().rank_by_comparing(paths.len(), text),
            _ if self.tags.is_some() => order::indices(paths.len()),
            _ => return Ok(()),
        };
        let order = match &self.tags {
            Some(tags) => {
                order.and_then(|order| order::by_tag(&order, tags, search.plan.set.alternatives))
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
