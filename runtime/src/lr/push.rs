//! A parser that is handed its tokens. Each is tried before it is taken, so a wrong one changes nothing.

use super::machine::Machine;
use super::tables::Tables;
use crate::error::{Error, ErrorKind};
use crate::input::{Kind, Source};
use crate::reader::Reader;
use crate::semantics::Semantics;
use crate::span::Span;
use alloc::vec::Vec;

pub struct Pushed {
    machine: Machine,
    room: Vec<usize>,
    end: usize,
    /// Where an action failed. The stacks then lack its value, so nothing more can be done.
    failure: Option<Span>,
}

impl Pushed {
    pub fn new(entry: usize) -> Self {
        Self { machine: Machine::new(entry), room: Vec::new(), end: 0, failure: None }
    }

    /// Where the last token that was taken ends.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Takes the tokens of `source`, and its end too if `finishes`.
    pub fn feed<A, S>(
        &mut self,
        tables: &Tables,
        source: &mut S,
        semantics: &mut A,
        finishes: bool,
    ) -> Result<(), Error<A::Error>>
    where
        A: Semantics,
        S: Source<Token = A::Token, Error = A::Error>,
    {
        if let Some(span) = self.failure {
            return Err(Error::with_text(ErrorKind::Action, span, "the parser has stopped at an earlier error".into()));
        }
        let (mut reader, mut next) = (Reader::new(source), None);
        loop {
            if self.machine.feed(tables, semantics, next).inspect_err(|error| self.failure = Some(error.span()))? {
                return Ok(());
            }
            let stack = self.machine.stack();
            let found = reader.read(tables.vocabulary, false, semantics, |kind| stack.takes(tables, kind));
            if found.kind == Kind::END && !finishes {
                return Ok(());
            }
            if !stack.takes_with(tables, found.kind, &mut self.room) {
                let fault = reader.fault(found.kind, found.span);
                return Err(tables.vocabulary.error(stack.diagnose(tables, found.kind), found.kind, found.span, fault));
            }
            self.end = found.span.end;
            next = Some(found);
        }
    }

    /// The tokens that could come next.
    pub fn acceptable(&self, tables: &Tables) -> Vec<Kind> {
        if self.failure.is_some() {
            return Vec::new();
        }
        let settled = self.machine.settled(tables);
        let stack = settled.as_ref().unwrap_or(&self.machine).stack();
        tables.vocabulary.input_kinds().filter(|&kind| stack.takes(tables, kind)).collect()
    }

    pub fn expected(&self, tables: &Tables) -> Vec<&'static str> {
        self.acceptable(tables).into_iter().map(|kind| tables.vocabulary.names[kind.index()]).collect()
    }

    pub fn is_complete(&self, tables: &Tables) -> bool {
        self.acceptable(tables).contains(&Kind::END)
    }
}
