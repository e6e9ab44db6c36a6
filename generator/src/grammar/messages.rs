//! Resolves the examples of `%message`.

use super::symbols::{Symbols, WRONG_KIND};
use super::{Grammar, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::syntax::ast::{Declaration, Document, Name, SymbolName};

#[derive(Clone, Debug)]
pub struct Message {
    pub text: String,
    /// An index into [`Grammar::starts`].
    pub start: usize,
    pub examples: Vec<Example>,
}

/// Input that is right up to its last token. It is never empty.
#[derive(Clone, Debug)]
pub struct Example {
    pub tokens: Vec<TokenId>,
    pub span: Span,
}

pub(super) fn collect(
    document: &Document,
    symbols: &mut Symbols<'_>,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<Message> {
    let mut messages = Vec::new();
    for declaration in &document.declarations {
        let Declaration::Message { text, start, examples } = &declaration.value else { continue };
        let Some(start) = diagnostics.check(start.as_ref().map_or(Ok(0), |name| start_index(name, grammar))) else {
            continue;
        };
        let examples = examples.iter().filter_map(|example| {
            let tokens = example.value.iter().map(|symbol| known_token(symbol, symbols)).collect();
            Some(Example { tokens: diagnostics.check(tokens)?, span: example.span })
        });
        messages.push(Message { text: text.value.clone(), start, examples: examples.collect() });
    }
    messages
}

/// An example declares nothing: a misspelt token would otherwise become a keyword.
fn known_token(symbol: &SymbolName, symbols: &mut Symbols<'_>) -> Result<TokenId, Diagnostic> {
    match (symbols.token(&symbol.value), &symbol.value) {
        (Some(token), _) => Ok(token),
        (None, crate::syntax::ast::Spelling::Identifier(_)) => symbols.resolve_token(symbol),
        (None, _) => {
            let message = format!("the grammar has no token `{}`", symbols.sources.text(symbol.span));
            Err(Diagnostic::error(super::symbols::UNDEFINED, message).at(symbol.span))
        }
    }
}

fn start_index(name: &Name, grammar: &Grammar) -> Result<usize, Diagnostic> {
    let found = grammar.starts.iter().position(|start| grammar.nonterminals[start.symbol].name == name.value);
    found.ok_or_else(|| Diagnostic::error(WRONG_KIND, format!("`{}` is not a start symbol", name.value)).at(name.span))
}
