//! Matching tokens with groups, in one pass over the name.
//!
//! A *run* is the set of threads that one automaton has at the present position. The component is
//! one run. Each time that a thread comes to a `!(…)`, the body starts as a run of its own, and the
//! thread waits on it: wherever that run does not accept, the thread also goes on. Runs that have
//! come to the same state are merged, so for a given pattern the work is linear in the name.

use super::program::Token;
use super::subject::Subject;
use super::wildcard::consume;
use crate::error::{Fatal, Result};
use crate::mem::{List, Span};
use crate::profile::inline;

#[derive(Clone, Copy, PartialEq)]
enum Thread {
    /// It has taken the text up to `at`, and goes on there with `token`.
    Ahead {
        token: u32,
        at: usize,
    },
    Waiting {
        run: u32,
    },
}

#[derive(Clone, Copy)]
struct Run {
    /// The token after its `!(…)`.
    after: u32,
    threads: Span,
    accepts: bool,
    /// What it has become at the next position, or [`NONE`] if no thread waits on it.
    successor: u32,
    /// The latest run to get a thread that waits on this one.
    waiter: usize,
}

const NONE: u32 = u32::MAX;

/// The runs at one position. Each comes after those that it waits on.
#[derive(Default)]
struct Generation {
    runs: List<Run, { inline(8) }>,
    threads: List<Thread, { inline(16) }>,
}

#[derive(Clone, Copy)]
struct Mark {
    /// The latest run to have visited the token.
    visitor: usize,
    /// For a `Not`, the run that starts at the present position.
    fresh: u32,
}

/// What builds the runs of one position.
#[derive(Default)]
pub(super) struct Automaton {
    marks: List<Mark, { inline(32) }>,
    pending: List<u32, { inline(16) }>,
    /// The runs by a hash of their state. A collision only misses a merge.
    known: List<u32, { inline(16) }>,
    /// Counts the runs built, so that marks need no clearing.
    serial: usize,
}

struct Position<'a, 's> {
    tokens: &'a [Token],
    subject: &'a mut Subject<'s>,
    at: usize,
    /// Only literal text may match here.
    hidden: bool,
    into: &'a mut Generation,
}

impl Automaton {
    #[inline(never)] // Its large frame would slow other programs down.
    pub fn run(
        &mut self,
        tokens: &[Token],
        subject: &mut Subject<'_>,
        start: usize,
        hidden: bool,
    ) -> Result<bool> {
        subject.budget.afford(tokens.len() * size_of::<Mark>())?;
        self.marks.pad(tokens.len() + 1, Mark { visitor: 0, fresh: NONE })?;
        let negations = tokens.iter().filter(|token| matches!(token, Token::Not(_))).count();
        let (mut one, mut other) = (Generation::default(), Generation::default());
        let (mut old, mut new) = (&mut one, &mut other);
        let mut at = start;
        loop {
            let hidden = hidden && at == start;
            let mut position = Position { tokens, subject, at, hidden, into: new };
            if negations > 0 {
                self.start_negations(&mut position, negations + old.runs.len())?;
            }
            let whole = if at == start {
                self.pending.push(0)?;
                self.build(0, &[], &[], &mut position)?
            } else {
                self.advance(old, &mut position)?
            };
            new.runs.push(whole)?;
            if at >= subject.end || whole.threads.is_empty() {
                return Ok(whole.accepts && at == subject.end);
            }
            subject.budget.afford(2 * (new.runs.footprint() + new.threads.footprint()))?;
            at += subject.width_at(at);
            (old, new) = (new, old);
            new.runs.clear();
            new.threads.clear();
        }
    }

    /// Starts a run for each `Not`, the innermost first, in case a thread comes to it.
    fn start_negations(&mut self, position: &mut Position<'_, '_>, expected: usize) -> Result<()> {
        self.known.clear();
        self.known.pad((2 * expected).next_power_of_two(), NONE)?;
        position.subject.budget.work(position.tokens.len() + self.known.len())?;
        for (index, token) in position.tokens.iter().enumerate().rev() {
            if let Token::Not(after) = *token {
                self.pending.push(index as u32 + 1)?;
                let run = self.build(after, &[], &[], position)?;
                self.marks.get_mut(index).ok_or(Fatal::Bug)?.fresh =
                    self.add(run, position.into)?;
            }
        }
        Ok(())
    }

    /// Moves on the runs that are waited on, and returns the component's own, which is the last.
    fn advance(&mut self, old: &mut Generation, position: &mut Position<'_, '_>) -> Result<Run> {
        let last = old.runs.len().wrapping_sub(1);
        for index in (0..old.runs.len()).rev() {
            let run = *old.runs.get(index).ok_or(Fatal::Bug)?;
            let is_needed = index == last || run.successor != NONE;
            for thread in run.threads.of(&old.threads).iter().filter(|_| is_needed) {
                if let Thread::Waiting { run } = *thread {
                    old.runs.get_mut(run as usize).ok_or(Fatal::Bug)?.successor = 0;
                }
            }
        }
        for index in 0..=last {
            let run = *old.runs.get(index).ok_or(Fatal::Bug)?;
            if index == last || run.successor != NONE {
                let next =
                    self.build(run.after, run.threads.of(&old.threads), &old.runs, position)?;
                if index == last {
                    return Ok(next);
                }
                old.runs.get_mut(index).ok_or(Fatal::Bug)?.successor =
                    self.add(next, position.into)?;
            }
        }
        Err(Fatal::Bug)
    }

    /// The run that `threads` and the pending tokens make at this position.
    fn build(
        &mut self,
        after: u32,
        threads: &[Thread],
        earlier: &[Run],
        position: &mut Position<'_, '_>,
    ) -> Result<Run> {
        self.serial += 1;
        let (first, at) = (position.into.threads.len(), position.at);
        for &thread in threads {
            match thread {
                Thread::Ahead { token, at: from } if from == at => self.pending.push(token)?,
                Thread::Ahead { .. } => position.into.threads.push(thread)?,
                Thread::Waiting { run } => {
                    self.wait(earlier.get(run as usize).ok_or(Fatal::Bug)?.successor, position)?;
                }
            }
        }
        let (mut accepts, mut steps) = (false, 4 + threads.len());
        while let Some(index) = self.pending.pop() {
            steps += 1;
            let mark = self.marks.get_mut(index as usize).ok_or(Fatal::Bug)?;
            if core::mem::replace(&mut mark.visitor, self.serial) == self.serial {
                continue;
            }
            let fresh = mark.fresh;
            match position.tokens.get(index as usize).copied().unwrap_or(Token::Accept) {
                Token::Accept => accepts = true,
                Token::Jump(target) => self.pending.push(target)?,
                Token::Fork(target) => self.pending.extend(&[target, index + 1])?,
                Token::Star | Token::Any | Token::Bracket(_) | Token::Not(_) if position.hidden => {
                }
                Token::Not(_) => self.wait(fresh, position)?,
                Token::Star => {
                    let at = at + position.subject.width_at(at);
                    position.into.threads.push(Thread::Ahead { token: index, at })?;
                    self.pending.push(index + 1)?;
                }
                token => {
                    if let Token::Text(text) = token {
                        steps += text.len().min(position.subject.name.len()) / 8;
                    }
                    if let Some(at) = consume(token, position.subject, at)? {
                        position.into.threads.push(Thread::Ahead { token: index + 1, at })?;
                    }
                }
            }
        }
        position.subject.budget.work(6 * steps)?;
        let threads = Span::rest(first, &position.into.threads);
        Ok(Run { after, threads, accepts, successor: NONE, waiter: 0 })
    }

    /// Gives the run being built a thread that waits on `index`.
    fn wait(&mut self, index: u32, position: &mut Position<'_, '_>) -> Result<()> {
        let run = position.into.runs.get_mut(index as usize).ok_or(Fatal::Bug)?;
        if core::mem::replace(&mut run.waiter, self.serial) == self.serial {
            return Ok(());
        }
        if !run.accepts {
            self.pending.push(run.after)?;
        }
        position.into.threads.push(Thread::Waiting { run: index })
    }

    /// The index of the run just built, or of an earlier one in the same state.
    fn add(&mut self, run: Run, into: &mut Generation) -> Result<u32> {
        let threads = run.threads.of(&into.threads);
        let hash = threads.iter().fold(run.after * 2 + u32::from(run.accepts), |hash, thread| {
            let (Thread::Ahead { token: number, .. } | Thread::Waiting { run: number }) = *thread;
            hash.wrapping_mul(0x9e37_79b9).rotate_left(13) ^ number
        });
        let start = (hash.wrapping_mul(0x9e37_79b9) >> 8) as usize;
        let mask = self.known.len().wrapping_sub(1);
        for place in (0..8).map(|probe| (start + probe) & mask) {
            let known = self.known.get_mut(place).ok_or(Fatal::Bug)?;
            let Some(twin) = into.runs.get(*known as usize) else {
                *known = into.runs.next_index();
                break;
            };
            if (twin.after, twin.accepts) == (run.after, run.accepts)
                && twin.threads.of(&into.threads) == threads
            {
                into.threads.truncate(run.threads.start as usize);
                return Ok(*known);
            }
        }
        into.runs.push(run)?;
        Ok(into.runs.next_index() - 1)
    }
}
