//! Stage 4: the LR automaton. Every construction yields the same [`Automaton`].

mod canonical;
mod conflicts;
pub mod flow;
mod ielr;
mod items;
mod lalr;
mod lr0;
mod precedence;
mod warnings;

pub use conflicts::{Conflict, ConflictCounts};
pub use items::{Item, Items};
pub use precedence::{Settlement, Verdict};
pub use warnings::{never_reduced, warn};

use crate::analysis::Sets;
use crate::define_id;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, RuleId, Start, Symbol, TokenId, TokenSet};
use crate::index::IdVec;
use crate::syntax::ast::Algorithm;

define_id!(pub StateId);

impl StateId {
    pub const INITIAL: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub items: Items,
    pub states: IdVec<StateId, State>,
}

/// Every list is in ascending order.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub kernel: Vec<Item>,
    pub shifts: Vec<(TokenId, StateId)>,
    pub gotos: Vec<(NonterminalId, StateId)>,
    /// Without the rules of `$accept`: shifting their `$end` accepts.
    pub reductions: Vec<Reduction>,
    /// The tokens that `%nonassoc` made errors, whatever `reductions` says of them.
    pub errors: Vec<TokenId>,
    /// The conflicts that precedence settled here, by rule.
    pub settlements: Vec<Settlement>,
}

#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    pub lookaheads: TokenSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
}

/// The automaton as precedence leaves it: other conflicts are still in, and there are no default reductions.
pub fn build(grammar: &Grammar, sets: &Sets, algorithm: Algorithm) -> Result<Automaton, Diagnostic> {
    let mut automaton = construct(grammar, sets, algorithm)?;
    precedence::resolve(&mut automaton, grammar);
    Ok(automaton)
}

/// The automaton before precedence.
pub fn construct(grammar: &Grammar, sets: &Sets, algorithm: Algorithm) -> Result<Automaton, Diagnostic> {
    let mut automaton = lr0::build(grammar)?;
    match algorithm {
        Algorithm::Lr0 => {
            let input = grammar.tokens.entries().filter(|(_, token)| token.is_input()).map(|(id, _)| id);
            let all =
                TokenSet::of(grammar.tokens.len(), input.chain(grammar.uses_error_token().then_some(TokenId::ERROR)));
            automaton.set_lookaheads(|_| &all);
        }
        Algorithm::Slr => automaton.set_lookaheads(|rule| &sets.follow[grammar.rules[rule].lhs]),
        Algorithm::Canonical => automaton = canonical::split(&automaton, grammar, sets)?,
        Algorithm::Ielr => {
            lalr::add_lookaheads(&mut automaton, grammar, sets)?;
            if let Some(split) = ielr::split(&automaton, grammar, sets)? {
                automaton = split;
                lalr::add_lookaheads(&mut automaton, grammar, sets)?;
            }
        }
        Algorithm::Lalr | Algorithm::Glr | Algorithm::Ll1 => lalr::add_lookaheads(&mut automaton, grammar, sets)?,
    }
    Ok(automaton)
}

/// The weakest method that needs no precedence for this grammar, if there is one and no limit is in the way.
pub fn weakest_class(grammar: &Grammar, sets: &Sets) -> Option<Algorithm> {
    let conflicts = |algorithm: Algorithm| Some(construct(grammar, sets, algorithm).ok()?.conflicts());
    let fits = |&algorithm: &Algorithm| conflicts(algorithm).is_some_and(|found| found.is_empty());
    match conflicts(Algorithm::Lalr)? {
        found if found.is_empty() => [Algorithm::Lr0, Algorithm::Slr].into_iter().find(fits).or(Some(Algorithm::Lalr)),
        // Merging states never makes a shift/reduce conflict.
        found if found.iter().any(|conflict| conflict.can_shift) => None,
        _ => Some(Algorithm::Ielr).filter(fits),
    }
}

impl Automaton {
    fn set_lookaheads<'a>(&mut self, lookaheads: impl Fn(RuleId) -> &'a TokenSet) {
        for reduction in self.states.iter_mut().flat_map(|state| &mut state.reductions) {
            reduction.lookaheads.clone_from(lookaheads(reduction.rule));
        }
    }

    /// The state in which parsing `start` begins.
    pub fn entry(&self, start: &Start) -> StateId {
        start.marker.and_then(|marker| self.states[StateId::INITIAL].shift(marker)).unwrap_or(StateId::INITIAL)
    }

    /// Whether `$end` has been shifted after a start symbol.
    pub fn accepts(&self, grammar: &Grammar, state: StateId) -> bool {
        let first = self.states[state].kernel[0];
        self.items.next(first).is_none() && grammar.is_accept(self.items.rule(first))
    }

    /// For each state, those that have an edge to it.
    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors: IdVec<StateId, Vec<StateId>> = IdVec::filled(Vec::new(), self.states.len());
        for (source, state) in self.states.entries() {
            state.transitions().for_each(|(_, target)| predecessors[target].push(source));
        }
        predecessors
    }

    /// The symbol on every edge into `state`. The initial state has none.
    pub fn accessing_symbol(&self, grammar: &Grammar, state: StateId) -> Option<Symbol> {
        let item = self.states[state].kernel[0];
        grammar.rules[self.items.rule(item)].rhs[..self.items.dot(item)].last().copied()
    }

    /// The kernel of `state`, then the items that it predicts.
    pub fn closure(&self, grammar: &Grammar, state: StateId) -> Vec<Item> {
        lr0::Closure::new(grammar).of(&self.states[state].kernel, grammar, &self.items).to_vec()
    }
}

/// A binary search that stays quick without optimisation.
#[inline(always)]
fn position<K: crate::index::Id>(edges: &[(K, StateId)], key: K) -> Option<usize> {
    let (mut low, mut high, key) = (0, edges.len(), key.index());
    while low < high {
        let middle = (low + high) / 2;
        let found = edges[middle].0.index();
        if found == key {
            return Some(middle);
        }
        if found < key { low = middle + 1 } else { high = middle }
    }
    None
}

impl State {
    /// The same items without lookaheads, and with `targets` for those of [`Self::transitions`].
    fn with_targets(&self, targets: &[StateId]) -> Self {
        let mut state = self.clone();
        let edges =
            state.shifts.iter_mut().map(|edge| &mut edge.1).chain(state.gotos.iter_mut().map(|edge| &mut edge.1));
        edges.zip(targets).for_each(|(edge, &target)| *edge = target);
        state.reductions.iter_mut().for_each(|reduction| reduction.lookaheads.clear());
        state
    }

    pub fn shift(&self, token: TokenId) -> Option<StateId> {
        Some(self.shifts[position(&self.shifts, token)?].1)
    }

    pub fn goto(&self, nonterminal: NonterminalId) -> Option<StateId> {
        Some(self.gotos[position(&self.gotos, nonterminal)?].1)
    }

    pub fn transition(&self, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Token(token) => self.shift(token),
            Symbol::Nonterminal(nonterminal) => self.goto(nonterminal),
        }
    }

    pub fn transitions(&self) -> impl Iterator<Item = (Symbol, StateId)> + '_ {
        let shifts = self.shifts.iter().map(|&(token, target)| (Symbol::Token(token), target));
        shifts.chain(self.gotos.iter().map(|&(nonterminal, target)| (Symbol::Nonterminal(nonterminal), target)))
    }

    /// All that can be done on `token`, yacc's choice first: the shift, then the earliest rule.
    pub fn actions(&self, token: TokenId) -> impl Iterator<Item = Action> + '_ {
        let reductions = if self.errors.contains(&token) { &[] } else { self.reductions.as_slice() };
        let reductions = reductions.iter().filter(move |reduction| reduction.lookaheads.contains(token));
        self.shift(token)
            .map(Action::Shift)
            .into_iter()
            .chain(reductions.map(|reduction| Action::Reduce(reduction.rule)))
    }
}
