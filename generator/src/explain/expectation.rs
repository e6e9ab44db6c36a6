//! Compares the conflicts that there are with those that `%expect` and `%expect-rr` declare.

use crate::automaton::{Conflict, ConflictCounts};
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::grammar::Grammar;
use crate::source::{Edit, Span, Spanned};
use crate::syntax::ast::Algorithm;

pub const CONFLICT: Code = Code("conflict");

pub struct Undeclared {
    pub errors: Vec<Diagnostic>,
    /// Whether there are more conflicts than declared, and not only fewer.
    pub needs_explaining: bool,
}

/// A kind of conflict, and the directive that declares how many there are.
pub struct Kind<'a> {
    pub name: &'a str,
    pub directive: &'a str,
    pub declared: Option<&'a Spanned<usize>>,
    pub found: usize,
}

/// An error for each wrong number, and one for all kinds that have no number.
pub fn mismatches(kinds: &[Kind<'_>]) -> Vec<Diagnostic> {
    let conflicts = |kind: &Kind<'_>| counted(kind.found, &format!("{} conflict", kind.name));
    let declaration = |kind: &Kind<'_>| format!("{} {}", kind.directive, kind.found);
    let wrong = kinds.iter().filter_map(|kind| {
        let &Spanned { value, span } = kind.declared.filter(|declared| declared.value != kind.found)?;
        let error =
            Diagnostic::error(CONFLICT, format!("the grammar has {}, but declares {value}", conflicts(kind))).at(span);
        Some(if kind.found < value {
            error.fix("update the number", vec![Edit { span, replacement: declaration(kind) }])
        } else {
            error
        })
    });
    let silent = kinds.iter().filter(|kind| kind.declared.is_none() && kind.found > 0);
    let (counts, lines): (Vec<String>, Vec<String>) = silent.map(|kind| (conflicts(kind), declaration(kind))).unzip();
    let error = Diagnostic::error(CONFLICT, format!("the grammar has {}", counts.join(" and ")));
    let error = error.note(format!("to accept the default choices, declare `{}`", lines.join("` and `")));
    wrong.chain((!counts.is_empty()).then_some(error)).collect()
}

pub fn undeclared(grammar: &Grammar, conflicts: &[Conflict]) -> Undeclared {
    let (settings, mut errors) = (&grammar.settings, Vec::new());
    // As in Bison, an alternative can declare the conflicts that it is reduced in.
    let mut remaining = ConflictCounts::of(conflicts);
    let mut own: std::collections::BTreeMap<(Span, &str), (usize, usize)> = std::collections::BTreeMap::new();
    for (rule, annotations) in grammar.rules.ids().map(|rule| (rule, &grammar.production(rule).annotations)) {
        let involved = || conflicts.iter().filter(move |conflict| conflict.rules.contains(&rule));
        if let Some(declared) = &annotations.expected_shift_reduce {
            own.entry((declared.span, "shift/reduce")).or_insert((declared.value, 0)).1 +=
                involved().filter(|conflict| conflict.can_shift).count();
        }
        if let Some(declared) = &annotations.expected_reduce_reduce {
            own.entry((declared.span, "reduce/reduce")).or_insert((declared.value, 0)).1 +=
                involved().map(|conflict| conflict.rules.len() - 1).sum::<usize>();
        }
    }
    for ((span, kind), (declared, found)) in own.into_iter().filter(|(_, (declared, found))| declared != found) {
        let message =
            format!("this alternative is in {}, but declares {declared}", counted(found, &format!("{kind} conflict")));
        errors.push(Diagnostic::error(CONFLICT, message).at(span));
    }
    for conflict in conflicts {
        let annotations = || conflict.rules.iter().map(|&rule| &grammar.production(rule).annotations);
        if settings.expected_shift_reduce.is_none()
            && conflict.can_shift
            && annotations().all(|own| own.expected_shift_reduce.is_some())
        {
            remaining.shift_reduce -= 1;
        }
        if settings.expected_reduce_reduce.is_none() && annotations().all(|own| own.expected_reduce_reduce.is_some()) {
            remaining.reduce_reduce -= conflict.rules.len() - 1;
        }
    }
    let kinds = [
        Kind {
            name: "shift/reduce",
            directive: "%expect",
            declared: settings.expected_shift_reduce.as_ref(),
            found: remaining.shift_reduce,
        },
        Kind {
            name: "reduce/reduce",
            directive: "%expect-rr",
            declared: settings.expected_reduce_reduce.as_ref(),
            found: remaining.reduce_reduce,
        },
    ];
    let kinds = Vec::from_iter(
        kinds.into_iter().filter(|kind| kind.declared.is_some() || settings.algorithm != Algorithm::Glr),
    );
    errors.extend(mismatches(&kinds));
    let needs_explaining = kinds.iter().any(|kind| kind.found > kind.declared.map_or(0, |declared| declared.value));
    Undeclared { errors, needs_explaining }
}
