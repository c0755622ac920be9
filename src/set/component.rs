//! The components of a set, each with the quickest way to test a name against it.

use super::outline::Outline;
use crate::config::{Budget, MatchFlags};
use crate::error::{Fatal, Result};
use crate::fs::Prefilter;
use crate::matcher::Analysis;
use crate::mem::{List, Span, after, has_prefix};
use crate::syntax::groups::Groups;
use crate::syntax::{ComponentKind, first_malformed, has_case, unescape_component};
use crate::sys::Locale;
use crate::text::{Ascii, Charset, Ctype, Encoding};

#[derive(Clone, Copy, Default, PartialEq)]
enum Strategy {
    /// A name matches if it is the head, byte for byte.
    #[default]
    Exact,
    /// A name matches if it begins with the head and ends in the tail, as for `*.c`.
    Ends,
    /// A name that has the head and the tail still has to pass the matcher. The number is an index
    /// into [`Components::analyses`].
    Matcher(u32),
    /// No name matches.
    Never,
}

/// One part of a pattern. Its spans are of the text in its [`Components`].
#[derive(Clone, Copy, Default)]
pub(super) struct Component {
    pub source: Span,
    /// The literal text that every match begins with, and that every match ends in. For a literal,
    /// both are the name that it stands for.
    pub head: Span,
    pub tail: Span,
    pub is_literal: bool,
    pub has_wildcard: bool,
    strategy: Strategy,
}

impl Component {
    /// The length of the suffix, if the component is a star and then literal text.
    pub fn suffix_len(&self) -> Option<usize> {
        (self.strategy == Strategy::Ends && self.head.is_empty()).then(|| self.tail.len())
    }
}

/// The text of all components of a set. They share one list, so a million components cost no more
/// allocations than one.
#[derive(Default)]
pub(super) struct Components {
    pub flags: MatchFlags,
    /// Without a locale, a character is a byte and only ASCII has case, as in git's rules.
    pub locale: Option<Locale>,
    /// `*(` is an error, under `Flags::UNAMBIGUOUS`.
    pub refuses_star_operator: bool,
    pub text: List<u8, 96>,
    pub(super) analyses: List<Analysis, 4>,
}

fn ctype_of(locale: &Option<Locale>) -> &dyn Ctype {
    locale.as_ref().map_or(&Ascii, Locale::ctype)
}

impl Components {
    pub fn ctype(&self) -> &dyn Ctype {
        ctype_of(&self.locale)
    }

    /// About how many bytes the lists have taken from the heap.
    pub fn footprint(&self) -> usize {
        self.text.footprint() + self.analyses.footprint()
    }

    pub fn text(&self, span: Span) -> &[u8] {
        span.of(&self.text)
    }

    /// Adds a component that matches just `name`, byte for byte.
    pub fn add_verbatim(&mut self, name: &[u8]) -> Result<Component> {
        let source = self.text.append(name)?;
        Ok(Component { source, head: source, tail: source, is_literal: true, ..Default::default() })
    }

    /// Adds the text of a `**`, which no name is ever tested against.
    pub fn add_recursion(&mut self, source: &[u8]) -> Result<Component> {
        Ok(Component { source: self.text.append(source)?, ..Component::default() })
    }

    /// Adds a pattern, and returns it with a prefilter that all its matches pass.
    pub fn add_pattern(
        &mut self,
        text: &[u8],
        budget: &mut Budget,
    ) -> Result<(Component, Prefilter)> {
        let source = self.text.append(text)?;
        let flags = self.flags;
        let ctype = ctype_of(&self.locale);
        if self.refuses_star_operator {
            let charset = Charset::for_texts(ctype, text, b"");
            if Groups::find(text, flags, &charset, budget)?.has_star_operator {
                return Err(Fatal::Ambiguous);
            }
        }
        if flags.is_git() && first_malformed(text, flags, ctype, budget)?.is_some() {
            let component = Component { source, strategy: Strategy::Never, ..Component::default() };
            return Ok((component, Prefilter::ALL));
        }
        let kind = unescape_component(text, flags, ctype, &mut self.text, budget)?;
        let mut name = Span::to_end(source.end as usize, &self.text);
        if kind != ComponentKind::Literal || name.len() == source.len() {
            self.text.truncate(source.end as usize);
            name = source;
        }
        let (component, prefilter) = match kind {
            ComponentKind::Literal => self.literal(source, name, budget)?,
            _ => self.wildcard(source, kind, budget)?,
        };
        Ok((component, if flags.ignores_case() { Prefilter::ALL } else { prefilter }))
    }

    fn matcher_for(&mut self, source: Span, budget: &mut Budget) -> Result<Strategy> {
        let index = self.analyses.next_index();
        self.analyses.push(Analysis::new(self.text(source), self.flags, self.ctype(), budget)?)?;
        Ok(Strategy::Matcher(index))
    }

    fn literal(
        &mut self,
        source: Span,
        name: Span,
        budget: &mut Budget,
    ) -> Result<(Component, Prefilter)> {
        let has_other_cases = self.flags.ignores_case() && has_case(self.text(source));
        let component = Component {
            source,
            head: name,
            tail: name,
            is_literal: true,
            has_wildcard: false,
            strategy: if has_other_cases {
                self.matcher_for(source, budget)?
            } else {
                Strategy::Exact
            },
        };
        Ok((component, Prefilter::new(self.text(name), self.text(name))))
    }

    fn wildcard(
        &mut self,
        source: Span,
        kind: ComponentKind,
        budget: &mut Budget,
    ) -> Result<(Component, Prefilter)> {
        let outline = Outline::of(self.text(source), self.flags, self.ctype(), budget)?;
        // In a legacy encoding, bytes at the end that equal the tail could be inside a character.
        let goes_by_ends = outline.is_one_star
            && !self.flags.ignores_case()
            && self.ctype().encoding() != Encoding::Legacy;
        let component = Component {
            source,
            head: outline.head.shifted(source.start),
            tail: outline.tail.shifted(source.start),
            is_literal: false,
            has_wildcard: kind == ComponentKind::Wildcard,
            strategy: if goes_by_ends { Strategy::Ends } else { self.matcher_for(source, budget)? },
        };
        let text = self.text(source);
        let head = outline.head.of(text);
        let stem = Prefilter::new(head, outline.stem.of(text));
        let endings = outline.list.of(text).iter().map(|&last| stem.with_last_byte(last));
        let prefilter = endings.reduce(Prefilter::union);
        Ok((component, prefilter.unwrap_or(Prefilter::new(head, outline.tail.of(text)))))
    }

    /// Whether a component may match a leading dot even where wildcards cannot.
    pub fn may_match_hidden(&self, component: &Component) -> bool {
        match self.text(component.source) {
            [b'.' | b'\\', ..] => true,
            [_, b'(', ..] => self.flags.has_groups(),
            _ => false,
        }
    }

    /// Whether `name` matches. Unless `matches_dot` is set, no wildcard matches a leading dot.
    #[inline(always)]
    pub fn matches(
        &self,
        component: &Component,
        name: &[u8],
        matches_dot: bool,
        budget: &mut Budget,
    ) -> Result<bool> {
        let head = self.text(component.head);
        let tail = self.text(component.tail);
        let has_ends = || {
            let end = after(name, name.len().saturating_sub(tail.len()));
            has_prefix(end, tail) && has_prefix(name, head)
        };
        match component.strategy {
            Strategy::Exact => Ok(name.len() == head.len() && has_prefix(name, head)),
            Strategy::Ends => {
                let is_hidden = !matches_dot && head.is_empty() && name.starts_with(b".");
                Ok(name.len() >= head.len() + tail.len() && has_ends() && !is_hidden)
            }
            Strategy::Matcher(analysis) if self.flags.ignores_case() || has_ends() => {
                self.run_matcher(component, analysis, name, matches_dot, budget)
            }
            Strategy::Matcher(_) | Strategy::Never => Ok(false),
        }
    }

    #[inline(never)]
    fn run_matcher(
        &self,
        component: &Component,
        analysis: u32,
        name: &[u8],
        matches_dot: bool,
        budget: &mut Budget,
    ) -> Result<bool> {
        let flags = if matches_dot { self.flags } else { self.flags | MatchFlags::PERIOD };
        let pattern = self.text(component.source);
        self.analyses.at(analysis)?.matches(pattern, name, flags, self.ctype(), budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Flags;
    use std::format;

    #[test]
    fn the_prefilter_knows_a_final_list_of_characters() {
        let long = "*".repeat(300) + ".[ch]";
        for (pattern, passed, dropped) in [
            ("*.[ch]", "a.c a.h long-name.c", "a.S a_c long-name.S"),
            (&long, "a.c a.h", "a.S a_c"),
            ("k*1234567[]x]", "k1234567] k1234567x", "j1234567x k1234568x"),
            (r"*.[\]c]", "a.] a.c", "a_c"),
            ("*.[!c]", "a.h a.é", ""),
            ("*.[a-z]", "a.m a.é", ""),
            ("*.[cé]", "a.c a.é", ""),
            ("*.[[:alpha:]]", "a.c a.é", ""),
            ("@(a|b.[ch])", "a b.c", ""),
            ("x+(a|b).c", "xa.c", "ya.c xa.h"),
        ] {
            let locale = Some(Locale::current(Flags::UTF8));
            let mut all = Components { flags: MatchFlags::EXTMATCH, locale, ..Default::default() };
            let (_, prefilter) =
                all.add_pattern(pattern.as_bytes(), &mut Budget::default()).unwrap();
            let passes = |name: &str| prefilter.passes(crate::fs::ends(name.as_bytes()));
            assert!(passed.split_whitespace().all(passes), "{pattern}");
            assert!(!dropped.split_whitespace().any(passes), "{pattern}");
        }
    }

    #[test]
    fn to_git_the_name_of_a_class_may_have_any_length() {
        let takes = |pattern: &str| {
            let mut all = Components { flags: MatchFlags::GIT, ..Default::default() };
            let budget = &mut Budget::default();
            let (component, _) = all.add_pattern(pattern.as_bytes(), budget).unwrap();
            all.matches(&component, b"a", true, budget).unwrap()
        };
        for len in [1, 31, 32, 33, 1000] {
            let name = "a".repeat(len);
            assert!(!takes(&format!("[[:{name}:]")) && !takes(&format!("[a[:{name}:]]")));
            assert!(takes(&format!("[[:{name}]")) && takes(&format!("[[:{name}[:x:a]")));
        }
    }
}
