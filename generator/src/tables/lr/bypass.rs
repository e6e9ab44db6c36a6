//! Skips the reductions of unit rules that do nothing, such as `sum: product`.
//!
//! A goto to a state that only makes such a reduction leads straight to where the reduction would. If
//! the state can also do other things, it is merged with that later state into a new node, whose moves
//! are its own first and the later one's otherwise (after Anderson, Eve and Horning 1973). Long chains
//! multiply nodes, so merging stops at a budget.

use crate::automaton::{Automaton, StateId};
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::tables::decisions::{Decision, Decisions, Move};
use crate::tables::packed::DENSE_CELLS;
use std::borrow::Cow;
use std::collections::HashMap;

define_id!(
    /// The first nodes are the states, under their own numbers.
    pub NodeId
);

impl From<StateId> for NodeId {
    fn from(state: StateId) -> Self {
        Self::new(state.index())
    }
}

pub struct Node<'a> {
    pub decision: Cow<'a, Decision>,
    /// The states that it stands for, in the order in which the reductions would pass them.
    pub chain: Vec<StateId>,
}

pub struct Graph<'a> {
    pub nodes: IdVec<NodeId, Node<'a>>,
    /// The gotos of a node are those of its whole chain.
    pub gotos: IdVec<StateId, Vec<(NonterminalId, NodeId)>>,
}

struct Bypass<'a> {
    automaton: &'a Automaton,
    nodes: IdVec<NodeId, Node<'a>>,
    merged: HashMap<(StateId, NodeId), NodeId>,
    most_nodes: usize,
}

const LONGEST_CHAIN: usize = 64;

pub fn build<'a>(
    grammar: &Grammar,
    automaton: &'a Automaton,
    decisions: &'a Decisions,
    can_skip: impl Fn(RuleId) -> bool,
) -> Graph<'a> {
    let nodes = decisions
        .entries()
        .map(|(state, decision)| Node { decision: Cow::Borrowed(decision), chain: vec![state] })
        .collect();
    let rows = decisions.iter().filter(|decision| decision.immediate().is_none()).count();
    let room = (DENSE_CELLS / grammar.tokens.len().max(grammar.nonterminals.len())).saturating_sub(rows);
    let mut bypass =
        Bypass { automaton, nodes, merged: HashMap::new(), most_nodes: decisions.len() + room.min(4 * rows) };
    // For each state that skips by default: the symbol that it reduces to.
    let skips_to: IdVec<StateId, Option<NonterminalId>> = (decisions.iter())
        .map(|decision| match decision.default {
            Move::Reduce(rule) if matches!(grammar.rules[rule].rhs[..], [Symbol::Nonterminal(_)]) && can_skip(rule) => {
                Some(grammar.rules[rule].lhs)
            }
            _ => None,
        })
        .collect();

    let mut resolved: IdVec<NonterminalId, Option<NodeId>> = IdVec::filled(None, grammar.nonterminals.len());
    let gotos = automaton.states.iter().map(|source| {
        for &goto in &source.gotos {
            let next = |&(_, target): &(NonterminalId, StateId)| {
                skips_to[target].and_then(|symbol| Some((symbol, source.goto(symbol)?)))
            };
            let chain: Vec<_> =
                std::iter::successors(Some(goto), next).take_while(|link| resolved[link.0].is_none()).collect();
            for &(symbol, target) in chain.iter().rev() {
                let later = skips_to[target].and_then(|symbol| resolved[symbol]);
                resolved[symbol] = Some(later.and_then(|later| bypass.join(target, later)).unwrap_or(target.into()));
            }
        }
        source.gotos.iter().filter_map(|&(symbol, _)| Some((symbol, resolved[symbol].take()?))).collect()
    });
    Graph { gotos: gotos.collect(), nodes: bypass.nodes }
}

impl Bypass<'_> {
    /// The node for `state`, whose default reduction leads to `later`.
    fn join(&mut self, state: StateId, later: NodeId) -> Option<NodeId> {
        let (own, other) = (&self.nodes[state.into()].decision, &self.nodes[later]);
        if own.cases.is_empty() {
            return Some(later);
        }
        if let Some(&known) = self.merged.get(&(state, later)) {
            return Some(known);
        }
        // Errors and recovery must happen in the state that the grammar's author would expect.
        let is_delicate = |decision: &Decision| {
            decision.cases.iter().any(|&(token, action)| token == TokenId::ERROR || action == Move::Reject)
        };
        let states = &self.automaton.states;
        let shares_goto =
            other.chain.iter().any(|&link| states[state].gotos.iter().any(|goto| states[link].goto(goto.0).is_some()));
        let is_full = self.nodes.len() >= self.most_nodes || other.chain.len() >= LONGEST_CHAIN;
        if is_full
            || shares_goto
            || is_delicate(own)
            || other.decision.cases.iter().any(|case| case.0 == TokenId::ERROR)
        {
            return None;
        }
        let mut cases = [own.cases.as_slice(), &other.decision.cases].concat();
        cases.sort_by_key(|&(token, _)| token);
        cases.dedup_by_key(|&mut (token, _)| token);
        let (decision, chain) =
            (Decision { cases, default: other.decision.default }, [&[state], &other.chain[..]].concat());
        let node = self.nodes.push(Node { decision: Cow::Owned(decision), chain });
        self.merged.insert((state, later), node);
        Some(node)
    }
}
