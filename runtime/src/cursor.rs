//! The input of a parser of the code back end, which has no stack but the machine's own.
//!
//! Such a parser only knows *that* a token is wrong. So on an error the tables read the tokens again, without
//! actions, to say what was expected. Of input that cannot be read twice, the cursor keeps a log.

use crate::error::{Error, ErrorKind};
use crate::input::{Kind, Lookahead, Source, Tracking};
use crate::semantics::unreachable;
use crate::span::Span;
use alloc::format;
use alloc::vec::Vec;
use core::mem::replace;

/// The bytes of stack that a parse may use unless its grammar says otherwise: half of what a thread usually has.
pub const STACK_BUDGET: usize = if cfg!(unix) { 1 << 20 } else { 512 << 10 };

const RECENT: usize = 256;

#[derive(Clone, Copy)]
pub enum Log {
    None,
    /// Every kind is below 255.
    Narrow,
    Wide,
}

/// The parse has failed, and the cursor knows why.
pub struct Stop;

pub struct Cursor<S: Tracking> {
    /// Of the token that was read last, or [`UNREAD`]; but see [`Self::read_unnumbered`].
    pub kind: u32,
    pub token: Option<S::Token>,
    /// Where the last shifted token ends, if the parser keeps that up to date.
    pub end: usize,
    source: S,
    /// The lowest address that the stack may reach.
    floor: usize,
    /// The log is `older`, then `noted` bytes of `recent`. A kind below 255 takes one byte; another takes
    /// 255 and two more. A buffer in place spares the compiler the fear that a write changes other fields.
    noted: usize,
    recent: [u8; RECENT],
    older: Vec<u8>,
    open_brackets: Vec<Span>,
    budget: usize,
    failure: Option<Error<S::Error>>,
}

/// A token that has left the cursor.
pub struct Taken<T> {
    pub kind: u32,
    pub span: Span,
    pub token: Option<T>,
}

/// No token has this kind, as a parser of the code back end has no `error` rules.
pub const UNREAD: u32 = Kind::ERROR.0;

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

impl<S: Tracking> Cursor<S> {
    #[inline(always)]
    pub fn new(source: S, budget: usize) -> Self {
        Self {
            kind: UNREAD,
            token: None,
            end: 0,
            source,
            floor: stack_address().saturating_sub(budget),
            noted: 0,
            recent: [0; RECENT],
            older: Vec::new(),
            open_brackets: Vec::new(),
            budget,
            failure: None,
        }
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        self.source.span()
    }

    /// Returns the token that it had before.
    #[inline(always)]
    pub fn read(&mut self, log: Log, classify: impl FnOnce(Kind, Span) -> Kind) -> Taken<S::Token> {
        let (span, (kind, token)) = (self.span(), self.source.step());
        let Kind(kind) = classify(kind, self.span());
        let taken = Taken { kind: self.kind, span, token: replace(&mut self.token, token) };
        match log {
            Log::None => {}
            Log::Wide if kind >= 255 => self.note_wide(kind),
            Log::Narrow | Log::Wide => self.note(kind as u8),
        }
        self.kind = kind;
        taken
    }

    /// The same for a parser that matches the tokens themselves and keeps no log. Only the lack of a token sets the kind.
    #[inline(always)]
    pub fn read_unnumbered(&mut self) -> Taken<S::Token> {
        let (span, (kind, token)) = (self.span(), self.source.step());
        if token.is_none() {
            self.kind = kind.0;
        }
        Taken { kind: UNREAD, span, token: replace(&mut self.token, token) }
    }

    /// For a parser that reads by a call, through which the token would have to be returned in memory.
    #[inline(always)]
    pub fn take(&mut self) -> Taken<S::Token> {
        Taken { kind: self.kind, span: self.span(), token: self.token.take() }
    }

    #[inline(always)]
    fn note(&mut self, byte: u8) {
        if self.noted >= RECENT {
            self.make_room();
            self.noted = 0;
        }
        self.recent[self.noted] = byte;
        self.noted += 1;
    }

    #[inline(never)]
    fn note_wide(&mut self, kind: u32) {
        [255, kind as u8, (kind >> 8) as u8].into_iter().for_each(|byte| self.note(byte));
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self) {
        self.older.extend_from_slice(&self.recent[..self.noted]);
    }

    #[inline(always)]
    pub fn open_bracket(&mut self) {
        self.open_brackets.push(self.span());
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
        self.fail(Error::with_text(ErrorKind::Limit, self.span(), text))
    }

    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, error: Error<S::Error>) -> Stop {
        self.failure = Some(error);
        Stop
    }

    /// Why the parse stopped, if there is no log. `replay` runs the tables on the whole input, which `again` gives.
    #[cold]
    #[inline(never)]
    pub fn reread_error<A: Source>(
        &mut self,
        again: impl FnOnce() -> A,
        replay: impl FnOnce(&mut A) -> Option<Error<S::Error>>,
    ) -> Error<S::Error> {
        let span = self.span();
        let at_same_place = || {
            let mut tokens = again();
            // The cursor may be one token past the wrong one.
            replay(&mut tokens).filter(|error| error.span() == span || tokens.next().span.end == span.end)
        };
        self.failure.take().or_else(at_same_place).unwrap_or_else(|| {
            let text = "syntax error, in input that was different when it was read again";
            Error::with_text(ErrorKind::UnexpectedToken, self.span(), text.into())
        })
    }

    /// Why the parse stopped. `replay` runs the tables on the tokens that were read.
    #[cold]
    #[inline(never)]
    pub fn logged_error(
        &mut self,
        replay: impl FnOnce(&mut Replay<'_, S::Error>) -> Option<Error<S::Error>>,
    ) -> Error<S::Error> {
        if let Some(failure) = self.failure.take() {
            return failure;
        }
        self.make_room();
        let fault = (self.kind == Kind::INVALID.0).then(|| self.source.fault(self.span())).flatten();
        let Some(mut error) = replay(&mut Replay { log: &self.older, span: self.span(), fault }) else { unreachable() };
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
            [255, low, high, rest @ ..] => (Kind(u16::from_le_bytes([*low, *high]).into()), rest),
            [kind, rest @ ..] => (Kind(u32::from(*kind)), rest),
            [] => (Kind::INVALID, self.log),
        };
        self.log = rest;
        Lookahead::made_up(kind, self.span)
    }

    fn fault(&mut self, _: Span) -> Option<Error<E>> {
        self.fault.take()
    }
}
