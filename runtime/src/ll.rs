//! The table-driven LL(1) parser.
//!
//! The rules lie in one program of instructions, and the stack holds positions to return to. An
//! alternative that can be empty is its nonterminal's default. The nonterminals that took it since
//! the last read are noted: their first tokens, and those of what is left on the stack, are exactly
//! the expected ones.

use crate::error::Error;
use crate::input::{Kind, Lookahead, Source};
use crate::packed::{Cells, Matrix};
use crate::reader::Reader;
use crate::semantics::{Frame, Recognizer, Semantics, Spans};
use crate::span::Span;
use crate::vocabulary::{Diagnosis, Vocabulary};
use alloc::vec::Vec;

pub struct Tables {
    pub vocabulary: &'static Vocabulary,
    /// Each instruction is its operand times 8, plus its operation. Position 0 is never predicted.
    pub program: Cells,
    /// By choice and token: the position of the alternative, doubled, plus one if it is the default.
    /// 0 is an error.
    pub predictions: Matrix,
    /// For each step: its length, how many of its first symbols can be empty, and its left side's symbol.
    pub steps: Cells,
    /// By position: one more than the phrase that the instruction there begins, or 0. Empty without phrases.
    pub phrases: Cells,
    pub tracks_spans: bool,
}

/// Takes the token that is the operand.
const MATCH: usize = 0;
/// The same, for a token with a value.
const MATCH_VALUE: usize = 1;
/// Calls the alternative that the choice predicts.
const CHOOSE: usize = 2;
/// Goes to it without a return: the next round of a loop.
const REPEAT: usize = 3;
/// Calls the position, that of a nonterminal's only alternative.
const CALL: usize = 4;
const REDUCE: usize = 5;
/// Returns, after the step one below the operand if that is not 0.
const RETURN: usize = 6;
const ACCEPT: usize = 7;

/// Where a parser stands between two moves.
#[derive(Clone, Copy)]
struct Place<'a> {
    tables: &'a Tables,
    position: usize,
    returns: &'a [usize],
}

impl Place<'_> {
    /// The phrases that begin with `kind`, if it can come next.
    fn probe(self, kind: Kind) -> Option<Vec<usize>> {
        let Self { tables, mut position, mut returns } = self;
        // Each call that the probe makes, with the phrase that it is for.
        let mut calls: Vec<(usize, Option<usize>)> = Vec::new();
        loop {
            let (operation, operand) = tables.instruction(position);
            let phrase =
                (!tables.phrases.bytes.is_empty()).then(|| tables.phrases.get(position).checked_sub(1)).flatten();
            position += 1;
            match operation {
                MATCH | MATCH_VALUE => {
                    return (operand == kind.index()).then(|| calls.iter().filter_map(|call| call.1).collect());
                }
                CHOOSE | REPEAT | CALL => {
                    calls.extend((operation != REPEAT).then_some((position, phrase)));
                    position =
                        if operation == CALL { operand } else { tables.predictions.get(operand, kind.index()) >> 1 };
                    if position == 0 {
                        return None;
                    }
                }
                REDUCE => {}
                RETURN => position = calls.pop().map(|call| call.0).or_else(|| returns.split_off_last().copied())?,
                _ => return None,
            }
        }
    }
}

impl Tables {
    #[inline(always)]
    fn instruction(&self, position: usize) -> (usize, usize) {
        let instruction = self.program.get(position);
        (instruction & 7, instruction >> 3)
    }

    /// `passed` has the position of each choice that took its default since the last read.
    #[cold]
    fn diagnose(&self, position: usize, returns: &[usize], passed: &[usize], frames: &[Frame]) -> Diagnosis {
        let mut passed = passed.to_vec();
        passed.sort_unstable();
        passed.dedup();
        let probe = |kind: Kind| {
            let begins = |&&at: &&usize| self.predictions.get(self.instruction(at).1, kind.index()) & 1 == 0;
            let earlier = passed.iter().filter(begins).map(|&position| Place { tables: self, position, returns: &[] });
            earlier
                .chain([Place { tables: self, position, returns }])
                .find_map(|place| Some((kind, place.probe(kind)?)))
        };
        let symbols = frames[1..].iter().rev().map(|frame| (frame.mark as usize, frame.span));
        let (expected, opened) =
            (self.vocabulary.input_kinds().filter_map(probe).collect(), self.vocabulary.open_bracket(symbols));
        Diagnosis { expected, situation: Some(position), opened }
    }
}

/// Parses from the position `entry` up to the first error. The value is left on its stack.
#[inline(always)]
pub fn parse<A, S>(tables: &Tables, entry: usize, source: &mut S, semantics: &mut A) -> Result<(), Error<A::Error>>
where
    A: Semantics,
    S: Source<Token = A::Token, Error = A::Error>,
{
    let mut reader = Reader::new(source);
    let (mut returns, mut passed): (Vec<usize>, Vec<usize>) = (Vec::with_capacity(32), Vec::new());
    let mut frames: Vec<Frame> = Vec::with_capacity(32);
    frames.push(Frame::default());
    let (mut lookahead, mut is_held, mut position) = (Lookahead::made_up(Kind::END, Span::default()), false, entry);
    // Tests in the order in which instructions tend to follow each other are predicted better than one `match`.
    loop {
        let (mut operation, mut operand) = tables.instruction(position);
        while operation >= REDUCE {
            if operation == ACCEPT {
                return Ok(());
            }
            if let Some(step) = operand.checked_sub(usize::from(operation == RETURN)) {
                let spans = Spans::of(&frames);
                semantics.reduce(step, &mut None, spans)?;
                let (len, mark) = (tables.steps.get(step * 3), tables.steps.get(step * 3 + 2) as u32);
                let span = if tables.tracks_spans {
                    spans.of_rule(len, tables.steps.get(step * 3 + 1))
                } else {
                    Span::default()
                };
                frames.truncate(frames.len() - len);
                frames.push(Frame { span, mark });
            }
            position = if operation == RETURN { crate::semantics::pop(&mut returns) } else { position + 1 };
            (operation, operand) = tables.instruction(position);
        }
        if operation == CALL {
            semantics.descend(position, Spans::of(&frames))?;
            returns.push(position + 1);
            position = operand;
            semantics.predict(position);
            continue;
        }
        if !is_held {
            let viable = |kind: Kind| Place { tables, position, returns: &returns }.probe(kind).is_some();
            (lookahead, is_held) = (reader.read(tables.vocabulary, false, semantics, viable), true);
            passed.clear();
        }
        if operation >= CHOOSE {
            let prediction = tables.predictions.get(operand, lookahead.kind.index());
            if prediction == 0 {
                break;
            }
            if prediction & 1 == 1 {
                passed.push(position);
            }
            if operation == CHOOSE {
                semantics.descend(position, Spans::of(&frames))?;
                returns.push(position + 1);
            }
            position = prediction >> 1;
            semantics.predict(position);
            (operation, operand) = tables.instruction(position);
            if operation >= CHOOSE {
                continue;
            }
        }
        if lookahead.kind.index() != operand {
            break;
        }
        frames.push(Frame { span: lookahead.span, mark: operand as u32 });
        if operation == MATCH_VALUE {
            semantics.shift(lookahead.kind, lookahead.token.take(), lookahead.span)?;
        }
        (position, is_held) = (position + 1, false);
    }
    let (diagnosis, fault) =
        (tables.diagnose(position, &returns, &passed, &frames), reader.fault(lookahead.kind, lookahead.span));
    Err(tables.vocabulary.error(diagnosis, lookahead.kind, lookahead.span, fault))
}

/// The error in `tokens`, which a parser without tables has rejected.
pub fn replay<S: Source>(tables: &Tables, entry: usize, tokens: &mut S) -> Option<Error<S::Error>> {
    parse(tables, entry, tokens, &mut Recognizer(core::marker::PhantomData)).err()
}
