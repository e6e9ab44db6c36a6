//! Canonical LR(1) from its definition, with one item for each lookahead, and LALR(1) by merging its states.

use crate::random::{Grammar, Symbol, least_set};
use std::collections::{BTreeMap, BTreeSet};

/// The end of the input is the letter `$`.
pub const END: char = '$';

/// A rule, its dot, and a lookahead. Rule 0 is `n0 $`, and the grammar's own follow.
type Item = (usize, usize, char);

#[derive(Debug, Default)]
pub struct State {
    pub edges: BTreeMap<Symbol, usize>,
    pub reductions: BTreeSet<(usize, char)>,
}

pub fn automaton(grammar: &Grammar, merges: bool) -> Vec<State> {
    let rules: Vec<Vec<Symbol>> = [vec![Symbol::Nonterminal(0), Symbol::Letter(END)]]
        .into_iter()
        .chain(grammar.rules.iter().map(|rule| rule.1.clone()))
        .collect();
    let nullable = grammar.deriving(false);
    // Whether `symbols` can begin with `letter`, given the nonterminals that can.
    let begins = |symbols: &[Symbol], letter: char, set: &[bool]| {
        let solid = symbols.iter().position(|symbol| !matches!(*symbol, Symbol::Nonterminal(inner) if nullable[inner]));
        symbols.iter().take(solid.map_or(usize::MAX, |at| at + 1)).any(|&symbol| {
            symbol == Symbol::Letter(letter) || matches!(symbol, Symbol::Nonterminal(inner) if set[inner])
        })
    };
    let starters = |letter: char| {
        (
            letter,
            least_set(grammar.nonterminals, |lhs, set| {
                grammar.alternatives(lhs).any(|(_, rhs)| begins(rhs, letter, set))
            }),
        )
    };
    let first: Vec<(char, Vec<bool>)> = crate::random::LETTERS.into_iter().chain([END]).map(starters).collect();
    let close = |mut pending: Vec<Item>| {
        let mut items: BTreeSet<Item> = BTreeSet::new();
        while let Some((rule, dot, lookahead)) = pending.pop() {
            if let (true, Some(&Symbol::Nonterminal(inner))) =
                (items.insert((rule, dot, lookahead)), rules[rule].get(dot))
            {
                let rest = [&rules[rule][dot + 1..], &[Symbol::Letter(lookahead)]].concat();
                for (letter, _) in first.iter().filter(|(letter, set)| begins(&rest, *letter, set)) {
                    pending.extend(grammar.alternatives(inner).map(|(rule, _)| (rule + 1, 0, *letter)));
                }
            }
        }
        items
    };
    let (mut sets, mut edges): (Vec<BTreeSet<Item>>, Vec<BTreeMap<Symbol, usize>>) =
        (vec![close(vec![(0, 0, END)])], Vec::new());
    while let Some(set) = sets.get(edges.len()).cloned() {
        let symbols: BTreeSet<Symbol> =
            set.iter().filter_map(|&(rule, dot, _)| rules[rule].get(dot).copied()).collect();
        let edge = |symbol: Symbol| {
            let target = close(
                set.iter()
                    .filter(|&&(rule, dot, _)| rules[rule].get(dot) == Some(&symbol))
                    .map(|&(rule, dot, letter)| (rule, dot + 1, letter))
                    .collect(),
            );
            let index = sets.iter().position(|known| *known == target).unwrap_or(sets.len());
            sets.extend((index == sets.len()).then_some(target));
            (symbol, index)
        };
        edges.push(symbols.into_iter().map(edge).collect());
    }

    let mut numbers: BTreeMap<BTreeSet<Item>, usize> = BTreeMap::new();
    let mut number = |set: &BTreeSet<Item>| {
        let next = numbers.len();
        *numbers
            .entry(set.iter().map(|&(rule, dot, letter)| (rule, dot, if merges { END } else { letter })).collect())
            .or_insert(next)
    };
    let merged: Vec<usize> = sets.iter().map(&mut number).collect();
    let mut states: Vec<State> = (0..numbers.len()).map(|_| State::default()).collect();
    for (index, set) in sets.iter().enumerate() {
        let state = &mut states[merged[index]];
        state.edges.extend(edges[index].iter().map(|(&symbol, &target)| (symbol, merged[target])));
        state.reductions.extend(
            set.iter()
                .filter(|&&(rule, dot, _)| rule > 0 && dot == rules[rule].len())
                .map(|&(rule, _, letter)| (rule, letter)),
        );
    }
    states
}
