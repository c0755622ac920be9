//! Matching tokens with groups, in one pass over the name.
//!
//! A *run* is the set of threads that one automaton has at the present position. The pattern is
//! one run. Each time that a thread comes to a `!(…)`, the body starts as a run of its own, and the
//! thread waits on it: wherever that run does not accept, the thread also goes on. Runs that have
//! come to the same state are merged, so for a given pattern the work is linear in the name.

use super::subject::Subject;
use super::token::Token;
use crate::error::{Fatal, Result};
use crate::mem::{List, Span};
use crate::text::AsciiSet;

#[derive(Clone, Copy, PartialEq)]
enum Thread {
    /// It goes on with `token` after this many bytes.
    Ahead { token: u32, bytes: u32 },
    /// It goes on wherever this run of a `!(…)` does not accept.
    Waiting { run: u32 },
}

#[derive(Clone, Copy)]
struct Run {
    /// Its `Not`, which for the whole pattern is past the last token.
    token: u32,
    threads: Span,
    accepts: bool,
    /// The one before it that has the same `Not`.
    earlier: u32,
    /// What it has become at the next position.
    successor: u32,
    /// The serial number of the latest run to get a thread that waits on this one, or zero.
    waiter: usize,
}

const NONE: u32 = u32::MAX;

/// The runs at one position. Each comes after those that it waits on, so the pattern's is last.
#[derive(Default)]
struct Generation {
    runs: List<Run, 4>,
    threads: List<Thread, 16>,
}

impl Generation {
    fn is_like(&self, other: &Self) -> bool {
        let state = |run: &Run| (run.token, run.threads, run.accepts);
        *self.threads == *other.threads
            && self.runs.iter().map(state).eq(other.runs.iter().map(state))
    }
}

#[derive(Clone, Copy)]
struct Mark {
    /// The serial number of the latest run to have visited the token.
    visitor: usize,
    /// For a `Not`, its run that starts at the present position, and its latest.
    fresh: u32,
    latest: u32,
}

struct Automaton<'a, 's> {
    tokens: &'a [Token],
    subject: &'a mut Subject<'s>,
    at: usize,
    marks: List<Mark, 24>,
    pending: List<u32, 16>,
    /// Counts the runs built, so that marks need no clearing.
    serial: usize,
    /// Of the present position: the first token that a thread can go on with after it, and the
    /// characters that some token other than a star would have taken.
    lowest: u32,
    wanted: AsciiSet,
}

pub(super) fn run(tokens: &[Token], subject: &mut Subject) -> Result<bool> {
    subject.budget.spend_work(tokens.len())?;
    subject.budget.check_memory(2 * tokens.len() * size_of::<Mark>())?;
    // Only a thread that is before this token can still come to a `Not`.
    let horizon = (1..).zip(tokens).fold(0, |horizon, (next, token)| match *token {
        Token::Not(_) => next,
        Token::Fork(target) | Token::Jump(target) if target < horizon => next,
        _ => horizon,
    });
    let (marks, pending, wanted) = Default::default();
    let mut automaton =
        Automaton { tokens, subject, at: 0, marks, pending, serial: 0, lowest: 0, wanted };
    automaton.marks.pad(tokens.len() + 1, Mark { visitor: 0, fresh: NONE, latest: NONE })?;
    let (mut old, mut new) = (&mut Generation::default(), &mut Generation::default());
    let mut width = 0;
    loop {
        automaton.wanted = AsciiSet::default();
        if core::mem::replace(&mut automaton.lowest, NONE) < horizon {
            automaton.start_negations(new)?;
        }
        let whole = automaton.advance(old, width, new)?;
        let Automaton { subject, at, wanted, .. } = &mut automaton;
        if whole.accepts && subject.may_end_at(*at) {
            return Ok(true);
        } else if *at >= subject.name.len() || whole.threads.is_empty() {
            return Ok(false);
        }
        subject.budget.check_memory(4 * (new.runs.footprint() + new.threads.footprint()))?;
        // If a character that only stars take has changed nothing, neither will more of its kind.
        let is_steady = *at > 0 && !subject.is_separator(*at - 1) && new.is_like(old);
        let next = if is_steady { subject.skip(*wanted, *at)? } else { *at };
        width = subject.width_at(*at) as u32;
        *at = next.max(*at + width as usize);
        (old, new) = (new, old);
        new.runs.clear();
        new.threads.clear();
    }
}

impl Automaton<'_, '_> {
    /// Starts a run for each `Not`, the innermost first, in case a thread comes to it.
    fn start_negations(&mut self, into: &mut Generation) -> Result<()> {
        self.subject.budget.spend_work(self.tokens.len())?;
        for (index, token) in self.tokens.iter().enumerate().rev() {
            if let Token::Not(_) = token {
                self.pending.push(index as u32 + 1)?;
                let first = self.begin(into);
                self.marks.at_mut(index as u32)?.fresh = self.finish(index as u32, first, into)?;
            }
        }
        Ok(())
    }

    /// Moves the runs that matter on by a character of `width` bytes, and returns the pattern's.
    fn advance(&mut self, old: &mut Generation, width: u32, into: &mut Generation) -> Result<Run> {
        let whole = self.tokens.len() as u32;
        if self.at == 0 {
            self.pending.push(0)?;
            let first = self.begin(into);
            self.finish(whole, first, into)?;
        }
        let crosses = self.at > 0 && self.subject.is_separator(self.at - 1);
        for index in 0..old.runs.next_index() {
            let run = *old.runs.at(index)?;
            if run.waiter == 0 && run.token != whole {
                continue;
            }
            let first = self.begin(into);
            for &thread in run.threads.of(&old.threads) {
                match thread {
                    Thread::Ahead { token, bytes } if bytes <= width => self.pending.push(token)?,
                    Thread::Ahead { token, bytes } => self.put(token, bytes - width, into)?,
                    Thread::Waiting { .. } if crosses => {}
                    Thread::Waiting { run } => self.wait(old.runs.at(run)?.successor, into)?,
                }
            }
            self.subject.budget.spend_work(6 * run.threads.len())?;
            old.runs.at_mut(index)?.successor = self.finish(run.token, first, into)?;
        }
        into.runs.last().copied().ok_or(Fatal::Bug)
    }

    /// Begins a run, and returns the index of its first thread.
    fn begin(&mut self, into: &Generation) -> usize {
        self.serial += 1;
        into.threads.len()
    }

    fn put(&mut self, token: u32, bytes: u32, into: &mut Generation) -> Result<()> {
        self.lowest = self.lowest.min(token);
        into.threads.push(Thread::Ahead { token, bytes })
    }

    /// Gives the run being built a thread that waits on the run `index`.
    fn wait(&mut self, index: u32, into: &mut Generation) -> Result<()> {
        let run = into.runs.at_mut(index)?;
        let Some(&Token::Not(after)) = self.tokens.get(run.token as usize) else {
            return Err(Fatal::Bug);
        };
        if core::mem::replace(&mut run.waiter, self.serial) == self.serial {
            return Ok(());
        }
        if !run.accepts {
            self.pending.push(after)?;
        }
        self.lowest = self.lowest.min(after);
        into.threads.push(Thread::Waiting { run: index })
    }

    /// Follows the pending tokens, and returns the index of the run, or of an earlier one in the
    /// same state.
    fn finish(&mut self, own_token: u32, first: usize, into: &mut Generation) -> Result<u32> {
        let (mut accepts, at, serial) = (false, self.at, self.serial);
        let mut next = None;
        while let Some(index) = next.take().or_else(|| self.pending.pop()) {
            self.subject.budget.spend_work(12)?;
            let mark = self.marks.at_mut(index)?;
            if core::mem::replace(&mut mark.visitor, serial) == serial {
                continue;
            }
            let fresh = mark.fresh;
            match self.tokens.get(index as usize).unwrap_or(&Token::Accept) {
                Token::Accept => accepts = true,
                &Token::Jump(target) => next = Some(target),
                &Token::Fork(target) => {
                    self.pending.push(target)?;
                    next = Some(index + 1);
                }
                Token::Star | Token::Not(_) if self.subject.is_hidden(at) => {}
                Token::Not(_) => self.wait(fresh, into)?,
                Token::Star => {
                    next = Some(index + 1);
                    if let Some(end) = self.subject.consume(&Token::Any, at)? {
                        self.put(index, (end - at) as u32, into)?;
                    }
                }
                token => {
                    self.wanted = self.wanted | self.subject.first_characters(token);
                    if let Some(end) = self.subject.consume(token, at)? {
                        self.put(index + 1, (end - at) as u32, into)?;
                    }
                }
            }
        }
        let (threads, successor) = (Span::to_end(first, &into.threads), NONE);
        let run = Run { token: own_token, threads, accepts, earlier: NONE, successor, waiter: 0 };
        self.add(run, into)
    }

    fn add(&mut self, mut run: Run, into: &mut Generation) -> Result<u32> {
        // The mark may be left from an earlier position, and then names a run of another token or none.
        let latest = &mut self.marks.at_mut(run.token)?.latest;
        if into.runs.at(*latest).is_ok_and(|other| other.token == run.token) {
            run.earlier = *latest;
        }
        let (mut index, threads) = (run.earlier, run.threads.of(&into.threads));
        while let Ok(other) = into.runs.at(index) {
            self.subject.budget.spend_work(4 + threads.len())?;
            if other.accepts == run.accepts && other.threads.of(&into.threads) == threads {
                into.threads.truncate(run.threads.start as usize);
                return Ok(index);
            }
            index = other.earlier;
        }
        *latest = into.runs.next_index();
        into.runs.push(run).map(|()| *latest)
    }
}
