//! The LR loop.
//!
//! The current row lives in a local, and each frame holds the row that came *before* its symbol. So a
//! reduction only lowers the depth and overwrites no row, unless its rule is empty. That is what makes
//! errors exact for free: the stack as it was when the lookahead was read is the same array, given the
//! depth and row of that moment and a log of the few rows that empty rules replaced.

use super::probe::Stack;
use super::tables::Tables;
use crate::error::Error;
use crate::input::{Kind, Lookahead};
use crate::semantics::{Frame, Recognizer, Reduce, Semantics, Spans};
use crate::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;

const FIRST_FRAMES: usize = 8;
/// yacc reports no error until this many tokens have been shifted after an `error` token.
const QUIET_TOKENS: usize = 3;

pub(crate) struct Machine {
    /// Those from `depth` on are spare.
    frames: Box<[Frame]>,
    depth: usize,
    /// The current row. Before the first run it may be a step.
    code: usize,
    /// `depth` and the row when the last token was read.
    last_read: (usize, usize),
    /// The frames below that depth whose row has changed since, with the row before.
    replaced: Vec<(usize, u32)>,
    /// The reads that are left of the quiet time after an `error` token.
    quiet_reads: usize,
}

pub(crate) enum Halt<T> {
    Accepted,
    /// The reader had no token.
    Paused,
    Rejected(Lookahead<T>),
}

impl Machine {
    #[inline]
    pub fn new(entry: usize) -> Self {
        let frames = Box::new([Frame::default(); FIRST_FRAMES]);
        Self { frames, depth: 1, code: entry, last_read: (1, entry), replaced: Vec::new(), quiet_reads: 0 }
    }

    /// Runs until it halts; after an error it cannot run again. `read` is called only when the next move
    /// depends on a token. `SPECIALIZES` pays only where the compiler can see that `tables` is a constant.
    #[inline(always)]
    pub fn run<A: Semantics, const SPECIALIZES: bool>(
        &mut self,
        tables: &Tables,
        semantics: &mut A,
        mut read: impl FnMut(&mut A, Stack<'_>) -> Option<Lookahead<A::Token>>,
    ) -> Result<Halt<A::Token>, Error<A::Error>> {
        let mut frames = core::mem::take(&mut self.frames);
        let (mut depth, mut code, mut row) = (self.depth, self.code, 0);
        let (mut lookahead, mut is_held) = (Lookahead::made_up(Kind::END, Span::default()), false);
        macro_rules! push {
            ($span:expr) => {
                let spare = match frames.get_mut(depth) {
                    Some(spare) => spare,
                    None => {
                        frames = grown(core::mem::take(&mut frames));
                        &mut frames[depth]
                    }
                };
                *spare = Frame { span: $span, mark: row as u32 };
                depth += 1;
            };
        }
        let halt = loop {
            if code < tables.rows {
                row = code;
                if !is_held {
                    let Some(next) = read(semantics, Stack { frames: &frames, depth, row }) else { break Halt::Paused };
                    (lookahead, is_held, self.last_read) = (next, true, (depth, row));
                    if tables.has_empty_rules {
                        self.replaced.clear();
                    }
                    if tables.has_error_rules {
                        self.quiet_reads = self.quiet_reads.saturating_sub(1);
                    }
                }
                code = tables.action(row, lookahead.kind);
                if code < tables.rows {
                    push!(lookahead.span);
                    if code >= tables.first_valued_row {
                        semantics.shift(lookahead.kind, lookahead.token.take(), lookahead.span)?;
                    }
                    is_held = false;
                    continue;
                }
            }
            if code >= tables.accept() {
                break if code == tables.accept() { Halt::Accepted } else { Halt::Rejected(lookahead) };
            }
            let mut perform = always_inlined(
                #[inline(always)]
                |index: usize, reduce: Reduce<A>| {
                    let step = tables.step(index);
                    // A token that is reduced at once gets no frame of its own.
                    let spans = Spans { frames: &frames, depth, shifted: step.shifts.then_some(lookahead.span) };
                    is_held &= !step.shifts;
                    reduce(semantics, index, &mut lookahead.token, spans)?;
                    if tables.has_error_rules && step.resumes_errors {
                        self.quiet_reads = 0;
                    }
                    let framed = step.len.saturating_sub(usize::from(step.shifts));
                    if tables.has_empty_rules && step.len == 0 {
                        let span = Span::at(spans.back(0).end);
                        if step.shifts {
                            push!(lookahead.span);
                        }
                        row = step.row.unwrap_or(row);
                        if is_held && depth < self.last_read.0 {
                            self.replaced.push((depth, frames[depth].mark));
                        }
                        push!(span);
                    } else if framed == 0 {
                        push!(lookahead.span);
                    } else {
                        let nullable = if tables.has_empty_rules { step.nullable } else { 0 };
                        let span = (tables.tracks_spans && step.len > 1).then(|| spans.of_rule(step.len, nullable));
                        let first = &mut frames[depth - framed];
                        (first.span, row) = (span.unwrap_or(first.span), first.mark as usize);
                        depth -= framed - 1;
                    }
                    let goto = step.goto.unwrap_or_else(
                        #[inline(always)]
                        || tables.goto(row, step.lhs),
                    );
                    Ok::<usize, Error<A::Error>>(goto)
                },
            );
            let index = code - tables.rows;
            code = if SPECIALIZES { A::specialize(index, perform) } else { perform(index, A::reduce) }?;
        };
        (self.frames, self.depth, self.code) = (frames, depth, row);
        Ok(halt)
    }

    /// Takes one token, or with none just makes the moves that need none, and stops at the next read.
    /// Returns whether the input is accepted. The token must be viable.
    pub fn feed<A: Semantics>(
        &mut self,
        tables: &Tables,
        semantics: &mut A,
        mut lookahead: Option<Lookahead<A::Token>>,
    ) -> Result<bool, Error<A::Error>> {
        Ok(matches!(self.run::<A, false>(tables, semantics, |_, _| lookahead.take())?, Halt::Accepted))
    }

    /// If it has not yet made the moves that need no token, a machine that has, without their actions.
    pub fn settled(&self, tables: &Tables) -> Option<Self> {
        let mut settled = (self.code >= tables.rows).then(|| Self::new(self.code))?;
        settled.feed(tables, &mut Recognizer::<(), ()>(core::marker::PhantomData), None).ok()?;
        Some(settled)
    }

    pub fn stack(&self) -> Stack<'_> {
        Stack { frames: &self.frames, depth: self.depth, row: self.code }
    }

    /// Looks at the stack as it was before any reduction on the rejected token.
    pub fn at_last_read<T>(&mut self, look: impl FnOnce(Stack<'_>) -> T) -> T {
        for (depth, row) in self.replaced.iter_mut().rev() {
            core::mem::swap(&mut self.frames[*depth].mark, row);
        }
        let seen = look(Stack { frames: &self.frames, depth: self.last_read.0, row: self.last_read.1 });
        for (depth, row) in &mut self.replaced {
            core::mem::swap(&mut self.frames[*depth].mark, row);
        }
        seen
    }

    /// Pops symbols down to `depth`, dropping their values.
    pub fn unwind(&mut self, tables: &Tables, semantics: &mut impl Semantics, depth: usize) {
        while self.depth > depth {
            semantics.discard(tables.symbols.get(self.code));
            self.depth -= 1;
            self.code = self.frames[self.depth].mark as usize;
        }
    }

    /// Starts the quiet time; the `error` token itself is the next read.
    pub fn quieten(&mut self) {
        self.quiet_reads = QUIET_TOKENS + 2;
    }

    /// Whether an error now is in the quiet time, `unshifted` tokens having been read but not shifted.
    pub fn is_quiet(&self, unshifted: usize) -> bool {
        self.quiet_reads > 1 - unshifted
    }

    /// Puts symbols whose values are already on their stacks in place of those from `depth` up.
    #[cfg(feature = "glr")]
    pub fn resume(&mut self, depth: usize, frames: &[Frame], row: usize) {
        self.depth = depth + frames.len();
        while self.frames.len() < self.depth {
            self.frames = grown(core::mem::take(&mut self.frames));
        }
        self.frames[depth..self.depth].copy_from_slice(frames);
        self.code = row;
    }
}

/// A closure can have an attribute only where it is an argument.
#[inline(always)]
fn always_inlined<F>(closure: F) -> F {
    closure
}

/// By value, so that the loop can keep the slice in registers.
#[cold]
fn grown(frames: Box<[Frame]>) -> Box<[Frame]> {
    let mut frames = frames.into_vec();
    frames.resize(frames.len() * 2, Frame::default());
    frames.into_boxed_slice()
}
