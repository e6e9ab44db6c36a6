//! Runs a parser on bare tokens, inside the generator, to learn where they fail.

use super::decisions::{Decisions, Move};
use super::ll::{Instruction, Program};
use crate::automaton::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::{Id, IdVec};
use crate::prediction::{ChoiceId, Prediction};

/// Where an error is found, after default moves: a state of LR, or a position in the program of LL.
/// The numbers change with the grammar, so users name situations by examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Situation(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Taken,
    Accepted,
    Rejected(Situation),
}

/// States under LR, positions under LL; the current one last.
pub type Stack = Vec<usize>;

pub enum Simulator<'a> {
    BottomUp { grammar: &'a Grammar, automaton: &'a Automaton, decisions: &'a Decisions },
    TopDown { prediction: &'a Prediction, program: Program, cases: IdVec<ChoiceId, Vec<(TokenId, usize)>> },
}

impl<'a> Simulator<'a> {
    /// The grammar must have no left recursion.
    pub fn top_down(grammar: &Grammar, prediction: &'a Prediction) -> Self {
        let cases = prediction.choices.iter().map(|choice| choice.cases()).collect();
        Self::TopDown { prediction, program: Program::new(grammar, prediction), cases }
    }

    /// The stack before any input, for the start symbol with this index.
    pub fn start(&self, index: usize) -> Stack {
        vec![match self {
            Self::BottomUp { grammar, automaton, .. } => automaton.entry(&grammar.starts[index]).index(),
            Self::TopDown { program, .. } => program.rules[RuleId::new(index)],
        }]
    }

    pub fn advance(&self, stack: &mut Stack, token: TokenId) -> Outcome {
        while let Some(&top) = stack.last() {
            if let Some(outcome) = self.make_move(stack, top, token) {
                return outcome;
            }
        }
        Outcome::Accepted
    }

    fn make_move(&self, stack: &mut Stack, top: usize, token: TokenId) -> Option<Outcome> {
        let rejected = Some(Outcome::Rejected(Situation(top)));
        match self {
            Self::BottomUp { grammar, automaton, decisions } => match decisions[StateId::new(top)].on(token) {
                Move::Shift(target) => {
                    stack.push(target.index());
                    Some(Outcome::Taken)
                }
                Move::Reduce(rule) => {
                    stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                    stack.push(automaton.states[StateId::new(*stack.last()?)].goto(grammar.rules[rule].lhs)?.index());
                    None
                }
                Move::Accept => Some(Outcome::Accepted),
                Move::Reject => rejected,
            },
            Self::TopDown { prediction, program, cases } => {
                let predict = |id: ChoiceId| {
                    let choice = &prediction.choices[id];
                    let case = cases[id].iter().find(|case| case.0 == token).map(|case| case.1);
                    let branch = case.or(choice.default()).or((choice.branches.len() == 1).then_some(0))?;
                    Some(program.branch(prediction, choice, branch))
                };
                let (next, called) = match program.instructions[top] {
                    Instruction::Match(expected) if expected != token => return rejected,
                    Instruction::Match(_) if program.instructions[top + 1] == Instruction::Accept => {
                        return Some(Outcome::Accepted);
                    }
                    Instruction::Match(_) | Instruction::Reduce(_) => (Some(top + 1), None),
                    Instruction::Enter(nonterminal) => match predict(Prediction::beginning(nonterminal)) {
                        None => return rejected,
                        called => (Some(top + 1), called),
                    },
                    Instruction::Repeat(choice) => (predict(choice), None),
                    Instruction::Return(_) | Instruction::Accept => (None, None),
                };
                stack.pop();
                stack.extend(next.into_iter().chain(called));
                matches!(program.instructions[top], Instruction::Match(_)).then_some(Outcome::Taken)
            }
        }
    }
}
