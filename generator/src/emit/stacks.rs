//! The values of the table back end: one stack for each type, and the runtime's `Semantics` on them.

use super::context::{Header, token_value};
use super::values::{Landmark, Site};
use super::{Driver, Engine, Parser, Plan, block, number, rust, switch, tokens};
use crate::grammar::{Method, NonterminalId, RuleId, RustType, Symbol, TokenId};
use crate::index::Id;
use crate::tables::glr::merge_function;
use crate::tables::{Reduction, symbol_number};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, BTreeSet};

/// Up to this many different reductions are compiled into the engine's loop. That is fastest, but
/// compile time and debug stack frames grow quickly with it, so more get a function each.
const MOST_INLINE_STEPS: usize = 160;
const MOST_SPECIALIZED_STEPS: usize = 200;

pub(super) struct Stacks<'a> {
    plan: &'a Plan<'a>,
    numbers: BTreeMap<RustType, usize>,
}

fn symbols<'a>(plan: &Plan<'a>) -> impl Iterator<Item = Symbol> + use<'a> {
    let tokens = plan.grammar.tokens.ids().filter({
        let uses_error = plan.grammar.uses_error_token();
        move |&token| token != TokenId::ERROR || uses_error
    });
    tokens.map(Symbol::Token).chain(plan.grammar.nonterminals.ids().map(Symbol::Nonterminal))
}

pub(super) fn emit(plan: &Plan<'_>, driver: &Driver, parser: Parser<'_>) -> TokenStream {
    let stacks = Stacks::new(plan);
    let Header { declarations, names, parameters, marker } = plan.header();
    let (payload, cause, error) = (tokens::payload_type(plan), plan.cause_type(), plan.error_type());
    let fields: Vec<Ident> = stacks.numbers.values().map(|number| format_ident!("stack_{number}")).collect();
    let types = stacks.numbers.keys().map(|value_type| rust(value_type.as_str()));
    let shifts = symbols(plan).filter_map(Symbol::token).filter_map(|token| {
        let (kind, push) = (number(token.index()), stacks.push_token(token, quote!(__payload), quote!(__span))?);
        Some((quote!(#kind), push))
    });
    let shift = switch(quote!(__kind.0), shifts, quote!());
    let (reduce, steps) = stacks.reduce(driver);
    let recovers = plan.grammar.uses_error_token() || plan.grammar.settings.recover.is_some();
    let recovery = recovers.then(|| stacks.recovery());
    let descend = match (parser, &plan.evaluation) {
        (Parser::TopDown(prediction), Some(evaluation)) => evaluation.descend(plan, prediction, &stacks),
        _ => None,
    };
    let sharing = (driver.engine == Engine::Glr).then(|| stacks.sharing());
    let (engine, tables) = match driver.engine {
        Engine::Lr => (quote!(lr), quote!(__TABLES)),
        Engine::Ll => (quote!(ll), quote!(__TABLES)),
        Engine::Glr => (quote!(glr), quote!(__GlrHandle)),
    };
    let results = plan.grammar.starts.iter().enumerate().map(|(index, start)| {
        let (method, result_type) =
            (format_ident!("result_{index}"), rust(&super::api::result_type(plan, start.symbol)));
        let value = stacks.pop(Symbol::Nonterminal(start.symbol)).unwrap_or(quote!(()));
        let result = plan.finish(index, quote!(self.context), quote!(__value));
        quote!(fn #method(mut self) -> __rt::Result<#result_type, #error> { let __value = #value; #result })
    });
    let accessors = stacks.accessors();
    quote! {
        use ::sarsen_runtime::__private::{Payload as __Payload, Reduced as __Reduced, Spans as __Spans};

        struct __Stacks<#declarations> {
            #(#fields: __rt::Vec<#types>,)*
            /// The value of the next `error` token.
            error: __rt::Option<#error>,
            marker: #marker,
        }

        impl<#declarations> ::core::default::Default for __Stacks<#names> {
            #[inline(always)]
            fn default() -> Self {
                Self { #(#fields: __rt::Vec::new(),)* error: __rt::None, marker: ::core::marker::PhantomData }
            }
        }

        struct __Semantics<#declarations, __P> {
            stacks: __Stacks<#names>,
            context: __Context<#names, __P>,
        }

        impl<#declarations, __P> __Semantics<#names, __P> {
            #[inline(always)]
            fn new(text: &'input str, parameters: __P) -> Self {
                Self { stacks: ::core::default::Default::default(), context: __Context::new(text, parameters) }
            }
        }

        impl<#declarations> __Semantics<#names, #parameters> {
            /// The one copy of the engine that all start symbols share.
            fn parse(self, __entry: usize, __source: impl __rt::Source<Token = #payload, Error = #cause>) -> __rt::Result<Self, #error> {
                let (mut __semantics, mut __source) = (self, __source);
                __rt::#engine::parse(#tables, __entry, &mut __source, &mut __semantics)?;
                __rt::Ok(__semantics)
            }

            #(#results)*
            #accessors
            #steps
        }

        impl<#declarations> __rt::Semantics for __Semantics<#names, #parameters> {
            type Token = #payload;
            type Error = #cause;

            #[inline(always)]
            fn shift(&mut self, __kind: __rt::Kind, __payload: __rt::Option<#payload>, __span: __rt::Span) -> __rt::Result<(), #error> {
                #shift
                __rt::Ok(())
            }

            #reduce

            #[inline(always)]
            fn classify(&mut self, __kind: __rt::Kind, __span: __rt::Span) -> __rt::Kind {
                self.context.classify(__kind, __span)
            }

            #recovery
            #descend
        }

        #sharing
    }
}

impl<'a> Stacks<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let types: BTreeSet<RustType> = symbols(plan).filter_map(|symbol| plan.value_type(symbol)).collect();
        Self { plan, numbers: types.into_iter().zip(0..).collect() }
    }

    fn field(&self, symbol: Symbol) -> Option<Ident> {
        self.accessor("stack", symbol)
    }

    fn field_of(&self, value_type: &RustType) -> Option<Ident> {
        Some(format_ident!("stack_{}", self.numbers.get(value_type)?))
    }

    /// A method to pop and one to push for each stack. Steps are most of the output, and the time of a debug build
    /// goes by their tokens: these, and the aliases in their signature, halve it.
    fn accessors(&self) -> TokenStream {
        let inlining = super::inlined_in_release();
        let of_stack = |(value_type, number): (&RustType, &usize)| {
            let [stack, pop, push] = ["stack", "pop", "push"].map(|word| format_ident!("{word}_{number}"));
            let value_type = rust(value_type.as_str());
            quote! {
                #inlining fn #pop(&mut self) -> #value_type { __rt::pop(&mut self.stacks.#stack) }
                #inlining fn #push(&mut self, __value: #value_type) -> __Reduced<Self> { self.stacks.#stack.push(__value); __rt::Ok(()) }
            }
        };
        self.numbers.iter().map(of_stack).collect()
    }

    /// The field `stack`, or the method `pop` or `push`, for the values of `symbol`.
    fn accessor(&self, word: &str, symbol: Symbol) -> Option<Ident> {
        Some(format_ident!("{word}_{}", self.numbers.get(&self.plan.value_type(symbol)?)?))
    }

    fn pop(&self, symbol: Symbol) -> Option<TokenStream> {
        self.accessor("pop", symbol).map(|pop| quote!(self.#pop()))
    }

    /// A reference to the value of `types[index]`, when `types` are those of the topmost symbols.
    pub fn peek(&self, types: &[Option<RustType>], index: usize) -> TokenStream {
        let Some(stack) = types[index].as_ref().and_then(|value_type| self.field_of(value_type)) else {
            return quote!(&());
        };
        let distance = number(types[index + 1..].iter().filter(|&later| *later == types[index]).count());
        quote!(__rt::last(&self.stacks.#stack, #distance))
    }

    fn value_of(&self, token: TokenId, payload: TokenStream, span: TokenStream) -> TokenStream {
        if token == TokenId::ERROR {
            return quote!(__rt::taken(&mut self.stacks.error));
        }
        let value = token_value(self.plan, token, payload, span);
        quote!(#value?)
    }

    fn push_token(&self, token: TokenId, payload: TokenStream, span: TokenStream) -> Option<TokenStream> {
        let (stack, value) = (self.field(Symbol::Token(token))?, self.value_of(token, payload, span));
        Some(quote!(let __value = #value; self.stacks.#stack.push(__value);))
    }

    fn step(&self, Reduction { rule, shifted }: Reduction) -> TokenStream {
        let (plan, production) = (self.plan, self.plan.grammar.production(rule));
        let (lhs, rhs) = (plan.grammar.rules[rule].lhs, &plan.grammar.rules[rule].rhs);
        let (payload, span) = (quote!(__payload.take()), quote!(__spans.back(0)));
        let mut code = shifted
            .filter(|_| rhs.is_empty())
            .and_then(|token| self.push_token(token, payload.clone(), span.clone()))
            .unwrap_or_default();
        for (index, &symbol) in rhs.iter().enumerate().rev() {
            let (name, Some(pop)) = (format_ident!("__v{index}"), self.pop(symbol)) else { continue };
            let value = match shifted.filter(|_| index + 1 == rhs.len()) {
                Some(token) => self.value_of(token, payload.clone(), span.clone()),
                None => pop,
            };
            code.extend(quote!(let #name = #value;));
        }
        let context: Option<Vec<Option<RustType>>> = matches!(production.method, Method::MidRuleAction(_))
            .then(|| production.operands.iter().map(|operand| operand.value_type.clone()).collect());
        let value = |index: usize| match &context {
            Some(types) => self.peek(types, index),
            None if self.field(rhs[index]).is_none() => quote!(()),
            None => quote::ToTokens::into_token_stream(format_ident!("__v{index}")),
        };
        let len = context.as_ref().map_or(rhs.len(), Vec::len);
        let value = plan.rule_value(
            rule,
            &Site { value: &value, landmark: &|landmark| on_stack(landmark, len), fail: &|error| error },
        );
        let value = block(value);
        code.extend(match self.accessor("push", Symbol::Nonterminal(lhs)) {
            Some(push) => quote!(let __value = #value; self.#push(__value)),
            None => quote!(#value; __rt::Ok(())),
        });
        code
    }

    /// The method `reduce`, and those that it calls.
    fn reduce(&self, driver: &Driver) -> (TokenStream, TokenStream) {
        let signature =
            quote!((&mut self, __step: usize, __payload: __Payload<Self>, __spans: __Spans) -> __Reduced<Self>);
        let (mut numbers, mut bodies): (BTreeMap<String, usize>, Vec<TokenStream>) = Default::default();
        let mut method_of = |reduction: &Option<Reduction>| {
            let body = reduction.map_or_else(|| quote!(__rt::Ok(())), |reduction| self.step(reduction));
            let number = numbers.entry(body.to_string()).or_insert_with(|| {
                bodies.push(body);
                bodies.len() - 1
            });
            format_ident!("step_{number}")
        };
        let methods: Vec<Ident> = driver.reductions.iter().map(&mut method_of).collect();
        let is_inline = bodies.len() <= MOST_INLINE_STEPS;
        let inlining = if is_inline { super::inlined_in_release() } else { quote!(#[inline(never)]) };
        let definitions = bodies.iter().enumerate().map(|(number, body)| {
            let method = format_ident!("step_{number}");
            quote!(#inlining fn #method #signature { #body })
        });
        let steps: Vec<_> = (0..methods.len()).map(number).collect();
        let specialize = (is_inline && driver.engine != Engine::Ll && steps.len() <= MOST_SPECIALIZED_STEPS).then(|| {
            quote! {
                #[cfg(not(debug_assertions))]
                #[inline(always)]
                fn specialize<__R>(__step: usize, mut __perform: impl ::core::ops::FnMut(usize, __rt::Reduce<Self>) -> __R) -> __R {
                    match __step { #(#steps => __perform(#steps, Self::#methods),)* _ => __rt::unreachable() }
                }
            }
        });
        let calls = steps
            .iter()
            .zip(&methods)
            .map(|(step, method)| (quote!(#step), quote!(self.#method(__step, __payload, __spans))));
        let dispatch = switch(quote!(__step), calls, quote!(__rt::unreachable()));
        (quote!(#specialize #[inline(always)] fn reduce #signature { #dispatch }), definitions.collect())
    }

    /// Arms of a `match` on a symbol's number, for the symbols that have values.
    fn by_symbol(&self, body: impl Fn(Ident) -> TokenStream) -> impl Iterator<Item = (TokenStream, TokenStream)> {
        symbols(self.plan).filter_map(move |symbol| {
            let number = number(symbol_number(self.plan.grammar, symbol));
            Some((quote!(#number), body(self.field(symbol)?)))
        })
    }

    fn recovery(&self) -> TokenStream {
        let (discard, error) = (
            switch(quote!(__symbol), self.by_symbol(|stack| quote!(self.stacks.#stack.pop();)), quote!()),
            self.plan.error_type(),
        );
        quote! {
            fn discard(&mut self, __symbol: usize) { #discard }
            fn provide_error(&mut self, __error: #error) { self.stacks.error = __rt::Some(__error); }
        }
    }

    /// The runtime's `Sharing`. Only the values that can lie below a `%merge` must be `Clone`.
    fn sharing(&self) -> TokenStream {
        let (plan, grammar) = (self.plan, self.plan.grammar);
        let Header { declarations, names, parameters, marker } = plan.header();
        let header = quote!(impl<#declarations> __rt::glr::Sharing for __Semantics<#names, #parameters>);
        let merged: Vec<RuleId> = grammar.rules.ids().filter(|&rule| merge_function(grammar, rule).is_some()).collect();
        if merged.is_empty() {
            return quote!(#header { type Value = (); });
        }
        let (mut below, mut pending): (BTreeSet<Symbol>, Vec<RuleId>) = (BTreeSet::new(), merged.clone());
        while let Some(rule) = pending.pop() {
            let new: Vec<NonterminalId> = grammar.rules[rule]
                .rhs
                .iter()
                .filter(|&&symbol| below.insert(symbol))
                .filter_map(|symbol| symbol.nonterminal())
                .collect();
            pending.extend(new.into_iter().flat_map(|symbol| &grammar.nonterminals[symbol].rules));
        }
        let cloned: BTreeSet<Ident> = below.into_iter().filter_map(|symbol| self.field(symbol)).collect();
        let (cloned, fields) = (
            cloned.iter(),
            self.numbers.keys().filter_map(|value_type| self.field_of(value_type)).collect::<Vec<Ident>>(),
        );
        let types = self.numbers.keys().map(|value_type| rust(value_type.as_str()));
        let nothing = quote!(__Value::Nothing(::core::marker::PhantomData));
        let take = switch(
            quote!(__symbol),
            self.by_symbol(|stack| quote!(__Value::#stack(__rt::pop(&mut self.stacks.#stack)))),
            nothing.clone(),
        );
        let merges = merged.into_iter().filter_map(|rule| {
            let lhs = grammar.rules[rule].lhs;
            let (call, stack) = (
                plan.functions.merges.get(&(lhs, merge_function(grammar, rule)?.to_owned()))?,
                self.field(Symbol::Nonterminal(lhs))?,
            );
            let (rule, value) = (
                number(rule.index()),
                plan.call(call, TokenStream::new(), vec![quote!(__first), quote!(__second)], &|cause| cause),
            );
            let pop = self.pop(Symbol::Nonterminal(lhs))?;
            Some((quote!(#rule), quote!(let __second = #pop; let __first = #pop; self.stacks.#stack.push(#value);)))
        });
        let merge = switch(quote!(__rule), merges, quote!());
        quote! {
            enum __Value<#declarations> { #(#fields(#types),)* Nothing(#marker) }

            #header {
                type Value = __Value<#names>;

                fn take(&mut self, __symbol: usize) -> Self::Value { #take }

                fn put(&mut self, __value: Self::Value) {
                    match __value { #(__Value::#fields(__value) => self.stacks.#fields.push(__value),)* __Value::Nothing(_) => {} }
                }

                fn copy(__value: &Self::Value) -> Self::Value {
                    match __value { #(__Value::#cloned(__value) => __Value::#cloned(::core::clone::Clone::clone(__value)),)* _ => #nothing }
                }

                fn merge(&mut self, __rule: usize) { #merge }
            }
        }
    }
}

/// A landmark of the `len` topmost symbols.
pub(super) fn on_stack(landmark: Landmark, len: usize) -> TokenStream {
    let distance = number(match landmark {
        Landmark::Symbol(index) => len - 1 - index,
        Landmark::Before => len,
        Landmark::End => 0,
    });
    if matches!(landmark, Landmark::Symbol(_)) {
        quote!(__spans.back(#distance))
    } else {
        quote!(__spans.back(#distance).end)
    }
}
