//! Canonical LR(1) (Knuth 1965), by splitting the LR(0) states.
//!
//! A state is an LR(0) state, its *core*, with a set of lookaheads for each kernel item. Two are the
//! same only if all those sets are. Sets are interned, so that comparing states is cheap.

use super::flow::Flows;
use super::{Automaton, State, StateId};
use crate::analysis::Sets;
use crate::define_id;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenSet};
use crate::index::{IdVec, Interner};
use crate::limits;

define_id!(SetId);

pub fn split(cores: &Automaton, grammar: &Grammar, sets: &Sets) -> Result<Automaton, Diagnostic> {
    let flows = Flows::new(grammar, sets, cores);
    let mut token_sets: Interner<SetId, TokenSet> = Interner::default();
    let mut keys: Interner<StateId, (StateId, Vec<SetId>)> = Interner::default();
    keys.intern((
        StateId::INITIAL,
        vec![token_sets.intern(grammar.no_tokens()); cores.states[StateId::INITIAL].kernel.len()],
    ));
    let (mut states, mut size): (IdVec<StateId, State>, usize) = (IdVec::default(), 0);
    while states.len() < keys.values.len() {
        let (core, kernel) = keys.values[states.next_id()].clone();
        let supplied: Vec<TokenSet> = flows
            .supplies(core)
            .iter()
            .map(|supply| supply.tokens(|index| &token_sets.values[kernel[index]]))
            .collect();
        let ids: Vec<SetId> = supplied.iter().map(|tokens| token_sets.intern(tokens.clone())).collect();
        let targets = cores.states[core].transitions().map(|(_, target)| {
            size += cores.states[target].kernel.len();
            keys.intern((
                target,
                cores.states[target].kernel.iter().map(|item| ids[flows.index(core, item.retreated())]).collect(),
            ))
        });
        let mut state = cores.states[core].with_targets(&targets.collect::<Vec<StateId>>());
        for reduction in &mut state.reductions {
            reduction.lookaheads.clone_from(&supplied[flows.index(core, cores.items.last(grammar, reduction.rule))]);
        }
        states.push(state);
        if keys.values.len() > limits::CANONICAL_STATES || size > limits::ITEMS {
            let message =
                format!("the canonical LR(1) automaton has more than the limit of {} states", limits::CANONICAL_STATES);
            return Err(Diagnostic::error(limits::EXCEEDED, message)
                .help("use `ielr`: it acts exactly alike, at about the size of `lalr`"));
        }
    }
    Ok(Automaton { items: cores.items.clone(), states })
}
