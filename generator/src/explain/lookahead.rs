//! Proves that a fixed number of further tokens settles a conflict.
//!
//! Each action is followed by itself, as the set of all stacks that it can lead to, with any context
//! assumed below the conflict's state. That is more than can really happen. So if no string of some
//! length is taken by both sets, no input is (LALR(k) lookahead, as in Charles 1991).

use super::example::Paths;
use super::{Cell, Choice, Side};
use crate::automaton::{Action, StateId};
use crate::grammar::{RuleId, TokenId};
use std::collections::BTreeSet;

const MOST_TOKENS: usize = 8;

/// The known top of a stack.
type Stack = Vec<StateId>;

struct Prover<'a> {
    paths: &'a Paths<'a>,
    steps_left: usize,
}

/// How many tokens after its own settle the choice in all its cells. It uses at most a quarter of `steps`.
pub fn settling(paths: &Paths<'_>, choice: Choice, cells: &[Cell], steps: &mut usize) -> Option<usize> {
    let mut prover = Prover { paths, steps_left: *steps / 4 };
    let most = cells.iter().try_fold(1, |most, &(state, token)| {
        let [first, second] = choice.map(|side| match side {
            Side::Shift => Some(
                paths.automaton().states[state].shift(token).map(|target| vec![state, target]).into_iter().collect(),
            ),
            Side::Reduce(rule) => prover.take(prover.reduce(&[state], rule), token),
        });
        Some(prover.distinguish(&[first?, second?], 0)?.max(most))
    });
    *steps -= *steps / 4 - prover.steps_left;
    most
}

impl Prover<'_> {
    fn reduce(&self, stack: &[StateId], rule: RuleId) -> BTreeSet<Stack> {
        let (rule, states) = (&self.paths.flows.grammar.rules[rule], &self.paths.automaton().states);
        let kept = &stack[..stack.len().saturating_sub(rule.rhs.len())];
        let mut origins: BTreeSet<StateId> = BTreeSet::from([*kept.last().unwrap_or(&stack[0])]);
        for _ in stack.len()..=rule.rhs.len() {
            origins = origins.iter().flat_map(|&state| &self.paths.predecessors[state]).copied().collect();
        }
        // Forgetting an unknown origin keeps the sets small, and only adds to what they take.
        origins.into_iter().filter_map(|origin| Some([kept, &[states[origin].goto(rule.lhs)?]].concat())).collect()
    }

    /// The stacks after `token` is shifted; `None` if the steps run out.
    fn take(&mut self, mut seen: BTreeSet<Stack>, token: TokenId) -> Option<BTreeSet<Stack>> {
        let (mut pending, mut shifted): (Vec<Stack>, BTreeSet<Stack>) =
            (seen.iter().cloned().collect(), BTreeSet::new());
        while let Some(stack) = pending.pop() {
            self.steps_left = self.steps_left.checked_sub(1 + stack.len() / 16)?;
            for action in self.paths.automaton().states[stack[stack.len() - 1]].actions(token) {
                match action {
                    Action::Shift(target) => _ = shifted.insert([&stack[..], &[target]].concat()),
                    Action::Reduce(rule) => {
                        pending.extend(self.reduce(&stack, rule).into_iter().filter(|next| seen.insert(next.clone())))
                    }
                }
            }
        }
        Some(shifted)
    }

    /// The number of tokens that tells the two sets apart, `read` of them being taken already.
    fn distinguish(&mut self, sides: &[BTreeSet<Stack>; 2], read: usize) -> Option<usize> {
        let (grammar, automaton) = (self.paths.flows.grammar, self.paths.automaton());
        if sides.iter().any(BTreeSet::is_empty) {
            return Some(read);
        }
        let accepts =
            |side: &BTreeSet<Stack>| side.iter().any(|stack| automaton.accepts(grammar, stack[stack.len() - 1]));
        if read == MOST_TOKENS || sides.iter().all(accepts) {
            return None;
        }
        let can_take = |side: &BTreeSet<Stack>, token: TokenId| {
            side.iter().any(|stack| automaton.states[stack[stack.len() - 1]].actions(token).next().is_some())
        };
        grammar.tokens.ids().filter(|&token| sides.iter().all(|side| can_take(side, token))).try_fold(
            read + 1,
            |most, token| {
                let next = [self.take(sides[0].clone(), token)?, self.take(sides[1].clone(), token)?];
                Some(self.distinguish(&next, read + 1)?.max(most))
            },
        )
    }
}
