//! Finds nonterminals that derive themselves. Such a grammar gives some input endlessly many trees.

use super::Sets;
use super::digraph::{self, Relation};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::index::IdVec;
use crate::limits;

const CYCLE: Code = Code("derivation-cycle");
const SHOWN_STEPS: usize = 8;

/// Reports one cycle of each knot of them, and returns whether there is any.
pub fn report_cycles(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) -> bool {
    let mut derives: Relation<NonterminalId> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    grammar.rules.iter().for_each(|rule| derives[rule.lhs].extend(sole_symbols(rule, sets)));
    let components = digraph::components(&derives);
    let knots = components.iter().filter(|members| members.len() > 1 || derives[members[0]].contains(&members[0]));
    let cycles = knots
        .take(limits::SHOWN_DIAGNOSTICS)
        .filter_map(|members| digraph::shortest_cycle(&derives, *members.iter().min()?));
    cycles.map(|cycle| diagnostics.push(describe(&cycle, grammar, sets))).count() > 0
}

/// The nonterminals of `rule` that can be all there is, the other symbols being empty.
fn sole_symbols(rule: &Rule, sets: &Sets) -> Vec<NonterminalId> {
    let mut solid = rule.rhs.iter().filter(|&&symbol| !sets.is_nullable(symbol));
    match (solid.next(), solid.next()) {
        (None, _) => rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).collect(),
        (Some(only), None) => only.nonterminal().into_iter().collect(),
        _ => Vec::new(),
    }
}

fn describe(cycle: &[NonterminalId], grammar: &Grammar, sets: &Sets) -> Diagnostic {
    let name = |id: NonterminalId| grammar.nonterminals[id].name.as_str();
    let mut error = Diagnostic::error(CYCLE, format!("`{}` derives itself", name(cycle[0])));
    for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)).take(SHOWN_STEPS) {
        let mut rules = grammar.nonterminals[from].rules.iter();
        if let Some(&rule) = rules.find(|&&rule| sole_symbols(&grammar.rules[rule], sets).contains(&to)) {
            let others = if grammar.rules[rule].rhs.len() > 1 { ", as the rest can be empty" } else { "" };
            error = error.label(
                grammar.production(rule).place(),
                format!("`{}` can be just `{}`{others}", name(from), name(to)),
            );
        }
    }
    error.note("some input would have endlessly many parse trees, and a parser could reduce for ever")
}
