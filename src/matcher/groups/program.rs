//! Compiling a pattern with groups to the instructions of a Thompson automaton.
//!
//! ```text
//! @(a|b)   body = Fork L, a, Jump E, L: b, E:
//! ?(…)     Fork E, body, E:
//! *(…)     S: Fork E, body, Jump S, E:
//! +(…)     S: body, Fork S
//! !(…)     Not E, body, Accept, E:
//! ```
//!
//! Where a fork may be needed later, the compiler leaves a jump to the next instruction, and
//! overwrites it once it knows.

use crate::config::{Budget, MatchFlags, cost};
use crate::error::Result;
use crate::mem::{List, Span, after};
use crate::syntax::groups::is_operator;
use crate::syntax::token::{Token, Tokens};
use crate::text::Charset;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// Match the literal characters that are at this place in the pattern.
    Literal(Span),
    /// Match a bracket. The span is what follows its `[` in the pattern, up to and with the `]`.
    Bracket(Span),
    Question,
    Star,
    Fail,
    /// Go on both with the next instruction and with the target.
    Fork(u32),
    Jump(u32),
    /// Match any text that the instructions up to the matching `Accept` reject, and then go on
    /// with the target.
    Not(u32),
    Accept,
}

type Instructions = List<Instruction, 48>;

pub(super) struct Program {
    pub instructions: Instructions,
    /// The indices of the `Not` instructions, in order.
    pub negations: List<u32, 4>,
}

/// A group whose `)` is still to come.
#[derive(Clone, Copy)]
struct OpenGroup {
    operator: u8,
    /// The index of the group's first instruction.
    start: u32,
    /// The instruction before the present arm. A bar turns it into a fork to the next arm.
    arm: u32,
    /// How many parentheses without an operator are open in the present arm. They are ordinary
    /// characters, and so are the bars between them.
    plain_depth: u32,
}

/// `outermost` has the pattern's closed groups. Outside them no character has a group's meaning.
pub(super) fn compile(
    pattern: &[u8],
    mut outermost: &[Span],
    flags: MatchFlags,
    charset: &Charset,
    budget: &mut Budget,
) -> Result<Program> {
    let mut program = Instructions::new();
    let mut negations = List::new();
    let mut open = List::<OpenGroup, 8>::new();
    let mut tokens = Tokens::new(pattern, flags, charset);
    while let Some((token, symbol)) = tokens.next() {
        budget.spend_work(cost::INSTRUCTION + charset.take_work())?;
        budget
            .check_memory(2 * (program.footprint() + negations.footprint() + open.footprint()))?;
        let starts_outermost =
            outermost.first().is_some_and(|group| group.start == symbol.character.start);
        let has_operator = is_operator(symbol.syntax) && pattern.get(symbol.end()) == Some(&b'(');
        if starts_outermost || has_operator && !open.is_empty() {
            outermost = after(outermost, starts_outermost.into());
            tokens.reader.at += 1;
            let start = program.next_index();
            open.push(OpenGroup {
                operator: symbol.syntax,
                start,
                arm: start + 1,
                plain_depth: 0,
            })?;
            if symbol.syntax == b'!' {
                negations.push(start)?;
            }
            push_placeholders(&mut program)?;
            continue;
        }
        match (symbol.syntax, open.last_mut()) {
            (b'|', Some(group @ OpenGroup { plain_depth: 0, .. })) => {
                group.begin_next_arm(&mut program)?;
                continue;
            }
            (b')', Some(group @ OpenGroup { plain_depth: 0, .. })) => {
                group.close(&mut program)?;
                open.pop();
                continue;
            }
            (b'(', Some(group)) => group.plain_depth += 1,
            (b')', Some(group)) => group.plain_depth -= 1,
            _ => {}
        }
        // One instruction takes a whole run, so a name that differs early never meets the rest.
        if let Some(Instruction::Literal(run)) = program.last_mut() {
            if token.is_literal() && run.end == symbol.character.start {
                run.end = symbol.character.end;
                continue;
            }
        }
        program.push(match token {
            Token::Literal | Token::UnclosedBracket => Instruction::Literal(symbol.character),
            Token::Bracket => Instruction::Bracket(Span::new(symbol.start() + 1, symbol.end())),
            Token::Question => Instruction::Question,
            Token::Star => Instruction::Star,
            Token::FinalBackslash => Instruction::Fail,
        })?;
    }
    program.push(Instruction::Accept)?;
    Ok(Program { instructions: program, negations })
}

/// Adds two instructions that do nothing yet.
fn push_placeholders(program: &mut Instructions) -> Result<()> {
    let here = program.next_index();
    program.push(Instruction::Jump(here + 1))?;
    program.push(Instruction::Jump(here + 2))
}

impl OpenGroup {
    /// Points the jump that ends the previous arm, if there is one, at the end of the present arm.
    /// The next instruction there is another such jump, or the end of the body.
    fn link_previous_arm(&self, program: &mut Instructions) -> Result<()> {
        let end = program.next_index();
        if self.arm > self.start + 1 {
            *program.at_mut(self.arm - 1)? = Instruction::Jump(end);
        }
        Ok(())
    }

    fn begin_next_arm(&mut self, program: &mut Instructions) -> Result<()> {
        self.link_previous_arm(program)?;
        let next_arm = program.next_index() + 1;
        *program.at_mut(self.arm)? = Instruction::Fork(next_arm);
        self.arm = next_arm;
        push_placeholders(program)
    }

    fn close(&self, program: &mut Instructions) -> Result<()> {
        self.link_previous_arm(program)?;
        let last = program.next_index();
        let (opening, closing) = match self.operator {
            b'?' => (Instruction::Fork(last), Instruction::Jump(last + 1)),
            b'*' => (Instruction::Fork(last + 1), Instruction::Jump(self.start)),
            b'+' => (Instruction::Jump(self.start + 1), Instruction::Fork(self.start)),
            b'!' => (Instruction::Not(last + 1), Instruction::Accept),
            _ => (Instruction::Jump(self.start + 1), Instruction::Jump(last + 1)),
        };
        *program.at_mut(self.start)? = opening;
        program.push(closing)
    }
}
