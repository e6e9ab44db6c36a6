//! Hands the generator's tables to the runtime, as the constants of generated code do.

use super::kind;
use sarsen::Algorithm;
use sarsen::emit::Parser;
use sarsen::grammar::TokenId;
use sarsen::index::Id;
use sarsen::pipeline::Analysis;
use sarsen::tables::vocabulary::Vocabulary;
use sarsen::tables::{self, Driven, Reduction, packed};
use sarsen_runtime::__private as runtime;
use std::collections::HashMap;

pub enum Tables {
    /// Only the second lets `error` rules take over.
    Lr {
        strict: &'static runtime::lr::Tables,
        recovering: &'static runtime::lr::Tables,
    },
    Ll(&'static runtime::ll::Tables),
    Glr(&'static runtime::glr::Tables),
}

pub struct Engine {
    pub tables: Tables,
    pub entries: Vec<usize>,
    pub reductions: Vec<Option<Reduction>>,
    /// Under `ll1`, by position.
    pub(super) predicted: HashMap<usize, super::trace::Event>,
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn cells(cells: &packed::Cells) -> runtime::Cells {
    runtime::Cells { width: cells.width, bytes: cells.bytes.clone().leak() }
}

fn matrix(matrix: &packed::Matrix) -> runtime::Matrix {
    match matrix {
        packed::Matrix::Dense { stride, cells: all } => runtime::Matrix::Dense { stride: *stride, cells: cells(all) },
        packed::Matrix::Displaced { bases, defaults, checks, cells: all } => runtime::Matrix::Displaced {
            bases: cells(bases),
            defaults: cells(defaults),
            checks: cells(checks),
            cells: cells(all),
        },
    }
}

fn each<T, U>(values: &[T], convert: impl FnMut(&T) -> U) -> &'static [U] {
    values.iter().map(convert).collect::<Vec<U>>().leak()
}

fn vocabulary(from: &Vocabulary) -> &'static runtime::Vocabulary {
    let tokens = |tokens: &[TokenId]| cells(&packed::Cells::of(tokens.iter().map(|token| token.index())));
    leak(runtime::Vocabulary {
        names: each(&from.names, |name| text(name)),
        phrases: each(&from.phrases, |phrase| runtime::Phrase {
            name: text(&phrase.name),
            first: tokens(&phrase.first),
        }),
        brackets: each(&from.brackets, |found| runtime::Bracket {
            symbol: found.symbol,
            surplus: found.surplus,
            closer: found.closer.map(kind),
        }),
        messages: each(&from.messages, |found| runtime::Message {
            situation: found.situation.0,
            token: found.token.map(kind),
            text: text(&found.text),
        }),
        substitutions: each(&from.substitutions, |found| {
            found.map(|found| runtime::Substitution {
                replacement: kind(found.replacement),
                remainder: found.remainder.map(|(len, rest)| (len, kind(rest))),
            })
        }),
        insertable: tokens(&from.insertable),
    })
}

impl Engine {
    pub fn new(analysis: &Analysis) -> Option<Self> {
        let Analysis { grammar, sets, .. } = analysis;
        let words = Vocabulary::new(grammar, sets, &analysis.messages, Driven::Tree);
        let (phrases, vocabulary) = (words.phrase_symbols(), vocabulary(&words));
        let (automaton, decisions) = match analysis.parser()? {
            Parser::BottomUp { automaton, decisions } => (automaton, decisions),
            Parser::TopDown(prediction) => {
                let from = tables::ll::build(grammar, sets, prediction, &phrases, Driven::Tree);
                let (program, predictions, steps, phrases) =
                    (cells(&from.program), matrix(&from.predictions), cells(&from.steps), cells(&from.phrases));
                let tables = Tables::Ll(leak(runtime::ll::Tables {
                    vocabulary,
                    program,
                    predictions,
                    steps,
                    phrases,
                    tracks_spans: from.tracks_spans,
                }));
                let predicted = super::trace::predictions(grammar, prediction);
                return Some(Self { tables, entries: from.entries, reductions: from.reductions, predicted });
            }
        };
        let from = tables::lr::build(grammar, sets, automaton, decisions, &phrases, Driven::Tree);
        let strict = leak(runtime::lr::Tables {
            vocabulary,
            actions: matrix(&from.actions),
            gotos: matrix(&from.gotos),
            rows: from.rows,
            first_valued_row: from.first_valued_row,
            steps: cells(&from.steps),
            symbols: cells(&from.symbols),
            situations: cells(&from.situations),
            phrases: cells(&from.phrases),
            tracks_spans: from.tracks_spans,
            has_empty_rules: from.has_empty_rules,
            has_error_rules: false,
        });
        if grammar.settings.algorithm != Algorithm::Glr {
            let tables = Tables::Lr {
                strict,
                recovering: leak(runtime::lr::Tables { has_error_rules: from.has_error_rules, ..*strict }),
            };
            return Some(Self {
                tables,
                entries: from.entries,
                reductions: from.reductions,
                predicted: HashMap::new(),
            });
        }
        let from = tables::glr::build(grammar, automaton, &from);
        let tables = Tables::Glr(leak(runtime::glr::Tables {
            lr: strict,
            actions: matrix(&from.actions),
            choices: cells(&from.choices),
            gotos: matrix(&from.gotos),
            states: cells(&from.states),
            rows: cells(&from.rows),
            rules: cells(&from.rules),
            context: from.context,
            names: each(&from.names, |name| text(name)),
        }));
        Some(Self { tables, entries: from.entries, reductions: Vec::new(), predicted: HashMap::new() })
    }
}
