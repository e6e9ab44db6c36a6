//! Recursive descent: a function for each nonterminal, and a loop for each list.

use super::{Functions, Held, Next, Writer, fail, landmark};
use crate::bitset::IdSet;
use crate::emit::tokens::camel_case;
use crate::emit::values::Site;
use crate::grammar::{Grammar, NonterminalId, Origin, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::prediction::{Choice, Prediction, is_round};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

/// The one rule of `symbol`, if it is a mid-rule action.
pub(super) fn mid_rule_action(grammar: &Grammar, symbol: NonterminalId) -> Option<RuleId> {
    let symbol = &grammar.nonterminals[symbol];
    symbol.rules.first().copied().filter(|_| symbol.origin == Origin::MidRuleAction)
}

struct Descent<'a> {
    writer: &'a Writer<'a>,
    grammar: &'a Grammar,
    prediction: &'a Prediction,
    names: IdVec<NonterminalId, Ident>,
    /// How each function leaves the next token.
    after: IdVec<NonterminalId, Next>,
    switchboards: IdSet<NonterminalId>,
}

pub(super) fn emit(writer: &Writer<'_>, prediction: &Prediction) -> Functions {
    let grammar = writer.plan.grammar;
    let mut taken: HashSet<String> = HashSet::new();
    let names = grammar.nonterminals.entries().map(|(id, symbol)| {
        let readable = if symbol.origin == Origin::Written {
            symbol.name.replace(['.', '-'], "_")
        } else {
            camel_case(&symbol.name)
        };
        let name: String = readable.chars().take(40).collect();
        if taken.insert(name.clone()) {
            format_ident!("parse_{name}")
        } else {
            format_ident!("parse{}_{name}", id.index())
        }
    });
    let descent = Descent {
        writer,
        grammar,
        prediction,
        names: names.collect(),
        after: after(grammar, prediction),
        switchboards: switchboards(grammar),
    };
    let symbols = grammar.nonterminals.ids().skip(1).filter(|&symbol| mid_rule_action(grammar, symbol).is_none());
    let (methods, end) = (symbols.map(|symbol| descent.function(symbol)), writer.kind(TokenId::END));
    let starts = grammar.starts.iter().map(|start| {
        let (name, first) = (&descent.names[start.symbol], Next::Unread.turn_into(descent.before(start.symbol)));
        let last = descent.after[start.symbol].turn_into(Next::Read);
        quote!({ #first self.#name().and_then(|__whole| { #last if self.cursor.kind == #end { __rt::Ok(__whole) } else { __rt::Err(__rt::Stop) } }) })
    });
    Functions { items: TokenStream::new(), methods: methods.collect(), starts: starts.collect() }
}

/// A list ends on a token that it has read, and so does an empty alternative among several.
fn after(grammar: &Grammar, prediction: &Prediction) -> IdVec<NonterminalId, Next> {
    let mut after: IdVec<NonterminalId, Option<Next>> =
        prediction.repetition.iter().map(|choice| choice.map(|_| Next::Read)).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in grammar.rules.iter().rev().filter(|rule| prediction.repetition[rule.lhs].is_none()) {
            let is_action =
                |symbol: &&Symbol| symbol.nonterminal().is_some_and(|inner| mid_rule_action(grammar, inner).is_some());
            let at_end = match rule.rhs.iter().rev().find(|symbol| !is_action(symbol)) {
                Some(Symbol::Token(_)) => Some(Next::Unread),
                Some(&Symbol::Nonterminal(last)) => after[last],
                None => Some(if grammar.nonterminals[rule.lhs].rules.len() > 1 { Next::Read } else { Next::Either }),
            };
            let joined = after[rule.lhs].into_iter().chain(at_end).reduce(Next::or);
            has_changed |= std::mem::replace(&mut after[rule.lhs], joined) != joined;
        }
    }
    after.into_iter().map(|next| next.unwrap_or(Next::Either)).collect()
}

/// Short choices with single tokens among their alternatives. Inlining one spares those cases a call. None of
/// them calls another, so the code stays small and every recursion passes a check of the stack.
fn switchboards(grammar: &Grammar) -> IdSet<NonterminalId> {
    let bodies =
        |symbol: NonterminalId| grammar.nonterminals[symbol].rules.iter().map(|&rule| &grammar.rules[rule].rhs);
    let tokens = |symbol: NonterminalId| bodies(symbol).filter(|body| matches!(body[..], [Symbol::Token(_)])).count();
    let is_short = |symbol: NonterminalId| bodies(symbol).len() <= 12 && bodies(symbol).all(|body| body.len() <= 2);
    let mut candidates: Vec<NonterminalId> =
        grammar.nonterminals.ids().filter(|&symbol| is_short(symbol) && tokens(symbol) > 0).collect();
    candidates.sort_by_key(|&symbol| std::cmp::Reverse(tokens(symbol)));
    let [mut chosen, mut called] = [(); 2].map(|()| IdSet::new(grammar.nonterminals.len()));
    for symbol in candidates {
        let callees = || bodies(symbol).flatten().filter_map(|used| used.nonterminal());
        if !called.contains(symbol) && callees().all(|callee| callee != symbol && !chosen.contains(callee)) {
            chosen.insert(symbol);
            callees().for_each(|callee| _ = called.insert(callee));
        }
    }
    chosen
}

impl Descent<'_> {
    /// How the function of `symbol` wants the next token: read, if the first thing that it does is look at it.
    fn before(&self, symbol: NonterminalId) -> Next {
        match &self.prediction.choices[Prediction::beginning(symbol)].branches[..] {
            [only]
                if only
                    .rule
                    .is_some_and(|rule| !matches!(self.grammar.rules[rule].rhs[..], [Symbol::Token(_), ..])) =>
            {
                Next::Either
            }
            _ => Next::Read,
        }
    }

    fn function(&self, symbol: NonterminalId) -> TokenStream {
        let (writer, rules) = (self.writer, &self.grammar.nonterminals[symbol].rules);
        let (name, result) = (&self.names[symbol], writer.held_type(Symbol::Nonterminal(symbol)));
        let documentation =
            rules.iter().map(|&rule| format!(" `` {} ``", self.grammar.rule_text(rule).replace(char::is_control, " ")));
        let inherited = writer.plan.evaluation.iter().flat_map(|evaluation| evaluation.inherited_parameters(symbol));
        let calls_others =
            rules.iter().flat_map(|&rule| &self.grammar.rules[rule].rhs).any(|used| used.nonterminal().is_some());
        let inlining = self.switchboards.contains(symbol).then(crate::emit::inlined_in_release);
        let check = (calls_others && inlining.is_none()).then(|| quote!(self.cursor.check_stack()?;));
        let before = writer.needs_before.then(|| quote!(let __before = self.cursor.end;));
        let beginning = self.choose(&self.prediction.choices[Prediction::beginning(symbol)]);
        let body = match self.prediction.repetition[symbol] {
            None => quote!(__rt::Ok(#beginning)),
            Some(choice) => {
                let round = self.choose(&self.prediction.choices[choice]);
                quote!(let mut __list = #beginning; loop { __list = #round; })
            }
        };
        quote! {
            #(#[doc = #documentation])*
            #inlining
            fn #name(&mut self, #(#inherited),*) -> __rt::Result<#result, __rt::Stop> { #check #before #body }
        }
    }

    fn choose(&self, choice: &Choice) -> TokenStream {
        if let [only] = &choice.branches[..] {
            return self.branch(only.rule, None, self.before(choice.nonterminal));
        }
        let (cases, default) = (choice.cases(), choice.default());
        let arms = (0..choice.branches.len()).filter(|&index| Some(index) != default).filter_map(|index| {
            let tokens: Vec<TokenId> = cases.iter().filter(|case| case.1 == index).map(|case| case.0).collect();
            let (kinds, body) = (
                tokens.iter().map(|&token| self.writer.kind(token)),
                self.branch(choice.branches[index].rule, tokens.first().copied(), Next::Read),
            );
            (!tokens.is_empty()).then(|| quote!(#(#kinds)|* => #body,))
        });
        let otherwise = default.map_or(quote!(return __rt::Err(__rt::Stop)), |index| {
            self.branch(choice.branches[index].rule, None, Next::Read)
        });
        quote!(match self.cursor.kind { #(#arms)* _ => #otherwise })
    }

    /// `seen` is a token that predicted the branch; if the branch begins with it, it need not be tested again.
    fn branch(&self, rule: Option<RuleId>, seen: Option<TokenId>, mut next: Next) -> TokenStream {
        let Some(rule) = rule else { return quote!(return __rt::Ok(__list)) };
        let (writer, before, is_round) = (self.writer, format_ident!("__before"), is_round(self.grammar, rule));
        let (mut held, mut code): (Vec<Held>, TokenStream) = (Vec::new(), TokenStream::new());
        for (index, &symbol) in self.grammar.rules[rule].rhs.iter().enumerate() {
            let own = writer.held(symbol, index);
            let pattern = own.tuple();
            let (wanted, left) = match symbol {
                _ if index == 0 && is_round => (next, next),
                Symbol::Token(_) => (Next::Read, Next::Unread),
                Symbol::Nonterminal(inner) if mid_rule_action(self.grammar, inner).is_some() => (next, next),
                Symbol::Nonterminal(inner) => (self.before(inner), self.after[inner]),
            };
            code.extend(std::mem::replace(&mut next, left).turn_into(wanted));
            let step = match symbol {
                _ if index == 0 && is_round => quote!(let #pattern = __list;),
                Symbol::Token(token) if index == usize::from(is_round) && seen == Some(token) => {
                    writer.shift(token, &own)
                }
                Symbol::Token(token) => {
                    let (kind, shift) = (writer.kind(token), writer.shift(token, &own));
                    quote!(if self.cursor.kind != #kind { return __rt::Err(__rt::Stop); } #shift)
                }
                Symbol::Nonterminal(inner) => {
                    let value = match mid_rule_action(self.grammar, inner) {
                        Some(action) => writer.reduce(action, &held, &before),
                        None => {
                            let site = Site {
                                value: &|index| held[index].value(),
                                landmark: &|wanted| landmark(wanted, &held, &before),
                                fail: &fail,
                            };
                            let inherited = writer
                                .plan
                                .evaluation
                                .as_ref()
                                .map(|found| found.inherited_arguments(writer.plan, rule, index, inner, &site));
                            let (name, (statements, arguments)) = (&self.names[inner], inherited.unwrap_or_default());
                            code.extend(statements);
                            quote!(self.#name(#(#arguments),*)?)
                        }
                    };
                    quote!(let #pattern = #value;)
                }
            };
            code.extend(step);
            held.push(own);
        }
        let value = writer.reduce(rule, &held, &before);
        let read = next.turn_into(self.after[self.grammar.rules[rule].lhs]);
        match (code.is_empty(), read.is_empty()) {
            (true, true) => value,
            (false, true) => quote!({ #code #value }),
            (_, false) => quote!({ #code let __value = #value; #read __value }),
        }
    }
}
