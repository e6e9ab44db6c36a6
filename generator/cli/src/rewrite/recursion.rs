//! Removes left recursion, by Paull's algorithm (Aho, Sethi and Ullman 1986, algorithm 4.1).
//!
//! The rules of a cycle are taken in order. Earlier ones, and empty symbols that hide the recursion,
//! are written out where they begin a later one, until that one only begins with itself. Then
//! `a: a x | y` becomes `y` followed by any number of `x`, and the actions run in a loop from the left.

use super::action::{Action, Hole};
use super::model::{Alternative, Model, Rule, Symbol};
use sarsen::analysis::digraph::{self, Relation};
use sarsen::index::Id;
use std::collections::BTreeSet;

/// Writing out can go on for ever when empty symbols hide each other.
const MOST_SUBSTITUTIONS: usize = 500;
const MOST_ALTERNATIVES: usize = 2_000;

sarsen::define_id!(Corner);

/// Which rules can be empty, and which each can begin with.
struct Corners {
    nullable: Vec<bool>,
    next: Vec<BTreeSet<usize>>,
}

impl Corners {
    fn new(model: &Model) -> Self {
        let mut corners = Self { nullable: vec![false; model.rules.len()], next: Vec::new() };
        let can_be_empty = |corners: &Self, rule: usize| {
            model.rules[rule]
                .alternatives
                .iter()
                .any(|own| own.symbols.iter().all(|symbol| corners.is_nullable(model, symbol)))
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in (0..model.rules.len()).rev() {
                if !corners.nullable[rule] && can_be_empty(&corners, rule) {
                    (corners.nullable[rule], has_grown) = (true, true);
                }
            }
        }
        corners.next = model
            .rules
            .iter()
            .map(|rule| rule.alternatives.iter().flat_map(|own| corners.leading(model, own)).collect())
            .collect();
        corners
    }

    fn is_nullable(&self, model: &Model, symbol: &Symbol) -> bool {
        model.find(symbol).map_or(model.nullable_sugar.contains(&symbol.name), |rule| self.nullable[rule])
    }

    fn leading(&self, model: &Model, alternative: &Alternative) -> Vec<usize> {
        let solid = alternative.symbols.iter().position(|symbol| !self.is_nullable(model, symbol));
        alternative
            .symbols
            .iter()
            .take(solid.map_or(usize::MAX, |index| index + 1))
            .filter_map(|symbol| model.find(symbol))
            .collect()
    }

    /// All that `rules` are or can begin with, going only through those that are `passable`.
    fn reach(&self, rules: impl IntoIterator<Item = usize>, passable: impl Fn(usize) -> bool) -> BTreeSet<usize> {
        let (mut pending, mut reached): (Vec<usize>, BTreeSet<usize>) = (rules.into_iter().collect(), BTreeSet::new());
        while let Some(rule) = pending.pop() {
            if reached.insert(rule) && passable(rule) {
                pending.extend(&self.next[rule]);
            }
        }
        reached
    }

    /// The sets of rules that can begin with each other, in the grammar's order.
    fn cycles(&self) -> Vec<Vec<usize>> {
        let edges: Relation<Corner> =
            self.next.iter().map(|next| next.iter().copied().map(Corner::new).collect()).collect();
        let sorted = |members: Vec<Corner>| BTreeSet::from_iter(members).into_iter().map(Corner::index).collect();
        let mut cycles: Vec<Vec<usize>> = digraph::components(&edges).into_iter().map(sorted).collect();
        cycles.retain(|members| members.len() > 1 || self.next[members[0]].contains(&members[0]));
        cycles.sort_unstable();
        cycles
    }

    /// Whether `rule` begins with itself nowhere but in the rounds of its `%loop`.
    fn is_only_a_loop(&self, model: &Model, rule: usize) -> bool {
        let own = &model.rules[rule];
        own.alternatives.iter().all(|found| !self.leading(model, found)[own.read_before(found)..].contains(&rule))
    }

    fn is_recursive(&self, rule: usize) -> bool {
        self.reach(self.next[rule].iter().copied(), |_| true).contains(&rule)
    }
}

pub fn remove(model: &mut Model) {
    let mut corners = Corners::new(model);
    for cycle in corners.cycles() {
        if matches!(cycle[..], [only] if corners.is_only_a_loop(model, only)) {
            continue;
        }
        let (first, len) = (cycle[0], model.rules.len());
        let before: Vec<Rule> = cycle.iter().map(|&rule| model.rules[rule].clone()).collect();
        if let Err((rule, reason)) = break_cycle(model, &mut corners, &cycle) {
            model.rules.truncate(len);
            cycle.iter().zip(before).for_each(|(&rule, before)| model.rules[rule] = before);
            let cause =
                if rule == first { String::new() } else { format!("because of `{}`: ", model.rules[rule].name) };
            model.warn(first, "is still left-recursive", &(cause + reason));
            corners = Corners::new(model);
        }
    }
}

/// Fails with a rule of the user's, and what is in the way there.
/// `corners` is made anew only where a change bears on the rules that still wait.
fn break_cycle(model: &mut Model, corners: &mut Corners, cycle: &[usize]) -> Result<(), (usize, &'static str)> {
    let (mut waiting, mut substitutions): (Vec<usize>, usize) = (cycle.iter().rev().copied().collect(), 0);
    while let Some(rule) = waiting.pop() {
        let owner = model.rules[rule].owner;
        let fail = |reason: &'static str| (owner, reason);
        let known = model.rules.len();
        loop {
            // An alternative must change if, through rules that are done, it leads back other than by its first symbol being this rule.
            let leads_back = |alternative: &Alternative| {
                let leading = corners.leading(model, alternative);
                let is_direct = alternative.symbols.first().and_then(|symbol| model.find(symbol)) == Some(rule);
                !is_direct && corners.reach(leading, |other| other != rule && !waiting.contains(&other)).contains(&rule)
            };
            let Some(index) = model.rules[rule].alternatives.iter().position(leads_back) else { break };
            substitutions += 1;
            if substitutions > MOST_SUBSTITUTIONS || model.rules[rule].alternatives.len() > MOST_ALTERNATIVES {
                return Err(fail(
                    "writing out the rules that begin it does not come to an end; remove its empty alternatives first",
                ));
            }
            substitute(model, rule, index)?;
            *corners = Corners::new(model);
        }
        remove_direct(model, rule).map_err(fail)?;
        // What followed the recursion may begin with a rule of the cycle, which matters if this one can be empty.
        if waiting.is_empty() && !corners.nullable[rule] {
            break;
        }
        *corners = Corners::new(model);
        waiting.splice(
            0..0,
            (known..model.rules.len())
                .filter(|&new| corners.is_recursive(new) && waiting.is_empty())
                .collect::<Vec<usize>>(),
        );
    }
    Ok(())
}

/// Replaces the first symbol of an alternative by each of that symbol's alternatives.
fn substitute(model: &mut Model, rule: usize, index: usize) -> Result<(), (usize, &'static str)> {
    let (mut alternatives, owner) = (model.rules[rule].alternatives.clone(), model.rules[rule].owner);
    let host = alternatives[index].clone();
    let inner =
        model.find(&host.symbols[0]).ok_or((owner, "an option or a list hides the recursion; write it out first"))?;
    if let Some((blocked, reason)) =
        [rule, inner].into_iter().find_map(|blocked| Some((blocked, model.obstacle(blocked)?)))
    {
        return Err((blocked, reason));
    }
    let name = model.fresh("inner");
    let written_out = model.rules[inner].alternatives.iter().map(|own| {
        let (outer, len) = (host.action.clone().unwrap_or_default(), own.symbols.len());
        if len != 1
            && (outer.holes().contains(&Hole::Span(0))
                || own.action.iter().any(|action| action.holes().contains(&Hole::WholeSpan)))
        {
            return Err((owner, "an action needs the span of a rule that would have to be written out"));
        }
        let outer = outer.filled(|hole| match hole {
            Hole::Value(0) => name.as_str().into(),
            _ => hole.moved(|index| index + len - 1).into(),
        });
        let action = own.action.as_ref().map(|action| {
            let action = action.filled(|hole| if hole == Hole::WholeSpan { Hole::Span(0) } else { hole }.into());
            let variable = if outer.text().contains(&name) { name.as_str() } else { "_" };
            let typed = format!(": {} = ", model.rules[inner].value_type.as_deref().unwrap_or("()"));
            Action::from(
                super::action::binding(variable, if variable == "_" { String::new() } else { outer.text() }.as_str())
                    .replace(" = ", &typed),
            )
            .then("{ ")
            .then(action)
            .then(" }; ")
        });
        let action = (action.is_some() || host.action.is_some()).then(|| action.unwrap_or_default().then(outer));
        Ok(Alternative { symbols: [&own.symbols[..], &host.symbols[1..]].concat(), action, written: None })
    });
    alternatives.splice(index..=index, written_out.collect::<Result<Vec<Alternative>, _>>()?);
    model.replace(rule, alternatives);
    Ok(())
}

fn remove_direct(model: &mut Model, rule: usize) -> Result<(), &'static str> {
    let is_round = |alternative: &Alternative| model.rules[rule].is_round(alternative);
    let (rounds, bases): (Vec<Alternative>, Vec<Alternative>) =
        model.rules[rule].alternatives.iter().cloned().partition(is_round);
    if rounds.is_empty() {
        return Ok(());
    }
    model.obstacle(rule).map_or(Ok(()), Err)?;
    if rounds.iter().chain(&bases).any(|alternative| alternative.action.is_some()) {
        fold(model, rule, &rounds, bases);
        return Ok(());
    }
    let tail = model.add(rule, "tail", None, Vec::new());
    let with_tail = |symbols: &[Symbol]| Alternative {
        symbols: [symbols, std::slice::from_ref(&tail)].concat(),
        ..Alternative::default()
    };
    model.replace(
        model.rules.len() - 1,
        rounds.iter().map(|round| with_tail(&round.symbols[1..])).chain([Alternative::default()]).collect(),
    );
    model.replace(rule, bases.iter().map(|base| with_tail(&base.symbols)).collect());
    Ok(())
}

/// `a: a_head a_step*`, with an action that applies each step to the value so far.
fn fold(model: &mut Model, rule: usize, rounds: &[Alternative], bases: Vec<Alternative>) {
    let value_type = model.rules[rule].value_type.clone();
    let head = match &bases[..] {
        [Alternative { symbols, action, .. }]
            if symbols.len() == 1 && *action == value_type.as_ref().map(|_| Hole::Value(0).into()) =>
        {
            symbols[0].clone()
        }
        _ => model.add(rule, "head", value_type.clone(), bases),
    };
    let [value, step, before, whole] = ["value", "step", "span_before", "span"].map(|wanted| model.fresh(wanted));
    let outer = |hole: Hole| {
        Action::from(match hole {
            Hole::Value(_) => value.as_str(),
            Hole::Span(_) => &before,
            Hole::WholeSpan => &whole,
        })
    };
    let (mut steps, arms) = model.defer(rule, "step", (rounds, 1), step.as_str().into(), &outer);
    let uses_spans = rounds
        .iter()
        .flat_map(|round| &round.action)
        .flat_map(Action::holes)
        .any(|hole| matches!(hole, Hole::Span(0) | Hole::WholeSpan));
    let (mut action, mut pattern, mut each) = (Action::default(), step.clone(), String::new());
    if uses_spans {
        let spanned = Alternative {
            symbols: vec![steps.clone()],
            action: Some(Action::from("(").then(Hole::Value(0)).then(", ").then(Hole::WholeSpan).then(")")),
            written: None,
        };
        steps = model.add(
            rule,
            "spanned_step",
            steps.value_type.map(|own| format!("({own}, sarsen_runtime::Span)")),
            vec![spanned],
        );
        (action, pattern) = (
            Action::from(format!("let mut {whole} = ")).then(Hole::Span(0)).then(";\n        "),
            format!("({step}, {step}_span)"),
        );
        each = format!(
            "let {before} = {whole}; {whole}.end = {step}_span.end; if {before}.is_empty() {{ {whole}.start = {step}_span.start; }} "
        );
    }
    let list = Symbol {
        name: format!("{}*", steps.name),
        text: format!("{}*", steps.name),
        value_type: steps.value_type.map(|own| format!("Vec<{own}>")),
    };
    model.nullable_sugar.insert(list.name.clone());
    let (assignment, result) =
        if value_type.is_some() { (format!("{value} = "), format!("\n        {value}")) } else { Default::default() };
    if value_type.is_some() {
        action = action.then(format!("let mut {value} = ")).then(Hole::Value(0)).then(";\n        ");
    }
    let action = action
        .then(format!("for {pattern} in "))
        .then(Hole::Value(1))
        .then(format!(" {{ {each}{assignment}"))
        .then(arms)
        .then("; }")
        .then(result);
    model.replace(rule, vec![Alternative { symbols: vec![head, list], action: Some(action), written: None }]);
}
