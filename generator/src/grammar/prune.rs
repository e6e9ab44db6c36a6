//! Drops the rules that no sentence can use, and numbers what is left densely.
//!
//! First go the nonterminals that derive no sentence, then those that the start symbols no longer
//! reach; the other order would leave some behind (Hopcroft and Ullman 1979, §4.4).

use super::{Grammar, NonterminalId, Origin, Rule, RuleId, Symbol};
use crate::bitset::IdSet;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::index::{Id, IdVec};

pub const USELESS: Code = Code("useless-rule");
const EMPTY_LANGUAGE: Code = Code("empty-language");

/// `explained` holds the nonterminals whose absence needs no further word.
pub(super) fn prune(
    grammar: &mut Grammar,
    explained: &IdSet<NonterminalId>,
    diagnostics: &mut Diagnostics,
) -> Option<()> {
    let productive = grammar.deriving_only(|_| true);
    let is_productive =
        |rule: &Rule| rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).all(|id| productive.contains(id));
    let barren_starts: Vec<NonterminalId> =
        grammar.starts.iter().map(|start| start.symbol).filter(|&symbol| !productive.contains(symbol)).collect();
    for &start in &barren_starts {
        let start = &grammar.nonterminals[start];
        let error = Diagnostic::error(EMPTY_LANGUAGE, format!("the start symbol `{}` derives no sentence", start.name));
        diagnostics.push(error.at(start.span).note("each of its alternatives needs a rule that never comes to an end"));
    }
    let reachable = reachable(grammar, is_productive);
    let written_reach = self::reachable(grammar, |_| true);
    for (id, nonterminal) in grammar.nonterminals.entries() {
        let is_own = matches!(nonterminal.origin, Origin::Written | Origin::Template(_));
        if !is_own || explained.contains(id) || barren_starts.contains(&id) {
            continue;
        }
        let reason = if !productive.contains(id) {
            "it derives no sentence, so every alternative that uses it is dropped"
        } else if written_reach.contains(id) && !reachable.contains(id) && barren_starts.is_empty() {
            "only useless alternatives use it"
        } else {
            continue;
        };
        let warning = Diagnostic::warning(USELESS, format!("the rule `{}` is useless", nonterminal.name));
        diagnostics.push(warning.label(nonterminal.span, reason));
    }
    if !barren_starts.is_empty() {
        return None;
    }
    let rules = std::mem::take(&mut grammar.rules).into_iter();
    grammar.rules = rules.filter(|rule| reachable.contains(rule.lhs) && is_productive(rule)).collect();
    renumber(grammar, &reachable);
    Some(())
}

fn reachable(grammar: &Grammar, is_usable: impl Fn(&Rule) -> bool) -> IdSet<NonterminalId> {
    let mut uses: IdVec<NonterminalId, Vec<NonterminalId>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    for rule in grammar.rules.iter().filter(|rule| is_usable(rule)) {
        uses[rule.lhs].extend(rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()));
    }
    let mut reached = IdSet::of(uses.len(), [NonterminalId::ACCEPT]);
    let mut pending = vec![NonterminalId::ACCEPT];
    while let Some(user) = pending.pop() {
        pending.extend(uses[user].iter().filter(|&&used| reached.insert(used)));
    }
    reached
}

fn renumber(grammar: &mut Grammar, kept: &IdSet<NonterminalId>) {
    let mut new_id: IdVec<NonterminalId, NonterminalId> = IdVec::default();
    for nonterminal in std::mem::take(&mut grammar.nonterminals) {
        if kept.contains(new_id.push(grammar.nonterminals.next_id())) {
            grammar.nonterminals.push(nonterminal);
        }
    }
    grammar.starts.iter_mut().for_each(|start| start.symbol = new_id[start.symbol]);
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        rule.lhs = new_id[rule.lhs];
        for symbol in &mut rule.rhs {
            if let Symbol::Nonterminal(id) = symbol {
                *id = new_id[*id];
            }
        }
        grammar.nonterminals[rule.lhs].rules.push(RuleId::new(index));
    }
}

impl Grammar {
    /// The nonterminals that derive some string made only of `allowed` tokens, in linear time.
    pub fn deriving_only(&self, allowed: impl Fn(super::TokenId) -> bool) -> IdSet<NonterminalId> {
        let mut occurrences: IdVec<NonterminalId, Vec<RuleId>> = IdVec::filled(Vec::new(), self.nonterminals.len());
        let mut unproven: IdVec<RuleId, usize> = IdVec::filled(0, self.rules.len());
        for (id, rule) in self.rules.entries() {
            for &symbol in &rule.rhs {
                symbol.nonterminal().into_iter().for_each(|used| occurrences[used].push(id));
                unproven[id] += usize::from(!symbol.token().is_some_and(&allowed));
            }
        }
        let mut proven = IdSet::new(self.nonterminals.len());
        let mut ready: Vec<RuleId> = self.rules.ids().filter(|&id| unproven[id] == 0).collect();
        while let Some(rule) = ready.pop() {
            if proven.insert(self.rules[rule].lhs) {
                for &user in &occurrences[self.rules[rule].lhs] {
                    unproven[user] -= 1;
                    ready.extend((unproven[user] == 0).then_some(user));
                }
            }
        }
        proven
    }
}
