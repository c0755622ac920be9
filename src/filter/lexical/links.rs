//! Finding out whether a name before a `..` in an exclusion is a symlink. If it is, the `..` leads
//! to the parent of the link's target, and not back to where the link is.

use crate::config::{Budget, MatchFlags};
use crate::error::{Errno, Result};
use crate::fs::path::{PATH_MAX, PathBuf};
use crate::fs::{Access, FileType, Files, Place};
use crate::syntax::{ComponentKind, Part, PartKind, unescape_component};
use crate::text::Ctype;

/// The file system in which the exclusions of a search will apply.
pub(crate) struct Links<'a> {
    files: &'a mut dyn Files,
    /// The path in `files` of the directory that relative rules start from. It may be empty.
    base: &'a [u8],
    /// Why some name could not be looked up, other than that it is absent.
    pub failure: Option<Errno>,
}

impl<'a> Links<'a> {
    pub fn new(files: &'a mut dyn Files, base: &'a [u8]) -> Self {
        Self { files, base, failure: None }
    }

    /// Whether the path that these `parts` of `text` spell is a symlink. `None` if they have a wildcard.
    pub(super) fn is_link(
        &mut self,
        parts: &[Part],
        text: &[u8],
        flags: MatchFlags,
        ctype: &dyn Ctype,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        let is_absolute = parts.first().is_some_and(|root| root.text.is_empty());
        let mut path = PathBuf::new();
        if !is_absolute && !self.base.is_empty() {
            path.extend_all([self.base, b"/"])?;
        }
        for part in parts {
            let name = part.text.of(text);
            if path.len() + name.len() > PATH_MAX {
                return Ok(None);
            }
            budget.spend_work(name.len() + 1)?;
            if part.kind == PartKind::Verbatim {
                path.extend(name)?;
            } else if part.recurses()
                || unescape_component(name, flags, ctype, &mut path, budget)?
                    != ComponentKind::Literal
            {
                return Ok(None);
            }
            path.push(b'/')?;
        }
        let found = Access::new(self.files, budget).status(Place::unrelated(&path), false)?;
        self.failure = self.failure.or(found.err().filter(|errno| !errno.means_absence()));
        Ok(Some(found.is_ok_and(|found| found.file_type == FileType::Symlink)))
    }
}
