//! Running a [program](super::program) over a name in one pass, without recursion.
//!
//! A *thread* is one way in which the pattern may have matched so far, and a *run* is a set of
//! threads that move through the name together. Without `!(…)` there is one run, with at most one
//! thread for each instruction, so the work is the pattern's length times the name's.
//!
//! When a thread comes to a `!(…)`, the group's body starts there as a run of its own, and the
//! thread waits on that run. Wherever the run does not accept, the thread also goes on past the
//! group. Take `!(ab)c` on `abc`. The body's run accepts after `ab` alone, so `c` is tried at the
//! offsets 0, 1 and 3, and fails at each.
//!
//! A body can start at every offset, but runs that come to the same state are merged, so there are
//! usually few. If none can be merged, the work is a further factor of the name's length, or two
//! such factors where one `!(…)` lies inside another.

use super::program::Instruction;
use crate::config::cost;
use crate::error::{Fatal, Result};
use crate::matcher::bracket::{self, Verdict};
use crate::matcher::subject::Subject;
use crate::mem::{List, Span, after, before, mix};

#[derive(Clone, Copy, PartialEq)]
enum Thread {
    /// The thread has matched `len` bytes ahead, and goes on with the instruction `next` there.
    Ahead { next: u32, len: u32 },
    /// The thread goes on wherever the run with this index does not accept.
    Waiting { run: u32 },
}

#[derive(Clone, Copy)]
struct Run {
    /// The index of the `Not` whose body this is, or [`NONE`] for the whole pattern.
    owner: u32,
    threads: Span,
    /// Some thread has come to the end of the body at the present offset.
    accepts: bool,
    /// The previous run in the same bucket of the hash table.
    next_in_bucket: u32,
    /// The index of what the run has become at the next offset.
    successor: u32,
    /// The serial number of the latest run to wait on this one, or zero if none does.
    waiter: usize,
}

/// An index that names nothing.
const NONE: u32 = u32::MAX;

/// The runs at one offset. Each comes after those that it waits on, so the pattern's own is last.
#[derive(Default)]
struct Generation {
    runs: List<Run, 8>,
    threads: List<Thread, 32>,
}

/// What the automaton remembers of an instruction.
#[derive(Clone, Copy)]
struct Mark {
    /// The serial number of the latest run to have visited the instruction.
    visitor: usize,
    /// For a `Not`, the run of its body that starts at the present offset.
    fresh_run: u32,
}

struct Automaton<'a, 's> {
    program: &'a [Instruction],
    pattern: &'a [u8],
    subject: &'a mut Subject<'s>,
    /// The present offset in the name.
    at: usize,
    /// The list reaches only as far as a thread has come, since most names fail early.
    marks: List<Mark, 48>,
    /// The instructions that the run being built has still to visit.
    pending: List<u32, 32>,
    /// A hash table of the present runs, for finding one in the same state.
    buckets: List<u32, 32>,
    /// Counts the runs that have been built, so that the marks never need clearing.
    serial: usize,
}

/// Whether the name matches the `program` that was compiled from `pattern`. `negations` has the
/// indices of its `Not` instructions.
pub(super) fn run(
    program: &[Instruction],
    negations: &[u32],
    pattern: &[u8],
    subject: &mut Subject,
) -> Result<bool> {
    subject.budget.check_memory(2 * program.len() * size_of::<Mark>())?;
    let mut automaton = Automaton {
        program,
        pattern,
        subject,
        at: 0,
        marks: List::new(),
        pending: List::new(),
        buckets: List::new(),
        serial: 0,
    };
    let mut old = &mut Generation::default();
    let mut new = &mut Generation::default();
    let mut width = 0;
    loop {
        if !negations.is_empty() {
            automaton.buckets.clear();
            automaton.buckets.pad(2 * (old.runs.len() + negations.len()), NONE)?;
            automaton.start_negations(negations, new)?;
        }
        let whole = automaton.advance(old, width as u32, new)?;
        let Automaton { subject, at, .. } = &mut automaton;
        if whole.accepts && subject.may_end_at(*at) {
            return Ok(true);
        }
        if *at >= subject.name.len() || whole.threads.is_empty() {
            return Ok(false);
        }
        subject.budget.check_memory(4 * (new.runs.footprint() + new.threads.footprint()))?;
        width = subject.width_at(*at);
        *at += width;
        core::mem::swap(&mut old, &mut new);
        new.runs.clear();
        new.threads.clear();
    }
}

impl Automaton<'_, '_> {
    /// Starts a run for each `Not`, in case a thread comes to it. Inner ones go first, since the
    /// outer ones may wait on them.
    fn start_negations(&mut self, negations: &[u32], new: &mut Generation) -> Result<()> {
        for &index in negations.iter().rev() {
            self.mark(index)?.fresh_run = self.start_run(index, index + 1, new)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn mark(&mut self, index: u32) -> Result<&mut Mark> {
        let len = index as usize + 1;
        if self.marks.len() < len {
            self.subject.spend_work(cost::THREAD * (len - self.marks.len()))?;
            self.marks.pad(len, Mark { visitor: 0, fresh_run: NONE })?;
        }
        self.marks.at_mut(index)
    }

    /// Builds a run whose one thread is at the instruction `first`, and returns its index.
    fn start_run(&mut self, owner: u32, first: u32, new: &mut Generation) -> Result<u32> {
        self.serial += 1;
        self.pending.push(first)?;
        self.finish_run(owner, new.threads.len(), new)
    }

    /// Moves the runs that are still needed past a character of `width` bytes, and returns the
    /// pattern's own run.
    fn advance(&mut self, old: &mut Generation, width: u32, new: &mut Generation) -> Result<Run> {
        if self.at == 0 {
            self.start_run(NONE, 0, new)?;
        }
        let has_passed_separator = self.at > 0 && self.subject.is_separator(self.at - 1);
        for index in 0..old.runs.next_index() {
            let run = *old.runs.at(index)?;
            if run.waiter == 0 && run.owner != NONE {
                continue;
            }
            self.serial += 1;
            let first_thread = new.threads.len();
            for &thread in run.threads.of(&old.threads) {
                match thread {
                    Thread::Ahead { next, len } if len <= width => self.pending.push(next)?,
                    Thread::Ahead { next, len } => {
                        new.threads.push(Thread::Ahead { next, len: len - width })?;
                    }
                    // Like a star, `!(…)` matches no separator.
                    Thread::Waiting { .. } if has_passed_separator => {}
                    Thread::Waiting { run } => self.wait_on(old.runs.at(run)?.successor, new)?,
                }
            }
            self.subject.spend_work(cost::THREAD * run.threads.len())?;
            old.runs.at_mut(index)?.successor = self.finish_run(run.owner, first_thread, new)?;
        }
        new.runs.last().copied().ok_or(Fatal::Bug)
    }

    /// Gives the run being built a thread that waits on the run `index`, unless it has one.
    fn wait_on(&mut self, index: u32, new: &mut Generation) -> Result<()> {
        let run = new.runs.at_mut(index)?;
        let Some(&Instruction::Not(next)) = self.program.get(run.owner as usize) else {
            return Err(Fatal::Bug);
        };
        if run.waiter == self.serial {
            return Ok(());
        }
        run.waiter = self.serial;
        if !run.accepts {
            self.pending.push(next)?;
        }
        new.threads.push(Thread::Waiting { run: index })
    }

    /// Visits the pending instructions, which completes the run whose threads begin at
    /// `first_thread`. Returns the index of that run, or of an earlier one in the same state.
    fn finish_run(&mut self, owner: u32, first_thread: usize, new: &mut Generation) -> Result<u32> {
        let mut accepts = false;
        while let Some(index) = self.pending.pop() {
            self.subject.spend_work(cost::INSTRUCTION)?;
            let serial = self.serial;
            let mark = self.mark(index)?;
            if mark.visitor == serial {
                continue;
            }
            mark.visitor = serial;
            let fresh_run = mark.fresh_run;
            match *self.program.get(index as usize).ok_or(Fatal::Bug)? {
                Instruction::Accept => accepts = true,
                Instruction::Jump(target) => self.pending.push(target)?,
                Instruction::Fork(target) => {
                    self.pending.push(target)?;
                    self.pending.push(index + 1)?;
                }
                Instruction::Star | Instruction::Not(_) if self.subject.is_hidden(self.at) => {}
                Instruction::Not(_) => self.wait_on(fresh_run, new)?,
                Instruction::Star => {
                    self.pending.push(index + 1)?;
                    self.consume(Instruction::Question, index, new)?;
                }
                instruction => self.consume(instruction, index + 1, new)?,
            }
        }
        let threads = Span::to_end(first_thread, &new.threads);
        let run = Run { owner, threads, accepts, next_in_bucket: NONE, successor: NONE, waiter: 0 };
        self.add_run(run, new)
    }

    /// If `instruction` matches at the present offset, adds a thread that goes on with `next`.
    fn consume(&mut self, instruction: Instruction, next: u32, new: &mut Generation) -> Result<()> {
        let Self { pattern, at, .. } = *self;
        let subject = &mut *self.subject;
        let len = match instruction {
            Instruction::Literal(text) => match_text(text.of(pattern), at, subject)?,
            _ if !subject.allows_wildcard(at) => None,
            Instruction::Question => Some(subject.width_at(at)),
            Instruction::Bracket(members) => {
                subject.spend_work(members.len() * cost::ATTEMPT_BYTE)?;
                // A small build has room for only one copy of the quick test.
                let test = if cfg!(small) { bracket::test_in_locale } else { bracket::test };
                match test(after(pattern, members.start as usize), at, subject)? {
                    Verdict::Match { len, .. } => Some(len),
                    Verdict::Mismatch { .. } | Verdict::Unclosed => None,
                }
            }
            _ => None,
        };
        len.map_or(Ok(()), |len| new.threads.push(Thread::Ahead { next, len: len as u32 }))
    }

    /// Adds a run, unless an earlier one is in the same state. Returns the index of either.
    fn add_run(&mut self, mut run: Run, new: &mut Generation) -> Result<u32> {
        let index = new.runs.next_index();
        if run.owner != NONE {
            let threads = run.threads.of(&new.threads);
            let slot = (u64::from(hash(run.owner, threads)) * self.buckets.len() as u64) >> 32;
            let bucket = self.buckets.at_mut(slot as u32)?;
            let mut other_index = *bucket;
            while let Ok(other) = new.runs.at(other_index) {
                self.subject.spend_work(cost::THREAD * (1 + threads.len()))?;
                let is_alike = other.owner == run.owner && other.accepts == run.accepts;
                if is_alike && other.threads.of(&new.threads) == threads {
                    new.threads.truncate(run.threads.start as usize);
                    return Ok(other_index);
                }
                other_index = other.next_in_bucket;
            }
            run.next_in_bucket = *bucket;
            *bucket = index;
        }
        new.runs.push(run)?;
        Ok(index)
    }
}

/// How many bytes of the name a literal `text` matches from `start` on, if it matches.
fn match_text(mut text: &[u8], start: usize, subject: &mut Subject) -> Result<Option<usize>> {
    let mut at = start;
    while !text.is_empty() {
        let width = subject.width(text);
        let Some(len) = subject.match_literal(before(text, width), at)? else { return Ok(None) };
        subject.spend_work(width * cost::ATTEMPT_BYTE)?;
        text = after(text, width);
        at += len;
    }
    Ok(Some(at - start))
}

fn hash(owner: u32, threads: &[Thread]) -> u32 {
    let mut hash = mix(0, owner.into());
    for &(Thread::Ahead { next: number, .. } | Thread::Waiting { run: number }) in threads {
        hash = mix(hash, number.into());
    }
    (hash >> 32) as u32
}
