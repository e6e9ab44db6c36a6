//! Finds the cheapest insertions and deletions that let a parse go on.
//!
//! This is CPCT+ (Diekmann and Tratt 2020, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers").
//! Attempts are tried in order of cost, an edit costing one and keeping a token nothing. One succeeds
//! when it keeps three tokens in a row or reaches the end. Of the cheapest, the one that then parses
//! furthest wins, and of those the one with the lowest stack, then the first found:
//! insertions in the grammar's order, then deletions.
//!
//! That search is exponential in the cost. A *rough* one reaches much further, by counting stacks that
//! look alike at the top as one; what it finds is a repair, though perhaps not the cheapest.

use super::probe::{Rows, Stack};
use super::stacks::{Input, Interner, Progress, Stacks};
use super::tables::Tables;
use crate::input::Kind;
use alloc::vec::Vec;
use core::cmp::Reverse;

const KEPT_FOR_SUCCESS: usize = 3;
/// Simulated moves in one search, and again in the choice among equally cheap repairs.
const STEPS: usize = 100_000;
/// Tokens over which equally cheap repairs are compared.
const HORIZON: usize = 2_000;
/// A repair that is followed by this many good tokens has put the parse back on its way.
pub(super) const LASTING: usize = 100;
/// With more edits, a repair could last by deleting good text up to the next real error.
const MOST_LASTING_EDITS: usize = 6;
/// Simulated moves, and symbols popped, in the search for a place where one token can go on.
const FOOTHOLD_STEPS: usize = 1_000;
const FOOTHOLD_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Cheapest,
    Rough,
    /// Rough, and followed by [`LASTING`] good tokens, or else by as many as can be.
    Lasting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(Kind),
    Delete,
    Keep,
}

#[derive(Clone, Copy)]
struct Attempt {
    stack: usize,
    /// Tokens kept or deleted.
    consumed: usize,
    kept_in_a_row: usize,
    /// The attempt that this one extends, and how.
    origin: Option<(usize, Edit)>,
}

struct Search<'a> {
    stacks: Stacks<'a>,
    input: Input<'a>,
    goal: Goal,
    attempts: Vec<Attempt>,
    seen: Interner,
    /// Of the attempts that succeed but do not last, the first with the longest run.
    best_so_far: Option<(usize, Reverse<usize>)>,
}

/// The best repair that the budget finds. It ends with an insertion or a deletion.
pub(super) fn search<'a>(tables: &'a Tables, stack: Stack<'a>, input: Input<'a>, goal: Goal) -> Option<Vec<Edit>> {
    let mut search = Search {
        stacks: Stacks::new(tables, stack, STEPS),
        input,
        goal,
        attempts: Vec::new(),
        seen: Interner::new(),
        best_so_far: None,
    };
    search.add(Attempt { stack: stack.depth, consumed: 0, kept_in_a_row: 0, origin: None });
    let mut successes: Vec<usize> = Vec::new();
    let mut cheapest = 0..1;
    for _ in 0..if goal == Goal::Lasting { MOST_LASTING_EDITS } else { usize::MAX } {
        if !successes.is_empty() || cheapest.is_empty() || search.stacks.steps_left == 0 {
            break;
        }
        let next = search.attempts.len();
        // At the end of the input, a rough search goes on only from the attempts that have finished most of the stack.
        let is_closing = goal == Goal::Rough && (search.input)(0) == Kind::END;
        let unfinished = |search: &Search<'_>, index: usize| {
            if is_closing { search.stacks.split(search.attempts[index].stack).0 } else { 0 }
        };
        let least = cheapest.clone().map(|index| unfinished(&search, index)).min();
        for index in cheapest {
            if Some(unfinished(&search, index)) == least {
                search.edit(index, &mut successes);
            }
        }
        cheapest = next..search.attempts.len();
    }
    let best = search.furthest(successes).or(search.best_so_far.map(|(_, Reverse(index))| index))?;
    let origins = core::iter::successors(search.attempts[best].origin, |&(parent, _)| search.attempts[parent].origin);
    let mut edits: Vec<Edit> = origins.map(|(_, edit)| edit).skip_while(|&edit| edit == Edit::Keep).collect();
    edits.reverse();
    Some(edits)
}

impl Search<'_> {
    fn add(&mut self, attempt: Attempt) -> bool {
        let has_deleted = matches!(attempt.origin, Some((_, Edit::Delete)));
        let place = attempt.consumed << 3 | attempt.kept_in_a_row << 1 | usize::from(has_deleted);
        let is_exact = self.goal == Goal::Cheapest || attempt.kept_in_a_row > 0;
        let stack = if is_exact { attempt.stack } else { self.stacks.outline(attempt.stack) };
        let (_, is_new) = self.seen.intern((stack as u32, place as u32));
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
                if self.goal == Goal::Lasting {
                    let end = attempt.consumed + LASTING;
                    let reach = self.stacks.reach(attempt.stack, self.input, attempt.consumed..end);
                    if reach < end {
                        self.best_so_far = self.best_so_far.max(Some((reach - attempt.consumed, Reverse(index))));
                        return;
                    }
                }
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
        runners.into_iter().min_by_key(|&(_, stack)| self.stacks.depth(stack)).map(|(index, _)| index)
    }
}

/// The greatest depth to which `stack` can be popped for the input to go on.
pub(super) fn foothold(tables: &Tables, stack: Stack<'_>, input: Input<'_>) -> Option<usize> {
    let (steps, most_popped) =
        if input(0) == Kind::END { (STEPS, stack.depth) } else { (FOOTHOLD_STEPS, FOOTHOLD_DEPTH) };
    let mut stacks = Stacks::new(tables, stack, steps);
    (1..=stack.depth)
        .rev()
        .take(most_popped)
        .find(|&depth| stacks.reach(depth, input, 0..KEPT_FOR_SUCCESS) == KEPT_FOR_SUCCESS)
}
