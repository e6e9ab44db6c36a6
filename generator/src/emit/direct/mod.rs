//! The code back end: the parser as functions, with the machine's stack for its own.
//! This module has what recursive ascent and recursive descent share.

mod ascent;
mod descent;
mod flow;
mod jump;
mod lookahead;
mod operators;
mod reading;

pub(super) use lookahead::can_reread;

use super::context::Header;
use super::values::Landmark;
use super::{Parser, Plan, api, block, ident, number, rust, tokens};
use crate::bitset::IdSet;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Method, NonterminalId, RuleId, RustType, Symbol, TokenSet};
use crate::index::Id;
use crate::tables::vocabulary::Vocabulary;
use lookahead::{Holder, Next};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// What a parser's functions know of the grammar.
struct Writer<'a> {
    plan: &'a Plan<'a>,
    vocabulary: &'a Vocabulary,
    /// The symbols whose spans something needs. Only these carry one.
    spanned_tokens: TokenSet,
    spanned_nonterminals: IdSet<NonterminalId>,
    needs_end: bool,
    needs_before: bool,
    /// Whether choices match the tokens themselves, and not their kinds.
    matches_tokens: bool,
}

/// The variables that hold a symbol.
#[derive(Clone, Default)]
struct Held {
    value: Option<Ident>,
    span: Option<Ident>,
}

impl Held {
    /// Its variables as one expression or pattern.
    fn tuple(&self) -> TokenStream {
        tuple(self.value.iter().chain(&self.span).map(|name| quote!(#name)).collect())
    }

    fn value(&self) -> TokenStream {
        self.value.as_ref().map_or(quote!(()), |name| quote!(#name))
    }
}

/// One thing stands for itself.
fn tuple(parts: Vec<TokenStream>) -> TokenStream {
    if parts.len() == 1 { quote!(#(#parts)*) } else { quote!((#(#parts),*)) }
}

fn fail(error: TokenStream) -> TokenStream {
    quote!(self.cursor.fail(#error))
}

/// The landmark in a rule whose symbols are `held`, and before which the input ended at `before`.
fn landmark(landmark: Landmark, held: &[Held], before: &Ident) -> TokenStream {
    match landmark {
        Landmark::Symbol(index) => held[index].span.to_token_stream(),
        Landmark::Before => quote!(#before),
        Landmark::End => quote!(self.cursor.end),
    }
}

pub(super) fn emit(plan: &Plan<'_>, parser: Parser<'_>, vocabulary: &Vocabulary) -> Result<TokenStream, Diagnostic> {
    let (writer, grammar) = (Writer::new(plan, vocabulary), plan.grammar);
    let (engine, Functions { items, methods, starts }) = match parser {
        Parser::BottomUp { automaton, decisions } => (quote!(lr), ascent::emit(&writer, automaton, decisions)?),
        Parser::TopDown(prediction) => (quote!(ll), descent::emit(&writer, prediction)),
    };
    let Header { declarations, names, parameters, .. } = plan.header();
    let (payload, cause, error) = (tokens::payload_type(plan), plan.cause_type(), plan.error_type());
    let budget = grammar
        .settings
        .stack_budget
        .as_ref()
        .map_or(quote!(__rt::STACK_BUDGET), |budget| number(budget.value).into_token_stream());
    let (again_type, again, failure) = if can_reread(grammar) {
        (
            quote!(__A: __rt::Source<Error = #cause>),
            quote!(__again: impl ::core::ops::FnOnce() -> __A),
            quote!(self.cursor.reread_error(__again, |__tokens| __rt::#engine::replay(__TABLES, __entry, __tokens))),
        )
    } else {
        (
            quote!(),
            quote!(),
            quote!(self.cursor.logged_error(|__tokens| __rt::#engine::replay(__TABLES, __entry, __tokens))),
        )
    };
    let kinds = grammar.tokens.ids().map(|token| {
        let (name, kind) = (ident(&plan.names.variants[token]), number(token.index()));
        quote!(pub const #name: u32 = #kind;)
    });
    let reading = writer.reading_methods();
    let starts = starts.into_iter().zip(&grammar.starts).enumerate().map(|(index, (call, start))| {
        let (method, result_type) = (format_ident!("start_{index}"), rust(&api::result_type(plan, start.symbol)));
        let held = writer.held(Symbol::Nonterminal(start.symbol), 0);
        let (pattern, result) = (held.tuple(), plan.finish(index, quote!(self.context), held.value()));
        quote! {
            #[inline(always)]
            fn #method<#again_type>(&mut self, __entry: usize, #again) -> __rt::Result<#result_type, #error> {
                match #call {
                    __rt::Ok(#pattern) => { #result }
                    __rt::Err(_) => __rt::Err(#failure),
                }
            }
        }
    });
    Ok(quote! {
        mod __kind { #(#kinds)* }

        #items

        struct __Parser<#declarations, __S: __rt::Tracking, __P> {
            cursor: __rt::Cursor<__S>,
            context: __Context<#names, __P>,
        }

        impl<#declarations, __S: __rt::Tracking, __P> __Parser<#names, __S, __P> {
            #[inline(always)]
            fn new(source: __S, text: &'input str, parameters: __P) -> Self {
                Self { cursor: __rt::Cursor::new(source, #budget), context: __Context::new(text, parameters) }
            }
        }

        impl<#declarations, __S: __rt::Tracking<Token = #payload, Error = #cause>> __Parser<#names, __S, #parameters> {
            #reading
            #(#starts)*
            #methods
        }
    })
}

/// What each kind of recursion writes.
struct Functions {
    items: TokenStream,
    methods: TokenStream,
    /// For each start symbol, the call that parses the whole input as it.
    starts: Vec<TokenStream>,
}

impl<'a> Writer<'a> {
    fn new(plan: &'a Plan<'a>, vocabulary: &'a Vocabulary) -> Self {
        let grammar = plan.grammar;
        let (spanned_tokens, spanned_nonterminals) = (grammar.no_tokens(), IdSet::new(grammar.nonterminals.len()));
        let mut writer = Self {
            plan,
            vocabulary,
            spanned_tokens,
            spanned_nonterminals,
            needs_end: false,
            needs_before: false,
            matches_tokens: tokens::are_variants(plan),
        };
        let mut pending: Vec<(RuleId, Landmark)> = Vec::new();
        for (id, rule) in grammar.rules.entries().filter(|&(id, _)| !grammar.is_accept(id)) {
            if !matches!(grammar.production(id).method, Method::MidRuleAction(_)) {
                pending.extend(
                    plan.landmarks(|site| plan.rule_value(id, site)).into_iter().map(|landmark| (id, landmark)),
                );
            }
            for (index, symbol) in
                rule.rhs.iter().enumerate().filter_map(|(index, symbol)| Some((index, symbol.nonterminal()?)))
            {
                let asked =
                    plan.landmarks(|site| match (descent::mid_rule_action(grammar, symbol), &plan.evaluation) {
                        (Some(action), _) => plan.rule_value(action, site),
                        (None, Some(evaluation)) if !grammar.settings.inlines() => {
                            evaluation.inherited_arguments(plan, id, index, symbol, site).0
                        }
                        _ => TokenStream::new(),
                    });
                pending.extend(asked.into_iter().map(|landmark| (id, landmark)));
            }
        }
        while let Some((rule, landmark)) = pending.pop() {
            match landmark {
                Landmark::End => writer.needs_end = true,
                Landmark::Before => (writer.needs_before, writer.needs_end) = (true, true),
                Landmark::Symbol(index) => match grammar.rules[rule].rhs[index] {
                    Symbol::Token(token) => _ = writer.spanned_tokens.insert(token),
                    Symbol::Nonterminal(symbol) if writer.spanned_nonterminals.insert(symbol) => {
                        for &own in &grammar.nonterminals[symbol].rules {
                            let asked = plan.landmarks(|site| plan.span_of(own, 0..grammar.rules[own].rhs.len(), site));
                            pending.extend(asked.into_iter().map(|landmark| (own, landmark)));
                        }
                    }
                    Symbol::Nonterminal(_) => {}
                },
            }
        }
        writer
    }

    fn has_span(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => self.spanned_tokens.contains(token),
            Symbol::Nonterminal(nonterminal) => self.spanned_nonterminals.contains(nonterminal),
        }
    }

    /// Variables for `symbol`, named by its place among those of the function.
    fn held(&self, symbol: Symbol, place: usize) -> Held {
        Held {
            value: self.plan.value_type(symbol).map(|_| format_ident!("__v{place}")),
            span: self.has_span(symbol).then(|| format_ident!("__s{place}")),
        }
    }

    /// The type of [`Held::tuple`].
    fn held_type(&self, symbol: Symbol) -> TokenStream {
        let value = self.plan.value_type(symbol).map(|value_type: RustType| rust(value_type.as_str()));
        tuple(value.into_iter().chain(self.has_span(symbol).then(|| quote!(__rt::Span))).collect())
    }

    /// An expression for the left side of `rule`, as [`Held::tuple`] would have it.
    fn reduce(&self, rule: RuleId, held: &[Held], before: &Ident) -> TokenStream {
        let (plan, lhs) = (self.plan, Symbol::Nonterminal(self.plan.grammar.rules[rule].lhs));
        let is_mid_rule = matches!(plan.grammar.production(rule).method, Method::MidRuleAction(_));
        let value = |index: usize| {
            let value = held[index].value();
            if is_mid_rule { quote!(&#value) } else { value }
        };
        let site =
            super::values::Site { value: &value, landmark: &|wanted| landmark(wanted, held, before), fail: &fail };
        let value = plan.rule_value(rule, &site);
        let span = self.has_span(lhs).then(|| plan.span_of(rule, 0..plan.grammar.rules[rule].rhs.len(), &site));
        match (plan.value_type(lhs), span) {
            (_, None) => block(value),
            (Some(_), Some(span)) => tuple(vec![block(value), span]),
            (None, Some(span)) => quote!({ #value; #span }),
        }
    }
}
