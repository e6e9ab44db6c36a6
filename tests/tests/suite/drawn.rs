//! Compiled parsers of random grammars, against the oracles.

use sarsen_runtime::{Error, ErrorKind};
use sarsen_tests::oracle::chart::Chart;
use sarsen_tests::oracle::earley::{Verdict, recognize};
use sarsen_tests::random::{Grammar, Random, strings};

type Parser = fn(&str, &mut Vec<usize>) -> Result<String, Error>;

#[allow(clippy::pedantic, dead_code)]
mod compiled {
    use super::Parser;
    include!(concat!(env!("OUT_DIR"), "/drawn_grammars.rs"));
    pub const ALL: &[(u64, &str, Parser)] = PARSERS;
}

/// The verdict that `error` amounts to, where a space follows each letter.
pub fn verdict(error: Option<&Error>) -> Verdict {
    error.map_or(Verdict::Accepted, |error| Verdict::Rejected {
        at: error.span().start.div_ceil(2),
        expected: error
            .expected()
            .iter()
            .map(|name| name.strip_prefix('`').and_then(|rest| rest.chars().next()))
            .collect(),
    })
}

pub fn spaced(letters: &str) -> String {
    letters.chars().flat_map(|letter| [letter, ' ']).collect()
}

/// Strings up to `len` that are sentences, or fail only at their last letter or at the end.
pub fn telling_strings(grammar: &Grammar, len: usize) -> Vec<(String, Verdict)> {
    let (mut told, mut pending) = (Vec::new(), vec![String::new()]);
    while let Some(letters) = pending.pop() {
        let verdict = recognize(grammar, &letters);
        if letters.len() < len
            && told.len() < 400
            && !matches!(verdict, Verdict::Rejected { at, .. } if at < letters.len())
        {
            pending.splice(0..0, strings(1)[1..].iter().map(|letter| format!("{letters}{letter}")));
        }
        told.push((letters, verdict));
    }
    told
}

/// This is at once the differential test of the back ends, and the proof that inlining changes no value or span.
#[test]
fn every_parser_gives_the_oracles_values_spans_action_order_and_exact_errors() {
    let (mut accepted, mut ambiguous) = (0, 0);
    for parsers in compiled::ALL.chunk_by(|left, right| left.0 == right.0) {
        let grammar = Grammar::new(&mut Random::new(parsers[0].0));
        for (letters, expected) in telling_strings(&grammar, 9) {
            let chart = (expected == Verdict::Accepted).then(|| Chart::new(&grammar, &letters));
            let mut logs_by_algorithm = std::collections::HashMap::new();
            for &(_, name, parse) in parsers {
                let (mut log, context) = (Vec::new(), format!("{name} on {letters:?}:\n{}", grammar.plain_text()));
                let text = spaced(&letters);
                let outcome = parse(&text, &mut log).map_err(|error| error.located(&text));
                match (&chart, &outcome) {
                    // Its language is not the grammar's, so it is only compared with its twin.
                    _ if name.starts_with("ranked") => {}
                    _ if name.starts_with("bare") => assert_eq!(verdict(outcome.as_ref().err()), expected, "{context}"),
                    (Some(chart), _) if chart.parses() == 1 => {
                        let (tree, order) = chart.tree();
                        assert_eq!(outcome.as_ref(), Ok(&tree), "{context}");
                        assert!(name.starts_with("inlined") || log == order, "{context}");
                        accepted += 1;
                    }
                    (Some(_), _) => {
                        assert_eq!(outcome.as_ref().map_err(Error::kind), Err(ErrorKind::Ambiguous), "{context}");
                        ambiguous += 1;
                    }
                    (None, Err(error)) if error.kind() == ErrorKind::Ambiguous && name.contains("glr") => {}
                    (None, _) => assert_eq!(verdict(outcome.as_ref().err()), expected, "{context}"),
                }
                // Only a lexer can quote a letter that the grammar lacks.
                if outcome.as_ref().is_err_and(|error| error.found() == Some("an unknown token")) {
                    continue;
                }
                let twin =
                    logs_by_algorithm.entry(name.rsplit_once('_').unwrap().0).or_insert((log.clone(), outcome.clone()));
                assert_eq!(*twin, (log, outcome), "{context}");
            }
        }
    }
    let has = |kind| compiled::ALL.iter().any(|parser| parser.1.starts_with(kind));
    assert!(accepted > 500 && ambiguous > 20 && has("inlined") && has("ranked"), "{accepted} {ambiguous}");
}
