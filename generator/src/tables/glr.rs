//! Encodes the automaton with all its conflicts, for the stretches where a GLR parser branches.

use super::packed::{Cells, Matrix, Row};
use crate::automaton::{Action, Automaton, State, StateId};
use crate::grammar::{Grammar, Method, RuleId, TokenId};
use crate::index::Id;
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Tables {
    pub actions: Matrix,
    pub choices: Cells,
    pub gotos: Matrix,
    pub states: Cells,
    pub rows: Cells,
    pub rules: Cells,
    pub context: usize,
    pub names: Vec<String>,
    /// For each start symbol, the row in which a forest begins.
    pub entries: Vec<usize>,
}

/// The function that merges the parses of `rule`.
pub fn merge_function(grammar: &Grammar, rule: RuleId) -> Option<&str> {
    grammar.production(rule).annotations.merge.as_ref().map(|name| name.value.as_str())
}

pub fn build(grammar: &Grammar, automaton: &Automaton, lr: &super::lr::Tables) -> Tables {
    let mut lists: Vec<Vec<usize>> = vec![Vec::new()];
    let mut numbers: HashMap<Vec<usize>, usize> = HashMap::new();
    let encode = |action: Action| match action {
        Action::Shift(target) if automaton.accepts(grammar, target) => 0,
        Action::Shift(target) => target.index() * 2,
        Action::Reduce(rule) => rule.index() * 2 + 1,
    };
    let mut action_row = |state: &State| {
        let cell = |token: TokenId| {
            let list =
                Some(state.actions(token).map(encode).collect::<Vec<usize>>()).filter(|list| !list.is_empty())?;
            let number = *numbers.entry(list).or_insert_with_key(|list| {
                lists.push(list.clone());
                lists.len() - 1
            });
            Some((token.index() as u32, number as u32))
        };
        Row { default: 0, cells: grammar.tokens.ids().filter_map(cell).collect() }
    };
    let actions: Vec<Row> = automaton.states.iter().map(&mut action_row).collect();

    let mut gotos: Vec<Vec<(u32, u32)>> = vec![Vec::new(); grammar.nonterminals.len()];
    for (source, state) in automaton.states.entries() {
        state
            .gotos
            .iter()
            .for_each(|&(symbol, target)| gotos[symbol.index()].push((source.index() as u32, target.index() as u32)));
    }
    let mut rows = vec![0; automaton.states.len()];
    lr.states.iter().enumerate().for_each(|(row, state)| rows[state.index()] = row + 1);

    let mut functions: HashMap<&str, usize> = HashMap::new();
    let rules = grammar.rules.ids().flat_map(|rule| {
        let next = functions.len() + 1;
        let merge = merge_function(grammar, rule).map_or(0, |name| *functions.entry(name).or_insert(next));
        let rank = grammar
            .production(rule)
            .annotations
            .dynamic_precedence
            .as_ref()
            .map_or(0, |rank| rank.value.min(u32::MAX as usize));
        [lr.plain_steps[rule.index()], rank, merge]
    });
    let mid_rule_actions =
        grammar.productions.iter().filter(|production| matches!(production.method, Method::MidRuleAction(_)));
    let row = |state: StateId| rows[state.index()].saturating_sub(1);
    Tables {
        actions: Matrix::new(&actions, grammar.tokens.len()),
        choices: Cells::lists(&lists),
        gotos: Matrix::new(&gotos.into_iter().map(Row::with_any_default).collect::<Vec<Row>>(), automaton.states.len()),
        states: Cells::of(lr.states.iter().map(|state| state.index())),
        rows: Cells::new(&rows),
        rules: Cells::of(rules),
        context: mid_rule_actions.map(|production| production.operands.len()).max().unwrap_or(0),
        names: grammar
            .tokens
            .iter()
            .map(|token| token.name.clone())
            .chain(grammar.nonterminals.iter().map(|rule| rule.name.clone()))
            .collect(),
        entries: grammar.starts.iter().map(|start| row(automaton.entry(start))).collect(),
    }
}
