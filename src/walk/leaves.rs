//! `**/name` without listing the directories that have no subdirectory.

use super::visit::Site;
use crate::config::Flags;
use crate::error::{Errno, FsError};
use crate::fs::{FileType, Place, Reach};
use crate::set::{Family, NodeId, Test};

/// If all that matters in a directory is one name and its subdirectories, and it has none of those:
/// that name, and its type if it is there. With `None`, the directory has to be listed.
pub(super) fn look_into<'a>(
    positions: &[NodeId],
    site: &mut Site<'a, '_>,
) -> Option<(&'a [u8], Option<FileType>)> {
    let (set, Reach::Direct(start)) = (&site.plan.set, site.directory.reach) else { return None };
    let &[position] = positions else { return None };
    let recursion =
        set.node(position).ok().filter(|node| node.recurses() && !node.follows_links())?;
    let mut leaves = set.children(recursion, Family::Leaves);
    let (_, leaf) = leaves.next().filter(|(_, leaf)| leaf.test == Test::Sought)?;
    if recursion.leads_elsewhere()
        || recursion.leaf.is_some()
        || leaves.next().is_some()
        || set.flags.has(Flags::NOCASE | Flags::GITIGNORE)
        || site.access.budget.is_limited()
    {
        return None;
    }
    let (name, len) = (set.name(leaf), site.path.len());
    // Without a letter, nothing would show that the directory ignores case.
    if !name.iter().any(u8::is_ascii_alphabetic)
        || !site.access.files.is_leaf(site.directory.place(site.path))
    {
        return None;
    }
    let mut type_of = |spell: fn(&u8) -> u8| {
        let spelled = name.iter().try_for_each(|byte| site.path.push(spell(byte)));
        let found = spelled.map(|()| {
            site.access.files.status(Place { path: site.path, reach: Reach::Direct(start) }, false)
        });
        site.path.truncate(len);
        match found.ok()? {
            Err(FsError::Path(Errno::ENOENT)) => Some(None),
            found => found.ok().map(|found| Some(found.file_type)),
        }
    };
    let swap_case = |byte: &u8| if byte.is_ascii_alphabetic() { byte ^ 0x20 } else { *byte };
    match type_of(|&byte| byte)? {
        Some(_) if type_of(swap_case)?.is_some() => None,
        found => Some((name, found)),
    }
}
