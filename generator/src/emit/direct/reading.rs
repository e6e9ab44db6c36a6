//! Works out, for recursive ascent, where the next token is known to be read or known not to be.
//!
//! If every goto on a nonterminal leads to a state that reads, the token may as well be read as soon as
//! the nonterminal is reduced. For the others it is what all their reductions agree on.

use super::Next;
use crate::automaton::{Automaton, Item, StateId};
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::index::IdVec;
use crate::tables::decisions::Decisions;

pub(super) struct Reading<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    decisions: &'a Decisions,
    reads_ahead: bool,
    /// `None` while no reduction of the symbol has been looked at.
    after: IdVec<NonterminalId, Option<Next>>,
}

impl<'a> Reading<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, decisions: &'a Decisions, reads_ahead: bool) -> Self {
        let mut may_wait: IdVec<NonterminalId, bool> = IdVec::filled(false, grammar.nonterminals.len());
        for &(symbol, target) in automaton.states.iter().flat_map(|state| &state.gotos) {
            may_wait[symbol] |= !reads_ahead && decisions[target].immediate().is_some();
        }
        let after = may_wait.iter().map(|may_wait| (!may_wait).then_some(Next::Read)).collect();
        let mut reading = Self { grammar, automaton, decisions, reads_ahead, after };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, state) in automaton.states.entries() {
                for lhs in state
                    .reductions
                    .iter()
                    .map(|reduction| grammar.rules[reduction.rule].lhs)
                    .filter(|&lhs| may_wait[lhs])
                {
                    let joined = reading.after[lhs].into_iter().chain(reading.known_in(id)).reduce(Next::or);
                    has_changed |= std::mem::replace(&mut reading.after[lhs], joined) != joined;
                }
            }
        }
        reading
    }

    fn known_in(&self, state: StateId) -> Option<Next> {
        match self.automaton.accessing_symbol(self.grammar, state) {
            _ if self.reads_ahead || self.decisions[state].immediate().is_none() => Some(Next::Read),
            Some(Symbol::Nonterminal(symbol)) => self.after[symbol],
            _ => Some(Next::Unread),
        }
    }

    /// When `state` makes its move.
    pub fn in_state(&self, state: StateId) -> Next {
        self.known_in(state).unwrap_or(Next::Either)
    }

    /// When control arrives at a goto on `symbol`.
    pub fn after(&self, symbol: NonterminalId) -> Next {
        self.after[symbol].unwrap_or(Next::Either)
    }

    /// When `item`, which is in `state`, is finished.
    pub fn at_end_of(&self, state: StateId, item: Item) -> Next {
        let rest = self.automaton.items.rest(self.grammar, item);
        let last = rest.iter().try_fold(state, |state, &symbol| self.automaton.states[state].transition(symbol));
        last.map_or(Next::Either, |last| self.in_state(last))
    }
}
