//! Checks that a rule defines exactly what it must, each thing once, and fills in the obvious copies.

use super::declare::{Wrapping, contents, is_same_list, wrapping};
use super::equations::Scope;
use super::{Equation, Formula, Input, Occurrence, Slot};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::syntax::ast::Direction;

/// A rule defines the synthesized attributes of its left side and the inherited ones of its right side.
fn is_defined_here(scope: Scope<'_>, slot: Slot) -> bool {
    (slot.occurrence == Occurrence::Left) == (scope.attribute(slot).direction == Direction::Synthesized)
}

fn slots(scope: Scope<'_>) -> impl Iterator<Item = Slot> + '_ {
    let occurrences =
        [Occurrence::Left].into_iter().chain((0..scope.production().operands.len()).map(Occurrence::Operand));
    occurrences.flat_map(move |occurrence| {
        (0..scope.attributes(occurrence).len()).map(move |attribute| Slot { occurrence, attribute })
    })
}

pub fn complete(scope: Scope<'_>, mut equations: Vec<Equation>, diagnostics: &mut Diagnostics) -> Vec<Equation> {
    let place = |equation: &Equation| -> Span {
        match equation.formula {
            Formula::Written { whole, .. } => whole,
            _ => scope.production().span,
        }
    };
    for (index, equation) in equations.iter().enumerate() {
        let name = scope.spell(equation.target);
        if !is_defined_here(scope, equation.target) {
            let reason = match equation.target.occurrence {
                Occurrence::Left => "it is inherited, so the rules that use this one define it",
                Occurrence::Operand(_) => "it is synthesized, so the symbol's own rules define it",
            };
            diagnostics.push(scope.error(format!("this rule cannot define `{name}`"), place(equation)).note(reason));
        } else if let Some(earlier) = equations[..index].iter().find(|earlier| earlier.target == equation.target) {
            diagnostics.push(
                scope.error(format!("`{name}` is defined twice"), place(equation)).label(place(earlier), "first here"),
            );
        }
    }
    for target in slots(scope).filter(|&slot| is_defined_here(scope, slot)) {
        if equations.iter().all(|equation| equation.target != target) {
            equations.extend(diagnostics.check(implicit(scope, target)));
        }
    }
    equations
}

fn implicit(scope: Scope<'_>, target: Slot) -> Result<Equation, Diagnostic> {
    let (grammar, attribute) = (scope.grammar, scope.attribute(target));
    let wrapping = wrapping(grammar, grammar.rules[scope.rule].lhs);
    let can_be_source = |slot: &Slot| match (wrapping, target.occurrence) {
        (Some(_), Occurrence::Left) => {
            contents(grammar, scope.rule).any(|(index, _)| slot.occurrence == Occurrence::Operand(index))
        }
        (Some(_), Occurrence::Operand(_)) => slot.occurrence == Occurrence::Left,
        (None, _) => slot.occurrence != target.occurrence,
    };
    let is_namesake = |&slot: &Slot| scope.attribute(slot).name == attribute.name && !is_defined_here(scope, slot);
    let sources: Vec<Slot> = slots(scope).filter(is_namesake).filter(can_be_source).collect();
    let formula = match (wrapping.filter(|_| target.occurrence == Occurrence::Left), &sources[..]) {
        (Some(Wrapping::Optional), _) => Formula::Optional,
        (Some(Wrapping::List), _) => {
            let first = sources.first().map(|source| source.occurrence);
            Formula::List {
                extends: matches!(first, Some(Occurrence::Operand(index)) if is_same_list(grammar, scope.rule, index)),
            }
        }
        (_, &[source]) if scope.attribute(source).value_type == attribute.value_type => Formula::Copy,
        _ => return Err(missing(scope, target, &sources)),
    };
    Ok(Equation { target, inputs: sources.into_iter().map(Input::Attribute).collect(), formula })
}

fn missing(scope: Scope<'_>, target: Slot, sources: &[Slot]) -> Diagnostic {
    let (name, production) = (scope.spell(target), scope.production());
    let span = match target.occurrence {
        Occurrence::Left => production.span,
        Occurrence::Operand(index) => production.operands[index].span,
    };
    let error = scope.error(format!("this rule does not define `{name}`"), span);
    let error = match sources {
        [] => error,
        [source] => error.note(format!("`{}` has another type, so it is not copied", scope.spell(*source))),
        [first, second, ..] => {
            error.note(format!("it could be copied from `{}` or from `{}`", scope.spell(*first), scope.spell(*second)))
        }
    };
    match wrapping(scope.grammar, scope.grammar.rules[scope.rule].lhs) {
        Some(_) => error.help(format!("write `{}` as a rule of its own, with equations", production.lhs_name)),
        None => error.help(format!("add the equation `{name} = …;`")),
    }
}
