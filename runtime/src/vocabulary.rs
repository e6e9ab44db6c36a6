//! What the tables of every method say of tokens, and the wording of syntax errors from it.

use crate::error::{Error, ErrorKind, Parts};
use crate::input::Kind;
use crate::packed::Cells;
use crate::span::Span;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// Alternatives that a message lists; [`Error::expected`] has them all.
const LISTED: usize = 12;

pub struct Vocabulary {
    /// How messages name each token.
    pub names: &'static [&'static str],
    pub phrases: &'static [Phrase],
    /// Sorted by symbol.
    pub brackets: &'static [Bracket],
    /// For one situation, those for a particular token come first.
    pub messages: &'static [Message],
    /// By token; empty if the grammar has none.
    pub substitutions: &'static [Option<Substitution>],
    /// The tokens that a repair may insert, the preferred first.
    pub insertable: Cells,
}

/// A nonterminal with a display name.
pub struct Phrase {
    pub name: &'static str,
    pub first: Cells,
}

/// A symbol with more opening brackets than closing ones, or fewer.
pub struct Bracket {
    pub symbol: usize,
    pub surplus: isize,
    /// Of an opening token.
    pub closer: Option<Kind>,
}

pub struct Message {
    pub situation: usize,
    /// `None` for any token but the end.
    pub token: Option<Kind>,
    pub text: &'static str,
}

/// What a token is read as where it cannot stand.
#[derive(Clone, Copy)]
pub struct Substitution {
    pub replacement: Kind,
    /// The bytes that the replacement takes, and the token that the others make.
    pub remainder: Option<(usize, Kind)>,
}

/// What an engine has found out about a syntax error.
pub(crate) struct Diagnosis {
    /// Each token that could stand there, with the phrases that the parser looks for as it takes it.
    pub expected: Vec<(Kind, Vec<usize>)>,
    pub situation: Option<usize>,
    pub opened: Option<(Kind, Span)>,
}

impl Vocabulary {
    /// The tokens that input can hold, the end last.
    pub(crate) fn input_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (Kind::INVALID.0 + 1..self.names.len() as u32).map(Kind).chain([Kind::END])
    }

    #[inline(always)]
    pub(crate) fn substitution(&self, kind: Kind) -> Option<Substitution> {
        *self.substitutions.get(kind.index())?
    }

    /// The substitution that applies to `kind`, given which tokens are `viable`.
    pub(crate) fn substitute(&self, kind: Kind, mut viable: impl FnMut(Kind) -> bool) -> Option<Substitution> {
        self.substitution(kind).filter(|substitution| !viable(kind) && viable(substitution.replacement))
    }

    fn bracket(&self, symbol: usize) -> Option<&Bracket> {
        self.brackets.binary_search_by_key(&symbol, |bracket| bracket.symbol).ok().map(|index| &self.brackets[index])
    }

    /// The innermost bracket that is open among the symbols of a stack, given from the top down.
    pub(crate) fn open_bracket(&self, symbols: impl Iterator<Item = (usize, Span)>) -> Option<(Kind, Span)> {
        let mut surplus = 0;
        let mut brackets = symbols.filter_map(|(symbol, span)| Some((self.bracket(symbol)?, span)));
        let (opening, span) = brackets.find(|(bracket, _)| {
            surplus += bracket.surplus;
            surplus > 0
        })?;
        opening.closer.map(|_| (Kind(opening.symbol as u32), span))
    }

    /// The error at the token `found`. `fault` is what the source says of it, if it is invalid.
    pub(crate) fn error<E>(&self, diagnosis: Diagnosis, found: Kind, span: Span, fault: Option<Error<E>>) -> Error<E> {
        let kind = if found == Kind::END { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
        let mut error = fault.unwrap_or_else(|| Parts::new(kind, span).into());
        self.describe(error.parts_mut(), &diagnosis, found);
        error
    }

    fn describe(&self, parts: &mut Parts, diagnosis: &Diagnosis, found: Kind) {
        parts.expected_kinds = diagnosis.expected.iter().map(|&(kind, _)| kind).collect();
        parts.expected = parts.expected_kinds.iter().map(|kind| self.names[kind.index()]).collect();
        parts.wanted = alternatives(&self.wanted(diagnosis));
        parts.found.get_or_insert_with(|| self.names[found.index()].into());

        let is_closer = self.bracket(found.index()).is_some_and(|bracket| bracket.surplus < 0);
        let may_be_cause = |&(opener, _): &(Kind, Span)| {
            let closer = self.bracket(opener.index()).and_then(|bracket| bracket.closer);
            let is_wanted = closer.is_some_and(|closer| parts.expected_kinds.contains(&closer));
            found == Kind::END || (is_closer && closer != Some(found)) || (is_wanted && found != Kind::INVALID)
        };
        parts.opened = diagnosis.opened.filter(may_be_cause).map(|(opener, span)| (self.names[opener.index()], span));

        let applies = |message: &&Message| {
            Some(message.situation) == diagnosis.situation
                && message.token.map_or(found != Kind::END, |token| token == found)
        };
        if let Some(message) = self.messages.iter().find(applies).filter(|_| found != Kind::INVALID) {
            parts.text = Some(message.text.into());
        }
    }

    /// The expected tokens, with a phrase in place of its first tokens wherever it could begin with any of them.
    fn wanted(&self, diagnosis: &Diagnosis) -> Vec<&'static str> {
        let mut remaining: Vec<Kind> = diagnosis.expected.iter().map(|&(kind, _)| kind).collect();
        let mut wanted: Vec<&'static str> = Vec::new();
        // The generator lists wider phrases first.
        for (index, phrase) in self.phrases.iter().enumerate() {
            let first: Vec<Kind> = (0..phrase.first.len()).map(|at| Kind(phrase.first.get(at) as u32)).collect();
            let begins = |kind: &Kind| {
                diagnosis.expected.iter().any(|(other, phrases)| other == kind && phrases.contains(&index))
            };
            if first.iter().any(|kind| remaining.contains(kind)) && first.iter().all(begins) {
                remaining.retain(|kind| !first.contains(kind));
                wanted.extend((!wanted.contains(&phrase.name)).then_some(phrase.name));
            }
        }
        for name in remaining.iter().map(|kind| self.names[kind.index()]) {
            wanted.extend((!wanted.contains(&name)).then_some(name));
        }
        wanted
    }
}

/// `a`, `a or b`, `a, b or c`.
fn alternatives(names: &[&str]) -> String {
    match names {
        [] => String::new(),
        [only] => (*only).into(),
        _ if names.len() > LISTED + 1 => {
            format!("{} or one of {} others", names[..LISTED].join(", "), names.len() - LISTED)
        }
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
