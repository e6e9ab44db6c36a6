//! Where an engine gets its tokens, and the source for tokens that come from an iterator.

use crate::error::{Error, ErrorKind};
use crate::span::Span;
use alloc::collections::VecDeque;
use alloc::format;
use core::convert::Infallible;
use core::fmt::Debug;
use core::ops::Range;

/// The number of a token in its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind(pub u32);

impl Kind {
    pub const END: Self = Self(0);
    /// yacc's `error`.
    pub const ERROR: Self = Self(1);
    /// What the lexer could not read, or a token that the grammar does not have.
    pub const INVALID: Self = Self(2);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Lookahead<T> {
    pub kind: Kind,
    pub span: Span,
    /// `None` for a token that is not from the input, and once the value is taken.
    pub token: Option<T>,
}

impl<T> Lookahead<T> {
    #[inline(always)]
    pub fn made_up(kind: Kind, span: Span) -> Self {
        Self { kind, span, token: None }
    }
}

pub trait Source {
    type Token;
    type Error;

    /// The next token. After the last come [`Kind::END`]s.
    fn next(&mut self) -> Lookahead<Self::Token>;

    /// What is wrong with the [`Kind::INVALID`] token at `span`, if there is more to say than that.
    fn fault(&mut self, span: Span) -> Option<Error<Self::Error>>;
}

/// A source that keeps the span of its last token, as most of them are never asked for.
pub trait Tracking: Source {
    /// [`Source::next`], without the span.
    fn step(&mut self) -> (Kind, Option<Self::Token>);

    /// Of the token from the last step.
    fn span(&self) -> Span;
}

/// Marks a path as cold. A real call there would make the hot path load its state from memory again.
#[cold]
#[inline]
fn rarely() {}

/// Counts the reads past the end. A rule may shift the end of input, and so could do that for ever.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ends(u32);

impl Ends {
    const LIMIT: u32 = 1 << 16;

    #[inline(always)]
    pub fn next<T>(&mut self, offset: usize) -> Lookahead<T> {
        self.0 = self.0.saturating_add(1);
        Lookahead::made_up(if self.0 > Self::LIMIT { Kind::INVALID } else { Kind::END }, Span::at(offset))
    }

    pub fn is_reached(self) -> bool {
        self.0 > 0
    }
}

/// What an iterator may yield to a parser whose tokens have the type `T`.
///
/// | Item | Span |
/// |---|---|
/// | `T`, `Result<T, E>` | `i..i + 1` for the `i`th token |
/// | `(T, Range<usize>)`, `(T, Span)`, `(usize, T, usize)` | as given |
/// | `(Result<T, E>, Range<usize>)`, as from logos's `spanned()` | as given |
/// | `Result<_, E>` of any of the three with spans | as given; an error is at the end of the token before |
pub trait TokenItem<T> {
    /// The lexer's error.
    type Error;

    /// The token or the error, and its span if it has one.
    fn into_token(self) -> (Result<T, Self::Error>, Option<Span>);
}

macro_rules! token_items {
    ($($item:ty, $pattern:pat => $token:ident, $span:expr;)*) => {$(
        impl<T> TokenItem<T> for $item {
            type Error = Infallible;

            #[inline(always)]
            fn into_token(self) -> (Result<T, Infallible>, Option<Span>) {
                let $pattern = self;
                (Ok($token), $span)
            }
        }

        impl<T, E> TokenItem<T> for Result<$item, E> {
            type Error = E;

            #[inline(always)]
            fn into_token(self) -> (Result<T, E>, Option<Span>) {
                match self {
                    Ok($pattern) => (Ok($token), $span),
                    Err(error) => (Err(error), None),
                }
            }
        }
    )*};
}

token_items! {
    T, token => token, None;
    (T, Range<usize>), (token, range) => token, Some(range.into());
    (T, Span), (token, span) => token, Some(span);
    (usize, T, usize), (start, token, end) => token, Some(Span::new(start, end));
}

impl<T, E> TokenItem<T> for (Result<T, E>, Range<usize>) {
    type Error = E;

    #[inline(always)]
    fn into_token(self) -> (Result<T, E>, Option<Span>) {
        (self.0, Some(self.1.into()))
    }
}

/// Tokens from an iterator. `kind_of` numbers them, and `report` words the lexer's errors.
pub struct Tokens<I, T, E, K, R> {
    items: I,
    kind_of: K,
    report: R,
    end: usize,
    /// Of the span that ends there. Items without spans never write it.
    len: usize,
    ends: Ends,
    faults: VecDeque<Error<E>>,
    token: core::marker::PhantomData<fn() -> T>,
}

impl<I, T, E, K, R> Tokens<I, T, E, K, R>
where
    I: Iterator<Item: TokenItem<T>>,
    K: Fn(&T) -> Kind,
    R: Fn(<I::Item as TokenItem<T>>::Error, Span) -> Error<E>,
{
    /// `end` is where the token before these ended.
    #[inline(always)]
    pub fn new(items: I, end: usize, kind_of: K, report: R) -> Self {
        Self {
            items,
            kind_of,
            report,
            end,
            len: 1,
            ends: Ends::default(),
            faults: VecDeque::new(),
            token: core::marker::PhantomData,
        }
    }

    /// The next token, and whether its item had a span.
    #[inline(always)]
    fn read(&mut self) -> (Lookahead<T>, bool) {
        // An iterator need not stay at its end, but the engines stop at the first unless a rule shifts it.
        let Some(item) = self.items.next() else {
            rarely();
            return (self.ends.next(self.end), false);
        };
        let (token, own_span) = item.into_token();
        let span = own_span.unwrap_or(Span::new(self.end, self.end.wrapping_add(1)));
        let kind = token.as_ref().map_or(Kind::INVALID, &self.kind_of);
        // With a store after it, LLVM turns the `match` of `kind_of` into a table, where it would branch.
        self.end = span.end;
        let token = token.map_err(|error| self.faults.push_back((self.report)(error, span))).ok();
        (Lookahead { kind, span, token }, own_span.is_some())
    }
}

impl<I, T, E, K, R> Tracking for Tokens<I, T, E, K, R>
where
    I: Iterator<Item: TokenItem<T>>,
    K: Fn(&T) -> Kind,
    R: Fn(<I::Item as TokenItem<T>>::Error, Span) -> Error<E>,
{
    #[inline(always)]
    fn step(&mut self) -> (Kind, Option<T>) {
        let (lookahead, has_own_span) = self.read();
        if has_own_span || lookahead.token.is_none() {
            self.len = lookahead.span.end.wrapping_sub(lookahead.span.start);
        }
        (lookahead.kind, lookahead.token)
    }

    #[inline(always)]
    fn span(&self) -> Span {
        Span::new(self.end.wrapping_sub(self.len), self.end)
    }
}

impl<I, T, E, K, R> Source for Tokens<I, T, E, K, R>
where
    I: Iterator<Item: TokenItem<T>>,
    K: Fn(&T) -> Kind,
    R: Fn(<I::Item as TokenItem<T>>::Error, Span) -> Error<E>,
{
    type Token = T;
    type Error = E;

    #[inline(always)]
    fn next(&mut self) -> Lookahead<T> {
        self.read().0
    }

    fn fault(&mut self, span: Span) -> Option<Error<E>> {
        let index = self.faults.iter().position(|fault| fault.span() == span)?;
        self.faults.drain(..=index).next_back()
    }
}

impl<E> Error<E> {
    /// Reports a lexer's error of which nothing is known but how to print it for debugging.
    #[doc(hidden)]
    #[cold]
    pub fn from_lexer(cause: impl Debug, span: Span) -> Self {
        let text = match format!("{cause:?}").as_str() {
            "()" => "invalid token".into(),
            detail => format!("invalid token: {detail}"),
        };
        Self::with_text(ErrorKind::InvalidToken, span, text)
    }
}
