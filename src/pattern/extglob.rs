//! Matching tokens with groups, in polynomial time and without recursion.
//!
//! The search visits each pair of token and position once. `!(…)` needs all the ends of its body
//! from one position, so the body runs as a search of its own, whose result is remembered.

use super::{Matchers, Subject, Token};
use crate::errno::Result;
use crate::fallible::TryGrow;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
enum Task {
    Visit {
        token: usize,
        at: usize,
    },
    /// The body of this `Not` has been searched from `at`; its `Accept` comes before `after`.
    Negate {
        token: usize,
        after: usize,
        at: usize,
    },
}

/// Sets of positions are rows of `words` words.
#[derive(Default)]
pub(super) struct State {
    words: usize,
    tasks: Vec<Task>,
    /// A row for each token, and one for the end of the program.
    visited: Vec<u64>,
    /// Where each `Not` can end, from each position that reached it.
    negations: Vec<u64>,
    /// For each token, where its part of `rows` begins; zero if it has none yet.
    first_row: Vec<usize>,
    /// For each `Not` and position, where its row of `negations` ends; zero if unknown.
    rows: Vec<usize>,
}

impl State {
    /// With `hidden`, only literal text may match at the start of the name.
    pub fn run(
        &mut self,
        matchers: &Matchers,
        tokens: &[Token],
        subject: Subject<'_>,
        hidden: bool,
    ) -> Result<bool> {
        let len = subject.name.len();
        self.reset(tokens.len(), len)?;
        self.reach(0, 0)?;
        while let Some(task) = self.tasks.pop() {
            let (index, at) = match task {
                Task::Visit { token, at } => (token, at),
                Task::Negate { token, after, at } => {
                    self.negate(token, after, at, &subject)?;
                    continue;
                }
            };
            match tokens.get(index).copied() {
                None if at == len => return Ok(true),
                None | Some(Token::Accept) => {}
                Some(Token::Jump(target)) => self.reach(target as usize, at)?,
                Some(Token::Fork(target)) => {
                    self.reach(target as usize, at)?;
                    self.reach(index + 1, at)?;
                }
                Some(Token::Star | Token::Any | Token::Bracket(_) | Token::Not(_))
                    if hidden && at == 0 => {}
                Some(Token::Star) => {
                    if at < len {
                        self.reach(index, at + subject.width_at(at))?;
                    }
                    self.reach(index + 1, at)?;
                }
                Some(Token::Not(after)) => {
                    self.enter_negation(tokens, index, after as usize, at, len)?
                }
                Some(token) => {
                    if let Some(taken) = consume(matchers, token, &subject, at) {
                        self.reach(index + 1, at + taken)?;
                    }
                }
            }
        }
        Ok(false)
    }

    fn reset(&mut self, tokens: usize, len: usize) -> Result<()> {
        self.words = len / 64 + 1;
        self.tasks.clear();
        self.negations.clear();
        self.visited.clear();
        self.visited.try_pad((tokens + 1).saturating_mul(self.words), 0)?;
        self.first_row.clear();
        self.first_row.try_pad(tokens, 0)?;
        self.rows.try_assign(&[0])
    }

    fn reach(&mut self, token: usize, at: usize) -> Result<()> {
        self.reach_all(token, at / 64, 1 << (at % 64))
    }

    /// Reaches `token` at each of the `positions` in one word of a row.
    fn reach_all(&mut self, token: usize, word: usize, positions: u64) -> Result<()> {
        let visited = &mut self.visited[token * self.words + word];
        let mut fresh = positions & !*visited;
        *visited |= fresh;
        while fresh != 0 {
            self.tasks
                .try_push(Task::Visit { token, at: word * 64 + fresh.trailing_zeros() as usize })?;
            fresh &= fresh - 1;
        }
        Ok(())
    }

    fn enter_negation(
        &mut self,
        tokens: &[Token],
        token: usize,
        after: usize,
        at: usize,
        len: usize,
    ) -> Result<()> {
        if self.first_row[token] == 0 {
            self.first_row[token] = self.rows.len();
            self.rows.try_pad(self.rows.len() + len + 1, 0)?;
        }
        if self.rows[self.first_row[token] + at] != 0 {
            return self.leave_negation(token, after, at);
        }
        // Nested bodies are skipped: each is cleared when it runs itself.
        let mut inner = token + 1;
        while inner < after {
            self.visited[inner * self.words..][..self.words].fill(0);
            inner = if let Token::Not(after) = tokens[inner] { after as usize } else { inner + 1 };
        }
        self.tasks.try_push(Task::Negate { token, after, at })?;
        self.reach(token + 1, at)
    }

    fn negate(
        &mut self,
        token: usize,
        after: usize,
        at: usize,
        subject: &Subject<'_>,
    ) -> Result<()> {
        let row = self.negations.len();
        self.negations.try_pad(row + self.words, 0)?;
        let accepted = &self.visited[(after - 1) * self.words..];
        let mut end = at;
        while end <= subject.name.len() {
            self.negations[row + end / 64] |= 1 << (end % 64) & !accepted[end / 64];
            end += subject.width_at(end);
        }
        self.rows[self.first_row[token] + at] = self.negations.len();
        self.leave_negation(token, after, at)
    }

    fn leave_negation(&mut self, token: usize, after: usize, at: usize) -> Result<()> {
        let row = self.rows[self.first_row[token] + at] - self.words;
        (0..self.words).try_for_each(|word| self.reach_all(after, word, self.negations[row + word]))
    }
}

/// Keeps a second copy of the hot loop's code out of the library.
#[inline(never)]
fn consume(matchers: &Matchers, token: Token, subject: &Subject<'_>, at: usize) -> Option<usize> {
    matchers.consume(token, subject, at)
}
