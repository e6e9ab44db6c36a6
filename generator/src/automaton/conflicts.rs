//! Lists the conflicts that precedence left, and counts them as Bison does.

use super::{Automaton, StateId};
use crate::grammar::{RuleId, TokenId};

/// A state and a token with more than one action.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub can_shift: bool,
    pub rules: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub fn of(conflicts: &[Conflict]) -> Self {
        Self {
            shift_reduce: conflicts.iter().filter(|conflict| conflict.can_shift).count(),
            reduce_reduce: conflicts.iter().map(|conflict| conflict.rules.len() - 1).sum(),
        }
    }
}

impl Automaton {
    /// By state, then by token. As in Bison, two reductions on a `%nonassoc` error still count.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (id, state) in self.states.entries() {
            let [first, others @ ..] = state.reductions.as_slice() else { continue };
            let mut reduced = first.lookaheads.clone();
            let mut contested: Vec<TokenId> = Vec::new();
            for reduction in others {
                contested.extend(reduction.lookaheads.iter().filter(|&token| !reduced.insert(token)));
            }
            contested.extend(state.shifts.iter().map(|&(token, _)| token).filter(|&token| reduced.contains(token)));
            contested.sort_unstable();
            contested.dedup();
            conflicts.extend(contested.into_iter().map(|token| {
                let reductions = state.reductions.iter().filter(|reduction| reduction.lookaheads.contains(token));
                let rules = reductions.map(|reduction| reduction.rule).collect();
                Conflict { state: id, token, can_shift: state.shift(token).is_some(), rules }
            }));
        }
        conflicts
    }
}
