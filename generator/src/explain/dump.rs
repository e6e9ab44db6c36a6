//! The text of `NAME.automaton`: the rules, the sets, and every state or prediction.

use super::report::heading;
use crate::analysis::Sets;
use crate::automaton::flow::Flows;
use crate::automaton::{Action, Automaton, Settlement, StateId, Verdict};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::index::Id;
use crate::prediction::{Prediction, Stage};
use crate::syntax::ast::Algorithm;

pub fn names(grammar: &Grammar, tokens: &TokenSet) -> String {
    tokens.iter().map(|token| grammar.tokens[token].name.as_str()).collect::<Vec<&str>>().join(" ")
}

fn rules_and_sets(grammar: &Grammar, sets: &Sets) -> String {
    let mut text = heading("Rules").trim_start().to_owned();
    text.extend(grammar.rules.ids().map(|rule| format!("{:5}  {}\n", rule.index(), grammar.rule_text(rule))));
    text += &heading("Sets")[1..];
    for (id, symbol) in grammar.nonterminals.entries().skip(1) {
        let nullable = if sets.nullable.contains(id) { " (nullable)" } else { "" };
        text += &format!(
            "{}{nullable}\n    FIRST   {}\n    FOLLOW  {}\n",
            symbol.name,
            names(grammar, &sets.first[id]),
            names(grammar, &sets.follow[id])
        );
    }
    text
}

/// Why precedence settled a conflict as it did.
pub fn reason(grammar: &Grammar, Settlement { rule, token, verdict }: Settlement) -> String {
    let (of_rule, name) = (grammar.rules[rule].precedence_token.unwrap_or(token), &grammar.tokens[token].name);
    let is_tie = grammar.precedence(rule).map(|own| own.level) == grammar.tokens[token].precedence.map(|own| own.level);
    let outcome = match (verdict, is_tie) {
        (Verdict::Shift, false) => format!("shift, as {name} binds tighter than {}", grammar.tokens[of_rule].name),
        (Verdict::Reduce, false) => format!("reduce, as {} binds tighter than {name}", grammar.tokens[of_rule].name),
        (Verdict::Shift, true) => format!("shift, as {name} is %right"),
        (Verdict::Reduce, true) => format!("reduce, as {name} is %left"),
        (Verdict::Error, _) => format!("an error, as {name} is %nonassoc"),
    };
    format!("rule {} against {name}: {outcome}", rule.index())
}

pub fn automaton(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> String {
    let (mut text, flows) = (rules_and_sets(grammar, sets), Flows::new(grammar, sets, automaton));
    // LR(0) and SLR have lookaheads only for reductions, where the actions show them.
    let lookaheads =
        (!matches!(grammar.settings.algorithm, Algorithm::Lr0 | Algorithm::Slr)).then(|| flows.kernel_lookaheads());
    for (id, state) in automaton.states.entries() {
        text += &heading(&format!("State {}", id.index()))[1..];
        let empty = state.reductions.iter().filter(|reduction| grammar.rules[reduction.rule].rhs.is_empty());
        for item in state.kernel.iter().copied().chain(empty.map(|reduction| automaton.items.first(reduction.rule))) {
            let tokens = lookaheads
                .as_ref()
                .map(|all| flows.supply(id, item).tokens(|index| &all[id][index]))
                .filter(|tokens| !tokens.is_empty());
            let tokens = tokens.map_or(String::new(), |tokens| format!("  [{}]", names(grammar, &tokens)));
            text +=
                &format!("{:5}  {}{tokens}\n", automaton.items.rule(item).index(), automaton.items.text(grammar, item));
        }
        text += "\n";
        text += &actions(grammar, automaton, id);
        text.extend(
            state.settlements.iter().map(|&settlement| format!("    settled: {}\n", reason(grammar, settlement))),
        );
    }
    text
}

fn actions(grammar: &Grammar, automaton: &Automaton, id: StateId) -> String {
    let (state, mut text) = (&automaton.states[id], String::new());
    let is_contested = |token: TokenId| state.actions(token).nth(1).is_some();
    for &(token, target) in state.shifts.iter().filter(|shift| !is_contested(shift.0)) {
        text += &format!("    on {}: shift to state {}\n", grammar.tokens[token].name, target.index());
    }
    let mut contested = grammar.no_tokens();
    for reduction in &state.reductions {
        reduction.lookaheads.iter().filter(|&token| is_contested(token)).for_each(|token| _ = contested.insert(token));
        let own = TokenSet::of(
            grammar.tokens.len(),
            reduction.lookaheads.iter().filter(|&token| !contested.contains(token) && !state.errors.contains(&token)),
        );
        text.extend(
            (!own.is_empty())
                .then(|| format!("    on {}: reduce by rule {}\n", names(grammar, &own), reduction.rule.index())),
        );
    }
    for token in contested.iter() {
        let actions = state.actions(token).map(|action| match action {
            Action::Shift(target) => format!("shift to state {}", target.index()),
            Action::Reduce(rule) => format!("reduce by rule {}", rule.index()),
        });
        text += &format!(
            "    on {}: CONFLICT: {}\n",
            grammar.tokens[token].name,
            actions.collect::<Vec<String>>().join(", or ")
        );
    }
    text.extend(state.errors.iter().map(|&token| format!("    on {}: error\n", grammar.tokens[token].name)));
    text.extend(state.gotos.iter().map(|&(symbol, target)| {
        format!("    after {}: go to state {}\n", grammar.nonterminals[symbol].name, target.index())
    }));
    text + if automaton.accepts(grammar, id) { "    accept\n" } else { "" }
}

pub fn prediction(grammar: &Grammar, sets: &Sets, prediction: &Prediction) -> String {
    let mut text = rules_and_sets(grammar, sets) + &heading("Predictions")[1..];
    for choice in prediction.choices.iter().skip(1) {
        let again = match choice.stage {
            Stage::Beginning => "",
            Stage::Round => ", after each element",
            Stage::Separator => ", after each separator",
        };
        text += &format!("{}{again}\n", grammar.nonterminals[choice.nonterminal].name);
        for branch in &choice.branches {
            let taken = branch.rule.map_or("end the list".to_owned(), |rule| {
                format!("rule {}, {}", rule.index(), grammar.rule_text(rule))
            });
            let is_contested = branch.predict().iter().any(|token| choice.predicted(token).nth(1).is_some());
            text += &format!(
                "    on {}: {taken}{}\n",
                names(grammar, &branch.predict()),
                if is_contested { "  (CONFLICT)" } else { "" }
            );
        }
    }
    text
}
