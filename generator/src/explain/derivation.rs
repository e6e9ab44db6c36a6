//! Builds the derivation trees of examples, by replaying a parser's moves and finishing what is open.
//!
//! Any run of the LR(0) automaton, with nonterminals allowed as input, is a derivation. So this needs
//! no lookaheads, and finishing is a shortest-path search over the depth and the top of the stack.

use super::Side;
use crate::analysis::{Sets, Shortest};
use crate::automaton::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashSet, VecDeque};

/// The derivation of an empty symbol can be exponentially large. Past this, the symbol stays a leaf.
const MOST_MOVES: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    pub rule: RuleId,
    pub children: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Leaf(Symbol),
    /// Where the parser stands.
    Dot,
    Derived(Derivation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Shift(Symbol),
    Reduce(RuleId),
}

impl Derivation {
    /// From left to right; `None` is the dot.
    pub fn leaves(&self) -> Vec<Option<Symbol>> {
        self.children.iter().flat_map(Node::leaves).collect()
    }

    /// The node that has the dot among its children, and the dot's index.
    pub fn at_dot(&self) -> Option<(&Self, usize)> {
        self.children.iter().enumerate().find_map(|(index, child)| match child {
            Node::Dot => Some((self, index)),
            Node::Derived(inner) => inner.at_dot(),
            Node::Leaf(_) => None,
        })
    }
}

impl Node {
    pub fn leaves(&self) -> Vec<Option<Symbol>> {
        match self {
            Self::Leaf(symbol) => vec![Some(*symbol)],
            Self::Dot => vec![None],
            Self::Derived(inner) => inner.leaves(),
        }
    }
}

pub struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    /// The LR(0) automaton.
    pub cores: &'a Automaton,
    pub shortest: &'a Shortest,
}

/// A stack that is the first so many states of another, and one more.
type Top = (usize, StateId);

impl Builder<'_> {
    /// A derivation in which the parser takes `side` on `prefix`, and `token` comes next if it can.
    pub fn example(&self, prefix: &[Symbol], side: Side, token: TokenId) -> Derivation {
        let mut moves = Vec::new();
        if let Side::Reduce(rule) = side {
            moves.push(Move::Reduce(rule));
            let Some(onward) = self.up_to(&self.run(prefix, &moves), token) else {
                return self.complete(prefix, moves);
            };
            moves.extend(onward);
        }
        moves.push(Move::Shift(Symbol::Token(token)));
        self.complete(prefix, moves)
    }

    /// The derivation that has the dot after `prefix`, goes on with `moves`, and ends as soon as it can.
    pub fn complete(&self, prefix: &[Symbol], mut moves: Vec<Move>) -> Derivation {
        moves.extend(self.finish(&self.run(prefix, &moves)));
        // Each entry is one symbol's node, with the dot before it if it was shifted at the conflict.
        let mut stack: Vec<Vec<Node>> = prefix.iter().map(|&symbol| vec![Node::Leaf(symbol)]).collect();
        for (index, step) in moves.into_iter().enumerate() {
            let dot = (index == 0).then_some(Node::Dot).into_iter();
            let entry = match step {
                Move::Shift(symbol) => dot.chain([Node::Leaf(symbol)]).collect(),
                Move::Reduce(rule) => {
                    let children = stack
                        .drain(stack.len().saturating_sub(self.grammar.rules[rule].rhs.len())..)
                        .flatten()
                        .chain(dot);
                    vec![Node::Derived(Derivation { rule, children: children.collect() })]
                }
            };
            stack.push(entry);
        }
        match stack.into_iter().flatten().next_back() {
            Some(Node::Derived(root)) => root,
            _ => unreachable!("the last move reduces a rule of `$accept`"),
        }
    }

    fn run(&self, prefix: &[Symbol], moves: &[Move]) -> Vec<StateId> {
        let mut stack = vec![StateId::INITIAL];
        for step in prefix.iter().copied().map(Move::Shift).chain(moves.iter().copied()) {
            let symbol = match step {
                Move::Shift(symbol) => symbol,
                Move::Reduce(rule) => {
                    stack.truncate(stack.len() - self.grammar.rules[rule].rhs.len());
                    Symbol::Nonterminal(self.grammar.rules[rule].lhs)
                }
            };
            stack.extend(self.cores.states[stack[stack.len() - 1]].transition(symbol));
        }
        stack
    }

    /// Each way to finish a kernel item at `top`: its rule, its remaining symbols, and the top after it.
    fn finishes<'b>(
        &'b self,
        stack: &'b [StateId],
        (below, state): Top,
    ) -> impl Iterator<Item = (RuleId, &'b [Symbol], Option<Top>)> {
        let items = &self.cores.items;
        self.cores.states[state].kernel.iter().map(move |&item| {
            let (rule, base) = (items.rule(item), below - items.dot(item));
            let next = stack.get(base).and_then(|&origin| self.cores.states[origin].goto(self.grammar.rules[rule].lhs));
            (rule, items.rest(self.grammar, item), next.map(|next| (base + 1, next)))
        })
    }

    fn finish(&self, stack: &[StateId]) -> Vec<Move> {
        let mut steps: Vec<(usize, RuleId, &[Symbol])> =
            vec![(0, self.cores.items.rule(self.cores.states[stack[0]].kernel[0]), &[])];
        let mut queue = BinaryHeap::from([Reverse((0_u64, 0_usize, Some((stack.len() - 1, stack[stack.len() - 1]))))]);
        let mut seen: HashSet<Top> = HashSet::new();
        while let Some(Reverse((cost, step, top))) = queue.pop() {
            let Some(top) = top else {
                let path = std::iter::successors(Some(step), |&step| Some(steps[step].0)).take_while(|&step| step != 0);
                let moves =
                    |step: usize| steps[step].2.iter().copied().map(Move::Shift).chain([Move::Reduce(steps[step].1)]);
                return Vec::from_iter(path).into_iter().rev().flat_map(moves).collect();
            };
            for (rule, rest, next) in self.finishes(stack, top).filter(|_| !seen.contains(&top)) {
                let added = self.shortest.cost_of(self.grammar, rest).saturating_add(rest.len() as u64);
                queue.push(Reverse((cost.saturating_add(added), steps.len(), next)));
                steps.push((step, rule, rest));
            }
            seen.insert(top);
        }
        Vec::new()
    }

    /// Moves that read nothing and lead to a state that shifts `token`.
    fn up_to(&self, stack: &[StateId], token: TokenId) -> Option<Vec<Move>> {
        let mut queue: VecDeque<(Top, Vec<Move>)> =
            VecDeque::from([((stack.len() - 1, stack[stack.len() - 1]), Vec::new())]);
        let (mut seen, mut read): (BTreeSet<Top>, BTreeSet<StateId>) = Default::default();
        while let Some((top, moves)) = queue.pop_front() {
            let mut past_empty: VecDeque<(StateId, Vec<Symbol>)> = VecDeque::from([(top.1, Vec::new())]);
            while let Some((state, symbols)) = past_empty.pop_front() {
                if self.cores.states[state].shift(token).is_some() {
                    return Some(self.with_empty(moves, &symbols));
                }
                let empty = self.cores.states[state]
                    .transitions()
                    .filter(|&(symbol, target)| self.sets.is_nullable(symbol) && read.insert(target));
                past_empty.extend(empty.map(|(symbol, target)| (target, [&symbols[..], &[symbol]].concat())));
            }
            for (rule, rest, next) in self.finishes(stack, top) {
                if let Some(next) = next.filter(|&next| self.sets.all_nullable(rest) && seen.insert(next)) {
                    queue.push_back((next, [self.with_empty(moves.clone(), rest), vec![Move::Reduce(rule)]].concat()));
                }
            }
        }
        None
    }

    fn with_empty(&self, mut moves: Vec<Move>, symbols: &[Symbol]) -> Vec<Move> {
        let mut pending: Vec<Move> = symbols.iter().rev().copied().map(Move::Shift).collect();
        while let Some(step) = pending.pop() {
            match step {
                Move::Shift(Symbol::Nonterminal(empty)) if moves.len() < MOST_MOVES => {
                    let rule = self.shortest.rule[empty];
                    pending.push(Move::Reduce(rule));
                    pending.extend(self.grammar.rules[rule].rhs.iter().rev().copied().map(Move::Shift));
                }
                _ => moves.push(step),
            }
        }
        moves
    }
}
