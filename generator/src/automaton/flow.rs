//! How lookaheads flow through one state, whatever the lookaheads of its kernel are.
//!
//! The tokens that can follow a predicted nonterminal are some that the state itself supplies, and
//! those of certain kernel items (spontaneous and propagated lookaheads; Aho, Sethi and Ullman 1986,
//! §4.7). Canonical LR(1), IELR(1) and the examples of conflicts all rest on this.

use super::{Automaton, Item, StateId, position};
use crate::analysis::Sets;
use crate::analysis::digraph::{self, Relation};
use crate::bitset::IdSet;
use crate::define_id;
use crate::grammar::{Grammar, Symbol, TokenSet};
use crate::index::{Id, IdVec, offsets};
use std::cell::OnceCell;

define_id!(Index);

/// Where an item of a state gets its lookaheads.
#[derive(Clone, Debug)]
pub struct Supply {
    pub spontaneous: TokenSet,
    /// Indices into the kernel.
    pub inherited: Vec<usize>,
}

/// The supplies of each state, computed when they are first needed.
pub struct Flows<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub automaton: &'a Automaton,
    /// Those of the kernel items, then those of the gotos.
    supplies: IdVec<StateId, OnceCell<Vec<Supply>>>,
}

impl<'a> Flows<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, automaton: &'a Automaton) -> Self {
        Self { grammar, sets, automaton, supplies: IdVec::filled(OnceCell::new(), automaton.states.len()) }
    }

    pub fn supplies(&self, state: StateId) -> &[Supply] {
        self.supplies[state].get_or_init(|| self.compute(state))
    }

    /// The index in [`Self::supplies`] of that of `item`, which must be in `state`.
    pub fn index(&self, state: StateId, item: Item) -> usize {
        let state = &self.automaton.states[state];
        let lhs = self.grammar.rules[self.automaton.items.rule(item)].lhs;
        state
            .kernel
            .binary_search(&item)
            .unwrap_or_else(|_| state.kernel.len() + position(&state.gotos, lhs).unwrap_or(0))
    }

    pub fn supply(&self, state: StateId, item: Item) -> &Supply {
        &self.supplies(state)[self.index(state, item)]
    }

    fn compute(&self, id: StateId) -> Vec<Supply> {
        let (grammar, items, state) = (self.grammar, &self.automaton.items, &self.automaton.states[id]);
        let (kernel, count) = (state.kernel.len(), state.kernel.len() + state.gotos.len());
        let own = |index: usize| Supply { spontaneous: grammar.no_tokens(), inherited: vec![index] };
        if state.gotos.is_empty() {
            return (0..kernel).map(own).collect();
        }
        let mut spontaneous: IdVec<Index, TokenSet> = IdVec::filled(grammar.no_tokens(), count);
        let mut inherited: IdVec<Index, IdSet<Index>> =
            (0..count).map(|index| IdSet::of(kernel, (index < kernel).then(|| Index::new(index)))).collect();
        let mut ends: Relation<Index> = IdVec::filled(Vec::new(), count);
        let predicted =
            state.gotos.iter().flat_map(|goto| &grammar.nonterminals[goto.0].rules).map(|&rule| items.first(rule));
        for item in state.kernel.iter().copied().chain(predicted) {
            if let [Symbol::Nonterminal(next), rest @ ..] = items.rest(grammar, item) {
                let goto = Index::new(kernel + position(&state.gotos, *next).unwrap_or(0));
                self.sets.add_first(rest, &mut spontaneous[goto]);
                ends[goto].extend(self.sets.all_nullable(rest).then(|| Index::new(self.index(id, item))));
            }
        }
        digraph::close(&ends, &mut spontaneous);
        digraph::close(&ends, &mut inherited);
        let supply = |(spontaneous, inherited): (TokenSet, IdSet<Index>)| Supply {
            spontaneous,
            inherited: inherited.iter().map(Id::index).collect(),
        };
        spontaneous.into_iter().zip(inherited).map(supply).collect()
    }

    /// The lookaheads of every kernel item over all paths to its state, as LALR would have them.
    pub fn kernel_lookaheads(&self) -> IdVec<StateId, Vec<TokenSet>> {
        let states = &self.automaton.states;
        let first: IdVec<StateId, usize> = offsets(states.ids().map(|id| self.supplies(id).len())).collect();
        let mut sets: IdVec<Index, TokenSet> =
            states.ids().flat_map(|id| self.supplies(id)).map(|supply| supply.spontaneous.clone()).collect();
        let mut edges: Relation<Index> = IdVec::filled(Vec::new(), sets.len());
        for (id, state) in states.entries() {
            for (index, supply) in self.supplies(id).iter().enumerate().skip(state.kernel.len()) {
                edges[Index::new(first[id] + index)]
                    .extend(supply.inherited.iter().map(|item| Index::new(first[id] + item)));
            }
            for (_, target) in state.transitions() {
                for (index, item) in states[target].kernel.iter().enumerate() {
                    edges[Index::new(first[target] + index)]
                        .push(Index::new(first[id] + self.index(id, item.retreated())));
                }
            }
        }
        digraph::close(&edges, &mut sets);
        states
            .entries()
            .map(|(id, state)| sets.iter().skip(first[id]).take(state.kernel.len()).cloned().collect())
            .collect()
    }
}

impl Supply {
    /// Its tokens, given those of the kernel.
    pub fn tokens<'a>(&self, kernel: impl Fn(usize) -> &'a TokenSet) -> TokenSet {
        let mut tokens = self.spontaneous.clone();
        self.inherited.iter().for_each(|&index| _ = tokens.union_with(kernel(index)));
        tokens
    }
}
