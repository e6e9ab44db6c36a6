//! Checks what only matters once a grammar is to become Rust: its blocks and types, and whether
//! its features go together with its algorithm and back end.

use super::user::identifier;
use super::{INVALID_RUST, Plan, api};
use crate::analysis::Sets;
use crate::attributes::Attributes;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Method, Role, RustType, Symbol, TokenId};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Algorithm, Backend, Dialect};
use crate::syntax::code::{PieceKind, pieces};
use crate::syntax::latin1_error;
use std::collections::HashSet;

const UNSUPPORTED: Code = Code("unsupported");
/// syn recurses on a type, and so does rustc.
const LONGEST_TYPE: usize = 1 << 14;

pub fn check(
    sources: &Sources,
    grammar: &Grammar,
    sets: &Sets,
    attributes: Option<&Attributes>,
    diagnostics: &mut Diagnostics,
) {
    check_code(sources, grammar, diagnostics);
    check_types(grammar, diagnostics);
    check_features(&Plan::new(sources, grammar, sets, attributes, diagnostics), diagnostics);
    let mut names: HashSet<String> = HashSet::new();
    for start in grammar.starts.iter().filter(|start| !names.insert(api::snake_case(grammar, start.symbol))) {
        let message =
            format!("two start symbols would both get the function `parse_{}`", api::snake_case(grammar, start.symbol));
        diagnostics.push(Diagnostic::error(INVALID_RUST, message).at(grammar.nonterminals[start.symbol].span));
    }
}

fn check_code(sources: &Sources, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let of_tokens = grammar.tokens.iter().flat_map(|token| token.conversion.into_iter().chain(token.inserted_value));
    let blocks =
        grammar.productions.iter().filter_map(|production| production.block()).chain(of_tokens).map(|block| block.0);
    for span in grammar.settings.code.iter().copied().chain(blocks) {
        let (file, text) = (&sources[span.file], sources.text(span));
        for piece in pieces(text, Dialect::Rust).filter(|piece| piece.kind != PieceKind::Comment) {
            let place = Span::new(span.file, span.start + piece.range.start..span.start + piece.range.end);
            let is_foreign = piece.is('#')
                && ["include", "define", "if"]
                    .iter()
                    .any(|word| text[piece.range.end..].trim_start().starts_with(word));
            if let Some(at) = file.latin1_in(place.range()) {
                diagnostics.push(latin1_error(span.file, file, at));
            } else if piece.kind == PieceKind::Unterminated
                || (is_foreign && !text[..piece.range.start].ends_with('r') && !grammar.settings.is_native)
            {
                let error = Diagnostic::error(INVALID_RUST, "this code is not Rust").at(place.at_start());
                diagnostics.push(
                    error.note("`sarsen check` and `sarsen run` take code in any language, but a parser needs Rust"),
                );
                break;
            }
        }
    }
}

fn check_types(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let settings = &grammar.settings;
    let declared = [&settings.error_type, &settings.token_type, &settings.lexer_error_type].into_iter().flatten();
    let declared = declared
        .chain(settings.parameters.iter().map(|parameter| &parameter.rust_type))
        .map(|found| (found.value.clone(), found.span));
    let of_tokens = grammar
        .tokens
        .iter()
        .filter(|token| token.role == Role::Input)
        .filter_map(|token| Some((token.value_type.clone()?, token.span)));
    let of_rules =
        grammar.productions.iter().filter_map(|production| Some((production.value_type.clone()?, production.place())));
    let of_attributes = settings
        .attributes
        .iter()
        .map(|attribute| (RustType::new(&attribute.value_type.value), attribute.value_type.span));
    let mut seen: HashSet<RustType> = HashSet::new();
    let mut fault = |message: String, span: Span| diagnostics.push(Diagnostic::error(INVALID_RUST, message).at(span));
    for (rust_type, span) in
        declared.chain(of_tokens).chain(of_rules).chain(of_attributes).filter(|(found, _)| seen.insert(found.clone()))
    {
        if rust_type.as_str().len() > LONGEST_TYPE || syn::parse_str::<syn::Type>(rust_type.as_str()).is_err() {
            fault(format!("`{}` is not a Rust type", rust_type.shown()), span);
        }
    }
    for list in &settings.generics {
        if list.value.len() > LONGEST_TYPE || syn::parse_str::<syn::Generics>(&format!("<{}>", list.value)).is_err() {
            fault("these are not Rust's generic parameters".to_owned(), list.span);
        }
    }
    for parameter in settings.parameters.iter().filter(|parameter| identifier(&parameter.name.value).is_none()) {
        fault(format!("`{}` cannot be the name of a Rust variable", parameter.name.value), parameter.name.span);
    }
    for token in grammar.tokens.iter().filter(|token| settings.token_type.is_some() && token.is_input()) {
        match &token.variant {
            None if token.role == Role::Input && identifier(&token.name).is_none() => {
                fault(
                    format!("the token {0} needs a Rust pattern, as in `%token {0} => Token::Plus`", token.name),
                    token.span,
                );
            }
            None => {}
            Some(pattern) if token.value_type.is_some() != pattern.value.contains("$$") => {
                fault(
                    "a token's pattern has `$$` for its value exactly if the token has a type".to_owned(),
                    pattern.span,
                );
            }
            Some(pattern) => {
                let arm = format!("|({})| ()", pattern.value.replace("$$", "value"));
                if arm.len() > LONGEST_TYPE
                    || pattern.value.is_empty()
                    || syn::parse_str::<syn::ExprClosure>(&arm).is_err()
                {
                    fault("this is not a Rust pattern".to_owned(), pattern.span);
                }
            }
        }
    }
}

/// The table in `docs/algorithms.md` says the same.
fn check_features(plan: &Plan<'_>, diagnostics: &mut Diagnostics) {
    let (grammar, settings) = (plan.grammar, &plan.grammar.settings);
    let lexicon = grammar.lexicon.as_ref();
    let error_rule = grammar.rules.entries().find(|(_, rule)| rule.rhs.contains(&Symbol::Token(TokenId::ERROR)));
    let error_rule = ("the `error` token", error_rule.map(|(rule, _)| grammar.production(rule).place()));
    let substitution =
        ("`%fallback` or `%split`", lexicon.and_then(|lexicon| lexicon.substitutions.first()).map(|found| found.span));
    let (recover, push_parser) = (("`%recover`", settings.recover), ("`%push-parser`", settings.push_parser));
    let annotations = || grammar.productions.iter().map(|production| &production.annotations);
    let merge = ("`%merge`", annotations().find_map(|found| Some(found.merge.as_ref()?.span)));
    let mut refuse = |features: &[(&str, Option<Span>)], setting: &str, reason: &str| {
        for (feature, span) in features.iter().filter_map(|&(feature, span)| Some((feature, span?))) {
            diagnostics.push(
                Diagnostic::error(UNSUPPORTED, format!("{feature} cannot be used with {setting}"))
                    .at(span)
                    .note(reason),
            );
        }
    };
    match settings.algorithm {
        Algorithm::Ll1 => {
            refuse(&[error_rule, recover, push_parser], "`%algorithm ll1`", "it works on the states of an LR parser");
            let precedence = ("`%prec`", annotations().find_map(|found| Some(found.precedence.as_ref()?.span)));
            refuse(
                &[precedence],
                "`%algorithm ll1`",
                "precedence chooses between shifting and reducing, which a top-down parser does not do",
            );
        }
        Algorithm::Glr => {
            let message = (
                "`%message`",
                grammar.messages.iter().flat_map(|message| &message.examples).next().map(|example| example.span),
            );
            refuse(
                &[error_rule, recover, push_parser, message],
                "`%algorithm glr`",
                "it needs the parser to be in one state, and GLR can be in many",
            );
            refuse(&[substitution], "`%algorithm glr`", "write a rule that takes either token; GLR then tries both");
            let hook = (
                "`%reclassify`",
                lexicon.and_then(|lexicon| lexicon.reclassifications.first()).map(|hook| hook.condition.0),
            );
            refuse(
                &[hook],
                "`%algorithm glr`",
                "actions wait until one parse is left, so the hook would see stale `%param`s",
            );
            let code = (
                "`%backend code`",
                (settings.backend == Backend::Code).then_some(grammar.nonterminals[grammar.starts[0].symbol].span),
            );
            refuse(&[code], "`%algorithm glr`", "the machine's stack cannot branch");
            if plan.evaluation.is_some() {
                refuse(&[merge], "attributes", "attributes belong to one tree");
            }
        }
        _ => {}
    }
    if settings.algorithm != Algorithm::Glr {
        let rank = ("`%dprec`", annotations().find_map(|found| Some(found.dynamic_precedence.as_ref()?.span)));
        refuse(
            &[rank, merge],
            &format!("`%algorithm {}`", settings.algorithm.name()),
            "only `glr` has several parses to choose from",
        );
    }
    if settings.backend == Backend::Code && settings.algorithm != Algorithm::Glr {
        refuse(
            &[error_rule, substitution],
            "`%backend code`",
            "it needs to look at the parser's stack, which only `%backend table` keeps as data",
        );
        let looking_back = grammar.used_productions().find(|(id, production)| {
            let uses_operands = |call: &super::user::Call| {
                call.arguments.iter().any(|&argument| argument != super::user::Argument::WholeSpan)
            };
            matches!(production.method, Method::MidRuleAction(_))
                && plan.functions.productions.get(id).is_some_and(uses_operands)
        });
        let span = looking_back.filter(|_| settings.algorithm != Algorithm::Ll1).map(|(_, production)| production.span);
        refuse(
            &[("a mid-rule action that uses earlier symbols", span)],
            "`%backend code`",
            "their values are in the frames of other functions",
        );
    }
}
