//! Computes LALR(1) lookaheads on the LR(0) automaton.
//!
//! The tokens that can follow a goto are those *read* right after it, past empty nonterminals, and
//! those of every goto that it is *included* in as a rule's last solid symbol. A reduction's lookaheads
//! are those of the gotos it *looks back* to (DeRemer and Pennello 1982, "Efficient computation of
//! LALR(1) look-ahead sets").

use super::{Automaton, StateId, position};
use crate::analysis::Sets;
use crate::analysis::digraph::{self, Relation};
use crate::define_id;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenSet};
use crate::index::{Id, IdVec};
use crate::limits;

define_id!(GotoId);

/// Numbers the gotos of all states consecutively.
struct Gotos {
    first: IdVec<StateId, usize>,
    edges: IdVec<GotoId, (StateId, NonterminalId, StateId)>,
}

impl Gotos {
    fn new(automaton: &Automaton) -> Self {
        let mut gotos = Self { first: IdVec::default(), edges: IdVec::default() };
        for (source, state) in automaton.states.entries() {
            gotos.first.push(gotos.edges.len());
            for &(symbol, target) in &state.gotos {
                gotos.edges.push((source, symbol, target));
            }
        }
        gotos
    }

    fn find(&self, automaton: &Automaton, source: StateId, symbol: NonterminalId) -> Option<GotoId> {
        Some(GotoId::new(self.first[source] + position(&automaton.states[source].gotos, symbol)?))
    }
}

pub fn add_lookaheads(automaton: &mut Automaton, grammar: &Grammar, sets: &Sets) -> Result<(), Diagnostic> {
    let gotos = Gotos::new(automaton);
    limits::check_sets(gotos.edges.len() + automaton.states.len(), grammar.tokens.len())?;
    let read = read_sets(automaton, grammar, sets);
    let mut follow: IdVec<GotoId, TokenSet> = gotos.edges.iter().map(|&(_, _, target)| read[target].clone()).collect();

    let mut includes: Relation<GotoId> = IdVec::filled(Vec::new(), gotos.edges.len());
    let mut lookbacks: Vec<(GotoId, StateId, RuleId)> = Vec::new();
    let last_solid: IdVec<RuleId, usize> = grammar
        .rules
        .iter()
        .map(|rule| rule.rhs.iter().rposition(|&symbol| !sets.is_nullable(symbol)).unwrap_or(0))
        .collect();
    for (goto, &(source, lhs, _)) in gotos.edges.entries() {
        for &rule in &grammar.nonterminals[lhs].rules {
            let (rhs, mut state, mut at): (&[Symbol], StateId, usize) = (&grammar.rules[rule].rhs, source, 0);
            while at < rhs.len() {
                if let Symbol::Nonterminal(symbol) = rhs[at]
                    && at >= last_solid[rule]
                    && let Some(inner) = gotos.find(automaton, state, symbol)
                {
                    includes[inner].push(goto);
                }
                state = automaton.states[state].transition(rhs[at]).expect("a predicted rule can be walked");
                at += 1;
            }
            lookbacks.push((goto, state, rule));
        }
    }
    digraph::close(&includes, &mut follow);

    for (goto, state, rule) in lookbacks {
        let reductions = &mut automaton.states[state].reductions;
        let index =
            if reductions.len() == 1 { 0 } else { reductions.partition_point(|reduction| reduction.rule < rule) };
        reductions[index].lookaheads.union_with(&follow[goto]);
    }
    Ok(())
}

/// What a goto reads depends only on its target, so this is solved for states, which are fewer.
fn read_sets(automaton: &Automaton, grammar: &Grammar, sets: &Sets) -> IdVec<StateId, TokenSet> {
    let shifted = automaton
        .states
        .iter()
        .map(|state| TokenSet::of(grammar.tokens.len(), state.shifts.iter().map(|&(token, _)| token)));
    let mut read: IdVec<StateId, TokenSet> = shifted.collect();
    let past_empty = |state: &super::State| {
        state.gotos.iter().filter(|&&(symbol, _)| sets.nullable.contains(symbol)).map(|&(_, target)| target).collect()
    };
    digraph::close(&automaton.states.iter().map(past_empty).collect(), &mut read);
    read
}
