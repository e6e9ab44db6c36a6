//! Lays the rules out as the program of the top-down engine, and encodes it with its predictions.

use super::packed::{Cells, Matrix, Row};
use super::{Driven, Reduction, symbol_number};
use crate::analysis::Sets;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::prediction::{Choice, ChoiceId, Prediction, Stage, is_round, unread};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Match(TokenId),
    Enter(NonterminalId),
    /// Chooses whether a list goes on.
    Repeat(ChoiceId),
    Reduce(RuleId),
    /// Returns, after reducing the rule if there is one.
    Return(Option<RuleId>),
    Accept,
}

/// It is the same for every kind of [`Driven`], so a position can stand for an error's situation.
#[derive(Clone, Debug)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub rules: IdVec<RuleId, usize>,
}

#[derive(Clone, Debug)]
pub struct Tables {
    pub program: Cells,
    pub predictions: Matrix,
    pub steps: Cells,
    pub phrases: Cells,
    pub tracks_spans: bool,
    pub entries: Vec<usize>,
    /// By step, which is the number of the rule.
    pub reductions: Vec<Option<Reduction>>,
}

impl Program {
    /// The position of the branch that ends a loop.
    const LOOP_END: usize = 1;
    /// A trailing list's choices lead to the third instruction of a rule:
    ///
    /// ```text
    /// T: A       enter A, return,       reduce and return
    /// T: A s     (enter A, s: unused),  reduce and return
    /// A: A s x   s, choose,             x, reduce, choose
    /// ```
    const RESUMPTION: usize = 2;

    pub fn new(grammar: &Grammar, prediction: &Prediction) -> Self {
        let mut program =
            Self { instructions: vec![Instruction::Accept, Instruction::Return(None)], rules: IdVec::default() };
        for (id, rule) in grammar.rules.entries() {
            program.rules.push(program.instructions.len());
            let is_marker = |symbol: &&Symbol| {
                symbol.token().is_some_and(|token| grammar.starts.iter().any(|start| start.marker == Some(token)))
            };
            program.instructions.extend(unread(grammar, id).iter().skip_while(is_marker).map(|&symbol| match symbol {
                Symbol::Token(token) => Instruction::Match(token),
                Symbol::Nonterminal(nonterminal) => Instruction::Enter(nonterminal),
            }));
            if let Some(list) = prediction.trailing_lists.get(&rule.lhs).filter(|_| is_round(grammar, id)) {
                program.instructions.insert(program.rules[id] + 1, Instruction::Repeat(list.after_separator));
            }
            if prediction.hands_over(grammar, id) {
                program.instructions.push(Instruction::Return(None));
            }
            match prediction.repetition[rule.lhs] {
                _ if grammar.is_accept(id) => program.instructions.push(Instruction::Accept),
                Some(choice) => program.instructions.extend([Instruction::Reduce(id), Instruction::Repeat(choice)]),
                None => program.instructions.push(Instruction::Return(Some(id))),
            }
        }
        program
    }

    /// Where the parser goes on if `choice` takes the branch with this index.
    pub fn branch(&self, prediction: &Prediction, choice: &Choice, index: usize) -> usize {
        match choice.branches[index].rule {
            Some(rule) if choice.stage == Stage::Separator => self.rules[rule] + Self::RESUMPTION,
            Some(rule) => self.rules[rule],
            None => prediction.finished_by(choice).map_or(Self::LOOP_END, |rule| self.rules[rule] + Self::RESUMPTION),
        }
    }
}

pub fn build(
    grammar: &Grammar,
    sets: &Sets,
    prediction: &Prediction,
    phrases: &[NonterminalId],
    driven: Driven,
) -> Tables {
    let program = Program::new(grammar, prediction);
    let encode = |instruction: &Instruction| match *instruction {
        Instruction::Match(token) => token.index() << 3 | usize::from(driven.has_value(grammar, token)),
        Instruction::Enter(nonterminal) => match &prediction.choices[Prediction::beginning(nonterminal)] {
            choice if choice.branches.len() == 1 => program.branch(prediction, choice, 0) << 3 | 4,
            _ => nonterminal.index() << 3 | 2,
        },
        Instruction::Repeat(choice) => choice.index() << 3 | 3,
        Instruction::Reduce(rule) => rule.index() << 3 | 5,
        Instruction::Return(rule) => rule.map_or(0, |rule| rule.index() + 1) << 3 | 6,
        Instruction::Accept => 7,
    };
    let predictions = prediction.choices.iter().map(|choice| {
        let position = |branch: usize| program.branch(prediction, choice, branch) * 2;
        let cells = choice.cases().into_iter().map(|(token, branch)| (token.index() as u32, position(branch) as u32));
        Row { default: choice.default().map_or(0, |branch| position(branch) + 1), cells: cells.collect() }
    });
    let steps = grammar.rules.iter().flat_map(|rule| {
        let nullable = rule.rhs.iter().take_while(|&&symbol| sets.is_nullable(symbol)).count();
        [rule.rhs.len(), nullable, symbol_number(grammar, Symbol::Nonterminal(rule.lhs))]
    });
    let phrase =
        |instruction: &Instruction| phrases.iter().position(|&phrase| *instruction == Instruction::Enter(phrase));
    Tables {
        program: Cells::of(program.instructions.iter().map(encode)),
        predictions: Matrix::new(&predictions.collect::<Vec<Row>>(), grammar.tokens.len()),
        steps: Cells::of(steps),
        phrases: Cells::of(
            program
                .instructions
                .iter()
                .filter(|_| !phrases.is_empty())
                .map(|found| phrase(found).map_or(0, |index| index + 1)),
        ),
        tracks_spans: driven.uses_spans(),
        entries: program.rules.iter().take(grammar.starts.len()).copied().collect(),
        reductions: (grammar.rules.ids())
            .map(|rule| {
                (!grammar.is_accept(rule) && !driven.is_inert(grammar, rule))
                    .then_some(Reduction { rule, shifted: None })
            })
            .collect(),
    }
}
