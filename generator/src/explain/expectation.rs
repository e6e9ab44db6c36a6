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

/// The error for `found` conflicts of a `kind`, if that is not the number that `directive` has declared.
pub fn mismatch(kind: &str, directive: &str, declared: Option<&Spanned<usize>>, found: usize) -> Option<Diagnostic> {
    let conflicts = counted(found, &format!("{kind} conflict"));
    match declared {
        None if found == 0 => None,
        None => Some(
            Diagnostic::error(CONFLICT, format!("the grammar has {conflicts}"))
                .note(format!("to accept the default choices, declare `{directive} {found}`")),
        ),
        Some(declared) if declared.value == found => None,
        Some(&Spanned { value, span }) => {
            let error =
                Diagnostic::error(CONFLICT, format!("the grammar has {conflicts}, but declares {value}")).at(span);
            Some(if found < value {
                error.fix("update the number", vec![Edit { span, replacement: format!("{directive} {found}") }])
            } else {
                error
            })
        }
    }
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
    let mut needs_explaining = false;
    for (kind, directive, declared, found) in [
        ("shift/reduce", "%expect", settings.expected_shift_reduce.as_ref(), remaining.shift_reduce),
        ("reduce/reduce", "%expect-rr", settings.expected_reduce_reduce.as_ref(), remaining.reduce_reduce),
    ] {
        if declared.is_some() || settings.algorithm != Algorithm::Glr {
            errors.extend(mismatch(kind, directive, declared, found));
            needs_explaining |= found > declared.map_or(0, |declared| declared.value);
        }
    }
    Undeclared { errors, needs_explaining }
}
