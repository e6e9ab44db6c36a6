//! The GLR parser.
//!
//! It runs the plain LR machine, actions and all, until that halts at a conflict. From there it follows
//! every possibility in a graph and runs no action. As soon as one stack is left, the actions of that
//! stack are run and the LR machine takes over again.

mod evaluate;
mod forest;
mod graph;
mod tables;

pub use evaluate::Sharing;
pub use forest::{Count, Forest, Node, Tree};
pub use tables::Tables;

use crate::error::Error;
use crate::input::{Kind, Lookahead, Source};
use crate::lr::{Halt, Machine};
use crate::reader::Reader;
use evaluate::Evaluator;
use graph::{Graph, Level};
use tables::Handle;

/// Parses the input. The value of the one surviving parse is left on its stack.
#[inline(always)]
pub fn parse<A, S>(tables: impl Handle, entry: usize, source: &mut S, semantics: &mut A) -> Result<(), Error<A::Error>>
where
    A: Sharing,
    S: Source<Token = A::Token, Error = A::Error>,
{
    let (lr, vocabulary) = (tables.lr, tables.lr.vocabulary);
    let (mut machine, mut reader) = (Machine::new(entry), Reader::new(source));
    let mut branching = Branching { graph: Graph::new(), evaluator: Evaluator::new() };
    loop {
        let halt = machine.run::<A, true>(
            lr,
            semantics,
            #[inline(always)]
            |semantics, _| Some(reader.read(vocabulary, false, semantics, |_| true)),
        );
        let Halt::Rejected(found) = halt? else { return Ok(()) };
        if branching.run(tables, &mut machine, &mut reader, semantics, found)? {
            return Ok(());
        }
    }
}

/// Room that is kept from one conflict to the next.
struct Branching<A: Sharing> {
    graph: Graph,
    evaluator: Evaluator<A>,
}

impl<A: Sharing> Branching<A> {
    /// Goes on from a cell with no action or several. Returns whether the input is accepted.
    #[inline(never)]
    fn run<S: Source<Token = A::Token, Error = A::Error>>(
        &mut self,
        tables: impl Handle,
        machine: &mut Machine,
        reader: &mut Reader<'_, S>,
        semantics: &mut A,
        mut found: Lookahead<A::Token>,
    ) -> Result<bool, Error<A::Error>> {
        let Self { graph, evaluator } = self;
        let stack = machine.stack();
        graph.start(tables, stack);
        evaluator.tokens.clear();
        loop {
            let Lookahead { kind, span, token } = found;
            evaluator.tokens.push(token);
            let top = match graph.advance(tables, stack, kind, span)? {
                Level::Several => None,
                Level::One(top) => tables.row(graph.nodes[top].state).map(|row| (top, Some(row))),
                Level::Accepted(top) => Some((top, None)),
                Level::Dead => {
                    // At the first token, the LR machine may have reduced already.
                    let diagnosis = match evaluator.tokens.len() {
                        1 => machine.at_last_read(|stack| {
                            graph.start(tables, stack);
                            graph.diagnose(tables, stack)
                        }),
                        _ => graph.diagnose(tables, stack),
                    };
                    return Err(tables.lr.vocabulary.error(diagnosis, kind, span, reader.fault(kind, span)));
                }
            };
            if let Some((top, row)) = top {
                let depth = evaluator.run(tables, graph, stack, top, semantics)?;
                row.into_iter().for_each(|row| machine.resume(depth, &evaluator.frames[1..], row));
                return Ok(row.is_none());
            }
            found = reader.read(tables.lr.vocabulary, false, semantics, |_| true);
        }
    }
}

/// All parses of the input from the row `entry`, without running any action.
pub fn forest<S: Source>(tables: &'static Tables, entry: usize, source: &mut S) -> Result<Forest, Error<S::Error>> {
    let machine = Machine::new(entry);
    let (stack, mut graph) = (machine.stack(), Graph::new());
    graph.start(tables, stack);
    loop {
        let Lookahead { kind, span, .. } = source.next();
        match graph.advance(tables, stack, kind, span)? {
            Level::Several | Level::One(_) => {}
            Level::Accepted(top) => return Ok(Forest::new(tables, graph, top)),
            Level::Dead => {
                let fault = (kind == Kind::INVALID).then(|| source.fault(span)).flatten();
                return Err(tables.lr.vocabulary.error(graph.diagnose(tables, stack), kind, span, fault));
            }
        }
    }
}
