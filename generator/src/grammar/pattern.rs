//! Reads the pattern of one lexer rule.

use super::lexicon::{LexerRule, Pattern};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{Sources, Span};
use regex_syntax::hir::{Hir, HirKind};

const PATTERN: Code = Code("invalid-pattern");

/// The pattern of `rule`, if logos can run it.
pub fn parse(rule: &LexerRule, sources: &Sources) -> Result<Hir, Diagnostic> {
    let regex = rule.pattern.regex();
    let hir = regex_syntax::ParserBuilder::new().nest_limit(limits::NESTING as u32).build().parse(&regex).map_err(
        |error| {
            let (cause, place) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
                regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
                other => (other.to_string(), None),
            };
            let offset = sources.text(rule.span).find(&format!("\"{regex}\"")).map(|quote| rule.span.start + quote + 1);
            let inside =
                offset.zip(place).map(|(offset, place)| offset + place.start.offset..offset + place.end.offset);
            let span = inside.map_or(rule.span, |range| Span::new(rule.span.file, range));
            Diagnostic::error(PATTERN, format!("invalid pattern: {cause}")).at(span)
        },
    )?;
    let fault = |message: &str, help: &str| Err(Diagnostic::error(PATTERN, message).at(rule.span).help(help));
    match hir.properties().minimum_len() {
        None => fault("this pattern matches nothing", "one of its classes is empty"),
        Some(0) if !matches!(rule.pattern, Pattern::Regex(_)) => {
            fault("a quoted token cannot be empty", "for nothing, write `%empty`")
        }
        Some(0) => fault("this pattern matches the empty string", "make it take a character, with `+` for `*`"),
        _ if hir.properties().look_set().iter().any(|look| look != regex_syntax::hir::Look::End) => fault(
            "a pattern cannot look at the text around it",
            "leave out `^` and `\\b`: the longest match wins already",
        ),
        _ if has_lazy_repetition(&hir) => fault(
            "a lazy repetition has no effect, since the longest match wins",
            "exclude the closing text instead, as in `/\\*([^*]|\\*+[^*/])*\\*+/`",
        ),
        _ => Ok(hir),
    }
}

fn has_lazy_repetition(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy_repetition)
}
