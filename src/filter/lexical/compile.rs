//! Compiling exclusions and named ignore files into rules about absolute paths.
//!
//! With the base `/src`, the exclusion `doc/tmp` becomes `/src/doc/tmp`, and `*.o` becomes `**/*.o`.
//! If the path of the base is not known, relative rules stay relative.

use super::Links;
use crate::config::{Budget, Flags, MatchFlags, cost};
use crate::error::{Fatal, Result};
use crate::filter::{Base, rules};
use crate::fs::path::{join, names, normalise};
use crate::mem::{Shared, Span};
use crate::set::{Builder, Normalize, Set};
use crate::syntax::{Alternative, BareTilde, Expander, Item, Part, PartKind, Parts};
use crate::sys::Locale;

/// Where a rule applies. It is the tag of the rule's leaf.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// The rule is a path. It never rejects the base, or a directory above the base.
    Path,
    /// The rule begins with `**`. Outside the base, it spares the prefix of an absolute pattern.
    AnyDepth,
    /// The rule is an exclusion with no slash. It spares the prefix of an absolute pattern anywhere.
    Name,
}

impl Scope {
    pub fn from_tag(tag: u32) -> Self {
        [Self::Path, Self::AnyDepth]
            .into_iter()
            .find(|&scope| scope as u32 == tag)
            .unwrap_or(Self::Name)
    }
}

/// Tells whether the path that some parts of a text spell is a symlink, or `None` if it may be.
type IsLink<'a> = dyn FnMut(&[Part], &[u8], &mut Budget) -> Result<Option<bool>> + 'a;

/// The exclusions of a search, and how it reads patterns.
pub(crate) struct Exclusions<'a> {
    pub patterns: &'a [&'a [u8]],
    pub flags: Flags,
    pub normalize: &'a Normalize,
}

/// Without `links`, no name counts as a symlink. After a failure, `at_fault` is the index of the
/// pattern that caused it.
pub(crate) fn compile_exclusions(
    Exclusions { patterns, flags, normalize }: Exclusions,
    at_fault: &mut usize,
    base: &Base,
    mut links: Option<&mut Links>,
    budget: &mut Budget,
) -> Result<Shared<Set>> {
    if let Some(index) = patterns.iter().position(|pattern| looks_negated(pattern, flags)) {
        *at_fault = index;
        return Err(Fatal::NegatedExclusion);
    }
    // Excluding `*.o` means `.hidden.o` as well, and what is below `.hidden/`.
    let flags =
        (flags | Flags::STAR | Flags::PERIOD) - Flags::NOCHECK - Flags::NOMAGIC - Flags::ONLYDIR;
    let locale = Locale::current(flags);
    let mut set = Shared::new(Set::new(flags, locale.snapshot()?, normalize.clone()))?;
    let mut builder = Builder::new(set.get_mut()?)?;
    let match_flags = MatchFlags::for_components(flags);
    let is_link: &mut IsLink = &mut |parts, text, budget| match &mut links {
        Some(links) => links.is_link(parts, text, match_flags, locale.ctype(), budget),
        None => Ok(Some(false)),
    };
    let sink = &mut |_, item: Item, budget: &mut Budget| match item {
        Item::Alternative { alternative, .. } => {
            add_exclusion(alternative, base, is_link, &mut builder, budget)
        }
        _ => Ok(()),
    };
    let mut expander = Expander::new(flags, BareTilde::Checked, locale.ctype(), budget, sink);
    let expanded = expander.expand(patterns);
    *at_fault = expander.pattern_index;
    drop(expander);
    expanded?;
    builder.finish(true, budget)?;
    Ok(set)
}

/// Whether an exclusion seems meant to take paths back, as in an ignore file, and is to be refused.
fn looks_negated(pattern: &[u8], flags: Flags) -> bool {
    flags.contains(Flags::UNAMBIGUOUS | Flags::EXTGLOB)
        && pattern.starts_with(b"!")
        && !pattern.starts_with(b"!(")
}

fn add_exclusion(
    rule: Alternative,
    base: &Base,
    is_link: &mut IsLink,
    builder: &mut Builder,
    budget: &mut Budget,
) -> Result<()> {
    match rule.parts {
        [name] if name.kind == PartKind::Pattern && !name.text.is_empty() => {
            let at_any_depth = Alternative { parts: &[Part::ANY_DEPTH, *name], ..rule };
            builder.add(Scope::Name as u32, at_any_depth, budget)
        }
        [root, parts @ ..] if root.text.is_empty() => {
            add_below(b"", rule, is_link, builder, budget)?;
            // As in an ignore file, a typed leading slash can also mean the base.
            if root.kind == PartKind::Pattern {
                add_below(&base.real, Alternative { parts, ..rule }, is_link, builder, budget)?;
            }
            Ok(())
        }
        _ => add_below(&base.real, rule, is_link, builder, budget),
    }
}

/// Compiles the texts of ignore files, in rising precedence, as if they were in the base directory.
pub(crate) fn compile_ignore_files(
    texts: &[&[u8]],
    base: &Base,
    ignores_case: bool,
    budget: &mut Budget,
) -> Result<Shared<Set>> {
    rules::compile(texts, ignores_case, budget, &mut |builder, rule, budget| {
        // To git, a rule with such a part matches nothing.
        let is_void = |part: &Part| {
            part.kind == PartKind::Pattern && matches!(part.text.of(rule.text), b"" | b"." | b"..")
        };
        if rule.parts.iter().any(is_void) {
            Ok(())
        } else {
            add_below(&base.real, rule, &mut |_, _, _| Ok(Some(false)), builder, budget)
        }
    })
}

/// Adds a rule with the path of `directory` in front, unless the rule begins with `**`.
fn add_below(
    directory: &[u8],
    rule: Alternative,
    is_link: &mut IsLink,
    builder: &mut Builder,
    budget: &mut Budget,
) -> Result<()> {
    let (scope, directory) = if rule.parts.first().is_some_and(Part::recurses) {
        (Scope::AnyDepth, &b""[..])
    } else {
        (Scope::Path, directory)
    };
    // The directory goes after the rule in the text, so that the rule's own parts stay valid.
    let text = join(&[rule.text, directory])?;
    let mut parts = Parts::new();
    let mut start = rule.text.len();
    for name in names(directory) {
        parts.push(Part {
            text: Span::new(start, start + name.len() - 1),
            kind: PartKind::Verbatim,
        })?;
        start += name.len();
    }
    budget.spend_work(cost::ANCHORED_RULE_BYTE * text.len())?;
    budget.check_memory(text.len() + 5 * size_of_val(rule.parts))?;
    parts.extend(rule.parts)?;
    // The wildcard in `*/../x` may match both links and directories, so such a rule has two forms.
    for assumes_link in [false, true] {
        let mut has_assumed = false;
        let mut form = Parts::of(&parts)?;
        let text_of = |part: &Part| if part.recurses() { b"**" } else { part.text.of(&text) };
        normalise(&mut form, text_of, |earlier| {
            let known = is_link(earlier, &text, budget)?;
            has_assumed |= known.is_none();
            Ok(known.unwrap_or(assumes_link))
        })?;
        merge_recursions(&mut form);
        builder.add(scope as u32, Alternative { text: &text, parts: &form, ..rule }, budget)?;
        if !has_assumed {
            break;
        }
    }
    Ok(())
}

/// Drops each `**` that directly follows another.
fn merge_recursions(parts: &mut Parts) {
    let mut previous_recurses = false;
    parts.retain(|part| {
        let is_repeat = previous_recurses && part.recurses();
        previous_recurses = part.recurses();
        !is_repeat
    });
}
