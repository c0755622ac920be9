//! The usual directory, where an entry can pass just one leaf and one branch. The verdict on a
//! regular file or a directory that does is then known in advance.

use super::{Head, Judge, Role, Scan, Scanner};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::fs::{Ending, Entries, Entry, FileType};
use crate::matcher::Context;
use crate::set::{NodeId, Sole};

#[derive(Clone, Copy)]
pub(super) struct Usual {
    /// The leaf for files, and what a directory comes to by the leaf and by the branch.
    for_files: Option<Sole>,
    for_directories: [Option<(Sole, Role)>; 2],
    pub ending: Ending,
}

impl Usual {
    pub fn new(judge: Judge<'_>, positions: &[NodeId]) -> Option<Self> {
        let Judge { set, options, .. } = judge;
        let (leaf, branch) = set.soles(positions).filter(|_| options.allows_types(u32::MAX))?;
        let end = leaf.and_then(|sole| set.node(sole.id).ok()?.leaf);
        let marks = end.is_some_and(|end| end.slash) || options.flags.has(Flags::MARK);
        let role = if marks { Role::Marked } else { Role::Match };
        let mut for_files = leaf.filter(|_| end.is_some_and(|end| !judge.wants_directory(end)));
        let ending = match &mut for_files {
            // git's own files have to be seen, whatever their ending.
            sole if options.flags.has(Flags::GITIGNORE) => {
                let has_tail = sole.as_mut().filter(|sole| sole.sure_length > 0);
                has_tail.into_iter().for_each(|sole| sole.sure_length = usize::MAX);
                Ending::ANY
            }
            Some(sole) if branch.is_none() => sole.ending.for_directories_too(),
            Some(sole) => sole.ending,
            None => Ending::NO_FILE,
        };
        let for_directories =
            [leaf.map(|sole| (sole, role)), branch.map(|sole| (sole, Role::Enter))];
        Some(Self { for_files, for_directories, ending })
    }

    /// [`Scanner::entries`], for a search without limits.
    #[inline(never)] // Its loop needs all the registers.
    pub fn entries(
        &self,
        scanner: &Scanner<'_>,
        entries: Entries<'_>,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<usize> {
        const FILE: u8 = FileType::File as u8;
        const DIRECTORY: u8 = FileType::Directory as u8;
        let (set, charset) = (scanner.judge.set, scanner.charset);
        entries.visit(
            &self.ending,
            #[inline(always)]
            |entry @ Entry { name, padded, d_type }| {
                let sole = match (d_type, name, &self.for_files) {
                    (_, [b'.', ..], _) => {
                        return scanner.entry(name, entry.file_type(), scan, budget);
                    }
                    (FILE, &[first, ..], Some(sole))
                        if sole.initial.is_none_or(|own| own == first) =>
                    {
                        sole
                    }
                    (FILE, ..) => return Ok(()),
                    (DIRECTORY, ..) => return self.directory(scanner, name, padded, scan, budget),
                    _ => return scanner.entry(name, entry.file_type(), scan, budget),
                };
                let Scan { hits, scratch, shifts, .. } = scan;
                if name.len() >= sole.sure_length
                    || set.admits(sole, name, shifts, &mut Context { charset, scratch, budget })?
                {
                    hits.push_padded(Head::FILE, name, padded, &[sole.id])?;
                }
                Ok(())
            },
        )
    }

    #[inline(never)] // It would slow the loop down.
    fn directory(
        &self,
        scanner: &Scanner<'_>,
        name: &[u8],
        padded: &[u8],
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<()> {
        let Scan { hits, doubts, scratch, shifts, .. } = scan;
        let mut context = Context { charset: scanner.charset, scratch, budget };
        let hits = if scanner.outlook.defers { doubts } else { hits };
        for way in &self.for_directories {
            let Some((sole, role)) = way else { continue };
            if scanner.judge.set.admits(sole, name, shifts, &mut context)? {
                let head = Head { role: *role, file_type: FileType::Directory, listed: true };
                hits.push_padded(head, name, padded, &[sole.id])?;
            }
        }
        Ok(())
    }
}
