//! The faults of actions that show in the text alone, and so are found whatever else is wrong with a grammar.

use crate::diagnostic::{Code, Diagnostic, Diagnostics, counted};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Alternative, Block, Declaration, Document, Term, TermKind};
use crate::syntax::references::{Aspect, Target, references};

const OUT_OF_RANGE: Code = Code("position-out-of-range");
pub const ACTION: Code = Code("action");

struct Action {
    block: Block,
    symbols_before: usize,
    is_mid_rule: bool,
}

fn actions(document: &Document) -> Vec<Action> {
    let mut found: Vec<Action> = Vec::new();
    let mut alternatives: Vec<&Alternative> = document.rules.iter().flat_map(|rule| &rule.alternatives).collect();
    while let Some(Alternative { parts, action, .. }) = alternatives.pop() {
        found.extend(action.map(|block| Action { block, symbols_before: parts.len(), is_mid_rule: false }));
        let mut terms: Vec<(usize, &Term)> = parts.iter().map(|part| &part.term).enumerate().collect();
        while let Some((symbols_before, term)) = terms.pop() {
            match &term.value {
                TermKind::Symbol(_) => {}
                TermKind::Application(_, arguments) => {
                    terms.extend(arguments.iter().map(|inner| (symbols_before, inner)))
                }
                TermKind::Repetition(inner, _) => terms.push((symbols_before, inner)),
                TermKind::Group { alternatives: inner, .. } => alternatives.extend(inner),
                &TermKind::MidRuleAction { action: block, .. } => {
                    found.push(Action { block, symbols_before, is_mid_rule: true })
                }
            }
        }
    }
    found
}

/// Reports `$3` in a rule of two symbols. That is wrong in any language, so Bison files get it too.
pub(super) fn check_positions(document: &Document, sources: &Sources, diagnostics: &mut Diagnostics) {
    for Action { block, symbols_before, is_mid_rule } in actions(document) {
        for reference in references(sources, block, document.dialect) {
            if matches!(reference.target, Target::Position(position) if position > symbols_before) {
                let subject = if is_mid_rule { "this action comes after only" } else { "this alternative has" };
                let (written, count) = (sources.text(reference.span), counted(symbols_before, "symbol"));
                let title = format!("`{written}` is out of range: {subject} {count}");
                diagnostics.push(Diagnostic::error(OUT_OF_RANGE, title).at(reference.span));
            }
        }
    }
}

/// Reports `$$` in a grammar whose actions must be Rust. With attributes, only the resolved rules can tell where it is wrong.
pub fn check_results(document: &Document, sources: &Sources, diagnostics: &mut Diagnostics) {
    if document.declarations.iter().any(|declaration| matches!(declaration.value, Declaration::Attribute(_))) {
        return;
    }
    for reference in actions(document).iter().flat_map(|action| references(sources, action.block, document.dialect)) {
        if (reference.aspect, reference.target) == (Aspect::Value, Target::Whole) {
            diagnostics.push(assigned_result(reference.span));
        }
    }
}

pub fn assigned_result(span: Span) -> Diagnostic {
    Diagnostic::error(ACTION, "`$$` has no meaning in Rust actions")
        .at(span)
        .help("an action's value is that of its block: write `{ $1 + $3 }` for `{ $$ = $1 + $3; }`")
}
