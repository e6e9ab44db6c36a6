//! Replaces each use of a group or an `%inline` rule by its alternatives.
//!
//! A rule becomes one rule for each choice of alternatives. Each keeps the tree of productions it
//! stands for, so values and spans stay what they were. The method is that of Menhir's `%inline`.

use super::{Construction, Grammar, Method, NonterminalId, Origin, Rule, RuleId, Symbol, TokenId, Value};
use crate::bitset::IdSet;
use crate::diagnostic::{Code, Diagnostic};
use crate::index::IdVec;
use crate::limits;
use crate::source::Sources;
use crate::syntax::references::references;
use std::rc::Rc;

const RECURSIVE: Code = Code("recursive-inline");
const MID_RULE: Code = Code("mid-rule-action");

#[derive(Clone)]
enum Status {
    Waiting,
    InProgress,
    Done { rules: Rc<[Rule]>, depth: usize },
}

struct Inliner<'a> {
    grammar: &'a Grammar,
    inlined: &'a IdSet<NonterminalId>,
    rules_of: IdVec<NonterminalId, Vec<RuleId>>,
    status: IdVec<NonterminalId, Status>,
    symbol_count: usize,
}

/// The inlined nonterminals keep their rules, but only a start symbol is still reachable.
pub(super) fn inline(
    grammar: &mut Grammar,
    inlined: &IdSet<NonterminalId>,
    sources: &Sources,
) -> Result<(), Diagnostic> {
    if inlined.is_empty() {
        return Ok(());
    }
    let count = grammar.nonterminals.len();
    let (rules_of, status) = (IdVec::filled(Vec::new(), count), IdVec::filled(Status::Waiting, count));
    let mut inliner = Inliner { grammar, inlined, rules_of, status, symbol_count: 0 };
    grammar.rules.entries().for_each(|(id, rule)| inliner.rules_of[rule.lhs].push(id));
    let mut rules = Vec::new();
    for id in grammar.rules.ids() {
        inliner.check_mid_rule_actions(id, sources)?;
        rules.extend(inliner.flatten(id, 0)?.0);
    }
    grammar.rules = rules.into();
    Ok(())
}

impl Inliner<'_> {
    fn as_inlined(&self, symbol: Symbol) -> Option<NonterminalId> {
        symbol.nonterminal().filter(|&nonterminal| self.inlined.contains(nonterminal))
    }

    /// The rules that `id` becomes, and how deeply they are nested.
    fn flatten(&mut self, id: RuleId, level: usize) -> Result<(Vec<Rule>, usize), Diagnostic> {
        let (grammar, production) = (self.grammar, self.grammar.production(id));
        let host = &grammar.rules[id];
        if grammar.is_accept(id) || host.rhs.iter().all(|&symbol| self.as_inlined(symbol).is_none()) {
            return Ok((vec![host.clone()], 0));
        }
        let too_large = |what: String| production.locate(Diagnostic::error(limits::EXCEEDED, what), production.span);
        let too_deep = || too_large(format!("inlining here is nested deeper than the limit of {}", limits::NESTING));
        if level > limits::NESTING {
            return Err(too_deep());
        }
        let value = Construction { production: host.value.production, operands: Vec::new(), covers: 0..0 };
        let mut variants = vec![Rule { lhs: host.lhs, rhs: Vec::new(), precedence_token: None, value }];
        let mut depth = 0;
        for &symbol in &host.rhs {
            let Some(nonterminal) = self.as_inlined(symbol) else {
                let precedence_token = symbol.token().filter(|_| !grammar.settings.needs_explicit_precedence);
                for variant in &mut variants {
                    append(variant, &[symbol], Value::Child(variant.rhs.len()), precedence_token);
                }
                self.symbol_count += variants.len();
                continue;
            };
            let (choices, inner_depth) = self.choices(nonterminal, id, level)?;
            depth = depth.max(inner_depth + 1);
            if variants.len() * choices.len() > limits::INLINED_RULES.max(choices.len()) {
                let error =
                    too_large(format!("inlining makes more than the limit of {} rules of this", limits::INLINED_RULES));
                return Err(error.help("turn some of its groups or `%inline` rules into ordinary rules"));
            }
            variants = self.product(variants, &choices);
            if self.symbol_count > limits::SYMBOLS {
                return Err(too_large(format!("inlining makes more than the limit of {} symbols", limits::SYMBOLS)));
            }
        }
        if production.annotations.precedence.is_some() {
            variants.iter_mut().for_each(|variant| variant.precedence_token = host.precedence_token);
        }
        if depth > limits::NESTING { Err(too_deep()) } else { Ok((variants, depth)) }
    }

    fn product(&mut self, variants: Vec<Rule>, choices: &[Rule]) -> Vec<Rule> {
        let mut product = Vec::new();
        for variant in variants {
            for (mut variant, choice) in std::iter::repeat_n(variant, choices.len()).zip(choices) {
                let value = choice.value.shifted(variant.rhs.len());
                value.visit(&mut |construction| self.symbol_count += construction.operands.len() + 1);
                self.symbol_count += if choices.len() > 1 { variant.rhs.len() } else { 0 };
                if self.symbol_count > limits::SYMBOLS {
                    return product;
                }
                append(&mut variant, &choice.rhs, Value::Inlined(value), choice.precedence_token);
                product.push(variant);
            }
        }
        product
    }

    fn choices(
        &mut self,
        nonterminal: NonterminalId,
        user: RuleId,
        level: usize,
    ) -> Result<(Rc<[Rule]>, usize), Diagnostic> {
        match std::mem::replace(&mut self.status[nonterminal], Status::InProgress) {
            Status::Done { rules, depth } => {
                self.status[nonterminal] = Status::Done { rules: Rc::clone(&rules), depth };
                Ok((rules, depth))
            }
            Status::InProgress => {
                let (name, production) = (&self.grammar.nonterminals[nonterminal].name, self.grammar.production(user));
                let error = Diagnostic::error(RECURSIVE, format!("`{name}` cannot be inlined, since it uses itself"));
                Err(production.locate(error, production.span).help("remove `%inline` from one rule of the recursion"))
            }
            Status::Waiting => {
                let (mut rules, mut depth) = (Vec::new(), 0);
                for id in self.rules_of[nonterminal].clone() {
                    let (flat, flat_depth) = self.flatten(id, level + 1)?;
                    rules.extend(flat);
                    depth = depth.max(flat_depth);
                }
                let rules: Rc<[Rule]> = rules.into();
                self.status[nonterminal] = Status::Done { rules: Rc::clone(&rules), depth };
                Ok((rules, depth))
            }
        }
    }

    /// An inlined symbol has no value until its host is reduced, and hides how far back the others lie.
    fn check_mid_rule_actions(&self, id: RuleId, sources: &Sources) -> Result<(), Diagnostic> {
        let rhs = &self.grammar.rules[id].rhs;
        let is_action = |symbol: &NonterminalId| self.grammar.nonterminals[*symbol].origin == Origin::MidRuleAction;
        for (position, action) in
            rhs.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.nonterminal().filter(is_action)?)))
        {
            let Some(last_inlined) = rhs[..position].iter().rposition(|&symbol| self.as_inlined(symbol).is_some())
            else {
                continue;
            };
            let Some(&rule) = self.rules_of[action].first() else { continue };
            let production = self.grammar.production(rule);
            let Method::MidRuleAction(block) = production.method else { continue };
            let found = references(sources, block, self.grammar.settings.dialect);
            let mut referenced = found.iter().filter_map(|reference| production.operand_of(reference.target));
            let mut named = (0..=last_inlined).filter(|&index| production.mentions_binder(index, sources));
            if let Some(index) = referenced.find(|&index| index <= last_inlined).or_else(|| named.next()) {
                let error =
                    Diagnostic::error(MID_RULE, "a mid-rule action cannot look back past a group or an inlined rule");
                let error = production.locate(error, block.0).label(production.operands[index].span, "it uses this");
                let name = &production.operands[last_inlined].symbol_name;
                return Err(error.help(format!("make `{name}` an ordinary rule")));
            }
        }
        Ok(())
    }
}

fn append(rule: &mut Rule, symbols: &[Symbol], value: Value, precedence_token: Option<TokenId>) {
    rule.rhs.extend(symbols);
    rule.value.operands.push(value);
    rule.value.covers.end = rule.rhs.len();
    rule.precedence_token = precedence_token.or(rule.precedence_token);
}
