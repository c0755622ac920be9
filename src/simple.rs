//! The simple walker: POSIX `glob` with glibc's flags, in as little code as that takes.
//!
//! It is the whole of `glob` in the default builds for musl and bare metal. Elsewhere it serves short
//! calls, such as `conf.d/[0-9]*`, that would not repay the engine's set-up; `capi/route.rs` says
//! which. Tests hold its answers and its errors equal to the engine's.
//!
//! It takes one brace alternative at a time, and one component of that at a time. A literal
//! component is added to the path. For any other, the directory is read and closed again, and each
//! name that matches goes on a stack, to be taken up later. So nothing recurses, and one descriptor
//! is enough. The paths of each alternative are sorted at its end.

use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::{Errno, FsError, Result};
use crate::fs::path::{OVERLONG_PATH_BYTES, PathBuf, for_lookup, is_dot_directory, terminate};
use crate::fs::{FileType, Report, SimpleFiles};
use crate::matcher::Analysis;
use crate::mem::{List, Span, after};
use crate::order::Order;
use crate::syntax::{Alternative, BareTilde, ComponentKind, Expander, Item, PartKind};
use crate::syntax::{has_case, unescape_component};
use crate::sys::Locale;
use crate::text::Ctype;

/// Where the walker puts what it finds.
pub(crate) trait Output {
    /// Adds the path that these pieces make.
    fn add(&mut self, pieces: [&[u8]; 3]) -> Result<()>;

    /// How many paths have been added.
    fn count(&self) -> usize;

    /// Sorts the paths from the index `first` on.
    fn sort(&mut self, first: usize, order: Order) -> Result<()>;

    /// Tells of a path that could not be read. An error ends the search.
    fn report(&mut self, path: &[u8], errno: Errno) -> Result<()>;

    /// Notes that the pattern has a wildcard.
    fn note_wildcard(&mut self);
}

/// Finds the paths that match `pattern`. After an error, those found so far stay in `output`.
#[inline(never)] // The shortcuts should not pay for this frame.
pub(crate) fn glob(
    pattern: &[u8],
    flags: Flags,
    files: &mut dyn SimpleFiles,
    output: &mut impl Output,
) -> Result<()> {
    let locale = Locale::current(flags);
    // The paths from this index on are the matches that a fallback would stand in for.
    let mut group_start = 0;
    let take_item = &mut |_, item: Item, _: &mut Budget| {
        let first = output.count();
        match item {
            Item::Alternative { alternative, .. } => {
                let walked = Walker::new(alternative, flags, locale.ctype(), files, output).walk();
                if output.count() > first + 1 {
                    output.sort(first, Order::new(flags, locale.collation()))?;
                }
                walked?;
            }
            Item::Fallback(text) => {
                if let Some(text) = text.filter(|_| first == group_start) {
                    output.add([text, b"", b""])?;
                }
                group_start = output.count();
            }
            Item::UnclosedBrace(_) => {}
        }
        Ok(())
    };
    let budget = &mut Budget::default();
    Expander::new(flags, BareTilde::Unchecked, locale.ctype(), budget, take_item).expand(&[pattern])
}

/// One component of the alternative.
struct Component {
    /// Where the component is in the alternative's text.
    pattern: Span,
    /// For a literal, where its name is in [`Walker::literals`].
    literal: Option<Span>,
    /// Only a component that is matched against a listing has this. A literal is, if case is ignored.
    analysis: Option<Analysis>,
}

/// A name that has matched a component, and that is still to be entered or looked at.
#[derive(Clone, Copy)]
struct Pending {
    component: u32,
    /// The length of the path of the name's directory.
    directory_len: u32,
    /// Where the name begins in [`Walker::pending_names`], at whose end it is.
    name_start: u32,
    file_type: FileType,
}

struct Walker<'a, O> {
    alternative: Alternative<'a>,
    flags: Flags,
    ctype: &'a dyn Ctype,
    files: &'a mut dyn SimpleFiles,
    output: &'a mut O,
    components: List<Component, 8>,
    literals: List<u8, 128>,
    /// The indices of the first and of the last component that is listed.
    first_listed: u32,
    last_listed: u32,
    /// The path that the walker has come to. A directory's path ends in a slash, or is empty.
    path: PathBuf,
    pending: List<Pending, 16>,
    pending_names: List<u8, 256>,
}

impl<'a, O: Output> Walker<'a, O> {
    #[inline(always)]
    fn new(
        alternative: Alternative<'a>,
        flags: Flags,
        ctype: &'a dyn Ctype,
        files: &'a mut dyn SimpleFiles,
        output: &'a mut O,
    ) -> Self {
        Self {
            alternative,
            flags,
            ctype,
            files,
            output,
            components: List::new(),
            literals: List::new(),
            first_listed: u32::MAX,
            last_listed: 0,
            path: PathBuf::new(),
            pending: List::new(),
            pending_names: List::new(),
        }
    }

    fn walk(&mut self) -> Result<()> {
        self.read_components()?;
        if !self.components.is_empty() {
            self.descend(0, Report::Always)?;
        }
        while let Some(Pending { component, directory_len, name_start, file_type }) =
            self.pending.pop()
        {
            self.path.truncate(directory_len as usize);
            self.path.extend(after(&self.pending_names, name_start as usize))?;
            self.pending_names.truncate(name_start as usize);
            if self.is_last(component) {
                self.finish(file_type)?;
            } else {
                self.path.extend(b"/")?;
                self.descend(component + 1, Report::for_listed(file_type))?;
            }
        }
        Ok(())
    }

    fn read_components(&mut self) -> Result<()> {
        let flags = MatchFlags::for_components(self.flags);
        let budget = &mut Budget::default();
        for part in self.alternative.parts {
            let text = part.text.of(self.alternative.text);
            let start = self.literals.len();
            let mut kind = ComponentKind::Literal;
            if part.kind == PartKind::Verbatim {
                self.literals.extend(text)?;
            } else {
                kind = unescape_component(text, flags, self.ctype, &mut self.literals, budget)?;
            }
            if kind == ComponentKind::Wildcard {
                self.output.note_wildcard();
            }
            let literal =
                (kind == ComponentKind::Literal).then(|| Span::to_end(start, &self.literals));
            let ignores_case = self.flags.has(Flags::NOCASE) && part.kind != PartKind::Verbatim;
            let mut analysis = None;
            if literal.is_none() || ignores_case && has_case(text) {
                analysis = Some(Analysis::new(text, flags, self.ctype, budget)?);
                self.last_listed = self.components.next_index();
                self.first_listed = self.first_listed.min(self.last_listed);
            }
            self.components.push(Component { pattern: part.text, literal, analysis })?;
        }
        Ok(())
    }

    fn is_last(&self, index: u32) -> bool {
        index + 1 == self.components.next_index()
    }

    fn wants_only_directories(&self) -> bool {
        self.alternative.ends_in_slash || self.flags.has(Flags::ONLYDIR)
    }

    fn marks_directories(&self) -> bool {
        self.alternative.ends_in_slash || self.flags.has(Flags::MARK)
    }

    /// Whether a match of this type needs a `stat`, to tell if it leads to a directory.
    fn needs_stat(&self, file_type: FileType) -> bool {
        file_type.is_unresolved() && (self.wants_only_directories() || self.marks_directories())
    }

    /// Goes on from the directory at the path with the component `index`, up to the next listing or
    /// to the end. `report` says when it counts as an error that this directory cannot be opened.
    fn descend(&mut self, mut index: u32, mut report: Report) -> Result<()> {
        loop {
            if self.list(index, report)? {
                return Ok(());
            }
            // A literal that no listed name matches may still exist, as a drive does.
            let Some(literal) = self.components.at(index)?.literal else { return Ok(()) };
            let follows_wildcard = index > self.first_listed;
            let is_overlong =
                follows_wildcard && self.path.len() + literal.len() >= OVERLONG_PATH_BYTES;
            if is_overlong && index >= self.last_listed {
                return Ok(());
            }
            self.path.extend(literal.of(&self.literals))?;
            if is_overlong {
                return self.output.report(for_lookup(&self.path), Errno::ENAMETOOLONG);
            }
            if self.is_last(index) {
                return self.finish_literal();
            }
            self.path.extend(b"/")?;
            if !literal.is_empty() {
                report = Report::for_literal(follows_wildcard);
            }
            index += 1;
        }
    }

    /// Matches the entries of the directory at the path, if the component `index` is one to be
    /// listed. Returns whether any entry matched.
    fn list(&mut self, index: u32, report: Report) -> Result<bool> {
        let component = self.components.at(index)?;
        let Some(analysis) = &component.analysis else { return Ok(false) };
        let is_last = self.is_last(index);
        let needs_directory = !is_last || self.wants_only_directories();
        let marks_directories = self.marks_directories();
        let defers_unresolved = self.needs_stat(FileType::Unknown);
        let Self { alternative, flags, ctype, files, output, path, pending, pending_names, .. } =
            self;
        let pattern = component.pattern.of(alternative.text);
        let mut found_any = false;
        let take_entry = &mut |name: &[u8], file_type: FileType| {
            if needs_directory && !file_type.may_be_directory()
                || !matches_entry(
                    pattern,
                    analysis,
                    name,
                    is_last,
                    alternative.ends_in_slash,
                    *flags,
                    *ctype,
                )?
            {
                return Ok(());
            }
            found_any = true;
            if is_last && !(defers_unresolved && file_type.is_unresolved()) {
                return output.add([path, name, mark(marks_directories, file_type)]);
            }
            let name_start = pending_names.next_index();
            pending_names.extend(name)?;
            pending.push(Pending {
                component: index,
                directory_len: path.next_index(),
                name_start,
                file_type,
            })
        };
        let listed =
            files.read_directory(terminate(for_lookup(path), &mut PathBuf::new())?, take_entry);
        match listed {
            Ok(()) => {}
            Err(FsError::Fatal(fatal)) => return Err(fatal),
            Err(FsError::Path(errno)) => {
                let status = |follow| file_type_of(*files, for_lookup(path), follow);
                if let Some(errno) = report.error(errno, component.literal.is_some(), status)? {
                    output.report(for_lookup(path), errno)?;
                }
            }
        }
        Ok(found_any)
    }

    /// Adds the path, whose last name is a literal, if it exists.
    fn finish_literal(&mut self) -> Result<()> {
        if self.alternative.is_unchecked || self.wants_only_directories() {
            return self.finish(FileType::Unknown);
        }
        match self.look_up(false)? {
            Some(file_type) => self.finish(file_type),
            None => Ok(()),
        }
    }

    /// Adds the path, unless it has to be a directory and is not one.
    fn finish(&mut self, mut file_type: FileType) -> Result<()> {
        if self.needs_stat(file_type) {
            file_type = self.look_up(true)?.unwrap_or(FileType::Unknown);
        }
        let is_wanted = file_type == FileType::Directory || !self.wants_only_directories();
        if is_wanted || self.alternative.is_unchecked {
            self.output.add([&self.path, b"", mark(self.marks_directories(), file_type)])?;
        }
        Ok(())
    }

    /// The type of the file at the path, or `None` if there is none or a failure has been reported.
    fn look_up(&mut self, follow: bool) -> Result<Option<FileType>> {
        // Only the root has an empty name.
        let path = if self.path.is_empty() { b"/" } else { for_lookup(&self.path) };
        match file_type_of(self.files, path, follow)? {
            Ok(file_type) => return Ok(Some(file_type)),
            Err(errno) if errno.means_absence() => {}
            Err(errno) => self.output.report(path, errno)?,
        }
        Ok(None)
    }
}

/// Whether a directory entry matches a component, which may be the last of its alternative.
#[inline(always)]
pub(crate) fn matches_entry(
    pattern: &[u8],
    analysis: &Analysis,
    name: &[u8],
    is_last: bool,
    ends_in_slash: bool,
    flags: Flags,
    ctype: &dyn Ctype,
) -> Result<bool> {
    let mut matches_dot = flags.wildcards_match_dot(is_last);
    if is_dot_directory(name) {
        if flags.hides_dot_directories() {
            return Ok(false);
        }
        // In musl, PERIOD lets no wildcard before a slash match `.` or `..`.
        matches_dot &= !PERIOD_IN_EVERY_COMPONENT || is_last && !ends_in_slash;
    }
    let mut match_flags = MatchFlags::for_components(flags);
    match_flags.set(MatchFlags::PERIOD, !matches_dot);
    Ok(!name.is_empty()
        && analysis.matches(pattern, name, match_flags, ctype, &mut Budget::default())?)
}

/// What follows the name of a match of this type.
fn mark(marks_directories: bool, file_type: FileType) -> &'static [u8] {
    if marks_directories && file_type == FileType::Directory { b"/" } else { b"" }
}

/// `lstat`, or with `follow`, `stat`. The inner error concerns the path alone.
fn file_type_of(
    files: &mut dyn SimpleFiles,
    path: &[u8],
    follow: bool,
) -> Result<Result<FileType, Errno>> {
    FsError::separate(files.file_type(terminate(path, &mut PathBuf::new())?, follow))
}
