//! The input of a parser of the code back end, which has no stack but the machine's own.
//!
//! Such a parser only knows *that* a token is wrong. So the cursor notes the kind of every token, a
//! byte for each, and on an error the tables read them again, without actions, to say what was expected.

use crate::error::{Error, ErrorKind};
use crate::input::{Kind, Lookahead, Source};
use crate::semantics::unreachable;
use crate::span::Span;
use alloc::format;
use alloc::vec::Vec;

/// The parse has failed, and the cursor knows why.
pub struct Stop;

pub struct Cursor<S: Source> {
    /// [`Cursor::UNREAD`] until the next token is needed.
    pub kind: u16,
    pub span: Span,
    pub token: Option<S::Token>,
    /// Where the last shifted token ends, if the parser keeps that up to date.
    pub end: usize,
    source: S,
    /// A kind below 255 takes one byte; another takes 255 and two more.
    log: Vec<u8>,
    open_brackets: Vec<Span>,
    /// The lowest address that the stack may reach.
    floor: usize,
    budget: usize,
    failure: Option<Error<S::Error>>,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

impl<S: Source> Cursor<S> {
    /// No token has this kind, as a parser of the code back end has no `error` rules.
    pub const UNREAD: u16 = Kind::ERROR.0;

    #[inline(always)]
    pub fn new(source: S, budget: usize) -> Self {
        Self {
            kind: Self::UNREAD,
            span: Span::default(),
            token: None,
            end: 0,
            source,
            log: Vec::with_capacity(256),
            open_brackets: Vec::new(),
            floor: stack_address().saturating_sub(budget),
            budget,
            failure: None,
        }
    }

    /// Reads a token. `is_narrow` tells that every kind is below 255.
    #[inline(always)]
    pub fn read(&mut self, is_narrow: bool, classify: impl FnOnce(Kind, Span) -> Kind) {
        let Lookahead { kind, span, token } = self.source.next();
        (self.kind, self.span, self.token) = (classify(kind, span).0, span, token);
        if is_narrow || self.kind < 255 {
            self.log.push(self.kind as u8);
        } else {
            self.log.extend([255, self.kind as u8, (self.kind >> 8) as u8]);
        }
    }

    #[inline(always)]
    pub fn open_bracket(&mut self) {
        self.open_brackets.push(self.span);
    }

    #[inline(always)]
    pub fn close_bracket(&mut self) {
        self.open_brackets.pop();
    }

    #[inline(always)]
    pub fn check_stack(&mut self) -> Result<(), Stop> {
        if stack_address() < self.floor { Err(self.too_deep()) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Stop {
        let text = format!("the input is nested too deeply for the parser's stack budget of {} bytes", self.budget);
        self.fail(Error::with_text(ErrorKind::Limit, self.span, text))
    }

    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, error: Error<S::Error>) -> Stop {
        self.failure = Some(error);
        Stop
    }

    /// Why the parse stopped. `replay` runs the tables on the tokens that were read.
    #[cold]
    #[inline(never)]
    pub fn into_error(
        mut self,
        replay: impl FnOnce(&mut Replay<'_, S::Error>) -> Option<Error<S::Error>>,
    ) -> Error<S::Error> {
        if let Some(failure) = self.failure {
            return failure;
        }
        let fault = (self.kind == Kind::INVALID.0).then(|| self.source.fault(self.span)).flatten();
        let Some(mut error) = replay(&mut Replay { log: &self.log, span: self.span, fault }) else { unreachable() };
        let opened = &mut error.parts_mut().opened;
        *opened = opened.zip(self.open_brackets.last()).map(|((name, _), &span)| (name, span));
        error
    }
}

/// The tokens of a log. All have the span of the last, the only one that matters.
pub struct Replay<'a, E> {
    log: &'a [u8],
    span: Span,
    fault: Option<Error<E>>,
}

impl<E> Source for Replay<'_, E> {
    type Token = ();
    type Error = E;

    fn next(&mut self) -> Lookahead<()> {
        let (kind, rest) = match self.log {
            [255, low, high, rest @ ..] => (Kind(u16::from_le_bytes([*low, *high])), rest),
            [kind, rest @ ..] => (Kind(u16::from(*kind)), rest),
            [] => (Kind::INVALID, self.log),
        };
        self.log = rest;
        Lookahead::made_up(kind, self.span)
    }

    fn fault(&mut self, _: Span) -> Option<Error<E>> {
        self.fault.take()
    }
}
