//! Tries tokens on a stack without changing it and without running actions.
//!
//! A token is *viable* if the reductions that it causes end in its shift. Asking that of the stack as
//! it was when the lookahead was read gives the exact expected set, whatever default reductions and
//! merged lookaheads do (the lookahead correction of Denny and Malloy 2010, run only on errors).

use super::tables::Tables;
use crate::input::Kind;
use crate::semantics::Frame;
use crate::span::Span;
use crate::vocabulary::Diagnosis;
use alloc::vec::Vec;

/// A stack whose top row waits for a token.
#[derive(Clone, Copy)]
pub(crate) struct Stack<'a> {
    pub frames: &'a [Frame],
    pub depth: usize,
    pub row: usize,
}

/// A stack of rows that a simulation may change.
pub(super) trait Rows {
    fn top(&self) -> usize;
    fn push(&mut self, row: usize);
    fn pop(&mut self, count: usize);
    /// Pays for one reduction; `false` ends the simulation as a rejection.
    fn spend(&mut self) -> bool {
        true
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The token was shifted from this row.
    Shifted(usize),
    Accepted,
    Rejected,
}

/// Makes every move that `kind` causes, up to the next read.
pub(super) fn advance(tables: &Tables, rows: &mut impl Rows, kind: Kind) -> Outcome {
    loop {
        let deciding = rows.top();
        let mut code = tables.action(deciding, kind);
        if code >= tables.accept() {
            return if code == tables.accept() { Outcome::Accepted } else { Outcome::Rejected };
        }
        let shifts = tables.shifts(deciding, kind);
        // A symbol that leads to a step has no row, so it is on the stack only in thought.
        let mut unpushed = usize::from(shifts);
        while code >= tables.rows {
            if !rows.spend() {
                return Outcome::Rejected;
            }
            let step = tables.step(code - tables.rows);
            match step.row {
                Some(row) => rows.push(row),
                None => rows.pop(step.len - unpushed),
            }
            (code, unpushed) = (tables.goto(rows.top(), step.lhs), 1);
        }
        rows.push(code);
        if shifts {
            return Outcome::Shifted(deciding);
        }
    }
}

/// The lower `kept` rows of a real stack, and others on top of them.
#[derive(Clone)]
pub(super) struct Probe<'a> {
    stack: Stack<'a>,
    kept: usize,
    pub pushed: Vec<usize>,
}

impl Rows for Probe<'_> {
    fn top(&self) -> usize {
        self.pushed.last().copied().unwrap_or_else(|| self.stack.row_at(self.kept))
    }

    fn push(&mut self, row: usize) {
        self.pushed.push(row);
    }

    fn pop(&mut self, count: usize) {
        self.kept -= count.saturating_sub(self.pushed.len());
        self.pushed.truncate(self.pushed.len().saturating_sub(count));
    }
}

impl<'a> Stack<'a> {
    /// The row when the stack was `depth` deep.
    pub fn row_at(&self, depth: usize) -> usize {
        if depth == self.depth { self.row } else { self.frames[depth].mark as usize }
    }

    /// The same stack with symbols popped down to `depth`.
    pub fn cut(&self, depth: usize) -> Self {
        Self { depth, row: self.row_at(depth), frames: self.frames }
    }

    /// Where the last symbol ends.
    pub fn end(&self) -> usize {
        self.frames[self.depth - 1].span.end
    }

    /// `room` is a vector to reuse.
    pub(super) fn probe(self, mut room: Vec<usize>) -> Probe<'a> {
        room.clear();
        Probe { stack: self, kept: self.depth, pushed: room }
    }

    /// Whether `kind` is viable.
    pub fn takes(self, tables: &Tables, kind: Kind) -> bool {
        self.takes_with(tables, kind, &mut Vec::new())
    }

    pub fn takes_with(self, tables: &Tables, kind: Kind, room: &mut Vec<usize>) -> bool {
        if tables.shifts(self.row, kind) {
            return true;
        }
        let mut probe = self.probe(core::mem::take(room));
        let outcome = advance(tables, &mut probe, kind);
        *room = probe.pushed;
        outcome != Outcome::Rejected
    }

    /// Each viable token, with the phrases that are looked for where it is shifted.
    pub fn expected(self, tables: &Tables) -> Vec<(Kind, Vec<usize>)> {
        let outcomes =
            tables.vocabulary.input_kinds().map(|kind| (kind, advance(tables, &mut self.probe(Vec::new()), kind)));
        let viable = outcomes.filter_map(|(kind, outcome)| match outcome {
            Outcome::Shifted(row) => Some((kind, tables.phrases.list(row).collect())),
            Outcome::Accepted => Some((kind, Vec::new())),
            Outcome::Rejected => None,
        });
        viable.collect()
    }

    /// The symbols from the top down, with their spans.
    pub fn symbols(self, tables: &'a Tables) -> impl Iterator<Item = (usize, Span)> + 'a {
        (2..=self.depth).rev().map(move |depth| (tables.symbols.get(self.row_at(depth)), self.frames[depth - 1].span))
    }

    #[cold]
    pub fn diagnose(self, tables: &Tables, found: Kind) -> Diagnosis {
        let mut probe = self.probe(Vec::new());
        advance(tables, &mut probe, found);
        let situation = (!tables.situations.bytes.is_empty()).then(|| tables.situations.get(probe.top()));
        let reduced = probe.pushed.iter().rev().map(|&row| (tables.symbols.get(row), Span::default()));
        let opened = tables.vocabulary.open_bracket(reduced.chain(self.cut(probe.kept).symbols(tables)));
        Diagnosis { expected: self.expected(tables), situation, opened }
    }
}
