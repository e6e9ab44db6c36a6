//! The recovering parser. Each token is tried before it is taken, so that an error leaves the stack
//! as it was and every repair stays possible. At an error it takes the first of these that works:
//!
//! 1. an `error` rule that applies right there, since the author has foreseen this very mistake;
//! 2. the cheapest repair, or if repairs keep leading to new errors, one that lasts;
//! 3. an `error` rule further down the stack;
//! 4. popping symbols and skipping tokens until the parse can go on.

use super::error_rules;
use super::machine::Machine;
use super::repair::{self, Edit, Goal};
use super::tables::Tables;
use crate::error::{Error, ErrorKind, Repair};
use crate::input::{Kind, Lookahead, Source};
use crate::reader::Reader;
use crate::semantics::Semantics;
use crate::span::Span;
use alloc::format;
use alloc::vec::Vec;

/// After this many errors the parser gives up, with one more to say so.
const MOST_ERRORS: usize = 100;

struct Recovery<'a, A: Semantics, S: Source> {
    tables: &'a Tables,
    machine: Machine,
    reader: Reader<'a, S>,
    semantics: &'a mut A,
    errors: Vec<Error<A::Error>>,
    /// Whether a repair of several edits has not lasted. The cheapest repairs then tend to lead from one error to the next.
    is_astray: bool,
}

/// Returns whether the input was accepted in the end, and the errors on the way.
pub fn recover<A, S>(tables: &Tables, entry: usize, source: &mut S, semantics: &mut A) -> (bool, Vec<Error<A::Error>>)
where
    A: Semantics,
    S: Source<Token = A::Token, Error = A::Error>,
{
    let mut recovery = Recovery {
        tables,
        machine: Machine::new(entry),
        reader: Reader::new(source),
        semantics,
        errors: Vec::new(),
        is_astray: false,
    };
    let outcome = recovery.run();
    let is_accepted = outcome.is_ok();
    recovery.errors.extend(outcome.err());
    (is_accepted, recovery.errors)
}

impl<A: Semantics, S: Source<Token = A::Token, Error = A::Error>> Recovery<'_, A, S> {
    fn run(&mut self) -> Result<(), Error<A::Error>> {
        let (tables, mut room, mut next) = (self.tables, Vec::new(), None);
        // Errors in the quiet time count too, or their searches could take any time.
        let (mut error_count, mut good_tokens) = (0, 0);
        while !self.machine.feed(tables, self.semantics, next.take())? {
            let found = self.read();
            let stack = self.machine.stack();
            if stack.takes_with(tables, found.kind, &mut room) {
                (next, good_tokens) = (Some(found), good_tokens + 1);
                continue;
            }
            self.is_astray &= core::mem::take(&mut good_tokens) < repair::LASTING;
            error_count += 1;
            if error_count > MOST_ERRORS {
                return Err(Error::with_text(
                    ErrorKind::Limit,
                    found.span,
                    format!("giving up after {MOST_ERRORS} errors"),
                ));
            }
            let fault = self.reader.fault(found.kind, found.span);
            let error = tables.vocabulary.error(stack.diagnose(tables, found.kind), found.kind, found.span, fault);
            self.reader.unread(found);
            next = self.get_past(error)?;
        }
        Ok(())
    }

    fn read(&mut self) -> Lookahead<A::Token> {
        let (tables, stack) = (self.tables, self.machine.stack());
        self.reader.read(tables.vocabulary, true, self.semantics, |kind| stack.takes(tables, kind))
    }

    /// Returns the `error` token to feed, if a rule takes over.
    fn get_past(&mut self, mut error: Error<A::Error>) -> Result<Option<Lookahead<A::Token>>, Error<A::Error>> {
        let landing = self.tables.has_error_rules.then(|| error_rules::landing(self.tables, &self.machine)).flatten();
        let is_cascade = self.machine.is_quiet(0);
        let mut input = |distance: usize| self.reader.peek(distance, self.semantics).0;
        let is_foreseen =
            landing == Some(self.machine.stack().depth) && self.tables.shifts(self.machine.stack().row, Kind::ERROR);
        let goals = if self.is_astray { [Goal::Lasting, Goal::Rough] } else { [Goal::Cheapest, Goal::Rough] };
        let search = |goal: Goal| repair::search(self.tables, self.machine.stack(), &mut input, goal);
        if !is_foreseen && let Some(edits) = goals.into_iter().find_map(search) {
            self.is_astray |= edits.len() > 1;
            let applied = self.apply(&edits, &mut error);
            self.errors.push(error);
            return applied.map(|()| None);
        }
        if landing.is_some() {
            let (machine, reader) = (&mut self.machine, &mut self.reader);
            if let Ok(token) =
                error_rules::prepare(self.tables, machine, reader, self.semantics, error.copy(), is_cascade)
            {
                self.errors.extend((!is_cascade).then_some(error));
                return Ok(Some(token));
            }
        }
        if !self.resynchronize() {
            return Err(error);
        }
        self.errors.push(error);
        Ok(None)
    }

    fn apply(&mut self, edits: &[Edit], error: &mut Error<A::Error>) -> Result<(), Error<A::Error>> {
        let (tables, names) = (self.tables, self.tables.vocabulary.names);
        let mut end = self.machine.stack().end();
        for &edit in edits {
            let (kind, span) = self.reader.peek(0, self.semantics);
            let (kind, repair) = match edit {
                Edit::Insert(kind) => (kind, Repair::Insert(names[kind.index()], Span::at(end))),
                Edit::Delete => (kind, Repair::Delete(names[kind.index()], span)),
                Edit::Keep => (kind, Repair::Keep(names[kind.index()], span)),
            };
            error.parts_mut().repair.push(repair);
            error.parts_mut().repair_kinds.push(kind);
            let next = match edit {
                Edit::Insert(kind) => Lookahead::made_up(kind, Span::at(end)),
                Edit::Keep => self.read(),
                Edit::Delete => {
                    self.reader.skip();
                    continue;
                }
            };
            // The actions on the way may have changed what `%reclassify` says; that is then a new error.
            if !self.machine.stack().takes(tables, next.kind) {
                if edit == Edit::Keep {
                    self.reader.unread(next);
                }
                break;
            }
            end = next.span.end;
            self.machine.feed(tables, self.semantics, Some(next))?;
        }
        Ok(())
    }

    /// Returns whether it found a place to go on. Each round skips a token, so it ends.
    fn resynchronize(&mut self) -> bool {
        let mut last_span = None;
        loop {
            let mut input = |distance: usize| self.reader.peek(distance, self.semantics).0;
            if let Some(depth) = repair::foothold(self.tables, self.machine.stack(), &mut input) {
                self.machine.unwind(self.tables, self.semantics, depth);
                return true;
            }
            let (kind, span) = self.reader.peek(0, self.semantics);
            if kind == Kind::END || (kind == Kind::INVALID && last_span.replace(span) == Some(span)) {
                return false;
            }
            self.reader.skip();
        }
    }
}
