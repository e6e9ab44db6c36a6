//! Earley's recogniser (1970). Each set is closed by repetition, which takes care of empty rules.

use crate::random::{Grammar, Symbol};
use std::collections::BTreeSet;

/// A rule, its dot, and where it began.
type Item = (usize, usize, usize);

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    /// At this index; `None` among the expected is the end.
    Rejected {
        at: usize,
        expected: BTreeSet<Option<char>>,
    },
}

pub fn recognize(grammar: &Grammar, input: &str) -> Verdict {
    let next = |&(rule, dot, _): &Item| grammar.rules[rule].1.get(dot).copied();
    let predicted = |lhs: usize, at: usize| grammar.alternatives(lhs).map(move |(rule, _)| (rule, 0, at));
    let advanced = |set: &BTreeSet<Item>, symbol: Symbol| -> Vec<Item> {
        set.iter()
            .filter(|item| next(item) == Some(symbol))
            .map(|&(rule, dot, origin)| (rule, dot + 1, origin))
            .collect()
    };
    let mut sets: Vec<BTreeSet<Item>> = vec![predicted(0, 0).collect()];
    for (at, letter) in input.chars().map(Some).chain([None]).enumerate() {
        let mut size = 0;
        while size < sets[at].len() {
            size = sets[at].len();
            for item in sets[at].clone() {
                let added = match next(&item) {
                    Some(Symbol::Nonterminal(inner)) => predicted(inner, at).collect(),
                    Some(Symbol::Letter(_)) => Vec::new(),
                    None => advanced(&sets[item.2], Symbol::Nonterminal(grammar.rules[item.0].0)),
                };
                sets[at].extend(added);
            }
        }
        let wanted = |item: &Item| match next(item) {
            Some(Symbol::Letter(letter)) => Some(Some(letter)),
            None if item.2 == 0 && grammar.rules[item.0].0 == 0 => Some(None),
            _ => None,
        };
        let expected: BTreeSet<Option<char>> = sets[at].iter().filter_map(wanted).collect();
        if !expected.contains(&letter) {
            return Verdict::Rejected { at, expected };
        }
        sets.extend(letter.map(|letter| advanced(&sets[at], Symbol::Letter(letter)).into_iter().collect()));
    }
    Verdict::Accepted
}
