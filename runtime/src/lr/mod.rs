//! The table-driven LR parser, with its errors, its recovery and its push interface.

mod error_rules;
mod machine;
mod probe;
mod push;
mod recover;
mod repair;
mod stacks;
mod tables;

pub(crate) use machine::{Halt, Machine};
#[cfg(feature = "glr")]
pub(crate) use probe::Stack;
pub use push::Pushed;
pub use recover::recover;
pub use tables::Tables;

use crate::error::Error;
use crate::input::Source;
use crate::reader::Reader;
use crate::semantics::{Recognizer, Semantics};

/// Parses up to the first error that no `error` rule takes. The value is left on its stack.
#[inline(always)]
pub fn parse<A, S>(tables: &Tables, entry: usize, source: &mut S, semantics: &mut A) -> Result<(), Error<A::Error>>
where
    A: Semantics,
    S: Source<Token = A::Token, Error = A::Error>,
{
    let (mut machine, mut reader) = (Machine::new(entry), Reader::new(source));
    let mut made_up = None;
    loop {
        let halt = machine.run::<A, true>(
            tables,
            semantics,
            #[inline(always)]
            |semantics, stack| {
                if tables.has_error_rules && made_up.is_some() {
                    return made_up.take();
                }
                Some(
                    reader.read(tables.vocabulary, tables.has_error_rules, semantics, |kind| stack.takes(tables, kind)),
                )
            },
        );
        let Halt::Rejected(found) = halt? else { return Ok(()) };
        let diagnosis = machine.at_last_read(|stack| stack.diagnose(tables, found.kind));
        let error = tables.vocabulary.error(diagnosis, found.kind, found.span, reader.fault(found.kind, found.span));
        if !tables.has_error_rules {
            return Err(error);
        }
        reader.unread(found);
        let is_cascade = machine.is_quiet(1);
        made_up = Some(error_rules::prepare(tables, &mut machine, &mut reader, semantics, error, is_cascade)?);
    }
}

/// The error in `tokens`, which a parser without tables has rejected.
pub fn replay<S: Source>(tables: &Tables, entry: usize, tokens: &mut S) -> Option<Error<S::Error>> {
    parse(tables, entry, tokens, &mut Recognizer(core::marker::PhantomData)).err()
}
