use super::{Bytes, Locale, characters, matcher};
use rglob::{Errno, FileId, FileSystem, FileType, Flags};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub struct Walk<'a> {
    pub files: &'a mut dyn FileSystem,
    pub locale: &'a dyn Locale,
    pub flags: Flags,
    /// PERIOD applies to every component, as on musl.
    pub dots_everywhere: bool,
    pub errors: BTreeSet<(Bytes, i32)>,
}

/// How a directory was come by, which decides whether failing to list it is an error.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Typed,
    TypedAfterWildcard,
    Listed(FileType),
}

/// The components, and whether a slash follows the last.
pub fn split(alternative: &[u8], flags: Flags, locale: &dyn Locale) -> (Vec<Bytes>, bool) {
    let text = characters(alternative, locale);
    // A group keeps its slashes, unless it begins in what looks like a bracket.
    let (mut grouped, mut at) = (vec![false; text.len()], 0);
    while at < text.len() {
        let group = matcher::group_len(&text[at..], flags);
        grouped[at..at + group.unwrap_or(0)].fill(true);
        at += group.unwrap_or_else(|| matcher::piece_len(&text[at..], flags));
    }
    let (mut parts, mut rest) = (vec![Bytes::new()], text.into_iter().zip(grouped));
    while let Some((character, is_grouped)) = rest.next() {
        let escapes = character == b"\\" && !flags.contains(Flags::NOESCAPE);
        let hidden = escapes.then(|| rest.next()).flatten().map(|(hidden, _)| hidden);
        match hidden.unwrap_or(character) {
            b"/" if !is_grouped => parts.push(Bytes::new()),
            _ => parts.last_mut().unwrap().extend([character, hidden.unwrap_or_default()].concat()),
        }
    }
    let slash = parts.len() > 1 && parts.last().unwrap().is_empty();
    parts.truncate(parts.iter().rposition(|part| !part.is_empty()).map_or(0, |last| last + 1));
    parts.dedup_by(|next, stars| {
        let joins = recurses(stars, flags) && (next.is_empty() || recurses(next, flags));
        if joins && next.len() == 3 {
            stars.clone_from(next);
        }
        joins
    });
    while matches!(&parts[..], [_, .., before, last] if before.is_empty() && recurses(last, flags))
    {
        parts.remove(parts.len() - 2);
    }
    (parts, slash)
}

pub fn recurses(part: &[u8], flags: Flags) -> bool {
    flags.contains(Flags::STAR) && matches!(part, b"**" | b"***")
}

fn lookup(mut path: &[u8]) -> &[u8] {
    while path.len() > 1 && path.ends_with(b"/") {
        path = &path[..path.len() - 1];
    }
    if path.is_empty() { b"." } else { path }
}

impl Walk<'_> {
    /// The matches of one alternative, in byte order.
    pub fn run(&mut self, alternative: &[u8]) -> BTreeSet<Bytes> {
        let (parts, slash) = split(alternative, self.flags, self.locale);
        if parts.is_empty() {
            return slash.then(|| b"/".to_vec()).into_iter().collect();
        }
        let mut found = BTreeSet::from_iter(self.step(b"", Way::Typed, &parts, slash));
        if recurses(&parts[parts.len() - 1], self.flags) {
            // In `**/*/**`, a directory or a link that was found as `a/b` does not come again as `a/b/`.
            for path in found.clone().into_iter().filter(|path| !path.ends_with(b"/")) {
                found.remove(&[&path[..], b"/"].concat());
            }
        }
        found
    }

    fn step(&mut self, directory: &[u8], way: Way, parts: &[Bytes], slash: bool) -> Vec<Bytes> {
        let (part, rest) = parts.split_first().unwrap();
        if recurses(part, self.flags) {
            let includes_start =
                rest.is_empty() && !directory.is_empty() && self.is_directory(directory);
            let mut found = self.recurse(directory, way, parts, slash, &[]);
            found.extend(includes_start.then(|| directory.to_vec()));
            return found;
        }
        let literal = matcher::literal(part, self.flags, self.locale);
        let has_case =
            |name: &&Bytes| name.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
        let is_sought =
            self.flags.contains(Flags::NOCASE) && literal.as_ref().filter(has_case).is_some();
        let entries = if literal.is_none() || is_sought { self.list(directory, way) } else { None };
        let names = match (entries, literal) {
            (Some(entries), _) => {
                let dots = self.flags.contains(Flags::PERIOD)
                    && (rest.is_empty() || self.dots_everywhere || self.hides_dots());
                let shuns = |name: &[u8]| {
                    self.dots_everywhere
                        && (slash || !rest.is_empty())
                        && matches!(name, b"." | b"..")
                };
                let matching = entries.into_iter().filter(|(name, _)| {
                    self.locale.matches(part, name, self.flags, dots && !shuns(name))
                });
                matching.map(|(name, file_type)| (name, Way::Listed(file_type))).collect()
            }
            (None, Some(name)) if name.is_empty() || way == Way::Typed => vec![(name, way)],
            (None, Some(name)) => vec![(name, Way::TypedAfterWildcard)],
            (None, None) => Vec::new(),
        };
        let mut found = Vec::new();
        for (name, way) in names {
            let path = [directory, &name].concat();
            if rest.is_empty() {
                found.extend(self.finish(path, way, slash));
            } else {
                found.extend(self.step(&[&path[..], b"/"].concat(), way, rest, slash));
            }
        }
        found
    }

    fn recurse(
        &mut self,
        directory: &[u8],
        way: Way,
        parts: &[Bytes],
        slash: bool,
        ancestors: &[FileId],
    ) -> Vec<Bytes> {
        let (follows, is_last) = (parts[0].len() == 3, parts.len() == 1);
        let own_id = self.files.metadata(lookup(directory), true).ok().and_then(|found| found.id);
        let ancestors = [ancestors, own_id.as_slice()].concat();
        let mut found =
            if is_last { Vec::new() } else { self.step(directory, way, &parts[1..], slash) };
        for (name, file_type) in self.list(directory, way).unwrap_or_default() {
            if name[0] == b'.' && !self.flags.contains(Flags::PERIOD) {
                continue;
            }
            let (path, way) = ([directory, &name].concat(), Way::Listed(file_type));
            let enters = self.files.metadata(&path, follows).is_ok_and(|target| {
                target.file_type == FileType::Directory
                    && !(follows && ancestors.contains(&target.id.unwrap()))
            });
            if enters {
                found.extend(self.recurse(
                    &[&path[..], b"/"].concat(),
                    way,
                    parts,
                    slash,
                    &ancestors,
                ));
            }
            if is_last && (enters || !slash) {
                found.extend(self.finish(path, way, slash));
            }
        }
        found
    }

    fn finish(&mut self, mut path: Bytes, way: Way, slash: bool) -> Option<Bytes> {
        if !matches!(way, Way::Listed(_)) {
            self.files.metadata(&path, false).ok()?;
        }
        let is_directory = way == Way::Listed(FileType::Directory) || self.is_directory(&path);
        if is_directory && (slash || self.flags.contains(Flags::MARK)) {
            path.push(b'/');
        }
        (is_directory || !(slash || self.flags.contains(Flags::ONLYDIR))).then_some(path)
    }

    fn list(&mut self, directory: &[u8], way: Way) -> Option<Vec<(Bytes, FileType)>> {
        let (path, hides_dots, mut entries) = (lookup(directory), self.hides_dots(), Vec::new());
        let Err(errno) = self.files.read_dir(path, &mut |name, file_type| {
            if !(hides_dots && matches!(name, b"." | b"..")) {
                entries.push((name.to_vec(), file_type));
            }
            ControlFlow::Continue(())
        }) else {
            return Some(entries);
        };
        let is_error = match way {
            Way::Typed | Way::Listed(FileType::Directory) => true,
            Way::TypedAfterWildcard => self.files.metadata(path, false).is_ok(),
            Way::Listed(_) => self.is_directory(path),
        };
        if is_error && errno != Errno::ENOTDIR {
            self.errors.insert((path.to_vec(), errno.raw()));
        }
        None
    }

    fn hides_dots(&self) -> bool {
        self.flags.intersects(Flags::STAR | Flags::NO_DOTDIRS)
    }

    fn is_directory(&mut self, path: &[u8]) -> bool {
        self.files
            .metadata(lookup(path), true)
            .is_ok_and(|found| found.file_type == FileType::Directory)
    }
}
