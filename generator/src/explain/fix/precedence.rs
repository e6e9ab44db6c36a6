//! The precedence lines of a grammar as something to edit, and the fix for a dangling `else`.

use super::{Candidate, end_of_declarations, insert_lines};
use crate::explain::{Explanation, Side, Subject};
use crate::grammar::{RuleId, TokenId};
use crate::source::{Edit, FileId, Span};
use crate::syntax::ast::Declaration;
use std::collections::BTreeSet;

/// Each precedence line, the loosest first: its level, and its place.
pub fn lines(subject: Subject<'_>) -> Vec<(usize, Span)> {
    let declarations = subject.document.declarations.iter().enumerate();
    declarations
        .filter(|(_, found)| matches!(found.value, Declaration::Precedence(..)))
        .map(|(level, found)| (level, found.span))
        .collect()
}

/// Adds `text`, whole lines, so that they bind tighter than the first `index` lines and looser than the others.
pub fn insert_at(subject: Subject<'_>, index: usize, text: &str) -> Edit {
    let lines = lines(subject);
    match (lines.get(index), lines.last()) {
        (Some(&(_, next)), _) => insert_lines(subject.sources, next, text),
        (None, Some(&(_, last))) => {
            let line_end = subject.sources[last.file].line_range(last.end).end;
            let rest =
                subject.sources.text(Span::new(last.file, last.end..line_end)).trim_start_matches([' ', '\t', ';']);
            if (rest.is_empty() || rest.starts_with("//")) && line_end < subject.sources[last.file].text.len() {
                Edit { span: Span::new(last.file, line_end + 1..line_end + 1), replacement: text.to_owned() }
            } else {
                Edit { span: last.at_end(), replacement: format!("\n{}", text.trim_end()) }
            }
        }
        (None, None) => insert_lines(subject.sources, end_of_declarations(subject), text),
    }
}

/// A name that the grammar does not use yet.
pub fn fresh_name(subject: Subject<'_>, wanted: &str) -> String {
    let is_free = |name: &String| subject.sources.files.iter().all(|file| !file.text.contains(name.as_str()));
    (1..)
        .map(|number| if number == 1 { wanted.to_owned() } else { format!("{wanted}_{number}") })
        .find(is_free)
        .unwrap_or_default()
}

/// Adds `%prec name` to the alternative of `rule`, if it is the user's own and has none.
pub fn add_prec(subject: Subject<'_>, rule: RuleId, name: &str) -> Option<Edit> {
    let production = subject.grammar.production(rule);
    if production.span.file == FileId::LIBRARY
        || production.annotations.precedence.is_some()
        || production.lhs_origin == crate::grammar::Origin::MidRuleAction
    {
        return None;
    }
    Some(match production.block() {
        Some(block) => Edit { span: block.0.at_start(), replacement: format!("%prec {name} ") },
        None => Edit { span: production.span.at_end(), replacement: format!(" %prec {name}") },
    })
}

/// Declares what yacc would choose anyway: that the tokens bind tighter than the rule.
pub fn prefer_shift(subject: Subject<'_>, explanation: &Explanation) -> Option<Candidate> {
    let ([Side::Shift, Side::Reduce(rule)], grammar) = (explanation.choice, subject.grammar) else { return None };
    let tokens: BTreeSet<TokenId> = explanation.covers.iter().map(|cell| cell.1).collect();
    let unranked: Vec<&str> = tokens
        .iter()
        .map(|&token| &grammar.tokens[token])
        .filter(|token| token.precedence.is_none())
        .map(|token| token.name.as_str())
        .collect();
    let token_line = if unranked.is_empty() { String::new() } else { format!("%precedence {}\n", unranked.join(" ")) };
    let example = &grammar.tokens[explanation.covers[0].1];
    let edits = if grammar.precedence(rule).is_some() {
        vec![insert_at(subject, usize::MAX, &token_line)]
    } else {
        let word: String = example.text().unwrap_or(&example.name).chars().filter(char::is_ascii_alphabetic).collect();
        let marker = fresh_name(
            subject,
            &if word.is_empty() { "LOWEST".to_owned() } else { format!("NO_{}", word.to_uppercase()) },
        );
        vec![insert_at(subject, 0, &format!("%precedence {marker}\n{token_line}")), add_prec(subject, rule, &marker)?]
    };
    let effect = format!(
        "The parser then always reads on at {}, which joins the nearest construct that can take it.",
        example.name
    );
    Some(Candidate { title: format!("let {} bind tighter than this rule", example.name), effect, edits })
}
