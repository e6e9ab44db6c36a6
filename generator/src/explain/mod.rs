//! Explains conflicts: for each distinct choice an example, a cause, and a fix that has been tried.

mod ambiguity;
mod derivation;
pub mod dump;
mod example;
mod expectation;
mod fix;
mod lookahead;
pub mod predict;
pub mod report;

pub use derivation::{Derivation, Node};
pub use expectation::{CONFLICT, Undeclared, undeclared};
pub use fix::TestedFix;

use crate::analysis::patterns::Samples;
use crate::analysis::{Sets, Shortest};
use crate::automaton::{self, Automaton, Conflict, StateId};
use crate::grammar::settings::Overrides;
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::source::Sources;
use crate::syntax::ast::{Algorithm, Document};
use example::Paths;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A grammar, with all that the earlier stages know of it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub sources: &'a Sources,
    pub overrides: &'a Overrides,
    pub document: &'a Document,
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub samples: &'a Samples,
}

/// In steps of the searches for a cause. An example is found whatever the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub each: usize,
    pub total: usize,
}

impl Budget {
    pub const DEFAULT_STEPS: usize = 200_000;
    /// Cargo runs build scripts unoptimised, and the user is waiting.
    pub const BUILD_SCRIPT_STEPS: usize = 20_000;

    pub fn new(each: usize) -> Self {
        Self { each, total: each.saturating_mul(20) }
    }
}

/// One of the two things that the parser could do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Shift,
    Reduce(RuleId),
}

/// The one that yacc prefers comes first.
pub type Choice = [Side; 2];

pub type Cell = (StateId, TokenId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Ambiguous,
    /// The construction has merged contexts in which the choice is clear.
    Merge,
    /// This many tokens after the conflict's own would settle it.
    Lookahead(usize),
    Undecided,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    pub choice: Choice,
    pub cause: Cause,
    /// The cell of the example comes first.
    pub covers: Vec<Cell>,
    /// One for each side of the choice.
    pub derivations: [Derivation; 2],
    /// Explanations that one fix settles share it.
    pub fix: Option<Rc<TestedFix>>,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ambiguous => "ambiguous",
            Self::Merge => "merge",
            Self::Lookahead(_) => "lookahead",
            Self::Undecided => "undecided",
        }
    }
}

/// The cells of each distinct choice.
pub fn choices(automaton: &Automaton, conflicts: &[Conflict]) -> BTreeMap<Choice, Vec<Cell>> {
    let mut choices: BTreeMap<Choice, Vec<Cell>> = BTreeMap::new();
    for conflict in
        conflicts.iter().filter(|conflict| !automaton.states[conflict.state].errors.contains(&conflict.token))
    {
        let reductions = conflict.rules.iter().map(|&rule| Side::Reduce(rule));
        let against_shift = reductions.clone().filter(|_| conflict.can_shift).map(|side| [Side::Shift, side]);
        for choice in against_shift.chain(reductions.skip(1).map(|side| [Side::Reduce(conflict.rules[0]), side])) {
            choices.entry(choice).or_default().push((conflict.state, conflict.token));
        }
    }
    choices
}

/// Explains the first `most` choices. `progress` is told how many of how many are done.
pub fn explain(
    subject: Subject<'_>,
    automaton: &Automaton,
    conflicts: &[Conflict],
    (budget, most): (Budget, usize),
    progress: &mut dyn FnMut(usize, usize),
) -> Vec<Explanation> {
    let Subject { grammar, sets, .. } = subject;
    let choices = choices(automaton, conflicts);
    let Some(Ok(cores)) = (!choices.is_empty()).then(|| automaton::construct(grammar, sets, Algorithm::Lr0)) else {
        return Vec::new();
    };
    let shortest = Shortest::new(grammar);
    let explainer = Explainer {
        paths: Paths::new(grammar, sets, automaton),
        all_paths: Paths::new(grammar, sets, &cores),
        builder: derivation::Builder { grammar, sets, cores: &cores, shortest: &shortest },
    };
    let (mut explanations, mut steps_left, count) = (Vec::new(), budget.total, choices.len().min(most));
    for (index, (&choice, cells)) in choices.iter().take(most).enumerate() {
        progress(index, count);
        // No choice may starve those after it.
        let allowed = budget.each.min(steps_left / (count - index).div_ceil(4));
        let mut steps = allowed;
        explanations.extend(explainer.explain(choice, cells, &mut steps));
        steps_left -= allowed - steps;
    }
    fix::suggest(subject, automaton, &choices, &mut explanations, budget);
    progress(count, count);
    explanations
}

struct Explainer<'a> {
    /// In the automaton as precedence left it.
    paths: Paths<'a>,
    /// In the LR(0) automaton, which has every shift.
    all_paths: Paths<'a>,
    builder: derivation::Builder<'a>,
}

impl Explainer<'_> {
    /// One explanation for the cells where some input really has both actions, and one for the others.
    fn explain(&self, choice: Choice, cells: &[Cell], steps: &mut usize) -> Vec<Explanation> {
        let (mut real, mut merged) = (Vec::new(), Vec::new());
        for &cell in cells {
            match self.paths.prefix(cell, &choice) {
                Some(prefix) => real.push((prefix, cell)),
                None => merged.push(cell),
            }
        }
        real.sort_by_key(|(prefix, cell)| (prefix.len(), *cell));
        let mut explanations = Vec::new();
        if let Some((prefix, (_, token))) = real.first() {
            let mut covers: Vec<Cell> = real.iter().map(|&(_, cell)| cell).collect();
            let mut derivations = choice.map(|side| self.builder.example(prefix, side, *token));
            let cause = if let Some(tokens) = lookahead::settling(&self.paths, choice, &covers, steps) {
                Cause::Lookahead(tokens)
            } else if let Some(found) = ambiguity::search(&self.paths, choice, &covers, steps) {
                covers.swap(0, found.cell);
                derivations = found.moves.map(|moves| self.builder.complete(&found.prefix, moves));
                Cause::Ambiguous
            } else {
                Cause::Undecided
            };
            explanations.push(Explanation { choice, cause, covers, derivations, fix: None });
        }
        if let Some(&(state, token)) = merged.first() {
            let kernel = &self.paths.automaton().states[state].kernel;
            let core = self
                .all_paths
                .automaton()
                .states
                .entries()
                .find(|(_, core)| core.kernel == *kernel)
                .map_or(state, |(id, _)| id);
            let derivations = choice.map(|side| {
                let prefix = self
                    .paths
                    .prefix((state, token), &[side])
                    .or_else(|| self.all_paths.prefix((core, token), &[side]));
                self.builder.example(&prefix.unwrap_or_else(|| self.paths.shortest_to(state)), side, token)
            });
            explanations.push(Explanation { choice, cause: Cause::Merge, covers: merged, derivations, fix: None });
        }
        explanations
    }
}
