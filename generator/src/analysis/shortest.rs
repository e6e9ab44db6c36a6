//! For each nonterminal, a derivation of a shortest sentence.
//!
//! Nonterminals are settled in order of their shortest length, each by a rule whose symbols are all
//! settled, so following the chosen rules always ends (Knuth 1977, "A generalization of Dijkstra's
//! algorithm").

use crate::grammar::{Grammar, NonterminalId, Role, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug)]
pub struct Shortest {
    /// It saturates: a sentence can be exponentially longer than its grammar.
    pub cost: IdVec<NonterminalId, u64>,
    pub rule: IdVec<NonterminalId, RuleId>,
    /// Each nonterminal after all that its chosen rule uses.
    pub order: Vec<NonterminalId>,
}

impl Shortest {
    /// What the `error` token costs, so that sentences avoid it where they can. Other tokens cost 1.
    pub const ERROR_COST: u64 = 1 << 32;

    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.nonterminals.len();
        let mut shortest = Self {
            cost: IdVec::filled(u64::MAX, count),
            rule: IdVec::filled(RuleId::new(0), count),
            order: Vec::new(),
        };
        let mut is_settled: IdVec<NonterminalId, bool> = IdVec::filled(false, count);
        let mut occurrences: IdVec<NonterminalId, Vec<RuleId>> = IdVec::filled(Vec::new(), count);
        let mut unsettled: IdVec<RuleId, usize> = IdVec::filled(0, grammar.rules.len());
        for (id, rule) in grammar.rules.entries() {
            for used in rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()) {
                occurrences[used].push(id);
                unsettled[id] += 1;
            }
        }
        let entry =
            |shortest: &Self, rule: RuleId| Reverse((shortest.cost_of(grammar, &grammar.rules[rule].rhs), rule));
        let mut ready: BinaryHeap<_> =
            grammar.rules.ids().filter(|&id| unsettled[id] == 0).map(|id| entry(&shortest, id)).collect();
        while let Some(Reverse((cost, rule))) = ready.pop() {
            let lhs = grammar.rules[rule].lhs;
            if !std::mem::replace(&mut is_settled[lhs], true) {
                (shortest.cost[lhs], shortest.rule[lhs]) = (cost, rule);
                shortest.order.push(lhs);
                for &user in &occurrences[lhs] {
                    unsettled[user] -= 1;
                    ready.extend((unsettled[user] == 0).then(|| entry(&shortest, user)));
                }
            }
        }
        shortest
    }

    pub fn cost_of(&self, grammar: &Grammar, symbols: &[Symbol]) -> u64 {
        let cost = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) if grammar.tokens[token].role == Role::Error => Self::ERROR_COST,
            Symbol::Token(_) => 1,
            Symbol::Nonterminal(nonterminal) => self.cost[nonterminal],
        };
        symbols.iter().map(cost).fold(0, u64::saturating_add)
    }

    /// The tokens of a shortest sentence of `symbols`, lazily, since there can be very many.
    pub fn sentence<'a>(&'a self, grammar: &'a Grammar, symbols: &[Symbol]) -> impl Iterator<Item = TokenId> + use<'a> {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Symbol::Token(token) => return Some(token),
                    Symbol::Nonterminal(empty) if self.cost[empty] == 0 => {}
                    Symbol::Nonterminal(nonterminal) => {
                        pending.extend(grammar.rules[self.rule[nonterminal]].rhs.iter().rev())
                    }
                }
            }
        })
    }
}
