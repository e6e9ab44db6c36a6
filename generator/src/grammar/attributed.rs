//! Marks the part of a grammar whose blocks are equations: the symbols that have attributes, and all
//! that contain one. The rest keeps its values and actions, and is to equations what a token is.

use super::symbols::{Family, UNDEFINED};
use super::{Grammar, Method, NonterminalId, Origin, Symbol};
use crate::bitset::IdSet;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, closest};
use crate::index::IdVec;
use std::collections::{BTreeMap, HashSet};

const MIXED: Code = Code("attributes-and-actions");

/// Nothing may be inlined yet. Attributed rules are taken out of `inlined`, as a tree needs their nodes.
pub(super) fn mark(
    grammar: &mut Grammar,
    inlined: &mut IdSet<NonterminalId>,
    families: &BTreeMap<&str, Family<'_>>,
    diagnostics: &mut Diagnostics,
) -> Option<()> {
    let errors = diagnostics.error_count();
    let named = grammar.settings.attributes.iter().flat_map(|attribute| &attribute.symbols);
    for name in named.clone().filter(|name| !families.contains_key(name.value.as_str())) {
        let error =
            Diagnostic::error(UNDEFINED, format!("`{}` is not a rule, so it cannot have attributes", name.value));
        diagnostics.push(error.at(name.span).suggest(closest(&name.value, families.keys().copied())));
    }
    let named: HashSet<&str> = named.map(|name| name.value.as_str()).collect();
    let declared = grammar
        .nonterminals
        .entries()
        .filter(|(_, symbol)| symbol.definition().is_some_and(|name| named.contains(name)));
    let mut pending: Vec<NonterminalId> = declared.map(|(id, _)| id).collect();
    let mut users: IdVec<NonterminalId, Vec<NonterminalId>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    for rule in grammar.rules.iter().filter(|rule| !pending.is_empty() && rule.lhs != NonterminalId::ACCEPT) {
        rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).for_each(|used| users[used].push(rule.lhs));
    }
    while let Some(id) = pending.pop() {
        let nonterminal = &mut grammar.nonterminals[id];
        if std::mem::replace(&mut nonterminal.is_attributed, true) {
            continue;
        }
        if nonterminal.value_type.take().is_some() && nonterminal.definition().is_some() {
            let message = format!(
                "`{}` has attributes, or contains a symbol that has, so it cannot have a type",
                nonterminal.name
            );
            let help = format!(
                "declare its value as an attribute: `%syn <Type> value for {}`",
                nonterminal.definition().unwrap_or_default()
            );
            diagnostics.push(Diagnostic::error(MIXED, message).at(nonterminal.span).help(help));
        }
        inlined.remove(id);
        pending.extend(&users[id]);
    }

    let Grammar { rules, productions, nonterminals, .. } = grammar;
    for rule in rules.iter().filter(|rule| nonterminals[rule.lhs].is_attributed) {
        let production = &mut productions[rule.value.production];
        let is_built_in = matches!(production.lhs_origin, Origin::Library(_));
        (production.method, production.value_type) =
            (Method::Equations(production.block().filter(|_| !is_built_in)), None);
        for (operand, symbol) in production.operands.iter_mut().zip(&rule.rhs) {
            if matches!(*symbol, Symbol::Nonterminal(used) if nonterminals[used].is_attributed) {
                operand.value_type = None;
            } else if operand.origin == Some(Origin::MidRuleAction) {
                let error =
                    Diagnostic::error(MIXED, "a rule with attributes cannot have a mid-rule action").at(operand.span);
                diagnostics.push(error.help("put all equations in one block at the end; their order does not matter"));
            }
        }
    }
    (diagnostics.error_count() == errors).then_some(())
}
