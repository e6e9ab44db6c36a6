//! Builds the LR(0) item sets, on which every other construction rests.
//!
//! A state is identified by its sorted kernel, and states are numbered in the order found, breadth
//! first (Knuth 1965; Aho, Sethi and Ullman 1986, §4.7). Reductions get no lookaheads here.

use super::{Automaton, Item, Items, Reduction, State, StateId};
use crate::bitset::IdSet;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::limits;
use std::collections::HashMap;

/// Room for computing closures, kept from one state to the next.
pub struct Closure {
    items: Vec<Item>,
    /// The round in which each nonterminal was last predicted.
    predicted: IdVec<NonterminalId, usize>,
    round: usize,
}

impl Closure {
    pub fn new(grammar: &Grammar) -> Self {
        Self { items: Vec::new(), predicted: IdVec::filled(0, grammar.nonterminals.len()), round: 0 }
    }

    pub fn of(&mut self, kernel: &[Item], grammar: &Grammar, items: &Items) -> &[Item] {
        self.round += 1;
        kernel.clone_into(&mut self.items);
        let mut at = 0;
        while at < self.items.len() {
            if let Some(Symbol::Nonterminal(next)) = items.next(self.items[at])
                && std::mem::replace(&mut self.predicted[next], self.round) != self.round
            {
                self.items.extend(grammar.nonterminals[next].rules.iter().map(|&rule| items.first(rule)));
            }
            at += 1;
        }
        &self.items
    }
}

/// The kernels that one state leads to, by symbol.
struct Successors<K> {
    symbols: IdSet<K>,
    count: usize,
    kernels: IdVec<K, Vec<Item>>,
}

impl<K: Id> Successors<K> {
    fn new(count: usize) -> Self {
        Self { symbols: IdSet::new(count), count: 0, kernels: IdVec::filled(Vec::new(), count) }
    }

    fn add(&mut self, symbol: K, item: Item) {
        self.count += usize::from(self.symbols.insert(symbol));
        self.kernels[symbol].push(item.advanced());
    }

    fn take_edges(&mut self, known: &mut KnownStates) -> Vec<(K, StateId)> {
        let mut edges = Vec::with_capacity(self.count);
        for symbol in self.symbols.iter().take(self.count) {
            edges.push((symbol, known.intern(&mut self.kernels[symbol])));
            self.kernels[symbol].clear();
        }
        if std::mem::take(&mut self.count) > 0 {
            self.symbols.clear();
        }
        edges
    }
}

struct KnownStates {
    states: IdVec<StateId, State>,
    /// The latest state found for each last kernel item. It spares hashing nearly every time.
    recent: IdVec<Item, Option<StateId>>,
    by_kernel: HashMap<Vec<Item>, StateId>,
}

impl KnownStates {
    fn intern(&mut self, kernel: &mut [Item]) -> StateId {
        if kernel.len() > 1 {
            kernel.sort_unstable();
        }
        let last = kernel[kernel.len() - 1];
        if let Some(state) = self.recent[last] {
            let known = &self.states[state].kernel;
            if known.len() == kernel.len() && (kernel.len() == 1 || known == kernel) {
                return state;
            }
        }
        let state = self.by_kernel.get(&*kernel).copied().unwrap_or_else(|| {
            self.by_kernel.insert(kernel.to_vec(), self.states.next_id());
            self.states.push(State { kernel: kernel.to_vec(), ..State::default() })
        });
        self.recent[last] = Some(state);
        state
    }
}

pub fn build(grammar: &Grammar) -> Result<Automaton, Diagnostic> {
    let items = Items::new(grammar);
    let mut known =
        KnownStates { states: IdVec::default(), recent: IdVec::filled(None, items.count()), by_kernel: HashMap::new() };
    let accepting = grammar.nonterminals[NonterminalId::ACCEPT].rules.iter();
    known.intern(&mut accepting.map(|&rule| items.first(rule)).collect::<Vec<Item>>());

    let mut closure = Closure::new(grammar);
    let mut shifts: Successors<TokenId> = Successors::new(grammar.tokens.len());
    let mut gotos: Successors<NonterminalId> = Successors::new(grammar.nonterminals.len());
    let (mut current, mut item_count, mut reduction_count) = (StateId::INITIAL, 0, 0);
    while current < known.states.next_id() {
        let mut reductions: Vec<Reduction> = Vec::new();
        let members = closure.of(&known.states[current].kernel, grammar, &items);
        for &item in members {
            match items.next(item) {
                Some(Symbol::Token(token)) => shifts.add(token, item),
                Some(Symbol::Nonterminal(nonterminal)) => gotos.add(nonterminal, item),
                None if grammar.is_accept(items.rule(item)) => {}
                None => reductions.push(Reduction { rule: items.rule(item), lookaheads: grammar.no_tokens() }),
            }
        }
        reductions.sort_by_key(|reduction| reduction.rule);
        (item_count, reduction_count) = (item_count + members.len(), reduction_count + reductions.len());
        let edges = (shifts.take_edges(&mut known), gotos.take_edges(&mut known));
        let state = &mut known.states[current];
        ((state.shifts, state.gotos), state.reductions) = (edges, reductions);

        limits::check_sets(reduction_count, grammar.tokens.len())?;
        if known.states.len() > limits::STATES || item_count > limits::ITEMS {
            let message =
                format!("the automaton passes the limit of {} states or {} items", limits::STATES, limits::ITEMS);
            return Err(Diagnostic::error(limits::EXCEEDED, message));
        }
        current = StateId::new(current.index() + 1);
    }
    Ok(Automaton { items, states: known.states })
}
