//! The code that makes a rule's value from those of its symbols. Every back end uses it.

use super::user::{Argument, Call};
use super::{Plan, ident, number, rust};
use crate::grammar::{Construction, Method, RuleId, Value};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

/// What spans are made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landmark {
    /// The span of a symbol of the rule; for a mid-rule action, of an operand.
    Symbol(usize),
    /// The offset at which the token before the rule ends.
    Before,
    /// The offset at which the last token that was shifted ends.
    End,
}

/// Where a back end has the things that a reduction needs.
pub struct Site<'a> {
    /// The value of a symbol of the rule; for a mid-rule action, a reference to that of an operand.
    pub value: &'a dyn Fn(usize) -> TokenStream,
    pub landmark: &'a dyn Fn(Landmark) -> TokenStream,
    /// Turns a `sarsen_runtime::Error` into what the enclosing function fails with.
    pub fail: &'a dyn Fn(TokenStream) -> TokenStream,
}

impl Plan<'_> {
    /// Statements, then an expression for the value of `rule`.
    pub(super) fn rule_value(&self, rule: RuleId, site: &Site<'_>) -> TokenStream {
        if let (Method::Equations(_), Some(evaluation)) = (&self.grammar.production(rule).method, &self.evaluation) {
            return evaluation.rule_value(self, rule, site);
        }
        let mut statements = TokenStream::new();
        let value = self.construct(rule, &self.grammar.rules[rule].value, site, &mut statements, &mut 0);
        quote!(#statements #value)
    }

    /// An expression for each operand of `construction`. What is inlined is made first, by `statements`.
    pub(super) fn operands(
        &self,
        rule: RuleId,
        construction: &Construction,
        site: &Site<'_>,
        statements: &mut TokenStream,
        count: &mut usize,
    ) -> Vec<TokenStream> {
        let operand = |value: &Value| match value {
            Value::Child(index) => (site.value)(*index),
            Value::Inlined(inner) => {
                let value = self.construct(rule, inner, site, statements, count);
                *count += 1;
                let name = format_ident!("__inlined{count}");
                statements.extend(quote!(let #name = #value;));
                quote!(#name)
            }
        };
        construction.operands.iter().map(operand).collect()
    }

    fn construct(
        &self,
        rule: RuleId,
        construction: &Construction,
        site: &Site<'_>,
        statements: &mut TokenStream,
        count: &mut usize,
    ) -> TokenStream {
        let production = &self.grammar.productions[construction.production];
        let operands = self.operands(rule, construction, site, statements, count);
        let whole = || self.span_of(rule, construction.covers.clone(), site);
        let is_mid_rule = matches!(production.method, Method::MidRuleAction(_));
        let Some(call) = self.functions.productions.get(&construction.production) else {
            return match &production.method {
                Method::Implicit(valued) if production.value_type.is_some() => {
                    let values = valued.iter().map(|&index| &operands[index]);
                    if valued.len() == 1 { quote!(#(#values)*) } else { quote!((#(#values),*)) }
                }
                _ => quote!(()),
            };
        };
        let arguments = call.arguments.iter().map(|&argument| match argument {
            Argument::Value(index) if is_mid_rule => (site.value)(index),
            Argument::Span(index) if is_mid_rule => (site.landmark)(Landmark::Symbol(index)),
            Argument::Value(index) => operands[index].clone(),
            Argument::Span(index) => self.span_of(rule, construction.operands[index].covers(), site),
            _ => whole(),
        });
        self.call(call, quote!(self.context), arguments.collect(), &|cause| {
            let span = whole();
            (site.fail)(quote!(__rt::Error::action(#cause, #span)))
        })
    }

    /// A call of a function of the mirror. `fail` makes what is returned if it fails with some cause.
    pub(super) fn call(
        &self,
        call: &Call,
        context: TokenStream,
        arguments: Vec<TokenStream>,
        fail: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (name, explicit) = (ident(&call.name), self.turbofish());
        let parameters = call.parameters.iter().map(|&index| number(index));
        let called = quote!(#name #explicit (#(#context.parameters.#parameters,)* #(#arguments),*));
        if !call.is_fallible {
            return called;
        }
        let failure =
            fail(if self.grammar.settings.error_type.is_some() { quote!(__cause) } else { quote!(__cause.0) });
        quote!(match #called { __rt::Ok(__value) => __value, __rt::Err(__cause) => return __rt::Err(#failure) })
    }

    pub(super) fn turbofish(&self) -> Option<TokenStream> {
        let explicit = self.generics.explicit();
        (!explicit.is_empty()).then(|| rust(&format!("::<{}>", explicit.join(", "))))
    }

    /// The span of some symbols of `rule`: from the first token to the last, or else empty after the token before.
    pub(super) fn span_of(&self, rule: RuleId, symbols: Range<usize>, site: &Site<'_>) -> TokenStream {
        let rhs = &self.grammar.rules[rule].rhs;
        let symbol = |index: usize| (site.landmark)(Landmark::Symbol(index));
        if symbols.len() == 1 {
            return symbol(symbols.start);
        }
        let end = match symbols.end {
            end if end == rhs.len() => (site.landmark)(Landmark::End),
            0 => (site.landmark)(Landmark::Before),
            end => {
                let last = symbol(end - 1);
                quote!(#last.end)
            }
        };
        let solid = symbols.clone().find(|&index| !self.sets.is_nullable(rhs[index]));
        let solid_start = solid.map(symbol).map_or(end.clone(), |span| quote!(#span.start));
        let nullable = (symbols.start..solid.unwrap_or(symbols.end)).rev().map(symbol);
        let start = nullable.fold(solid_start, |rest, span| quote!(#span.start_or(#rest)));
        quote!(__rt::Span::new(#start, #end))
    }

    /// The landmarks that the code which `emit` writes asks for.
    pub(super) fn landmarks(&self, emit: impl FnOnce(&Site<'_>) -> TokenStream) -> BTreeSet<Landmark> {
        let asked: RefCell<BTreeSet<Landmark>> = RefCell::default();
        let landmark = |landmark: Landmark| {
            asked.borrow_mut().insert(landmark);
            TokenStream::new()
        };
        emit(&Site { value: &|_| TokenStream::new(), landmark: &landmark, fail: &|error| error });
        asked.into_inner()
    }

    /// Whether any block can ask for a span of a nonterminal, be it only to report its failure.
    pub(super) fn uses_spans(&self) -> bool {
        let asks = |call: &Call| {
            call.is_fallible || call.arguments.iter().any(|argument| !matches!(argument, Argument::Value(_)))
        };
        self.evaluation.is_some() || self.functions.productions.values().any(asks)
    }
}
