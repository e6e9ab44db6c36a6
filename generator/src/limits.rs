//! The sizes past which a grammar is refused. `docs/limits.md` states them for users.

use crate::diagnostic::{Code, Diagnostic};

pub const EXCEEDED: Code = Code("limit-exceeded");

/// Bytes in one grammar file.
pub const FILE_BYTES: usize = 32 << 20;
/// Files in one grammar.
pub const FILES: usize = 256;
/// Depth of groups, arguments and suffixes in a rule, and of expansions within expansions.
pub const NESTING: usize = 64;
/// Distinct uses of rules with parameters, groups and `?`, `*`, `+`.
pub const EXPANSIONS: usize = 50_000;
/// Bytes in the name or the type of one expansion.
pub const EXPANSION_BYTES: usize = 16 << 10;
/// Rules that inlining makes of one alternative.
pub const INLINED_RULES: usize = 4096;
/// Symbols in all right-hand sides, after expansion and inlining.
pub const SYMBOLS: usize = 2_000_000;
pub const TOKENS: usize = 20_000;
pub const STATES: usize = 500_000;
/// Items in all states of an automaton, predicted ones included.
pub const ITEMS: usize = 50_000_000;
/// Bits in one family of token sets, such as the lookaheads of all reductions.
const SET_BITS: u64 = 1 << 32;
/// States in the automaton of one lexer mode.
pub const LEXER_STATES: usize = 20_000;
/// Diagnostics that are shown; the rest are counted.
pub const SHOWN_DIAGNOSTICS: usize = 100;

/// Refuses a family of `count` sets over `tokens` tokens that would not fit.
pub fn check_sets(count: usize, tokens: usize) -> Result<(), Diagnostic> {
    if count as u64 * tokens as u64 <= SET_BITS {
        return Ok(());
    }
    let message = format!("{count} sets of {tokens} tokens would take more than the limit of {} MiB", SET_BITS >> 23);
    Err(Diagnostic::error(EXCEEDED, message))
}

/// States under `%backend code`.
pub const CODE_STATES: usize = 20_000;
/// Under `%backend code`: symbols in a rule, and gotos or kernel items in a state.
pub const CODE_WIDTH: usize = 500;
/// States under `%algorithm canonical`.
pub const CANONICAL_STATES: usize = 100_000;
/// Steps in the splitting of states under `%algorithm ielr`.
pub const IELR_STEPS: usize = 200_000_000;
/// Distinct choices that are explained.
pub const EXPLANATIONS: usize = 1_000;
