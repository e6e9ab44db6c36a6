//! The context of a parse: the text and the `%param`s, and the methods that need only those.
//! Every back end has it as `self.context`.

use super::statics::Statics;
use super::user::{Argument, Call};
use super::{Plan, number, rust, tokens};
use crate::grammar::{RustType, TokenId};
use crate::index::Id;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The pieces from which generic items are written.
pub struct Header {
    /// With bounds.
    pub declarations: TokenStream,
    pub names: TokenStream,
    /// The tuple of the `%param`s' types. Only an `impl` header may elide their lifetimes, so structs
    /// take it as the type parameter `__P`.
    pub parameters: TokenStream,
    pub marker: TokenStream,
}

impl Plan<'_> {
    pub(super) fn header(&self) -> Header {
        let parameters: String = self.generics.parameters.iter().map(|rust_type| format!("{rust_type},")).collect();
        Header {
            declarations: rust(&self.generics.declarations().join(", ")),
            names: rust(&self.generics.names().join(", ")),
            parameters: rust(&format!("({parameters})")),
            marker: rust(&self.generics.marker()),
        }
    }
}

/// An expression for the value of `token`, given expressions for the lookahead's payload and span.
pub fn token_value(plan: &Plan<'_>, token: TokenId, payload: TokenStream, span: TokenStream) -> TokenStream {
    let method = format_ident!("token_{}", converted_alike(plan, token).next().unwrap_or(token).index());
    quote!(self.context.#method(#payload, #span))
}

/// The tokens that share their conversion with `token`. Code that takes any of them is then the same
/// code, and the processor need not guess which it is.
fn converted_alike<'a>(plan: &Plan<'a>, token: TokenId) -> impl Iterator<Item = TokenId> + use<'a> {
    let tokens = &plan.grammar.tokens;
    let is_plain =
        |id: TokenId| tokens[id].is_input() && tokens[id].conversion.is_none() && tokens[id].inserted_value.is_none();
    tokens.ids().filter(move |&other| {
        other == token || (tokens[other].value_type == tokens[token].value_type && is_plain(other) && is_plain(token))
    })
}

pub fn emit(plan: &Plan<'_>, statics: &mut Statics) -> TokenStream {
    let Header { declarations, names, parameters, marker } = plan.header();
    let valued = plan.grammar.tokens.entries().filter(|(_, token)| token.value_type.is_some() && token.is_input());
    let conversions =
        valued.filter(|&(id, _)| converted_alike(plan, id).next() == Some(id)).map(|(id, _)| conversion(plan, id));
    let classify = classification(plan);
    let (store, evaluate) = match &plan.evaluation {
        Some(evaluation) => evaluation.store(plan, statics),
        None => (quote!(type __Store<#names> = #marker;), TokenStream::new()),
    };
    quote! {
        #store

        struct __Context<#declarations, __P> {
            text: &'input str,
            /// The offset of `text`, for a parser that is fed in pieces.
            base: usize,
            parameters: __P,
            store: __Store<#names>,
        }

        impl<#declarations, __P> __Context<#names, __P> {
            #[inline(always)]
            fn new(text: &'input str, parameters: __P) -> Self {
                Self { text, base: 0, parameters, store: ::core::default::Default::default() }
            }
        }

        impl<#declarations> __Context<#names, #parameters> {
            #[inline(always)]
            fn slice(&self, span: __rt::Span) -> &'input str {
                &self.text[span.start - self.base..span.end - self.base]
            }

            #classify
            #(#conversions)*
            #evaluate
        }
    }
}

fn call_on_token(plan: &Plan<'_>, call: &Call) -> TokenStream {
    let argument =
        |argument: &Argument| if *argument == Argument::Text { quote!(self.slice(__span)) } else { quote!(__span) };
    plan.call(
        call,
        quote!(self),
        call.arguments.iter().map(argument).collect(),
        &|cause| quote!(__rt::Error::conversion(#cause, __span)),
    )
}

fn conversion(plan: &Plan<'_>, id: TokenId) -> TokenStream {
    let (token, method) = (&plan.grammar.tokens[id], format_ident!("token_{}", id.index()));
    let (payload, error, value_type) =
        (tokens::payload_type(plan), plan.error_type(), rust(RustType::or_unit(token.value_type.as_ref())));
    // Only a repair makes a token with an empty span, as no pattern matches nothing.
    let inserted = plan.functions.insertions.get(&id).map(|call| call_on_token(plan, call));
    let value = match (&plan.grammar.lexicon, plan.functions.conversions.get(&id)) {
        (None, _) => {
            let patterns = converted_alike(plan, id).map(|token| tokens::pattern(plan, token, quote!(__value)));
            let otherwise = inserted.unwrap_or(quote!(__rt::unreachable()));
            quote!(match __payload { #(__rt::Some(#patterns))|* => __value, _ => #otherwise })
        }
        (Some(_), call) => {
            let read = match call {
                Some(call) => call_on_token(plan, call),
                None if token.value_type == Some(RustType::input_text()) => quote!(self.slice(__span)),
                None => quote!(__rt::from_text(self.slice(__span), __span)?),
            };
            inserted.map_or(read.clone(), |inserted| quote!(if __span.is_empty() { #inserted } else { #read }))
        }
    };
    quote! {
        #[inline]
        fn #method(&mut self, __payload: __rt::Option<#payload>, __span: __rt::Span) -> __rt::Result<#value_type, #error> {
            __rt::Ok(#value)
        }
    }
}

fn classification(plan: &Plan<'_>) -> TokenStream {
    let hooks = plan.grammar.lexicon.iter().flat_map(|lexicon| &lexicon.reclassifications);
    let arms = hooks.map(|hook| {
        let (from, to, condition) = (
            number(hook.from.index()),
            number(hook.to.index()),
            call_on_token(plan, &plan.functions.hooks[&hook.condition]),
        );
        quote!(#from if #condition => __rt::Kind(#to),)
    });
    quote! {
        #[inline(always)]
        fn classify(&mut self, __kind: __rt::Kind, __span: __rt::Span) -> __rt::Kind {
            let __number = __kind.0;
            match __number { #(#arms)* _ => __kind }
        }
    }
}
