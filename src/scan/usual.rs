//! The usual directory, where an entry can pass just one leaf and one branch. The verdict on a
//! regular file or a directory that does is then known in advance.

use super::{Head, Judge, Role, Scan, Scanner};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::fs::{Ending, Entries, Entry, FileType};
use crate::matcher::Context;
use crate::set::{NodeId, ROOT, Sole};

#[derive(Clone, Copy)]
pub(super) struct Usual<'a> {
    leaf: Option<Sole<'a>>,
    branch: Option<Sole<'a>>,
    /// What a directory that passes the leaf comes to, and whether a file can pass it.
    role: Role,
    takes_files: bool,
    ending: Ending,
    /// A file with the ending passes from this length on, unless it is hidden.
    sure_length: usize,
}

impl<'a> Usual<'a> {
    #[inline]
    pub fn new(judge: Judge<'a>, positions: &[NodeId]) -> Option<Self> {
        let Judge { set, options, .. } = judge;
        let (leaf, branch) = set.soles(positions).filter(|_| options.allows_types(u32::MAX))?;
        let end = leaf.and_then(|sole| sole.node.leaf);
        let marks = end.is_some_and(|end| end.slash) || options.flags.has(Flags::MARK);
        let takes_files = end.is_some_and(|end| !judge.wants_directory(end));
        let (files, directories) = (FileType::File.bit(), FileType::Directory.bit());
        let (ending, sure_length) = match leaf.filter(|_| takes_files) {
            // git's own files have to be seen, whatever their ending.
            Some(leaf) if options.flags.has(Flags::GITIGNORE) && leaf.sure_length() == 0 => {
                (Ending::ANY, 0)
            }
            _ if options.flags.has(Flags::GITIGNORE) => (Ending::ANY, usize::MAX),
            Some(leaf) if branch.is_none() => {
                (leaf.ending(files | directories), leaf.sure_length())
            }
            Some(leaf) => (leaf.ending(files), leaf.sure_length()),
            None => (Ending::impossible(files), usize::MAX),
        };
        let role = if marks { Role::Marked } else { Role::Match };
        Some(Self { leaf, branch, role, takes_files, ending, sure_length })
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
        let (id, initial) = self.leaf.map_or((ROOT, None), |leaf| (leaf.id, leaf.initial()));
        let head = Head { role: Role::Match, file_type: FileType::File, listed: true };
        entries.visit(
            &self.ending,
            #[inline(always)]
            |Entry { name, padded, d_type }| match name
                .first()
                .filter(|&&first| d_type == FileType::File as u8 && first != b'.')
            {
                Some(_) if name.len() >= self.sure_length => {
                    scan.hits.push_padded(head, name, padded, &[id])
                }
                Some(&first) if initial.is_some_and(|initial| initial != first) => Ok(()),
                _ => self.entry(scanner, name, FileType::from_d_type(d_type), scan, budget),
            },
        )
    }

    #[inline(never)] // It would slow the loop down.
    fn entry(
        &self,
        scanner: &Scanner<'_>,
        name: &[u8],
        file_type: FileType,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<()> {
        let (role, branch) = match file_type {
            _ if name.starts_with(b".") => return scanner.entry(name, file_type, scan, budget),
            FileType::File if self.takes_files => (Role::Match, None),
            FileType::Directory => (self.role, self.branch.as_ref()),
            _ => return scanner.entry(name, file_type, scan, budget),
        };
        let mut context = Context { charset: scanner.charset, scratch: &mut scan.scratch, budget };
        let hits = if scanner.defers { &mut scan.doubts } else { &mut scan.hits };
        let mut test = |sole: Option<&Sole<'_>>, role| match sole {
            Some(sole) if scanner.judge.set.admits(sole, name, &mut context)? => {
                hits.push(Head { role, file_type, listed: true }, name, &[sole.id])
            }
            _ => Ok(()),
        };
        test(self.leaf.as_ref(), role)?;
        test(branch, Role::Enter)
    }
}
