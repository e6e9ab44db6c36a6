//! Finds the nonterminals that can begin with themselves: directly, through others, or behind
//! symbols that can be empty. They are the cycles of the relation "can begin with".

use super::is_round;
use crate::analysis::Sets;
use crate::analysis::digraph::{self, Relation};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::index::IdVec;

/// Nonterminals that can all begin with each other.
#[derive(Clone, Debug)]
pub struct LeftRecursion {
    pub members: Vec<NonterminalId>,
    /// A shortest cycle through the first member: each rule, with the index of the next rule's left side in it.
    pub cycle: Vec<(RuleId, usize)>,
}

pub fn left_recursions(grammar: &Grammar, sets: &Sets) -> Vec<LeftRecursion> {
    let corners = |rule: RuleId| {
        let leading =
            sets.leading(&grammar.rules[rule].rhs).iter().enumerate().skip(usize::from(is_round(grammar, rule)));
        leading.filter_map(|(index, &symbol): (usize, &Symbol)| Some((index, symbol.nonterminal()?)))
    };
    let mut begins_with: Relation<NonterminalId> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    grammar.rules.entries().for_each(|(id, rule)| begins_with[rule.lhs].extend(corners(id).map(|(_, corner)| corner)));

    let step = |(&from, &to): (&NonterminalId, &NonterminalId)| {
        let mut rules = grammar.nonterminals[from].rules.iter();
        rules.find_map(|&rule| corners(rule).find(|&(_, corner)| corner == to).map(|(index, _)| (rule, index)))
    };
    let recursion = |mut members: Vec<NonterminalId>| {
        members.sort_unstable();
        let is_knot = members.len() > 1 || begins_with[members[0]].contains(&members[0]);
        let nodes = is_knot.then(|| digraph::shortest_cycle(&begins_with, members[0]))??;
        Some(LeftRecursion {
            members,
            cycle: nodes.iter().zip(nodes.iter().cycle().skip(1)).filter_map(step).collect(),
        })
    };
    let mut found: Vec<LeftRecursion> = digraph::components(&begins_with).into_iter().filter_map(recursion).collect();
    found.sort_by_key(|recursion| recursion.members[0]);
    found
}
