//! Warns of precedence that decides nothing, and of rules that conflicts have left without effect.

use super::{Action, Automaton};
use crate::bitset::IdSet;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::syntax::ast::Algorithm;
use std::collections::HashSet;

const USELESS_PRECEDENCE: Code = Code("useless-precedence");
const NEVER_REDUCED: Code = Code("rule-never-reduced");

/// A top-down parser has no automaton, and no use for any precedence.
pub fn warn(grammar: &Grammar, automaton: Option<&Automaton>, diagnostics: &mut Diagnostics) {
    let settlements =
        automaton.iter().flat_map(|automaton| automaton.states.iter()).flat_map(|state| &state.settlements);
    let deciding = settlements
        .flat_map(|settlement| grammar.rules[settlement.rule].precedence_token.into_iter().chain([settlement.token]));
    let deciding = TokenSet::of(grammar.tokens.len(), deciding);
    for (_, token) in
        grammar.tokens.entries().filter(|&(id, _)| !deciding.contains(id) && !grammar.settings.has_conditions)
    {
        if let Some(precedence) = token.precedence {
            let message = format!("the precedence of `{}` never decides anything", token.name);
            diagnostics.push(Diagnostic::warning(USELESS_PRECEDENCE, message).at(precedence.span));
        }
    }
    for rule in automaton.map(|automaton| never_reduced(grammar, automaton)).unwrap_or_default() {
        let warning = Diagnostic::warning(NEVER_REDUCED, format!("`{}` is never reduced", grammar.rule_text(rule)));
        diagnostics
            .push(warning.label(grammar.production(rule).place(), "every conflict that it is in goes the other way"));
    }
}

pub fn never_reduced(grammar: &Grammar, automaton: &Automaton) -> Vec<RuleId> {
    let mut reduced: IdSet<RuleId> = IdSet::new(grammar.rules.len());
    for state in automaton.states.iter() {
        for reduction in &state.reductions {
            let followed = if grammar.settings.algorithm == Algorithm::Glr { usize::MAX } else { 1 };
            let wins =
                |token| state.actions(token).take(followed).any(|action| action == Action::Reduce(reduction.rule));
            if !reduced.contains(reduction.rule) && reduction.lookaheads.iter().any(wins) {
                reduced.insert(reduction.rule);
            }
        }
    }
    // An alternative is of use if any rule that was made of it is.
    let used: HashSet<_> = reduced.iter().map(|rule| grammar.production(rule).place()).collect();
    grammar
        .rules
        .ids()
        .filter(|&rule| !grammar.is_accept(rule) && !used.contains(&grammar.production(rule).place()))
        .collect()
}
