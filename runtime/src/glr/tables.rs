//! The GLR tables: the LR tables for deterministic stretches, and the plain automaton for the others.

use crate::input::Kind;
use crate::packed::{Cells, Matrix};

pub struct Tables {
    /// A conflict is an error in these, and no unit rule is bypassed.
    pub lr: &'static crate::lr::Tables,
    /// By state and token: the number of a list of `choices`.
    pub actions: Matrix,
    /// Each is 0 to accept, twice a state to shift to it, or twice a rule plus one to reduce it.
    pub choices: Cells,
    /// By nonterminal and state.
    pub gotos: Matrix,
    /// By row of `lr`: its state.
    pub states: Cells,
    /// By state: one more than its row in `lr`, or 0.
    pub rows: Cells,
    /// For each rule: its step in `lr`, its `%dprec`, and the number of its `%merge`; 0 for none.
    pub rules: Cells,
    /// The most symbols that stand before a mid-rule action.
    pub context: usize,
    /// Of all symbols, as the grammar spells them.
    pub names: &'static [&'static str],
}

pub(super) enum Choice {
    Accept,
    Shift(usize),
    Reduce(usize),
}

impl Tables {
    #[inline(always)]
    pub(super) fn choices(&self, state: usize, kind: Kind) -> impl Iterator<Item = Choice> + '_ {
        self.choices.list(self.actions.get(state, kind.index())).map(|choice| match choice {
            0 => Choice::Accept,
            _ if choice & 1 == 0 => Choice::Shift(choice >> 1),
            _ => Choice::Reduce(choice >> 1),
        })
    }

    #[inline(always)]
    pub(super) fn row(&self, state: usize) -> Option<usize> {
        self.rows.get(state).checked_sub(1)
    }

    #[inline(always)]
    pub(super) fn step(&self, rule: usize) -> usize {
        self.rules.get(rule * 3)
    }

    #[inline(always)]
    pub(super) fn dynamic_precedence(&self, rule: usize) -> usize {
        self.rules.get(rule * 3 + 1)
    }

    #[inline(always)]
    pub(super) fn merge(&self, rule: usize) -> usize {
        self.rules.get(rule * 3 + 2)
    }

    #[inline(always)]
    pub(super) fn is_token(&self, symbol: usize) -> bool {
        symbol < self.lr.vocabulary.names.len()
    }
}

/// A way to the tables. That of generated code is a type without size, so the engine is compiled for its constants.
pub trait Handle: core::ops::Deref<Target = Tables> + Copy {}

impl<T: core::ops::Deref<Target = Tables> + Copy> Handle for T {}
