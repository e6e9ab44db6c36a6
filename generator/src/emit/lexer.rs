//! Writes the built-in lexer: an enum for logos for each mode, and the scanner that reads them.

use super::{Plan, number};
use crate::analysis::patterns::first_bytes;
use crate::emit::user::Argument;
use crate::grammar::TokenId;
use crate::grammar::lexicon::{LexerRule, Lexicon, Mode, Pattern, Transition};
use crate::index::{Id, IdVec};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(super) fn emit(plan: &Plan<'_>, lexicon: &Lexicon) -> TokenStream {
    let (enums, scans): (Vec<TokenStream>, Vec<TokenStream>) =
        lexicon.modes.entries().map(|(id, mode)| mode_lexer(plan, id.index(), mode)).unzip();
    let (main, others, numbers) = (&scans[0], &scans[1..], (1..scans.len()).map(number));
    let bytes = first_bytes(lexicon, plan.sources);
    let ranges = bytes.chunk_by(|left, right| left + 1 == *right).map(|run| {
        let (first, last) = (number(run[0].into()), number(run[run.len() - 1].into()));
        quote!(#first..=#last => true,)
    });
    let (header, cause) = (plan.header(), plan.cause_type());
    let (declarations, names, marker) = (header.declarations, header.names, header.marker);
    quote! {
        /// Out of reach of the user's names, which the code that logos writes might meet.
        mod __lexemes {
            use ::sarsen_runtime::__private::logos;
            #(#enums)*
        }

        struct __Scanner<#declarations>(#marker);

        impl<#declarations> __rt::Scanner for __Scanner<#names> {
            #[inline(always)]
            fn scan(&mut self, __mode: u16, __text: &str, __at: usize) -> __rt::Option<__rt::Scan> {
                match __mode { #(#numbers => #others,)* _ => #main }
            }

            fn can_start(&self, __byte: u8) -> bool {
                match __byte { #(#ranges)* _ => false }
            }
        }

        #[inline(always)]
        fn __source<#declarations>(__text: &'input str) -> __rt::Text<'input, __Scanner<#names>, #cause> {
            __rt::Text::new(__Scanner(::core::marker::PhantomData), __text)
        }
    }
}

/// The enum, and an expression that scans with it. A variant for nothing but a token has the kind as its
/// number, as a `match` would cost a branch that is hard to predict.
fn mode_lexer(plan: &Plan<'_>, index: usize, mode: &Mode) -> (TokenStream, TokenStream) {
    let name = format_ident!("Mode{index}");
    let (mut skips, mut variants, mut arms) = (Vec::new(), Vec::new(), Vec::new());
    let mut plain: IdVec<TokenId, TokenStream> = IdVec::filled(TokenStream::new(), plan.grammar.tokens.len());
    for (position, rule) in mode.rules.iter().enumerate() {
        let (priority, regex) = (number(mode.rules.len() - position), rule.pattern.regex());
        let attribute = match &rule.pattern {
            Pattern::Text(text) => quote!(#[token(#text, priority = #priority)]),
            _ => quote!(#[regex(#regex, priority = #priority, allow_greedy = true)]),
        };
        if rule.transition.is_some() || rule.extension.is_some() {
            let (variant, scan) = (format_ident!("Rule{position}"), scan(plan, rule));
            let unused = number(plain.len() + arms.len());
            variants.push(quote!(#attribute #variant = #unused,));
            arms.push(quote!(__lexemes::#name::#variant => #scan,));
        } else if let Some(token) = rule.token {
            plain[token].extend(attribute);
        } else {
            skips.push(quote!(#[logos(skip(#regex, priority = #priority, allow_greedy = true))]));
        }
    }
    for (token, attributes) in plain.entries().filter(|(_, attributes)| !attributes.is_empty()) {
        let (variant, kind) = (format_ident!("Token{}", token.index()), number(token.index()));
        variants.push(quote!(#attributes #variant = #kind,));
    }
    if variants.len() > arms.len() {
        let kind = quote!(__rt::Some(__rt::Kind(__lexeme as u32)));
        arms.push(quote!(_ => __rt::Scan { kind: #kind, span: __span, effect: __rt::Effect::None },));
    }
    let declaration = quote! {
        #[derive(logos::Logos)]
        #[logos(crate = logos)]
        #(#skips)*
        pub enum #name { #(#variants)* }
    };
    (declaration, quote!(__rt::scan(__text, __at, |__lexeme: __lexemes::#name, __span| match __lexeme { #(#arms)* })))
}

fn scan(plan: &Plan<'_>, rule: &LexerRule) -> TokenStream {
    let kind = rule
        .token
        .map(|token| number(token.index()))
        .map_or(quote!(__rt::None), |kind| quote!(__rt::Some(__rt::Kind(#kind))));
    let effect = match rule.transition {
        None => quote!(None),
        Some(Transition::Leave) => quote!(Leave),
        Some(Transition::Enter(mode)) => {
            let mode = number(mode.index());
            quote!(Enter(#mode))
        }
    };
    let scan = quote!(__rt::Scan { kind: #kind, span: __span, effect: __rt::Effect::#effect });
    let Some(call) = rule.extension.map(|block| &plan.functions.hooks[&block]) else { return scan };
    let arguments = call
        .arguments
        .iter()
        .map(|&argument| if argument == Argument::Text { quote!(__matched) } else { quote!(__rest) });
    let extension = plan.call(call, TokenStream::new(), arguments.collect(), &|cause| cause);
    quote!(#scan.extended(__text, |__matched, __rest| #extension))
}
