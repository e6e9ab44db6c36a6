//! Recovery by yacc's `error` token.
//!
//! Symbols are popped until `error` can be shifted, and tokens are skipped until one can follow it.
//! That token is known to be viable, so the parser always advances.

use super::machine::Machine;
use super::probe::{Outcome, advance};
use super::tables::Tables;
use crate::error::Error;
use crate::input::{Kind, Lookahead, Source};
use crate::reader::Reader;
use crate::semantics::Semantics;
use crate::span::Span;
use alloc::vec::Vec;

/// The depth at which an `error` rule takes over. Only the top may reduce first: below it, that
/// would run the actions of a construct that is known to be broken.
pub(super) fn landing(tables: &Tables, machine: &Machine) -> Option<usize> {
    let stack = machine.stack();
    let below = || (1..stack.depth).rev().find(|&depth| tables.shifts(stack.row_at(depth), Kind::ERROR));
    if stack.takes(tables, Kind::ERROR) { Some(stack.depth) } else { below() }
}

/// Pops and skips, and returns the `error` token to feed; or `error` itself if no rule can take it.
#[cold]
pub(super) fn prepare<A: Semantics, S: Source<Token = A::Token>>(
    tables: &Tables,
    machine: &mut Machine,
    reader: &mut Reader<'_, S>,
    semantics: &mut A,
    mut error: Error<A::Error>,
    is_cascade: bool,
) -> Result<Lookahead<A::Token>, Error<A::Error>> {
    let Some(depth) = landing(tables, machine) else { return Err(error) };
    let stack = machine.stack();
    let mut after_error = stack.cut(depth).probe(Vec::new());
    advance(tables, &mut after_error, Kind::ERROR);
    let viable = |kind: Kind| advance(tables, &mut after_error.clone(), kind) != Outcome::Rejected;

    let mut popped = stack.frames[depth..stack.depth].iter().map(|frame| frame.span);
    let (mut start, mut end) = (popped.find(|span| !span.is_empty()).map(|span| span.start), stack.end());
    loop {
        let (kind, span) = reader.peek(0, semantics);
        if viable(kind) || tables.vocabulary.substitute(kind, viable).is_some() {
            break;
        }
        if kind == Kind::END || (kind == Kind::INVALID && span.is_empty() && span.end == end) {
            return Err(error);
        }
        (start, end) = (start.or(Some(span.start)), span.end.max(end));
        reader.skip();
    }
    machine.unwind(tables, semantics, depth);
    machine.quieten();
    error.parts_mut().is_cascade = is_cascade;
    semantics.provide_error(error);
    Ok(Lookahead::made_up(Kind::ERROR, Span::new(start.unwrap_or(end), end)))
}
