//! Settles shift/reduce conflicts by precedence, exactly as Bison does.
//!
//! Each state takes its reductions in rule order, each against the shifts that are still there.
//! States that only a removed shift led to are then dropped.

use super::{Automaton, State, StateId};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::IdVec;
use crate::syntax::ast::Associativity;
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Shift,
    Reduce,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settlement {
    pub rule: RuleId,
    pub token: TokenId,
    pub verdict: Verdict,
}

/// What precedence says of reducing `rule` against shifting `token`, if it says anything.
pub fn verdict(grammar: &Grammar, rule: RuleId, token: TokenId) -> Option<Verdict> {
    let (of_rule, of_token) = (grammar.precedence(rule)?, grammar.tokens[token].precedence?);
    match (of_rule.level.cmp(&of_token.level), of_token.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Verdict::Reduce),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Verdict::Shift),
        (Ordering::Equal, Associativity::Forbidden) => Some(Verdict::Error),
        (Ordering::Equal, Associativity::Undeclared) => None,
    }
}

pub fn resolve(automaton: &mut Automaton, grammar: &Grammar) {
    automaton.states.iter_mut().for_each(|state| resolve_state(state, grammar));
    if !grammar.settings.keeps_unreachable_states {
        drop_unreachable(automaton);
    }
}

fn resolve_state(state: &mut State, grammar: &Grammar) {
    for reduction in state.reductions.iter_mut().filter(|reduction| grammar.precedence(reduction.rule).is_some()) {
        let rule = reduction.rule;
        state.shifts.retain(|&(token, _)| {
            let contested = reduction.lookaheads.contains(token);
            let Some(verdict) = contested.then(|| verdict(grammar, rule, token)).flatten() else { return true };
            state.settlements.push(Settlement { rule, token, verdict });
            if verdict != Verdict::Reduce {
                reduction.lookaheads.remove(token);
            }
            state.errors.extend((verdict == Verdict::Error).then_some(token));
            verdict == Verdict::Shift
        });
    }
    state.errors.sort_unstable();
}

pub fn drop_unreachable(automaton: &mut Automaton) {
    let mut is_reached: IdVec<StateId, bool> = IdVec::filled(false, automaton.states.len());
    let mut pending = vec![StateId::INITIAL];
    is_reached[StateId::INITIAL] = true;
    while let Some(state) = pending.pop() {
        for (_, target) in automaton.states[state].transitions() {
            if !std::mem::replace(&mut is_reached[target], true) {
                pending.push(target);
            }
        }
    }
    if is_reached.iter().all(|&reached| reached) {
        return;
    }
    let mut new_id: IdVec<StateId, StateId> = IdVec::default();
    for state in std::mem::take(&mut automaton.states) {
        if is_reached[new_id.push(automaton.states.next_id())] {
            automaton.states.push(state);
        }
    }
    for state in automaton.states.iter_mut() {
        state.shifts.iter_mut().for_each(|(_, target)| *target = new_id[*target]);
        state.gotos.iter_mut().for_each(|(_, target)| *target = new_id[*target]);
    }
}
