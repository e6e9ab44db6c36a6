//! How the functions of a parser look at the next token and take it.
//!
//! Most of a parser's time follows a branch that the processor guessed wrongly, so what counts is how soon the
//! next branch can be decided. Hence the token after a choice is read before it where nobody can tell, and the
//! user's own enum is matched as it is, where numbering it would cost one more load.

use super::{Held, Writer, fail};
use crate::emit::context::token_value;
use crate::emit::{ident, merged_arms, tokens};
use crate::grammar::{Grammar, TokenId};
use crate::index::Id;
use proc_macro2::TokenStream;
use quote::quote;

/// Whether the next token has been read at some point of the code. Unless the parser reads ahead, it is read
/// only when a move depends on it. Most often that is known here, so the parser need not test it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Next {
    Read,
    Unread,
    /// The cursor's kind tells.
    Either,
}

impl Next {
    pub fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Either }
    }

    /// Statements after which code that expects `wanted` is right. That can be `Unread` only if this is.
    pub fn turn_into(self, wanted: Self) -> TokenStream {
        match (self, wanted) {
            (Self::Unread, Self::Read) => quote!(self.read();),
            (Self::Either, Self::Read) => quote!(self.read_if_unread();),
            (Self::Unread, Self::Either) => quote!(self.cursor.kind = __rt::UNREAD;),
            _ => TokenStream::new(),
        }
    }
}

/// Where the token is that a choice looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holder {
    Cursor,
    /// In a variable, as every case will take it. The cursor has the one after it.
    Taken,
}

impl Holder {
    fn place(self) -> TokenStream {
        match self {
            Self::Cursor => quote!(self.cursor),
            Self::Taken => quote!(__taken),
        }
    }

    fn span(self) -> TokenStream {
        match self {
            Self::Cursor => quote!(self.cursor.span()),
            Self::Taken => quote!(__taken.span),
        }
    }
}

/// Whether the same tokens can be had a second time. An error then needs no log of them, nor of the open brackets.
pub(in crate::emit) fn can_reread(grammar: &Grammar) -> bool {
    grammar.lexicon.as_ref().map_or(grammar.settings.rereads, |lexicon| lexicon.reclassifications.is_empty())
}

impl Writer<'_> {
    /// The methods that the code of this module calls.
    pub(super) fn reading_methods(&self) -> TokenStream {
        let (grammar, inlining) = (self.plan.grammar, crate::emit::inlined_in_release());
        let log = match grammar.tokens.len() {
            _ if can_reread(grammar) => quote!(None),
            ..255 => quote!(Narrow),
            _ => quote!(Wide),
        };
        let (explicit, payload) = (self.plan.turbofish(), tokens::payload_type(self.plan));
        let (read, kind) = if self.skips_kinds() {
            let kind =
                quote!(self.cursor.token.as_ref().map_or(self.cursor.kind, |__token| __kind_of #explicit (__token).0));
            (quote!(self.cursor.read_unnumbered()), kind)
        } else {
            let classify = quote!(|__kind, __span| self.context.classify(__kind, __span));
            (quote!(self.cursor.read(__rt::Log::#log, #classify)), quote!(self.cursor.kind))
        };
        let read_inlining = if grammar.lexicon.is_some() { quote!(#[inline(never)]) } else { inlining.clone() };
        let take = match grammar.lexicon {
            Some(_) => quote!(let __taken = self.cursor.take(); self.read(); __taken),
            None => read.clone(),
        };
        let more = if self.reads_ahead() {
            quote! {
                #inlining
                fn take_and_read(&mut self) -> __rt::Taken<#payload> { #take }
            }
        } else {
            quote!(
                #[inline]
                fn read_if_unread(&mut self) {
                    if self.cursor.kind == __rt::UNREAD {
                        self.read();
                    }
                }
            )
        };
        quote! {
            #read_inlining
            fn read(&mut self) { #read; }

            #inlining
            fn kind(&self) -> u32 { #kind }

            #more
        }
    }

    /// Whether a token is read as soon as the one before it is taken. No action can change input that can be reread.
    pub(super) fn reads_ahead(&self) -> bool {
        can_reread(self.plan.grammar)
    }

    /// Whether the cursor is spared the kind of a token from the input. The log needs it, and so does [`Next::Either`].
    fn skips_kinds(&self) -> bool {
        self.matches_tokens && self.reads_ahead()
    }

    pub(super) fn after_shift(&self) -> Next {
        if self.reads_ahead() { Next::Read } else { Next::Unread }
    }

    /// For a choice of which every case begins by taking one of `tokens`, and which rejects all others.
    pub(super) fn holder_for(&self, mut tokens: impl Iterator<Item = TokenId>) -> Holder {
        if self.reads_ahead() && tokens.all(|token| token != TokenId::END) { Holder::Taken } else { Holder::Cursor }
    }

    /// A pattern for the kinds of `tokens`.
    pub(super) fn kinds(&self, tokens: &[TokenId]) -> TokenStream {
        let names = tokens.iter().map(|&token| ident(&self.plan.names.variants[token]));
        quote!(#(__kind::#names)|*)
    }

    fn variants(&self, tokens: &[TokenId]) -> TokenStream {
        let patterns = tokens.iter().map(|&token| tokens::pattern(self.plan, token, quote!(_)));
        quote!(__rt::Some(#(#patterns)|*))
    }

    /// A `match` on the token. The bodies are expressions, and equal ones are merged.
    pub(super) fn switch(
        &self,
        holder: Holder,
        cases: Vec<(Vec<TokenId>, TokenStream)>,
        otherwise: TokenStream,
    ) -> TokenStream {
        let (place, is_direct) =
            (holder.place(), self.matches_tokens && cases.iter().all(|case| !case.0.contains(&TokenId::END)));
        let subject = match holder {
            _ if is_direct => quote!(#place.token),
            Holder::Cursor if self.skips_kinds() => quote!(self.kind()),
            _ => quote!(#place.kind),
        };
        let arms = cases
            .into_iter()
            .map(|(tokens, body)| (if is_direct { self.variants(&tokens) } else { self.kinds(&tokens) }, body));
        let (patterns, bodies): (Vec<TokenStream>, Vec<TokenStream>) = merged_arms(arms).into_iter().unzip();
        let choice = quote!(match #subject { #(#patterns => #bodies,)* _ => #otherwise });
        if holder == Holder::Taken { quote!({ let mut __taken = self.take_and_read(); #choice }) } else { choice }
    }

    /// A statement that stops the parse unless `token` is next.
    pub(super) fn expect(&self, token: TokenId) -> TokenStream {
        if self.matches_tokens && token != TokenId::END {
            let pattern = self.variants(&[token]);
            return quote!(let #pattern = self.cursor.token else { return __rt::Err(__rt::Stop) };);
        }
        let kind = self.kinds(&[token]);
        quote!(if self.kind() != #kind { return __rt::Err(__rt::Stop); })
    }

    /// Statements that take the token, which is known to be `token`, into `held`. See [`Self::after_shift`].
    pub(super) fn shift(&self, holder: Holder, token: TokenId, held: &Held) -> TokenStream {
        let is_wanted = self.needs_end || held.span.is_some() || held.value.is_some();
        let (read, holder) = match holder {
            Holder::Cursor if self.reads_ahead() && !is_wanted => return quote!(self.read();),
            Holder::Cursor if self.reads_ahead() => (quote!(let mut __taken = self.take_and_read();), Holder::Taken),
            _ => (TokenStream::new(), holder),
        };
        let (place, own_span) = (holder.place(), holder.span());
        let span = held.span.iter().map(|span| quote!(let #span = #own_span;));
        let value = held.value.iter().map(|name| {
            let (value, failure) = (token_value(self.plan, token, quote!(#place.token.take()), own_span.clone()), fail(quote!(__error)));
            quote!(let #name = match #value { __rt::Ok(__value) => __value, __rt::Err(__error) => return __rt::Err(#failure) };)
        });
        let bracket = self.vocabulary.brackets.iter().find(|bracket| bracket.symbol == token.index());
        let bracket = bracket.filter(|_| !can_reread(self.plan.grammar)).map(|bracket| {
            if bracket.surplus > 0 { quote!(self.cursor.open_bracket();) } else { quote!(self.cursor.close_bracket();) }
        });
        let end = self.needs_end.then(|| quote!(self.cursor.end = #own_span.end;));
        quote!(#read #(#span)* #(#value)* #bracket #end)
    }
}
