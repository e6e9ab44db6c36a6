//! One move for each state and token: conflicts are settled as yacc does, and the commonest reduction
//! of a state becomes its default. A default can delay an error, but never lets a wrong token be shifted.

use super::endless;
use crate::analysis::Sets;
use crate::automaton::{Automaton, State, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::index::IdVec;
use crate::syntax::ast::Algorithm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    Shift(StateId),
    Reduce(RuleId),
    Accept,
    /// Under GLR, also a conflict.
    Reject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    /// In the order of the tokens.
    pub cases: Vec<(TokenId, Move)>,
    pub default: Move,
}

pub type Decisions = IdVec<StateId, Decision>;

impl Decision {
    pub fn on(&self, token: TokenId) -> Move {
        self.cases.binary_search_by_key(&token, |&(case, _)| case).map_or(self.default, |index| self.cases[index].1)
    }

    /// The rule that is reduced without reading a token, if that is all there is to do.
    pub fn immediate(&self) -> Option<RuleId> {
        match self.default {
            Move::Reduce(rule) if self.cases.is_empty() => Some(rule),
            _ => None,
        }
    }
}

/// Fails if the parser could reduce for ever.
pub fn decide(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> Result<Decisions, Diagnostic> {
    let accepting: Vec<StateId> = automaton.states.ids().filter(|&state| automaton.accepts(grammar, state)).collect();
    let attempt = |may_default: &dyn Fn(RuleId) -> bool| {
        let decisions =
            automaton.states.iter().map(|state| decide_state(grammar, state, &accepting, may_default)).collect();
        endless::check(grammar, sets, automaton, &decisions).map(|()| decisions)
    };
    // A loop may be the doing of the defaults alone.
    attempt(&|_| true).or_else(|_| attempt(&|rule| !grammar.rules[rule].rhs.is_empty()))
}

fn decide_state(
    grammar: &Grammar,
    state: &State,
    accepting: &[StateId],
    may_default: &dyn Fn(RuleId) -> bool,
) -> Decision {
    let shift = |&(token, target): &(TokenId, StateId)| {
        (token, if token == TokenId::END && accepting.contains(&target) { Move::Accept } else { Move::Shift(target) })
    };
    let mut cases: Vec<(TokenId, Move)> = state.shifts.iter().map(shift).collect();
    cases.extend(state.errors.iter().map(|&token| (token, Move::Reject)));
    let default = match &state.reductions[..] {
        [] => return Decision { cases, default: Move::Reject },
        [only] if cases.is_empty() && may_default(only.rule) => Move::Reduce(only.rule),
        _ => add_reductions(grammar, state, &mut cases, may_default),
    };
    if cases.len() > state.shifts.len() {
        cases.sort_by_key(|&(token, _)| token);
    }
    Decision { cases, default }
}

/// Returns the default.
fn add_reductions(
    grammar: &Grammar,
    state: &State,
    cases: &mut Vec<(TokenId, Move)>,
    may_default: &dyn Fn(RuleId) -> bool,
) -> Move {
    let mut taken = TokenSet::of(grammar.tokens.len(), cases.iter().map(|&(token, _)| token));
    if grammar.settings.algorithm == Algorithm::Glr {
        for token in grammar.tokens.ids().filter(|&token| state.actions(token).nth(1).is_some()) {
            if !cases.contains(&(token, Move::Accept)) {
                cases.retain(|&(case, _)| case != token);
                cases.push((token, Move::Reject));
                taken.insert(token);
            }
        }
        cases.sort_by_key(|&(token, _)| token);
    }
    let won = state.reductions.iter().map(|reduction| {
        let mut tokens = reduction.lookaheads.clone();
        tokens.subtract(&taken);
        taken.union_with(&tokens);
        (reduction.rule, tokens)
    });
    let won: Vec<(RuleId, TokenSet)> = won.collect();
    // A state that can shift `error` must see the error itself, before a reduction takes it away.
    let candidates = won
        .iter()
        .filter(|(rule, tokens)| may_default(*rule) && !tokens.is_empty() && state.shift(TokenId::ERROR).is_none());
    let default = candidates.rev().max_by_key(|(_, tokens)| tokens.len()).map(|&(rule, _)| rule);
    for (rule, tokens) in won.iter().filter(|&&(rule, _)| Some(rule) != default) {
        cases.extend(tokens.iter().map(|token| (token, Move::Reduce(*rule))));
    }
    default.map_or(Move::Reject, Move::Reduce)
}
