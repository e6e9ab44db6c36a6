//! Where a parser's tokens come from: the built-in lexer, the user's `%tokentype`, or a generated enum.

use super::api::opaque;
use super::user::identifier;
use super::{Plan, lexer, number, rust};
use crate::grammar::{Grammar, Role, RustType, Token, TokenId};
use crate::index::{Id, IdVec};
use crate::syntax::code::rust_pieces;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashSet;

const PUNCTUATION_NAMES: &str = "!Bang \"Quote #Hash $Dollar %Percent &Amp 'Apostrophe (LeftParen )RightParen *Star +Plus ,Comma \
    -Minus .Dot /Slash :Colon ;Semicolon <Less =Equal >Greater ?Question @At [LeftBracket \\Backslash ]RightBracket ^Caret \
    `Backtick {LeftBrace |Bar }RightBrace ~Tilde \nNewline \tTab";
pub const PLAIN_TRAITS: [&str; 3] = ["::core::clone::Clone", "::core::fmt::Debug", "::core::cmp::PartialEq"];
const PLAIN_TYPES: &str =
    "< > ( ) , Vec Option & 'input str String bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// Whether `types` are known to have the [`PLAIN_TRAITS`]. Nothing is required of a user's types.
pub fn are_plain<'a>(types: impl Iterator<Item = &'a str>) -> bool {
    types.flat_map(rust_pieces).all(|piece| PLAIN_TYPES.split(' ').any(|plain| plain == piece.text))
}

fn input_tokens(grammar: &Grammar) -> impl Iterator<Item = (TokenId, &Token)> {
    grammar.tokens.entries().filter(|(_, token)| token.role == Role::Input)
}

/// `text` as a type's name: `if` is `If`, and `<=` is `LessEqual`.
pub fn camel_case(text: &str) -> String {
    let (mut name, mut starts_word) = (String::new(), true);
    for character in text.chars() {
        match PUNCTUATION_NAMES.split(' ').find_map(|entry| entry.strip_prefix(character)) {
            Some(word) => name += word,
            None if character.is_ascii_alphanumeric() => {
                name.push(if starts_word { character.to_ascii_uppercase() } else { character })
            }
            None if matches!(character, '_' | ' ') && text.len() > 1 => {}
            None => name += &format!("U{:04X}", u32::from(character)),
        }
        starts_word = !character.is_ascii_alphanumeric();
    }
    if name.starts_with(char::is_alphabetic) && name != "Self" { name } else { format!("Token{name}") }
}

/// A distinct Rust identifier for each token: its declared name, or else one made from its text.
pub fn variant_names(grammar: &Grammar) -> IdVec<TokenId, String> {
    let declared: IdVec<TokenId, Option<String>> = grammar.tokens.iter().map(|token| identifier(&token.name)).collect();
    let mut taken: HashSet<String> = declared.iter().flatten().cloned().collect();
    let name = |(token, declared): (&Token, Option<String>)| {
        declared.unwrap_or_else(|| {
            let mut name = camel_case(token.text().unwrap_or(token.name.trim_start_matches('$')));
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        })
    };
    grammar.tokens.iter().zip(declared).map(name).collect()
}

fn payloads(grammar: &Grammar) -> impl Iterator<Item = &str> {
    input_tokens(grammar).filter_map(|(_, token)| Some(token.value_type.as_ref()?.as_str()))
}

/// The type of the tokens that the user gives the parser.
pub fn token_type(plan: &Plan<'_>) -> String {
    match (&plan.grammar.settings.token_type, plan.generics.used_by(payloads(plan.grammar)).names().join(", ")) {
        (Some(declared), _) => declared.value.to_string(),
        (None, generics) if generics.is_empty() => plan.names.token.clone(),
        (None, generics) => format!("{}<{generics}>", plan.names.token),
    }
}

/// What a lookahead carries beside its kind and span.
pub fn payload_type(plan: &Plan<'_>) -> TokenStream {
    if plan.grammar.lexicon.is_some() { quote!(()) } else { rust(&token_type(plan)) }
}

/// The bound on the items of the user's iterator.
pub fn item_bound(plan: &Plan<'_>) -> String {
    let error = plan
        .grammar
        .settings
        .lexer_error_type
        .as_ref()
        .map_or(": ::core::fmt::Debug".to_owned(), |declared| format!(" = {}", declared.value));
    format!("__rt::TokenItem<{}, Error{error}>", token_type(plan))
}

/// The Rust pattern of `token`, with `value` where its value is.
pub fn pattern(plan: &Plan<'_>, id: TokenId, value: TokenStream) -> TokenStream {
    let token = &plan.grammar.tokens[id];
    if let Some(written) = &token.variant {
        return rust(&RustType::new(&written.value).as_str().replace("$$", &value.to_string()));
    }
    let whole =
        plan.grammar.settings.token_type.as_ref().map_or(plan.names.token.as_str(), |declared| declared.value.as_str());
    let path = rust(&format!("{}::{}", whole.split('<').next().unwrap_or(whole), plan.names.variants[id]));
    if token.value_type.is_some() { quote!(#path(#value)) } else { quote!(#path { .. }) }
}

/// Whether each token is known to be a whole variant of one enum. Their patterns can then be tried in any order.
pub fn are_variants(plan: &Plan<'_>) -> bool {
    let (mut enums, mut names): (HashSet<String>, HashSet<String>) = Default::default();
    let is_new_variant = |(id, _): (TokenId, &Token)| {
        let text = pattern(plan, id, quote!(_)).to_string().replace(char::is_whitespace, "");
        let (path, fields) = text.split_at(text.find(['(', '{']).unwrap_or(text.len()));
        let Some((whole, name)) = path.rsplit_once("::") else { return false };
        // A name in capitals may be a constant, which another pattern could match as well.
        let is_whole =
            matches!(fields, "(_)" | "(..)" | "{..}") || (fields.is_empty() && name.contains(char::is_lowercase));
        let is_path = path.chars().all(|character| character.is_alphanumeric() || "_:#".contains(character));
        enums.insert(whole.to_owned());
        is_whole && is_path && enums.len() == 1 && names.insert(name.to_owned())
    };
    plan.grammar.lexicon.is_none()
        && plan.grammar.tokens[TokenId::END].variant.is_none()
        && input_tokens(plan.grammar).all(is_new_variant)
}

/// The function `__source`, and what it needs.
pub fn source(plan: &Plan<'_>) -> TokenStream {
    if let Some(lexicon) = &plan.grammar.lexicon {
        return lexer::emit(plan, lexicon);
    }
    let (declarations, explicit) = (plan.header().declarations, plan.turbofish());
    let (token, cause, bound) = (payload_type(plan), plan.cause_type(), rust(&item_bound(plan)));
    let arms = input_tokens(plan.grammar).map(|(id, _)| {
        let (pattern, kind) = (pattern(plan, id, quote!(_)), number(id.index()));
        quote!(#pattern => #kind,)
    });
    let end =
        plan.grammar.tokens[TokenId::END].variant.as_ref().map(|_| pattern(plan, TokenId::END, quote!(_))).into_iter();
    let report = match (&plan.grammar.settings.lexer_error_type, &plan.grammar.settings.error_type) {
        (None, _) => quote!(__rt::Error::from_lexer),
        (Some(_), Some(_)) => {
            quote!(|__cause, __span| __rt::Error::conversion(::core::convert::From::from(__cause), __span))
        }
        (Some(_), None) => quote!(|__cause, __span| __rt::Error::conversion(__rt::Failure::from(__cause).0, __span)),
    };
    quote! {
        #[inline(always)]
        fn __kind_of<#declarations>(__token: &#token) -> __rt::Kind {
            __rt::Kind(match *__token { #(#end => 0,)* #(#arms)* _ => __rt::Kind::INVALID.0 })
        }

        #[inline(always)]
        fn __source<#declarations>(
            __items: impl ::core::iter::IntoIterator<Item: #bound>,
            __end: usize,
        ) -> impl __rt::Tracking<Token = #token, Error = #cause> {
            __rt::Tokens::new(__items.into_iter(), __end, |__token| __kind_of #explicit (__token), #report)
        }
    }
}

/// The enum `Token`, for a grammar that has neither patterns nor `%tokentype`.
pub fn declare_enum(plan: &Plan<'_>, scope: &mut codegen::Scope) {
    let (grammar, generics) = (plan.grammar, plan.generics.used_by(payloads(plan.grammar)));
    let declared = scope.new_enum(&plan.names.token).vis("pub").doc("The tokens that the parser takes.");
    generics.declarations().into_iter().for_each(|generic| _ = declared.generic(opaque(generic)));
    if are_plain(payloads(grammar)) {
        let more = ["::core::marker::Copy", "::core::cmp::Eq", "::core::hash::Hash"]
            .into_iter()
            .filter(|_| payloads(grammar).next().is_none());
        PLAIN_TRAITS.into_iter().chain(more).for_each(|name| _ = declared.derive(name));
    }
    for (id, token) in input_tokens(grammar) {
        let variant = declared
            .new_variant(&plan.names.variants[id])
            .doc(format!("`` {} ``", token.name.replace(char::is_control, " ")));
        token.value_type.iter().for_each(|value_type| _ = variant.tuple(opaque(value_type.as_str())));
    }
    let methods = scope.new_impl(opaque(&token_type(plan)));
    generics.declarations().into_iter().for_each(|generic| _ = methods.generic(opaque(generic)));
    let from_name =
        methods.new_fn("from_name").vis("pub").attr("must_use").arg("name", "&str").ret(opaque("__rt::Option<Self>"));
    from_name
        .doc("The token without a value that the grammar spells so, such as `WHILE` or `'+'`.")
        .line("match name {");
    for (id, token) in input_tokens(grammar).filter(|(_, token)| token.value_type.is_none()) {
        from_name.line(format!("    {:?} => __rt::Some(Self::{}),", token.name, plan.names.variants[id]));
    }
    from_name.line("    _ => __rt::None,").line("}");
}
