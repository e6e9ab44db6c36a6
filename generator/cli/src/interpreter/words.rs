//! Reads input that is the names of tokens. A quoted token may also be given by its bare text.

use sarsen::diagnostic::closest;
use sarsen::grammar::{Caption, Grammar, Role, TokenId};
use sarsen::syntax::code::{Lines, quoted_len};
use sarsen::syntax::unescape;
use sarsen_runtime::__private::{Lookahead, Source, Tokens};
use sarsen_runtime::{Error, ErrorKind, Span};
use std::collections::HashMap;

pub struct Dictionary<'a> {
    grammar: &'a Grammar,
    names: HashMap<&'a str, TokenId>,
    texts: HashMap<&'a str, TokenId>,
}

impl<'a> Dictionary<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let tokens = || grammar.tokens.entries().rev().filter(|(_, token)| token.role == Role::Input);
        let texts = tokens().filter_map(|(id, token)| match &token.caption {
            Caption::Text(text) | Caption::Description(text) => Some((text.as_str(), id)),
            Caption::Name => None,
        });
        Self { grammar, names: tokens().map(|(id, token)| (token.name.as_str(), id)).collect(), texts: texts.collect() }
    }

    fn find(&self, word: &str) -> Option<TokenId> {
        let unquoted = || unescape(word.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?).ok();
        self.names.get(word).or_else(|| self.texts.get(word)).or_else(|| self.texts.get(unquoted()?.as_str())).copied()
    }

    pub fn read<'b>(&'b self, input: &'b str) -> impl Source<Token = (), Error = String> + 'b {
        let mut at = 0;
        let words = std::iter::from_fn(move || {
            let rest = Some(input[at..].trim_start()).filter(|rest| !rest.is_empty())?;
            let bare = rest.find(char::is_whitespace).unwrap_or(rest.len());
            // A quoted token may hold a space.
            let quoted = (rest.starts_with(['\'', '"']) && self.find(&rest[..bare]).is_none())
                .then(|| quoted_len(rest, Lines::One))
                .flatten();
            let word = &rest[..quoted.map_or(bare, |quoted| quoted.max(bare))];
            at = input.len() - rest.len() + word.len();
            Some((self.find(word).ok_or(word), at - word.len()..at))
        });
        let is_end = |word: &str| word == "$end" || word == self.grammar.tokens[TokenId::END].name;
        let report = |word: &str, span: Span| {
            let hint = closest(word, self.grammar.tokens.iter().map(|token| token.name.as_str()))
                .map(|name| format!("; did you mean `{name}`?"));
            Error::with_text(
                ErrorKind::InvalidToken,
                span,
                format!("the grammar has no token `{word}`{}", hint.unwrap_or_default()),
            )
        };
        let words = words.take_while(move |(found, _)| !found.is_err_and(is_end));
        Bare(Tokens::new(words, 0, |&token: &TokenId| super::kind(token), report))
    }
}

/// A source without its payloads.
struct Bare<S>(S);

impl<S: Source> Source for Bare<S> {
    type Token = ();
    type Error = S::Error;

    fn next(&mut self) -> Lookahead<()> {
        let Lookahead { kind, span, token } = self.0.next();
        Lookahead { kind, span, token: token.map(drop) }
    }

    fn fault(&mut self, span: Span) -> Option<Error<S::Error>> {
        self.0.fault(span)
    }
}
