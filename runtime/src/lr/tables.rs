//! The LR tables. The generator's `tables::lr` explains how they are made.

use crate::input::Kind;
use crate::packed::{Cells, Matrix};
use crate::vocabulary::Vocabulary;

const STEP_CELLS: usize = 5;

/// A cell of `actions` or `gotos` is a *code*: a row, a step, or one of the two after the last step.
pub struct Tables {
    pub vocabulary: &'static Vocabulary,
    /// By row and token. A row as the code means to shift.
    pub actions: Matrix,
    /// By nonterminal and row.
    pub gotos: Matrix,
    pub rows: usize,
    /// Shifts into the rows from here on push a value.
    pub first_valued_row: usize,
    /// For each step: its length doubled, plus one if it shifts; its left side; its `nullable`
    /// doubled, plus one if it resumes errors; its row plus one, or 0; and its goto plus one, or 0.
    pub steps: Cells,
    /// By row: the symbol that leads to it.
    pub symbols: Cells,
    /// By row: what `%message` knows an error in it by. Empty without messages.
    pub situations: Cells,
    /// By row: the list of phrases that it looks for.
    pub phrases: Cells,
    /// Whether the spans of nonterminals are ever asked for.
    pub tracks_spans: bool,
    pub has_empty_rules: bool,
    pub has_error_rules: bool,
}

/// A reduction, perhaps fused with the shift before it.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub shifts: bool,
    pub len: usize,
    pub lhs: usize,
    /// How many of the rule's first symbols can be empty.
    pub nullable: usize,
    pub resumes_errors: bool,
    /// For an empty rule that is all that some row can do: that row, which is entered first.
    pub row: Option<usize>,
    /// The code that follows, if it is the same for every row.
    pub goto: Option<usize>,
}

impl Tables {
    /// The code that accepts. The next one rejects, and under GLR also marks a conflict.
    #[inline(always)]
    pub(crate) fn accept(&self) -> usize {
        self.rows + self.steps.len() / STEP_CELLS
    }

    #[inline(always)]
    pub(crate) fn action(&self, row: usize, kind: Kind) -> usize {
        self.actions.get(row, kind.index())
    }

    #[inline(always)]
    pub(crate) fn goto(&self, row: usize, nonterminal: usize) -> usize {
        self.gotos.get(nonterminal, row)
    }

    #[inline(always)]
    pub(crate) fn step(&self, index: usize) -> Step {
        let cell = |offset: usize| self.steps.get(index * STEP_CELLS + offset);
        let (goto, row, flagged_nullable, lhs, flagged_len) = (cell(4), cell(3), cell(2), cell(1), cell(0));
        Step {
            shifts: flagged_len & 1 == 1,
            len: flagged_len >> 1,
            lhs,
            nullable: flagged_nullable >> 1,
            resumes_errors: flagged_nullable & 1 == 1,
            row: row.checked_sub(1),
            goto: goto.checked_sub(1),
        }
    }

    /// Whether `row` shifts `kind` without reducing first.
    pub(crate) fn shifts(&self, row: usize, kind: Kind) -> bool {
        let code = self.action(row, kind);
        code < self.rows || (code < self.accept() && self.step(code - self.rows).shifts)
    }
}
