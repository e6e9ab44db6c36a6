//! The nullable, FIRST, FOLLOW and PREDICT sets.
//!
//! Each family is the least solution of its textbook equations (Aho, Sethi and Ullman 1986, §4.4),
//! stated as a relation for [`digraph::close`].

use super::digraph::{self, Relation};
use crate::bitset::IdSet;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenSet};
use crate::index::IdVec;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Sets {
    pub nullable: IdSet<NonterminalId>,
    pub first: IdVec<NonterminalId, TokenSet>,
    pub follow: IdVec<NonterminalId, TokenSet>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        limits::check_sets(grammar.nonterminals.len(), grammar.tokens.len())?;
        let empty: IdVec<NonterminalId, TokenSet> = IdVec::filled(grammar.no_tokens(), grammar.nonterminals.len());
        let mut sets = Self { nullable: grammar.deriving_only(|_| false), first: empty.clone(), follow: empty };
        sets.solve_first(grammar);
        sets.solve_follow(grammar);
        Ok(sets)
    }

    fn solve_first(&mut self, grammar: &Grammar) {
        let mut begins_with: Relation<NonterminalId> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
        for rule in grammar.rules.iter() {
            for &symbol in self.leading(&rule.rhs) {
                match symbol {
                    Symbol::Token(token) => drop(self.first[rule.lhs].insert(token)),
                    Symbol::Nonterminal(nonterminal) => begins_with[rule.lhs].push(nonterminal),
                }
            }
        }
        digraph::close(&begins_with, &mut self.first);
    }

    fn solve_follow(&mut self, grammar: &Grammar) {
        let mut ends: Relation<NonterminalId> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
        let mut after = grammar.no_tokens();
        for rule in grammar.rules.iter() {
            let mut is_last = true;
            after.clear();
            for &symbol in rule.rhs.iter().rev() {
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    self.follow[nonterminal].union_with(&after);
                    ends[nonterminal].extend(is_last.then_some(rule.lhs));
                }
                if !self.is_nullable(symbol) {
                    is_last = false;
                    after.clear();
                }
                self.add_first(&[symbol], &mut after);
            }
        }
        digraph::close(&ends, &mut self.follow);
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(nonterminal) if self.nullable.contains(nonterminal))
    }

    pub fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The symbols that can supply the first token: those up to the first that is not nullable.
    pub fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        symbols.iter().position(|&symbol| !self.is_nullable(symbol)).map_or(symbols, |last| &symbols[..=last])
    }

    /// Adds FIRST of `symbols` to `tokens`.
    pub fn add_first(&self, symbols: &[Symbol], tokens: &mut TokenSet) {
        for &symbol in self.leading(symbols) {
            match symbol {
                Symbol::Token(token) => tokens.insert(token),
                Symbol::Nonterminal(nonterminal) => tokens.union_with(&self.first[nonterminal]),
            };
        }
    }

    /// The tokens on which a top-down parser chooses `rule`.
    pub fn predict(&self, grammar: &Grammar, rule: RuleId) -> TokenSet {
        let rule = &grammar.rules[rule];
        let mut tokens = if self.all_nullable(&rule.rhs) { self.follow[rule.lhs].clone() } else { grammar.no_tokens() };
        self.add_first(&rule.rhs, &mut tokens);
        tokens
    }
}
