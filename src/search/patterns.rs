//! Patterns without a file system, for the C and Rust interfaces alike.

use super::{Fallbacks, Refusal, Request, compile};
use crate::config::MatchFlags;
use crate::config::{Budget, Flags, Options};
use crate::error::{Fatal, Result};
use crate::filter::Spelled;
use crate::fs::path::{depth, depth_of, names, trim_slashes};
use crate::fs::{FileType, Files};
use crate::mem::{List, before};
use crate::set::{Nodes, Set, Spelling, sort_and_dedup};
use crate::syntax::{self, BareTilde, Expander, Flaw, Item, PartKind, SyntaxCause, first_flaw};
use crate::sys::Locale;
use crate::text::Charset;

pub(crate) struct Patterns {
    set: Set,
    /// What each match may spend.
    budget: Budget,
    /// Those of the search that it stands for, if it stands for one.
    options: Option<Options>,
    filters: [Option<Spelled>; 2],
}

impl Patterns {
    pub fn new(patterns: &[&[u8]], flags: Flags, budget: Budget) -> Result<Self, Refusal> {
        let mut set = Set::new(flags, Locale::current(flags).snapshot()?);
        let mut budget = super::limited(budget, flags);
        compile(
            patterns,
            &mut set,
            true,
            BareTilde::Checked,
            &mut Fallbacks::default(),
            &mut budget,
        )?;
        Ok(Self { set, budget, options: None, filters: [None, None] })
    }

    /// For the paths that a search would return. git's own files would have to be read for each.
    pub fn of_search(request: &Request, named: &mut dyn Files) -> Result<Self, Refusal> {
        if request.options.flags.has(Flags::GITIGNORE) {
            return Err(Fatal::Invalid.into());
        }
        let mut this = Self::new(&request.patterns, request.options.flags, request.budget)?;
        let filters = request.spelled_filters(true, named, &mut this.budget)?;
        Ok(Self { options: Some(request.options), filters, ..this })
    }

    pub fn matches(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        let mut found = Nodes::new();
        Ok(!self.set.rules_out(path)
            && self.find(path, spelling, &mut found).map(|()| !found.is_empty())?)
    }

    /// The indices of the patterns that match, in order.
    pub fn which(&self, path: &[u8], spelling: Spelling) -> Result<Nodes> {
        let mut found = Nodes::new();
        if !self.set.rules_out(path) {
            self.find(path, spelling, &mut found)?;
        }
        for id in found.iter_mut() {
            *id = self.set.node(*id)?.leaf.ok_or(Fatal::Bug)?.tag;
        }
        sort_and_dedup(&mut found).map(|()| found)
    }

    /// Sets `found` to the leaves by which the path would be returned.
    fn find(&self, path: &[u8], spelling: Spelling, found: &mut Nodes) -> Result<()> {
        let budget = &mut { self.budget };
        self.set.match_path(path, spelling, budget, found)?;
        let Some(options) = self.options.as_ref().filter(|_| !found.is_empty()) else {
            return Ok(());
        };
        self.screen(path, budget, found)?;
        let mut above = Nodes::new();
        let ends = (1..trim_slashes(path).len()).filter(|&end| path.get(end - 1) == Some(&b'/'));
        for directory in ends.map(|end| before(path, end)).take_while(|_| options.prunes) {
            self.set.match_path(directory, spelling, budget, &mut above)?;
            self.screen(directory, budget, &mut above)?;
            found.retain(|_| above.is_empty());
        }
        Ok(())
    }

    /// Drops those of the leaves whose path the options or the filters leave out.
    fn screen(&self, path: &[u8], budget: &mut Budget, found: &mut Nodes) -> Result<()> {
        let is_selected = self.options.is_some_and(|options| selects(&options, path));
        'leaves: for &id in core::mem::take(found).iter().filter(|_| is_selected) {
            for filter in self.filters.iter().flatten() {
                if filter.leaves_out(path, self.set.node(id)?.prefix_depth, budget)? {
                    continue 'leaves;
                }
            }
            found.push(id)?;
        }
        Ok(())
    }
}

/// Whether a path has a depth, a type and a place that the options allow, as far as it shows.
fn selects(options: &Options, path: &[u8]) -> bool {
    let directory = FileType::Directory.bit();
    let stays_inside = |depth: u32, name| match trim_slashes(name) {
        b".." => depth.checked_sub(1),
        name => Some(depth + depth_of(name)),
    };
    options.allows_depth(depth(path).try_into().unwrap_or(u32::MAX))
        && options.allows_types(if path.ends_with(b"/") { directory } else { !directory })
        && (!options.confined
            || !path.starts_with(b"/") && names(path).try_fold(0, stays_inside).is_some())
}

/// The earliest flaw in any alternative of `pattern`.
pub(crate) fn check(pattern: &[u8], flags: Flags) -> Result<Option<Flaw>> {
    flags.validate()?;
    // A home directory has no syntax, and `*(` is no flaw.
    let flags = flags - Flags::TILDE - Flags::TILDE_CHECK - Flags::UNAMBIGUOUS;
    let (budget, mut earliest) = (&mut super::limited(Budget::default(), flags), None);
    let mut note = |flaw: Flaw| earliest = earliest.into_iter().chain([flaw]).min();
    let locale = Locale::current(flags);
    let sink = &mut |_, item: Item, budget: &mut Budget| {
        if let Item::UnclosedBrace(at) = item {
            note(Flaw { at, cause: SyntaxCause::UnclosedBrace });
        }
        let Item::Alternative { alternative, in_word, in_pattern } = item else { return Ok(()) };
        for part in alternative.parts.iter().filter(|part| part.kind == PartKind::Pattern) {
            let text = part.text.of(alternative.text);
            if let Some(flaw) =
                first_flaw(text, MatchFlags::for_components(flags), locale.ctype(), budget)?
            {
                let at =
                    in_pattern.source_of(in_word.source_of(part.text.start as usize + flaw.at));
                note(Flaw { at, ..flaw });
            }
        }
        Ok(())
    };
    Expander::new(flags, BareTilde::Checked, locale.ctype(), budget, sink).expand(&[pattern])?;
    Ok(earliest)
}

pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<List<u8>> {
    syntax::escape(name, flags, &Charset::new(Locale::current(flags).ctype()))
}
