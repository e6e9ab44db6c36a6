//! Stage 6: writes the parser as Rust.
//!
//! The output is one private module that starts with a mirror of the grammar's own code, has the
//! machinery in a module within it, and is followed by the re-exports that make the interface.
//! So the user's names and the generated ones never meet.

mod api;
mod attributes;
mod context;
mod direct;
mod lexer;
mod push;
mod stacks;
mod statics;
mod support;
mod tokens;
mod user;
mod values;

pub use support::check;
pub use tokens::camel_case;
pub use user::identifier;

use crate::analysis::Sets;
use crate::attributes::Attributes;
use crate::automaton::Automaton;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, RustType, Symbol};
use crate::prediction::Prediction;
use crate::source::Sources;
use crate::syntax::ast::{Algorithm, Backend};
use crate::tables::decisions::Decisions;
use crate::tables::messages::Keyed;
use crate::tables::vocabulary::Vocabulary;
use crate::tables::{self, Driven, Reduction};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::path::PathBuf;
use user::{Functions, Generics};

const INVALID_RUST: Code = Code("invalid-rust");

/// The results of the earlier stages, for a grammar that [`check`] has passed.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub sources: &'a Sources,
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub attributes: Option<&'a Attributes>,
    pub parser: Parser<'a>,
    pub messages: &'a [Keyed],
}

#[derive(Clone, Copy)]
pub enum Parser<'a> {
    BottomUp { automaton: &'a Automaton, decisions: &'a Decisions },
    TopDown(&'a Prediction),
}

/// A file to write, by its path from the folder of the main one.
pub struct OutputFile {
    pub path: PathBuf,
    pub text: String,
}

/// What all parts of the emitter share.
struct Plan<'a> {
    sources: &'a Sources,
    grammar: &'a Grammar,
    sets: &'a Sets,
    generics: Generics,
    functions: Functions,
    evaluation: Option<attributes::Evaluation<'a>>,
    names: api::Names,
}

/// The runtime's function that runs the tables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Lr,
    Ll,
    Glr,
}

/// What the tables tell the rest of the emitter.
struct Driver {
    engine: Engine,
    entries: Vec<usize>,
    /// Under `glr`, where the forest of each start symbol begins.
    forest_entries: Vec<usize>,
    reductions: Vec<Option<Reduction>>,
}

/// The main file, named `file_name`, comes last: it includes the others.
pub fn emit(input: Input<'_>, file_name: &str) -> Result<Vec<OutputFile>, Diagnostic> {
    let Input { sources, grammar, sets, .. } = input;
    let plan = Plan::new(sources, grammar, sets, input.attributes, &mut crate::diagnostic::Diagnostics::default());
    let driven = Driven::Actions { uses_spans: plan.uses_spans() };
    let vocabulary = Vocabulary::new(grammar, sets, input.messages, driven);
    let mut statics = statics::Statics::default();
    let (driver, constants) = encode(input, &vocabulary, driven, &mut statics);

    let settings = &grammar.settings;
    let uses_stacks =
        settings.backend == Backend::Table || settings.recover.is_some() || settings.push_parser.is_some();
    let stacks = uses_stacks.then(|| stacks::emit(&plan, &driver, input.parser));
    let direct =
        (settings.backend == Backend::Code).then(|| direct::emit(&plan, input.parser, &vocabulary)).transpose()?;
    let (context, source) = (context::emit(&plan, &mut statics), tokens::source(&plan));
    let machinery = format(quote! { #context #source #stacks #direct #constants })?;
    let (interface, exports) = api::emit(&plan, &driver);

    let (mut mirror, mut files) = user::mirror(&plan, file_name);
    let grammar_name = sources[crate::source::FileId::ROOT]
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(['*', '\n'], "_");
    let version = env!("CARGO_PKG_VERSION");
    mirror.insert_str(
        0,
        &format!(
            "/* @generated from {grammar_name} */ ::sarsen_runtime::__generated_by! {{ \"{version}\" mod __grammar {{ "
        ),
    );
    let text = format!(
        "{mirror}
#[allow(unused_imports)]
use ::sarsen_runtime::__private as __rt;

#[allow(warnings, unused, unreachable_pub, unused_qualifications, unused_lifetimes, single_use_lifetimes)]
#[allow(rust_2018_idioms, missing_docs, missing_debug_implementations, private_interfaces, private_bounds, nonstandard_style)]
#[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
pub(super) mod __parser {{
use super::*;

{interface}

{machinery}
{}}}
}}

#[allow(unused_imports, unreachable_pub, clippy::wildcard_imports)]
pub use self::__grammar::*;
#[allow(unused_imports, unreachable_pub, clippy::module_name_repetitions)]
pub use self::__grammar::__parser::{{{}}};
}}
",
        statics.text,
        exports.join(", "),
    );
    files.push(OutputFile { path: file_name.into(), text });
    Ok(files)
}

fn encode(
    input: Input<'_>,
    vocabulary: &Vocabulary,
    driven: Driven,
    statics: &mut statics::Statics,
) -> (Driver, TokenStream) {
    let Input { grammar, sets, .. } = input;
    let (phrases, mut constants) = (vocabulary.phrase_symbols(), statics.vocabulary(vocabulary, grammar));
    let driver = match input.parser {
        Parser::TopDown(prediction) => {
            let tables = tables::ll::build(grammar, sets, prediction, &phrases, driven);
            constants.extend(statics.ll(&tables));
            Driver {
                engine: Engine::Ll,
                entries: tables.entries,
                forest_entries: Vec::new(),
                reductions: tables.reductions,
            }
        }
        Parser::BottomUp { automaton, decisions } => {
            let tables = tables::lr::build(grammar, sets, automaton, decisions, &phrases, driven);
            constants.extend(statics.lr(&tables));
            let glr =
                (grammar.settings.algorithm == Algorithm::Glr).then(|| tables::glr::build(grammar, automaton, &tables));
            constants.extend(glr.as_ref().map(|glr| statics.glr(glr)));
            let engine = if glr.is_some() && !automaton.conflicts().is_empty() { Engine::Glr } else { Engine::Lr };
            Driver {
                engine,
                entries: tables.entries,
                forest_entries: glr.map_or(Vec::new(), |glr| glr.entries),
                reductions: tables.reductions,
            }
        }
    };
    (driver, constants)
}

fn format(tokens: TokenStream) -> Result<String, Diagnostic> {
    let file: syn::File = syn::parse2(tokens).map_err(|cause| {
        Diagnostic::error(
            INVALID_RUST,
            format!("a type or pattern of the grammar does not fit where it is used: {cause}"),
        )
    })?;
    Ok(prettyplease::unparse(&file))
}

impl<'a> Plan<'a> {
    fn new(
        sources: &'a Sources,
        grammar: &'a Grammar,
        sets: &'a Sets,
        attributes: Option<&'a Attributes>,
        diagnostics: &mut crate::diagnostic::Diagnostics,
    ) -> Self {
        let generics = Generics::new(grammar, attributes);
        let functions = Functions::collect(sources, grammar, attributes, diagnostics);
        let evaluation = attributes.map(|attributes| attributes::Evaluation::new(grammar, attributes));
        Self { sources, grammar, sets, generics, functions, evaluation, names: api::Names::new(sources, grammar) }
    }

    /// The type in which a parser holds the value of `symbol`.
    fn value_type(&self, symbol: Symbol) -> Option<RustType> {
        match (symbol, &self.evaluation) {
            (Symbol::Nonterminal(id), Some(evaluation)) if self.grammar.nonterminals[id].is_attributed => {
                evaluation.value_type(id)
            }
            _ => self.grammar.value_type(symbol).cloned(),
        }
    }

    /// The type of `Error::action_error`.
    fn cause_type(&self) -> TokenStream {
        rust(self.grammar.settings.action_error())
    }

    fn error_type(&self) -> TokenStream {
        let cause = self.cause_type();
        quote!(__rt::Error<#cause>)
    }
}

/// The user's type or pattern, as the machinery must write it. [`check`] has seen that it is Rust.
fn rust(text: &str) -> TokenStream {
    user::deepen(text, 2).parse().unwrap_or_default()
}

fn ident(name: &str) -> Ident {
    let span = proc_macro2::Span::call_site();
    name.strip_prefix("r#").map_or_else(|| Ident::new(name, span), |name| Ident::new_raw(name, span))
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Statements and an expression as one expression.
fn block(code: TokenStream) -> TokenStream {
    let has_statements = code
        .clone()
        .into_iter()
        .any(|tree| matches!(tree, proc_macro2::TokenTree::Punct(sign) if sign.as_char() == ';'));
    if has_statements { quote!({ #code }) } else { code }
}

/// `match` arms in which those with the same body are one.
fn merged_arms(arms: impl IntoIterator<Item = (TokenStream, TokenStream)>) -> Vec<(TokenStream, TokenStream)> {
    let mut merged: Vec<(TokenStream, TokenStream)> = Vec::new();
    let mut by_body: std::collections::HashMap<String, usize> = std::collections::HashMap::new();
    for (pattern, body) in arms {
        match by_body.entry(body.to_string()) {
            std::collections::hash_map::Entry::Occupied(known) => merged[*known.get()].0.extend(quote!(| #pattern)),
            std::collections::hash_map::Entry::Vacant(new) => {
                new.insert(merged.len());
                merged.push((pattern, body));
            }
        }
    }
    merged
}

/// In a debug build, inlining only makes frames larger.
fn inlined_in_release() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

/// A `match` on `subject`, with equal arms merged.
fn switch(
    subject: TokenStream,
    arms: impl IntoIterator<Item = (TokenStream, TokenStream)>,
    otherwise: TokenStream,
) -> TokenStream {
    let arms = merged_arms(arms).into_iter().map(|(pattern, body)| quote!(#pattern => { #body }));
    quote!(match #subject { #(#arms)* _ => { #otherwise } })
}
