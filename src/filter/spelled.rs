//! Exclusions, and the ignore files that a caller names. They hold however a path is spelled.
//!
//! Rules and paths are both made absolute without asking the file system, so `link/..` counts as
//! the directory that holds the link. If the base has no known path, relative ones stay relative.

use super::{Arrival, Entry, Filter, Probe};
use crate::config::{Budget, Flags, cost};
use crate::error::{Limit, Result};
use crate::fs::FileType;
use crate::fs::path::{depth_of, join, names, normalise, trim_slashes};
use crate::mem::{List, Shared, Span};
use crate::set::{Builder, Leaf, NodeId, Nodes, ROOT, Set, sort_and_dedup};
use crate::syntax::{Alternative, BareTilde, Expander, Item, Part, PartKind, Parts};
use crate::sys::Locale;

/// The absolute paths of the base directory, each with a final slash, or else empty: the real one,
/// and that which `$PWD` gives.
#[derive(Default)]
pub(crate) struct Base {
    pub real: List<u8>,
    pub logical: List<u8>,
}

/// What a rule applies to. Its leaves have this in place of a pattern's index.
#[derive(Clone, Copy)]
enum Scope {
    /// One place, though never the base or a directory above it.
    Place,
    /// Any depth, but outside the base not the literal start of an absolute pattern.
    AnyDepth,
    /// The same, and inside the base not that either.
    Name,
}

/// A directory, as far as spelling tells.
#[derive(Clone, Copy)]
struct Level {
    active: Span,
    /// Where `..` leads, if that is known.
    parent: Option<u32>,
    is_inside: bool,
}

pub(crate) struct Spelled {
    rules: Shared<Set>,
    /// The first is above the root, the next few lead to the base, and the rest are the walk's.
    levels: List<Level, 8>,
    active: List<NodeId, 16>,
    /// The steps on the way to the base: from a level, by a name, to a level.
    way: Shared<List<(u32, List<u8>, u32)>>,
    base: u32,
    /// For each directory that the walk is in, its level and how many there were before.
    trail: List<(u32, u32), 8>,
}

impl Spelled {
    /// After a failure, `at_fault` is the index of the pattern that caused it.
    pub fn exclusions(
        patterns: &[&[u8]],
        at_fault: &mut usize,
        base: &Base,
        flags: Flags,
        budget: &mut Budget,
    ) -> Result<Self> {
        // Excluding `*.o` means `.hidden.o` as well, and what is below `.hidden/`.
        let irrelevant = Flags::NOCHECK | Flags::NOMAGIC | Flags::ONLYDIR;
        let flags = (flags | Flags::STAR | Flags::PERIOD) - irrelevant;
        let set = Set::new(flags, Locale::current(flags).snapshot()?);
        let mut rules = Shared::new(set)?;
        let mut builder = Builder::new(rules.get_mut()?)?;
        let sink = &mut |_, item: Item, budget: &mut Budget| {
            let Item::Alternative { alternative: rule, .. } = item else { return Ok(()) };
            match rule.parts {
                [name] if name.kind == PartKind::Pattern && !name.text.is_empty() => {
                    let anywhere = Alternative { parts: &[Part::ANY_DEPTH, *name], ..rule };
                    builder.add(Scope::Name as u32, anywhere, budget)
                }
                // A leading slash also anchors it to the base.
                [root, parts @ ..] if root.text.is_empty() && root.kind == PartKind::Pattern => {
                    add_from(b"", &mut builder, rule, budget)?;
                    add_from(&base.real, &mut builder, Alternative { parts, ..rule }, budget)
                }
                [root, ..] if root.text.is_empty() => add_from(b"", &mut builder, rule, budget),
                _ => add_from(&base.real, &mut builder, rule, budget),
            }
        };
        let locale = Locale::current(flags);
        let mut expander = Expander::new(flags, BareTilde::Checked, locale.ctype(), budget, sink);
        let expanded = expander.expand(patterns);
        *at_fault = expander.pattern_index;
        drop(expander);
        expanded?;
        builder.finish(true, budget)?;
        Self::new(rules, base, budget)
    }

    /// `files` are their texts, in rising precedence.
    pub fn ignore_files(
        files: &[&[u8]],
        base: &Base,
        case_blind: bool,
        budget: &mut Budget,
    ) -> Result<Self> {
        let rules = Set::of_rules(files, case_blind, budget, &mut |builder, rule, budget| {
            // To git, a rule with such a part matches nothing.
            let is_void = |part: &Part| {
                part.kind == PartKind::Pattern
                    && matches!(part.text.of(rule.text), b"" | b"." | b"..")
            };
            let is_void = rule.parts.iter().any(is_void);
            if is_void { Ok(()) } else { add_from(&base.real, builder, rule, budget) }
        })?;
        Self::new(rules, base, budget)
    }

    fn new(rules: Shared<Set>, base: &Base, budget: &mut Budget) -> Result<Self> {
        let ((levels, active, trail), way) = (Default::default(), Shared::new(List::new())?);
        let mut this = Self { rules: rules.clone(), levels, active, way, base: 0, trail };
        this.push_level(&rules.start, None, base.real.is_empty())?;
        let mut at_base = Nodes::new();
        let anywhere = rules.start.strip_prefix(&[ROOT]).unwrap_or(&rules.start);
        for path in [&base.logical, &base.real] {
            // Rules for any depth start afresh at each level, so the names above the base pass none.
            let (mut placed, mut level) = (Nodes::of(&[ROOT])?, 0);
            let mut names = path.split(|&byte| byte == b'/').peekable();
            while let Some((name, next)) = names.next().zip(names.peek()) {
                placed = rules.descend(&placed, name, budget)?;
                let (is_base, parent) = (next.is_empty(), level);
                let active = if is_base { &mut at_base } else { &mut Nodes::new() };
                active.extend_all([&placed, anywhere])?;
                sort_and_dedup(active)?;
                level = match this.step_on_way(parent, name).filter(|_| !is_base) {
                    Some(known) => known,
                    None => this.push_level(active, Some(parent.max(1)), is_base)?,
                };
                this.way.get_mut()?.push((parent, List::of(name)?, level))?;
            }
            // The real path comes last, and takes over the end of the other.
            let earlier = core::mem::replace(&mut this.base, level);
            for step in this.way.get_mut()?.iter_mut().filter(|step| step.2 == earlier) {
                step.2 = level;
            }
        }
        Ok(this)
    }

    /// Goes down a path from the base, as a walk would whose pattern has a prefix of this depth.
    pub fn leaves_out(&self, path: &[u8], prefix_depth: u32, budget: &mut Budget) -> Result<bool> {
        let (rules, way) = (self.rules.clone(), self.way.clone());
        let (levels, active) = (List::of(&self.levels)?, List::of(&self.active)?);
        let mut filter = Self { rules, levels, active, way, base: self.base, trail: List::new() };
        let (mut depth, file_type) = (0, FileType::Unknown);
        for (index, piece) in names(path).enumerate() {
            let (name, is_entered) = (trim_slashes(piece), piece.ends_with(b"/"));
            depth += depth_of(name);
            let entry = Entry { name, file_type, is_entered, in_prefix: depth <= prefix_depth };
            if filter.verdict(&entry, budget)? == Some(true) {
                return Ok(true);
            }
            filter.descend(name, index == 0, budget)?;
        }
        Ok(false)
    }

    fn push_level(
        &mut self,
        active: &[NodeId],
        parent: Option<u32>,
        is_inside: bool,
    ) -> Result<u32> {
        let (index, active) = (self.levels.next_index(), self.active.append(active)?);
        self.levels.push(Level { active, parent, is_inside }).map(|()| index)
    }

    fn step_on_way(&self, from: u32, name: &[u8]) -> Option<u32> {
        self.way.iter().rfind(|step| step.0 == from && *step.1 == *name).map(|step| step.2)
    }

    fn innermost(&self) -> Result<(u32, Level)> {
        let index = self.trail.last().map_or(self.base, |&(level, _)| level);
        Ok((index, *self.levels.at(index)?))
    }

    /// Goes into `name`, which is the root if it `is_first` and empty.
    fn descend(&mut self, name: &[u8], is_first: bool, budget: &mut Budget) -> Result<()> {
        let (count, is_root) = (self.levels.next_index(), is_first && name.is_empty());
        let (index, from) = if is_root { (0, *self.levels.at(0)?) } else { self.innermost()? };
        let known = match name {
            b"" | b"." if !is_root => Some(index),
            b".." => from.parent,
            _ => self.step_on_way(index, name),
        };
        let level = match known {
            Some(known) => known,
            None => {
                let active = self.rules.descend(from.active.of(&self.active), name, budget)?;
                budget.spend(Limit::Memory, 2 * (size_of::<Level>() + size_of_val(&*active)))?;
                let parent =
                    if is_root { Some(count) } else { Some(index).filter(|_| name != b"..") };
                self.push_level(&active, parent, from.is_inside && !matches!(name, b"" | b".."))?
            }
        };
        self.trail.push((level, count))
    }
}

/// Adds a rule that starts from the directory `start`, unless it begins with `**`.
fn add_from(
    start: &[u8],
    builder: &mut Builder,
    rule: Alternative,
    budget: &mut Budget,
) -> Result<()> {
    let is_anywhere = rule.parts.first().is_some_and(Part::recurses);
    let start = if is_anywhere { b"" } else { start };
    let (text, mut parts) = (join(&[rule.text, start])?, Parts::new());
    let mut at = rule.text.len();
    for name in names(start) {
        parts.push(Part { text: Span::new(at, at + name.len() - 1), kind: PartKind::Verbatim })?;
        at += name.len();
    }
    budget.spend_work(cost::ANCHORED_RULE_BYTE * text.len())?;
    budget.check_memory(text.len() + 3 * size_of_val(rule.parts))?;
    parts.extend(rule.parts)?;
    normalise(&mut parts, |part| if part.recurses() { b"**" } else { part.text.of(&text) });
    let mut follows_recursion = false;
    parts.retain(|part| {
        !(core::mem::replace(&mut follows_recursion, part.recurses()) && part.recurses())
    });
    let scope = if is_anywhere { Scope::AnyDepth } else { Scope::Place };
    builder.add(scope as u32, Alternative { text: &text, parts: &parts, ..rule }, budget)
}

impl Filter for Spelled {
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool> {
        let name = arrival.name.unwrap_or(b".");
        self.descend(name, arrival.path == b"/", probe.access.budget).map(|()| true)
    }

    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<bool>> {
        let (index, level) = self.innermost()?;
        let is_on_way = self.step_on_way(index, entry.name).is_some();
        let counts = |leaf: &Leaf| match leaf.tag {
            _ if matches!(entry.name, b"" | b".") => false,
            scope if scope == Scope::Place as u32 => !is_on_way,
            scope => !entry.in_prefix || scope == Scope::AnyDepth as u32 && level.is_inside,
        };
        let is_directory = entry.is_entered || entry.file_type == FileType::Directory;
        let active = level.active.of(&self.active);
        self.rules.verdict(active, (entry.name, is_directory), counts, budget)
    }

    fn leave(&mut self, levels: usize) {
        if let Some(&(_, count)) = self.trail.get(levels) {
            self.trail.truncate(levels);
            self.levels.truncate(count as usize);
            self.active.truncate(self.levels.last().map_or(0, |level| level.active.end as usize));
        }
    }
}
