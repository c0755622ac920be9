//! Patterns and exclusions that look mistaken. A match shows that one was meant as it is written, so
//! they are pointed out only when the search is over.

use crate::args::Args;
use crate::mistakes::{self, Excuse, Mistake, Typed};
use crate::output::{complain, suggest};
use rglob::{Flags, Glob, Pattern};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Tells which paths a pattern matches, or an exclusion removes.
enum Matcher {
    Pattern(Pattern),
    /// The paths that a search for everything would give without the exclusion, and with it.
    Exclusion {
        all: Pattern,
        kept: Pattern,
    },
}

impl Matcher {
    fn new(text: &[u8], is_exclusion: bool, args: &Args) -> Option<Self> {
        if !is_exclusion {
            return args.glob_for([text]).matcher().ok().map(Self::Pattern);
        }
        let all = args.glob_for(["**"]).with_flags(Flags::PERIOD);
        Some(Self::Exclusion { all: all.matcher().ok()?, kept: all.exclude(text).matcher().ok()? })
    }

    fn applies_to(&self, path: &[u8]) -> bool {
        let matches = |pattern: &Pattern| pattern.matches_loosely(path) == Ok(true);
        match self {
            Self::Pattern(pattern) => matches(pattern),
            Self::Exclusion { all, kept } => matches(all) && !matches(kept),
        }
    }
}

struct Suspect {
    text: Vec<u8>,
    matcher: Matcher,
    /// The mistakes that no path has excused so far. Under [`Excuse::OwnMatch`], each has a matcher
    /// for its mended pattern.
    mistakes: Vec<(Mistake, Option<Matcher>)>,
}

impl Suspect {
    fn new(text: &[u8], is_exclusion: bool, args: &Args) -> Option<Self> {
        let flaw = rglob::check_syntax(text, args.flags()).ok()?;
        let with_matcher = |mistake: Mistake| {
            let mended = mistake.mended.as_ref().filter(|_| mistake.excuse == Excuse::OwnMatch);
            let matcher = mended.and_then(|mended| Matcher::new(mended, is_exclusion, args));
            (mistake, matcher)
        };
        let mistakes = mistakes::find(&Typed { text, flaw, is_exclusion });
        if mistakes.is_empty() {
            return None;
        }
        Some(Self {
            text: text.into(),
            matcher: Matcher::new(text, is_exclusion, args)?,
            mistakes: mistakes.into_iter().map(with_matcher).collect(),
        })
    }

    fn drop_excused(&mut self, path: &[u8]) {
        let may_be_excused =
            self.mistakes.iter().any(|(mistake, _)| mistake.excuse != Excuse::Nothing);
        if may_be_excused && self.matcher.applies_to(path) {
            self.mistakes.retain(|(mistake, mended)| {
                mistake.excuse == Excuse::Nothing
                    || mended.as_ref().is_some_and(|mended| mended.applies_to(path))
            });
        }
    }

    fn report(&self) {
        let Some((mistake, _)) = self.mistakes.first() else { return };
        let outcome = match (mistake.excuse, &self.matcher) {
            (Excuse::AnyMatch, Matcher::Pattern(_)) => "no match, and ",
            (Excuse::AnyMatch, Matcher::Exclusion { .. }) => "nothing was excluded, and ",
            _ => "",
        };
        let complaint = format!("{outcome}{}", mistake.explanation);
        match &mistake.mended {
            Some(mended) => suggest(&self.text, &complaint, mended),
            None => complain(&self.text, &complaint),
        }
    }
}

pub struct Suspects {
    patterns: Vec<Suspect>,
    /// The search shares these, to tell them what it leaves out.
    exclusions: Arc<Mutex<Vec<Suspect>>>,
}

impl Suspects {
    pub fn new(args: &Args) -> Self {
        let patterns = args.patterns().filter_map(|text| Suspect::new(text, false, args));
        let exclusions = args.exclusions().filter_map(|text| Suspect::new(text, true, args));
        Self {
            patterns: patterns.collect(),
            exclusions: Arc::new(Mutex::new(exclusions.collect())),
        }
    }

    /// Takes note of a path that is being printed.
    pub fn saw_match(&mut self, path: &[u8]) {
        drop_excused(&mut self.patterns, path);
    }

    /// Takes note of a path that is not being printed.
    pub fn saw_left_out(&self, path: &[u8]) {
        drop_excused(&mut lock(&self.exclusions), path);
    }

    /// Lets a search report the paths that it leaves out, if any exclusion is suspect.
    pub fn watch(&self, glob: Glob) -> Glob {
        if lock(&self.exclusions).is_empty() {
            return glob;
        }
        let exclusions = self.exclusions.clone();
        glob.on_left_out(move |path| drop_excused(&mut lock(&exclusions), path))
    }

    pub fn report(&self) {
        self.patterns.iter().chain(&*lock(&self.exclusions)).for_each(Suspect::report);
    }
}

fn drop_excused(suspects: &mut [Suspect], path: &[u8]) {
    for suspect in suspects {
        suspect.drop_excused(path);
    }
}

fn lock(suspects: &Mutex<Vec<Suspect>>) -> MutexGuard<'_, Vec<Suspect>> {
    suspects.lock().unwrap_or_else(PoisonError::into_inner)
}
