//! The seam between an engine, which knows the tables, and generated code, which knows the values.
//! Every engine calls it in the same order: a rule after its symbols, from left to right.

use crate::error::Error;
use crate::input::Kind;
use crate::span::Span;
use alloc::vec::Vec;

pub trait Semantics {
    type Token;
    type Error;

    /// Pushes the value of a token. An engine may leave it out for tokens that have none.
    fn shift(&mut self, kind: Kind, token: Option<Self::Token>, span: Span) -> Result<(), Error<Self::Error>>;

    /// Replaces the values of a rule's symbols by its own. A step that also shifts takes `token`.
    fn reduce(
        &mut self,
        step: usize,
        token: &mut Option<Self::Token>,
        spans: Spans<'_>,
    ) -> Result<(), Error<Self::Error>>;

    /// Calls `perform` with `step` and a function that does what [`Self::reduce`] does for it. Generated code
    /// may do so from a `match` with constants in each arm; the compiler then makes a copy of the engine's
    /// part for each step, with the step's table folded in.
    #[inline(always)]
    fn specialize<R>(step: usize, mut perform: impl FnMut(usize, Reduce<Self>) -> R) -> R {
        perform(step, Self::reduce)
    }

    /// The grammar's `%reclassify`, asked when a token is read.
    #[inline(always)]
    fn classify(&mut self, kind: Kind, _span: Span) -> Kind {
        kind
    }

    /// Drops the value of the topmost symbol. Symbols are numbered tokens first.
    fn discard(&mut self, _symbol: usize) {}

    /// Gives the value that the next `error` token will have.
    fn provide_error(&mut self, _error: Error<Self::Error>) {}

    /// Tells that a top-down parser is about to enter the nonterminal at this position of its program.
    #[inline(always)]
    fn descend(&mut self, _position: usize, _spans: Spans<'_>) -> Result<(), Error<Self::Error>> {
        Ok(())
    }

    /// Tells that a top-down parser has chosen this alternative.
    #[inline(always)]
    fn predict(&mut self, _position: usize) {}
}

pub type Reduce<A> = fn(&mut A, usize, Payload<'_, A>, Spans<'_>) -> Reduced<A>;
pub type Payload<'a, A> = &'a mut Option<<A as Semantics>::Token>;
pub type Reduced<A> = Result<(), Error<<A as Semantics>::Error>>;

/// Runs no actions.
pub(crate) struct Recognizer<T, E>(pub core::marker::PhantomData<(T, E)>);

impl<T, E> Semantics for Recognizer<T, E> {
    type Token = T;
    type Error = E;

    fn shift(&mut self, _: Kind, _: Option<T>, _: Span) -> Result<(), Error<E>> {
        Ok(())
    }

    fn reduce(&mut self, _: usize, _: &mut Option<T>, _: Spans<'_>) -> Result<(), Error<E>> {
        Ok(())
    }
}

/// One symbol on the stack. The lowest frame is no symbol: its span is empty, at offset 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub span: Span,
    /// In LR, the row in which the parser was before the symbol. In LL, the symbol.
    pub mark: u32,
}

/// The spans of the symbols on the stack.
#[derive(Clone, Copy)]
pub struct Spans<'a> {
    pub(crate) frames: &'a [Frame],
    pub(crate) depth: usize,
    /// A token on top of the frames.
    pub(crate) shifted: Option<Span>,
}

impl<'a> Spans<'a> {
    #[inline(always)]
    pub(crate) fn of(frames: &'a [Frame]) -> Self {
        Self { frames, depth: frames.len(), shifted: None }
    }

    /// The span of the symbol `distance` below the topmost.
    #[inline(always)]
    pub fn back(self, distance: usize) -> Span {
        match self.shifted {
            Some(span) if distance == 0 => span,
            Some(_) => self.frames[self.depth - distance].span,
            None => self.frames[self.depth - 1 - distance].span,
        }
    }

    /// The span of the `len` topmost symbols, of which the first `nullable` may be empty.
    /// An empty span lies at the end of the token before it.
    #[inline(always)]
    pub(crate) fn of_rule(self, len: usize, nullable: usize) -> Span {
        let end = self.back(0).end;
        let mut start = if nullable < len { self.back(len - 1 - nullable).start } else { end };
        for index in (0..nullable).rev() {
            start = self.back(len - 1 - index).start_or(start);
        }
        Span::new(start, end)
    }
}

/// The tables say what is on each stack, so this is never reached.
#[cold]
pub fn unreachable() -> ! {
    panic!("sarsen: the parser's stacks do not match its tables")
}

#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => unreachable(),
    }
}

/// The value `distance` below the top of `stack`.
#[inline]
pub fn last<T>(stack: &[T], distance: usize) -> &T {
    &stack[stack.len() - 1 - distance]
}

/// A list of one, with the room that pushing would give it.
#[inline]
pub fn one<T>(value: T) -> Vec<T> {
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(value);
    list
}
