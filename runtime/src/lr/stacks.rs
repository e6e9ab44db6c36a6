//! The stacks of a search for a repair. They are interned, so attempts that arrive at the same place
//! are one, and comparing them is cheap.

use super::probe::{Outcome, Rows, Stack, advance};
use super::tables::Tables;
use crate::input::Kind;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

/// The token at some distance from the error.
pub(super) type Input<'a> = &'a mut dyn FnMut(usize) -> Kind;

/// Numbers pairs densely, in a hash table with open addressing.
pub(super) struct Interner {
    pairs: Vec<(u32, u32)>,
    /// One more than the index of a pair, or 0. At most half are in use.
    slots: Vec<u32>,
}

impl Interner {
    pub fn new() -> Self {
        Self { pairs: Vec::new(), slots: vec![0; 64] }
    }

    fn slot(&self, pair: (u32, u32)) -> usize {
        let hash = (u64::from(pair.0) << 32 | u64::from(pair.1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        while self.slots[slot] != 0 && self.pairs[self.slots[slot] as usize - 1] != pair {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The pair's number, and whether it is new.
    pub fn intern(&mut self, pair: (u32, u32)) -> (usize, bool) {
        if self.pairs.len() * 2 >= self.slots.len() {
            self.slots = vec![0; self.slots.len() * 4];
            for index in 0..self.pairs.len() {
                let slot = self.slot(self.pairs[index]);
                self.slots[slot] = index as u32 + 1;
            }
        }
        let slot = self.slot(pair);
        let is_new = self.slots[slot] == 0;
        if is_new {
            self.pairs.push(pair);
            self.slots[slot] = self.pairs.len() as u32;
        }
        (self.slots[slot] as usize - 1, is_new)
    }
}

/// All stacks of a search. Up to the real stack's depth, a number means that stack cut to that depth;
/// a higher one means a row on top of another stack. Equal stacks have equal numbers.
pub(super) struct Stacks<'a> {
    pub tables: &'a Tables,
    real: Stack<'a>,
    others: Interner,
    tops: Interner,
    outlines: Interner,
    /// The stack that is being advanced: a numbered one, and rows on it that are not interned yet.
    base: usize,
    pushed: Vec<usize>,
    pub steps_left: usize,
}

impl Rows for Stacks<'_> {
    fn top(&self) -> usize {
        self.pushed.last().copied().unwrap_or_else(|| self.parts(self.base).1)
    }

    fn push(&mut self, row: usize) {
        self.pushed.push(row);
    }

    fn pop(&mut self, count: usize) {
        for _ in 0..count {
            if self.pushed.pop().is_none() {
                self.base = self.parts(self.base).0;
            }
        }
    }

    fn spend(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }
}

pub(super) enum Progress {
    To(usize),
    Accepted,
    Rejected,
}

impl<'a> Stacks<'a> {
    pub fn new(tables: &'a Tables, real: Stack<'a>, steps_left: usize) -> Self {
        let [others, tops, outlines] = core::array::from_fn(|_| Interner::new());
        Self { tables, real, others, tops, outlines, base: real.depth, pushed: Vec::new(), steps_left }
    }

    /// The stack below the top of `stack`, and its top row.
    fn parts(&self, stack: usize) -> (usize, usize) {
        match stack.checked_sub(self.real.depth + 1) {
            Some(index) => (self.others.pairs[index].0 as usize, self.others.pairs[index].1 as usize),
            None => (stack - 1, self.real.row_at(stack)),
        }
    }

    pub fn take_exactly(&mut self, stack: usize, kind: Kind) -> Progress {
        self.base = stack;
        self.pushed.clear();
        match advance(self.tables, self, kind) {
            Outcome::Accepted => Progress::Accepted,
            Outcome::Shifted(_) if self.spend() => Progress::To(self.pushed.iter().fold(self.base, |below, &row| {
                let is_real = below < self.real.depth && self.real.row_at(below + 1) == row;
                if is_real { below + 1 } else { self.real.depth + 1 + self.others.intern((below as u32, row as u32)).0 }
            })),
            _ => Progress::Rejected,
        }
    }

    /// Takes a token of the input, with `%fallback` and `%split` as the reader applies them.
    pub fn take(&mut self, mut stack: usize, mut kind: Kind) -> Progress {
        loop {
            let (progress, substitution) = (self.take_exactly(stack, kind), self.tables.vocabulary.substitution(kind));
            let (Progress::Rejected, Some(substitution)) = (&progress, substitution) else { return progress };
            match (self.take_exactly(stack, substitution.replacement), substitution.remainder) {
                (Progress::To(next), Some((_, rest))) => (stack, kind) = (next, rest),
                (progress, _) => return progress,
            }
        }
    }

    /// The first of `positions` whose token is rejected, or else their end.
    pub fn reach(&mut self, mut stack: usize, input: Input<'_>, positions: Range<usize>) -> usize {
        for position in positions.clone() {
            match self.take(stack, input(position)) {
                Progress::To(next) => stack = next,
                Progress::Accepted => break,
                Progress::Rejected => return position,
            }
        }
        positions.end
    }

    /// How many rows of `stack` are those of the real one, and how many lie on them.
    pub fn split(&self, mut stack: usize) -> (usize, usize) {
        let mut others = 0;
        while stack > self.real.depth {
            (stack, others) = (self.parts(stack).0, others + 1);
        }
        (stack, others)
    }

    pub fn depth(&self, stack: usize) -> usize {
        let (real, others) = self.split(stack);
        real + others
    }

    /// A number that stacks share if they have the same two top rows, over the same part of the real stack.
    pub fn outline(&mut self, stack: usize) -> usize {
        let (below, top) = self.parts(stack);
        let second = if below == 0 { top } else { self.parts(below).1 };
        let (real, _) = self.split(stack);
        let tops = self.tops.intern((top as u32, second as u32)).0;
        self.outlines.intern((tops as u32, real as u32)).0
    }
}
