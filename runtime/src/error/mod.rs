//! The error that every parser returns.

mod render;

use crate::input::Kind;
use crate::span::{Location, Span};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// Why a parse failed, and where. `E` is the grammar's `%error` type.
///
/// It displays as one line. [`render`](Self::render) adds the source and a caret, and the other
/// methods give the parts to a diagnostics library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error<E = String>(Box<(Parts, Option<E>)>);

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where it cannot.
    UnexpectedToken,
    /// The input is right so far, but ends too soon.
    UnexpectedEnd,
    /// The lexer could not read some text, or could not convert it to the token's value.
    InvalidToken,
    /// An action failed; see [`Error::action_error`].
    Action,
    /// Under `glr`, part of the input has two readings that nothing chooses between.
    Ambiguous,
    /// The input passes a limit: the stack budget, the size of a forest, or the number of errors.
    Limit,
}

/// One step of the change to the input that let a recovering parser go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repair {
    /// The token of this name is put in at this empty span.
    Insert(&'static str, Span),
    /// This token is left out.
    Delete(&'static str, Span),
    /// This token is kept, between two other steps.
    Keep(&'static str, Span),
}

/// What a recovering entry point returns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Recovered<T, E = String> {
    /// The value, if the parser reached the end. It rests on guesses unless `errors` is empty.
    pub value: Option<T>,
    /// In the order of the input.
    pub errors: Vec<Error<E>>,
}

/// All of an error but the user's own value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Parts {
    pub kind: ErrorKind,
    pub span: Span,
    /// The message, if it is not made of `wanted` and `found`.
    pub text: Option<String>,
    /// `expected` in words, with display names for runs of tokens.
    pub wanted: String,
    pub expected: Vec<&'static str>,
    pub expected_kinds: Vec<Kind>,
    pub found: Option<String>,
    pub opened: Option<(&'static str, Span)>,
    pub repair: Vec<Repair>,
    pub repair_kinds: Vec<Kind>,
    pub location: Option<Location>,
    pub is_cascade: bool,
}

impl<E> Error<E> {
    /// Where the error is: the wrong token, or the symbols of the action that failed.
    /// At the end of the input it is the empty span after the last token.
    #[must_use]
    pub fn span(&self) -> Span {
        self.parts().span
    }

    /// What kind of thing went wrong.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.parts().kind
    }

    /// Whether more input could still make it right, so that a REPL should ask for another line.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.kind() == ErrorKind::UnexpectedEnd
    }

    /// The line and column of [`span`](Self::span), if the parser was given the whole text.
    /// Otherwise, use [`Location::of`].
    #[must_use]
    pub fn location(&self) -> Option<Location> {
        self.parts().location
    }

    /// Exactly the tokens that could have stood here, by the names that messages give them.
    #[must_use]
    pub fn expected(&self) -> &[&'static str] {
        &self.parts().expected
    }

    /// The name of the token that stood here instead, in a syntax error.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.parts().found.as_deref()
    }

    /// The innermost bracket that is still open, if that may be the cause.
    #[must_use]
    pub fn opened(&self) -> Option<Span> {
        self.parts().opened.map(|(_, span)| span)
    }

    /// How a recovering parser changed the input to go on. Empty if it did so in another way.
    #[must_use]
    pub fn repair(&self) -> &[Repair] {
        &self.parts().repair
    }

    /// Whether it came within three tokens of the last `error` token, where yacc would report nothing.
    #[must_use]
    pub fn is_cascade(&self) -> bool {
        self.parts().is_cascade
    }

    /// The value that an action, a token's conversion or your own lexer failed with.
    #[must_use]
    pub fn action_error(&self) -> Option<&E> {
        self.0.1.as_ref()
    }

    /// [`action_error`](Self::action_error), by value.
    #[must_use]
    pub fn into_action_error(self) -> Option<E> {
        self.0.1
    }

    #[doc(hidden)]
    #[cold]
    pub fn action(cause: E, span: Span) -> Self {
        Self(Box::new((Parts::new(ErrorKind::Action, span), Some(cause))))
    }

    #[doc(hidden)]
    #[cold]
    pub fn conversion(cause: E, span: Span) -> Self {
        Self(Box::new((Parts::new(ErrorKind::InvalidToken, span), Some(cause))))
    }

    #[doc(hidden)]
    #[cold]
    pub fn with_text(kind: ErrorKind, span: Span, text: String) -> Self {
        Parts { text: Some(text), ..Parts::new(kind, span) }.into()
    }

    /// Adds what only the whole text can tell.
    #[doc(hidden)]
    #[cold]
    pub fn located(mut self, text: &str) -> Self {
        self.parts_mut().location = Some(Location::of(text, self.span().start));
        self
    }

    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.0.0
    }

    pub(crate) fn parts_mut(&mut self) -> &mut Parts {
        &mut self.0.0
    }

    /// A copy without the user's value, which need not be `Clone`.
    pub(crate) fn copy(&self) -> Self {
        self.parts().clone().into()
    }
}

impl<E: fmt::Display> Error<E> {
    /// The message alone, without the place.
    #[must_use]
    pub fn message(&self) -> String {
        self.action_error().map_or_else(|| self.parts().message(), E::to_string)
    }

    /// The message, the line of `text` with a caret under the place, the open bracket and the repair.
    #[must_use]
    pub fn render(&self, text: &str) -> String {
        render::render(self.parts(), &self.message(), text)
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message())?;
        self.location().map_or(Ok(()), |location| write!(formatter, " at {location}"))
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Error<E> {}

#[doc(hidden)]
impl<E> From<Parts> for Error<E> {
    fn from(parts: Parts) -> Self {
        Self(Box::new((parts, None)))
    }
}

impl<T, E> Recovered<T, E> {
    #[doc(hidden)]
    pub fn located(self, text: &str) -> Self {
        Self { errors: self.errors.into_iter().map(|error| error.located(text)).collect(), ..self }
    }
}

impl Parts {
    pub(crate) fn new(kind: ErrorKind, span: Span) -> Self {
        Self {
            kind,
            span,
            text: None,
            wanted: String::new(),
            expected: Vec::new(),
            expected_kinds: Vec::new(),
            found: None,
            opened: None,
            repair: Vec::new(),
            repair_kinds: Vec::new(),
            location: None,
            is_cascade: false,
        }
    }

    fn message(&self) -> String {
        let found = self.found.as_deref().unwrap_or("this");
        match (&self.text, self.wanted.as_str()) {
            (Some(text), _) => text.clone(),
            (None, "") => format!("unexpected {found}"),
            (None, wanted) => format!("expected {wanted}, found {found}"),
        }
    }
}

/// What `?` converts to in a grammar without `%error`: anything that can be displayed.
#[doc(hidden)]
pub struct Failure(pub String);

impl<T: fmt::Display> From<T> for Failure {
    fn from(cause: T) -> Self {
        Self(cause.to_string())
    }
}
