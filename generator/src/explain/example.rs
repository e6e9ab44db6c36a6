//! Finds a stack on which the actions of a conflict are right for its token, in polynomial time.
//!
//! A reduction *needs* the token to follow some item. Going back over one symbol, that need is either
//! met within the earlier state or passed on to one of its kernel items. A breadth-first search over a
//! state and the needs of both actions meets them together exactly if canonical LR(1) has the conflict
//! too (the lookahead-sensitive paths of Isradisaikul and Myers 2015).

use super::{Cell, Side};
use crate::analysis::Sets;
use crate::automaton::flow::Flows;
use crate::automaton::{Automaton, Item, StateId};
use crate::define_id;
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::index::{Id, IdVec, Interner};
use std::collections::VecDeque;

define_id!(Visit);

/// For each action, the kernel item that the token must follow; `None` once that is seen to.
type Needs = [Option<Item>; 2];

pub struct Paths<'a> {
    pub flows: Flows<'a>,
    pub predecessors: IdVec<StateId, Vec<StateId>>,
    /// For each state: the length of a shortest stack that ends in it, and the state before.
    nearest: IdVec<StateId, (usize, StateId)>,
}

impl<'a> Paths<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, automaton: &'a Automaton) -> Self {
        // A stack with the `error` token is no example of input, so it counts as long.
        const ERROR_LENGTH: usize = 1_000;
        let mut nearest = IdVec::filled((usize::MAX, StateId::INITIAL), automaton.states.len());
        nearest[StateId::INITIAL].0 = 0;
        let mut queue = VecDeque::from([StateId::INITIAL]);
        while let Some(source) = queue.pop_front() {
            for (symbol, target) in automaton.states[source].transitions() {
                let distance =
                    nearest[source].0 + if symbol == Symbol::Token(TokenId::ERROR) { ERROR_LENGTH } else { 1 };
                if distance < nearest[target].0 {
                    nearest[target] = (distance, source);
                    queue.push_back(target);
                }
            }
        }
        Self { flows: Flows::new(grammar, sets, automaton), predecessors: automaton.predecessors(), nearest }
    }

    pub fn automaton(&self) -> &'a Automaton {
        self.flows.automaton
    }

    pub fn distance(&self, state: StateId) -> usize {
        self.nearest[state].0
    }

    fn symbols(&self, states: impl Iterator<Item = StateId>) -> Vec<Symbol> {
        states.filter_map(|state| self.automaton().accessing_symbol(self.flows.grammar, state)).collect()
    }

    pub fn shortest_to(&self, state: StateId) -> Vec<Symbol> {
        let earlier = |&state: &StateId| (state != StateId::INITIAL).then(|| self.nearest[state].1);
        let mut symbols = self.symbols(std::iter::successors(Some(state), earlier));
        symbols.reverse();
        symbols
    }

    /// The ways in which `state` can see to it that `token` follows `item`.
    fn ways(&self, state: StateId, item: Option<Item>, token: TokenId) -> Vec<Option<Item>> {
        match item.map(|item| self.flows.supply(state, item)).filter(|supply| !supply.spontaneous.contains(token)) {
            Some(supply) => {
                supply.inherited.iter().map(|&index| Some(self.automaton().states[state].kernel[index])).collect()
            }
            None => vec![None],
        }
    }

    /// A stack that ends in the cell's state, and on which each of `sides`, one or two, is right for its token.
    pub fn prefix(&self, (last, token): Cell, sides: &[Side]) -> Option<Vec<Symbol>> {
        let need = |index: usize| match sides.get(index) {
            Some(&Side::Reduce(rule)) => Some(self.automaton().items.last(self.flows.grammar, rule)),
            _ => None,
        };
        let mut visits: Interner<Visit, (StateId, Needs)> = Interner::default();
        let mut later: IdVec<Visit, Option<Visit>> = IdVec::default();
        let mut arrivals: Vec<(StateId, Needs, Option<Visit>)> = vec![(last, [need(0), need(1)], None)];
        for current in (0..).map(Visit::new) {
            let mut goals: Vec<Visit> = Vec::new();
            for (state, items, from) in arrivals.drain(..) {
                let seconds = self.ways(state, items[1], token);
                for needs in self
                    .ways(state, items[0], token)
                    .into_iter()
                    .flat_map(|first| seconds.iter().map(move |&second| [first, second]))
                {
                    if visits.intern((state, needs)) == later.next_id() {
                        goals.extend(Some(later.push(from)).filter(|_| needs == [None, None]));
                    }
                }
            }
            if let Some(goal) = goals.into_iter().min_by_key(|&goal| self.distance(visits.values[goal].0)) {
                let onward =
                    std::iter::successors(later[goal], |&visit| later[visit]).map(|visit| visits.values[visit].0);
                return Some([self.shortest_to(visits.values[goal].0), self.symbols(onward)].concat());
            }
            let &(state, needs) = visits.values.get(current.index())?;
            let earlier =
                |&predecessor: &StateId| (predecessor, needs.map(|need| need.map(Item::retreated)), Some(current));
            arrivals.extend(self.predecessors[state].iter().map(earlier));
        }
        None
    }
}
