//! Finds the cheapest insertions and deletions that let a parse go on.
//!
//! This is CPCT+ (Diekmann and Tratt 2020, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers").
//! Attempts are tried in order of cost, an edit costing one and keeping a token nothing. One succeeds
//! when it keeps three tokens in a row or reaches the end. Of the cheapest, the one that then parses
//! furthest wins, and of those the first found: insertions in the grammar's order, then deletions.
//! Stacks are interned, so attempts that arrive at the same place are one, and comparing them is cheap.

use super::probe::{Outcome, Rows, Stack, advance};
use super::tables::Tables;
use crate::input::Kind;
use alloc::vec;
use alloc::vec::Vec;

const KEPT_FOR_SUCCESS: u32 = 3;
/// Simulated moves in the search for one repair, and again in the choice among equally cheap ones.
const STEPS: usize = 250_000;
/// Tokens over which equally cheap repairs are compared.
const HORIZON: usize = 2_000;
/// Simulated moves, and symbols popped, in the search for a place where one token can go on.
const FOOTHOLD_STEPS: usize = 1_000;
const FOOTHOLD_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(Kind),
    Delete,
    Keep,
}

/// The token at some distance from the error.
pub(super) type Input<'a> = &'a mut dyn FnMut(usize) -> Kind;

/// Numbers pairs densely, in a hash table with open addressing.
struct Interner {
    pairs: Vec<(u32, u32)>,
    /// One more than the index of a pair, or 0. At most half are in use.
    slots: Vec<u32>,
}

impl Interner {
    fn new() -> Self {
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
    fn intern(&mut self, pair: (u32, u32)) -> (usize, bool) {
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
struct Stacks<'a> {
    tables: &'a Tables,
    real: Stack<'a>,
    others: Interner,
    /// The stack that is being advanced: a numbered one, and rows on it that are not interned yet.
    base: usize,
    pushed: Vec<usize>,
    steps_left: usize,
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

enum Progress {
    To(usize),
    Accepted,
    Rejected,
}

impl<'a> Stacks<'a> {
    fn new(tables: &'a Tables, real: Stack<'a>, steps_left: usize) -> Self {
        Self { tables, real, others: Interner::new(), base: real.depth, pushed: Vec::new(), steps_left }
    }

    /// The stack below the top of `stack`, and its top row.
    fn parts(&self, stack: usize) -> (usize, usize) {
        match stack.checked_sub(self.real.depth + 1) {
            Some(index) => (self.others.pairs[index].0 as usize, self.others.pairs[index].1 as usize),
            None => (stack - 1, self.real.row_at(stack)),
        }
    }

    fn take_exactly(&mut self, stack: usize, kind: Kind) -> Progress {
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
    fn take(&mut self, mut stack: usize, mut kind: Kind) -> Progress {
        loop {
            let (progress, substitution) = (self.take_exactly(stack, kind), self.tables.vocabulary.substitution(kind));
            let (Progress::Rejected, Some(substitution)) = (&progress, substitution) else { return progress };
            match (self.take_exactly(stack, substitution.replacement), substitution.remainder) {
                (Progress::To(next), Some((_, rest))) => (stack, kind) = (next, rest),
                (progress, _) => return progress,
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Attempt {
    stack: usize,
    /// Tokens kept or deleted.
    consumed: usize,
    kept_in_a_row: u32,
    /// The attempt that this one extends, and how.
    origin: Option<(usize, Edit)>,
}

struct Search<'a> {
    stacks: Stacks<'a>,
    input: Input<'a>,
    attempts: Vec<Attempt>,
    seen: Interner,
}

/// The best repair that the budget finds. It ends with an insertion or a deletion.
pub(super) fn search<'a>(tables: &'a Tables, stack: Stack<'a>, input: Input<'a>) -> Option<Vec<Edit>> {
    let mut search =
        Search { stacks: Stacks::new(tables, stack, STEPS), input, attempts: Vec::new(), seen: Interner::new() };
    search.add(Attempt { stack: stack.depth, consumed: 0, kept_in_a_row: 0, origin: None });
    let mut successes: Vec<usize> = Vec::new();
    let mut cheapest = 0..1;
    while successes.is_empty() && !cheapest.is_empty() && search.stacks.steps_left > 0 {
        let next = search.attempts.len();
        cheapest.for_each(|index| search.edit(index, &mut successes));
        cheapest = next..search.attempts.len();
    }
    let best = search.furthest(successes)?;
    let origins = core::iter::successors(search.attempts[best].origin, |&(parent, _)| search.attempts[parent].origin);
    let mut edits: Vec<Edit> = origins.map(|(_, edit)| edit).skip_while(|&edit| edit == Edit::Keep).collect();
    edits.reverse();
    Some(edits)
}

impl Search<'_> {
    fn add(&mut self, attempt: Attempt) -> bool {
        let has_deleted = matches!(attempt.origin, Some((_, Edit::Delete)));
        let place = (attempt.consumed as u32) << 3 | attempt.kept_in_a_row << 1 | u32::from(has_deleted);
        let (_, is_new) = self.seen.intern((attempt.stack as u32, place));
        self.attempts.extend(is_new.then_some(attempt));
        is_new
    }

    /// Adds the attempts that cost one more than attempt `index`.
    fn edit(&mut self, index: usize, successes: &mut Vec<usize>) {
        let Attempt { stack, consumed, origin, .. } = self.attempts[index];
        if !self.stacks.spend() {
            return;
        }
        // Deleting and then inserting is the same as inserting and then deleting.
        if !matches!(origin, Some((_, Edit::Delete))) {
            let insertable = self.stacks.tables.vocabulary.insertable;
            for kind in (0..insertable.len()).map(|at| Kind(insertable.get(at) as u32)) {
                if let Progress::To(stack) = self.stacks.take_exactly(stack, kind) {
                    self.go_on(
                        Attempt { stack, consumed, kept_in_a_row: 0, origin: Some((index, Edit::Insert(kind))) },
                        successes,
                    );
                }
            }
        }
        if (self.input)(consumed) != Kind::END {
            self.go_on(
                Attempt { stack, consumed: consumed + 1, kept_in_a_row: 0, origin: Some((index, Edit::Delete)) },
                successes,
            );
        }
    }

    /// Adds `attempt`, and those that follow from it by keeping tokens.
    fn go_on(&mut self, mut attempt: Attempt, successes: &mut Vec<usize>) {
        while self.add(attempt) {
            let index = self.attempts.len() - 1;
            if attempt.kept_in_a_row == KEPT_FOR_SUCCESS {
                return successes.push(index);
            }
            match self.stacks.take(attempt.stack, (self.input)(attempt.consumed)) {
                Progress::To(stack) => {
                    let (consumed, kept_in_a_row) = (attempt.consumed + 1, attempt.kept_in_a_row + 1);
                    attempt = Attempt { stack, consumed, kept_in_a_row, origin: Some((index, Edit::Keep)) };
                }
                Progress::Accepted => return successes.push(index),
                Progress::Rejected => return,
            }
        }
    }

    /// Runs the attempts side by side until one is left.
    fn furthest(&mut self, successes: Vec<usize>) -> Option<usize> {
        self.stacks.steps_left = STEPS;
        let start = successes.iter().map(|&index| self.attempts[index].consumed).min()?;
        let mut runners: Vec<(usize, usize)> =
            successes.iter().map(|&index| (index, self.attempts[index].stack)).collect();
        let (mut survivors, mut reached) = (Vec::new(), Interner::new());
        for position in start..start + HORIZON {
            if runners.len() == 1 {
                break;
            }
            let kind = (self.input)(position);
            for &(index, stack) in &runners {
                let has_started = self.attempts[index].consumed <= position;
                match if has_started { self.stacks.take(stack, kind) } else { Progress::To(stack) } {
                    Progress::To(next) if !has_started || reached.intern((next as u32, position as u32)).1 => {
                        survivors.push((index, next))
                    }
                    Progress::Accepted => return Some(index),
                    _ => {}
                }
            }
            if survivors.is_empty() || self.stacks.steps_left == 0 {
                break;
            }
            core::mem::swap(&mut runners, &mut survivors);
            survivors.clear();
        }
        Some(runners[0].0)
    }
}

/// The greatest depth to which `stack` can be popped for the input to go on.
pub(super) fn foothold(tables: &Tables, stack: Stack<'_>, input: Input<'_>) -> Option<usize> {
    let (steps, most_popped) =
        if input(0) == Kind::END { (STEPS, stack.depth) } else { (FOOTHOLD_STEPS, FOOTHOLD_DEPTH) };
    let mut stacks = Stacks::new(tables, stack, steps);
    (1..=stack.depth).rev().take(most_popped).find(|&depth| {
        let mut current = depth;
        for distance in 0..KEPT_FOR_SUCCESS as usize {
            match stacks.take(current, input(distance)) {
                Progress::To(next) => current = next,
                Progress::Accepted => break,
                Progress::Rejected => return false,
            }
        }
        true
    })
}
