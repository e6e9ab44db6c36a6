//! For each nonterminal, the cheapest way to reach it from a start symbol: Dijkstra's algorithm, with
//! the shortest sentences of the other symbols of a rule as the weight.

use super::Shortest;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::index::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug)]
pub struct Contexts {
    /// The rule that uses it, and where. `None` for the root, and for what it does not reach.
    pub parent: IdVec<NonterminalId, Option<(RuleId, usize)>>,
}

impl Contexts {
    pub fn new(grammar: &Grammar, shortest: &Shortest) -> Self {
        Self::from(grammar, shortest, NonterminalId::ACCEPT)
    }

    pub fn from(grammar: &Grammar, shortest: &Shortest, root: NonterminalId) -> Self {
        let mut parent: IdVec<NonterminalId, Option<(RuleId, usize)>> = IdVec::filled(None, grammar.nonterminals.len());
        let mut queue = BinaryHeap::from([Reverse((0_u64, root, None))]);
        while let Some(Reverse((cost, symbol, place))) = queue.pop() {
            if parent[symbol].is_some() || (symbol == root && place.is_some()) {
                continue;
            }
            parent[symbol] = place;
            for &rule in &grammar.nonterminals[symbol].rules {
                let rhs = &grammar.rules[rule].rhs;
                let whole = cost.saturating_add(shortest.cost_of(grammar, rhs));
                let uses = rhs.iter().enumerate().filter_map(|(index, used)| Some((index, used.nonterminal()?)));
                queue.extend(uses.map(|(index, used)| {
                    Reverse((whole.saturating_sub(shortest.cost[used]), used, Some((rule, index))))
                }));
            }
        }
        Self { parent }
    }

    /// The rules from the one that uses `symbol` up to that of `$accept`, each with the place that is used.
    pub fn path<'a>(
        &'a self,
        grammar: &'a Grammar,
        symbol: NonterminalId,
    ) -> impl Iterator<Item = (RuleId, usize)> + 'a {
        std::iter::successors(self.parent[symbol], |&(rule, _)| self.parent[grammar.rules[rule].lhs])
    }

    /// The symbols before and after `symbol`.
    pub fn around(&self, grammar: &Grammar, symbol: NonterminalId) -> (Vec<Symbol>, Vec<Symbol>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (rule, index) in self.path(grammar, symbol) {
            before.extend(grammar.rules[rule].rhs[..index].iter().rev());
            after.extend(&grammar.rules[rule].rhs[index + 1..]);
        }
        before.reverse();
        (before, after)
    }
}
