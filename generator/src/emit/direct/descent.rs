//! Recursive descent: a function for each nonterminal, and a loop for each list.

use super::{Functions, Held, Writer, fail, landmark};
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
    let descent = Descent { writer, grammar, prediction, names: names.collect() };
    let symbols = grammar.nonterminals.ids().skip(1).filter(|&symbol| mid_rule_action(grammar, symbol).is_none());
    let (methods, end) = (symbols.map(|symbol| descent.function(symbol)), writer.kind(TokenId::END));
    let starts = grammar.starts.iter().map(|start| {
        let name = &descent.names[start.symbol];
        quote!(self.#name().and_then(|__whole| if self.peek() == #end { __rt::Ok(__whole) } else { __rt::Err(__rt::Stop) }))
    });
    Functions { items: TokenStream::new(), methods: methods.collect(), starts: starts.collect() }
}

impl Descent<'_> {
    fn function(&self, symbol: NonterminalId) -> TokenStream {
        let (writer, rules) = (self.writer, &self.grammar.nonterminals[symbol].rules);
        let (name, result) = (&self.names[symbol], writer.held_type(Symbol::Nonterminal(symbol)));
        let documentation =
            rules.iter().map(|&rule| format!(" `` {} ``", self.grammar.rule_text(rule).replace(char::is_control, " ")));
        let inherited = writer.plan.evaluation.iter().flat_map(|evaluation| evaluation.inherited_parameters(symbol));
        let calls_others =
            rules.iter().flat_map(|&rule| &self.grammar.rules[rule].rhs).any(|used| used.nonterminal().is_some());
        let check = calls_others.then(|| quote!(self.cursor.check_stack()?;));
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
            fn #name(&mut self, #(#inherited),*) -> __rt::Result<#result, __rt::Stop> { #check #before #body }
        }
    }

    fn choose(&self, choice: &Choice) -> TokenStream {
        if let [only] = &choice.branches[..] {
            return self.branch(only.rule, None);
        }
        let (cases, default) = (choice.cases(), choice.default());
        let arms = (0..choice.branches.len()).filter(|&index| Some(index) != default).filter_map(|index| {
            let tokens: Vec<TokenId> = cases.iter().filter(|case| case.1 == index).map(|case| case.0).collect();
            let (kinds, body) = (
                tokens.iter().map(|&token| self.writer.kind(token)),
                self.branch(choice.branches[index].rule, tokens.first().copied()),
            );
            (!tokens.is_empty()).then(|| quote!(#(#kinds)|* => #body,))
        });
        let otherwise = default
            .map_or(quote!(return __rt::Err(__rt::Stop)), |index| self.branch(choice.branches[index].rule, None));
        quote!(match self.peek() { #(#arms)* _ => #otherwise })
    }

    /// `seen` is a token that predicted the branch; if the branch begins with it, it need not be tested again.
    fn branch(&self, rule: Option<RuleId>, seen: Option<TokenId>) -> TokenStream {
        let Some(rule) = rule else { return quote!(return __rt::Ok(__list)) };
        let (writer, before, is_round) = (self.writer, format_ident!("__before"), is_round(self.grammar, rule));
        let (mut held, mut code): (Vec<Held>, TokenStream) = (Vec::new(), TokenStream::new());
        for (index, &symbol) in self.grammar.rules[rule].rhs.iter().enumerate() {
            let own = writer.held(symbol, index);
            let pattern = own.tuple();
            let step = match symbol {
                _ if index == 0 && is_round => quote!(let #pattern = __list;),
                Symbol::Token(token) if index == usize::from(is_round) && seen == Some(token) => {
                    writer.shift(token, &own)
                }
                Symbol::Token(token) => {
                    let (kind, shift) = (writer.kind(token), writer.shift(token, &own));
                    quote!(if self.peek() != #kind { return __rt::Err(__rt::Stop); } #shift)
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
        if code.is_empty() { value } else { quote!({ #code #value }) }
    }
}
