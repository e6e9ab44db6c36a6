//! Counts the parses of every symbol over every stretch of the input, shorter stretches first.

use crate::random::{Grammar, Symbol};
use std::collections::HashMap;
use std::ops::Range;

pub struct Chart<'a> {
    grammar: &'a Grammar,
    input: Vec<char>,
    counts: HashMap<(usize, Range<usize>), u64>,
}

impl<'a> Chart<'a> {
    pub fn new(grammar: &'a Grammar, input: &str) -> Self {
        let mut chart = Self { grammar, input: input.chars().collect(), counts: HashMap::new() };
        let len = chart.input.len();
        for range in (0..=len).flat_map(|width| (0..=len - width).map(move |start| start..start + width)) {
            // No symbol derives itself, so within one stretch this many rounds settle them all.
            for lhs in (0..grammar.nonterminals).cycle().take(grammar.nonterminals.pow(2)) {
                let count = grammar.alternatives(lhs).map(|(_, rhs)| chart.of_sequence(rhs, range.clone())).sum();
                chart.counts.insert((lhs, range.clone()), count);
            }
        }
        chart
    }

    pub fn parses(&self) -> u64 {
        self.of_symbol(Symbol::Nonterminal(0), 0..self.input.len())
    }

    fn of_symbol(&self, symbol: Symbol, range: Range<usize>) -> u64 {
        match symbol {
            Symbol::Letter(letter) => (self.input[range] == [letter]).into(),
            Symbol::Nonterminal(index) => self.counts.get(&(index, range)).copied().unwrap_or(0),
        }
    }

    /// Each place where the first of `symbols` can end, with the number of parses that way.
    fn cuts(&self, symbols: &[Symbol], range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
        let firsts = (range.start..=range.end)
            .map(move |cut| (cut, self.of_symbol(symbols[0], range.start..cut)))
            .filter(|first| first.1 > 0);
        firsts.map(move |(cut, count)| (cut, count * self.of_sequence(&symbols[1..], cut..range.end)))
    }

    fn of_sequence(&self, symbols: &[Symbol], range: Range<usize>) -> u64 {
        if symbols.is_empty() { range.is_empty().into() } else { self.cuts(symbols, range).map(|cut| cut.1).sum() }
    }

    /// The value and the log that [`Grammar::text_with_trees`] gives for the one parse, if a space follows each letter.
    pub fn tree(&self) -> (String, Vec<usize>) {
        let mut log = Vec::new();
        (self.describe(Symbol::Nonterminal(0), 0..self.input.len(), &mut log), log)
    }

    fn describe(&self, symbol: Symbol, range: Range<usize>, log: &mut Vec<usize>) -> String {
        let end = (2 * range.end).saturating_sub(1);
        let span = if range.is_empty() { end } else { 2 * range.start }..end;
        let lhs = match symbol {
            Symbol::Letter(letter) => return format!("{letter}{span:?}"),
            Symbol::Nonterminal(lhs) => lhs,
        };
        let (rule, rhs) = self
            .grammar
            .alternatives(lhs)
            .find(|(_, rhs)| self.of_sequence(rhs, range.clone()) > 0)
            .expect("it has a parse");
        let (mut children, mut start) = (String::new(), range.start);
        for at in 0..rhs.len() {
            let (cut, _) = self.cuts(&rhs[at..], start..range.end).find(|cut| cut.1 > 0).expect("it has a parse");
            children += &format!(" {}", self.describe(rhs[at], std::mem::replace(&mut start, cut)..cut, log));
        }
        if self.grammar.is_silent(rule) {
            return children[1..].to_owned();
        }
        log.push(rule);
        format!("({rule} {span:?}{children})")
    }
}
