//! Attribute grammars.

use crate::{compile, for_each_parser, on_small_stack, seeded};
use proptest::prelude::*;
use sarsen::attributes::Class;
use sarsen_runtime::{Error, ErrorKind};
use sarsen_tests::oracle::attributes::{evaluate, sentence, trees};
use sarsen_tests::random::attributed::AttributeGrammar;

sarsen_runtime::include_parser!(mod binary);
sarsen_runtime::include_parser!(mod blocks);
sarsen_runtime::include_parser!(mod noncircular);

type Parser = fn(&str, &mut usize) -> Result<Vec<u64>, Error>;

#[allow(clippy::pedantic, dead_code)]
mod compiled {
    use super::Parser;
    include!(concat!(env!("OUT_DIR"), "/drawn_attributes.rs"));
    pub const ALL: &[(u64, &str, Parser)] = PARSERS;
}

#[test]
fn knuths_binary_numbers() {
    assert_eq!(binary::parse_number("1101.01"), Ok(binary::NumberAttributes { value: 13.25 }));
}

#[test]
fn scopes_flow_down_and_errors_up() {
    let text = "{ a = b + 1; { var b: bool; b = a < 2; a = b; c = 1 + b; } var a: int; var b: int; }";
    let errors = blocks::parse_program(text).ok().unwrap().errors;
    let found: Vec<(usize, &str, &str)> =
        errors.iter().map(|(span, message)| (span.start, &text[span.range()], message.as_str())).collect();
    assert_eq!(
        found,
        [(43, "b", "expected Int, found Bool"), (46, "c", "c is not declared"), (54, "b", "expected Int, found Bool")]
    );
}

#[test]
fn a_grammar_that_is_noncircular_but_not_strongly_is_evaluated() {
    let analysis = compile(include_str!("../../grammars/features/noncircular.y"), "lalr").analysis.unwrap();
    assert_eq!(analysis.attributes.unwrap().class, Class::Noncircular);
    assert_eq!(noncircular::parse_s("a").unwrap().result, "a1l|a");
    assert_eq!(noncircular::parse_s("--b").unwrap().result, "b|b2r");
}

#[test]
fn deep_trees_need_no_stack() {
    on_small_stack(|| {
        assert_eq!(
            binary::parse_number(&format!("1.1{}", "0".repeat(1_000_000))),
            Ok(binary::NumberAttributes { value: 1.5 })
        );
        assert_eq!(noncircular::parse_s(&format!("{}b", "-".repeat(100_000))).unwrap().result, "b|b2r");
    });
}

for_each_parser!([outline_lalr_table outline_lalr_code outline_ll1_table outline_ll1_code] {
    #[test]
    fn attributes_pass_through_sugar_and_parameters() {
        let outline = parser::parse_outline("a, [b [c d]], e . ab cde").ok().unwrap();
        assert_eq!(outline.lines.iter().map(|line| line.0.as_str()).collect::<Vec<_>>(), ["a0..1", ">b4..5", ">>c7..8", ">>d9..10", "e14..15"]);
        assert_eq!(parser::parse_outline("a, [b], . c").ok().unwrap().lines, ["a0..1", ">b4..5"].map(|line| parser::Line(line.into())));
        assert_eq!((outline.length, parser::parse_outline("").ok().unwrap().length), (5, 0));
    }

    #[test]
    fn an_equation_can_fail() {
        let error = parser::parse_outline("a, [bad]").err().unwrap();
        assert_eq!((error.kind(), error.span().range(), error.message().as_str()), (ErrorKind::Action, 4..7, "a bad word"));
    }

    #[test]
    fn a_deep_chain_never_overflows_the_stack() {
        on_small_stack(|| {
            let outcome = parser::parse_outline(&format!(".{}", " a".repeat(200_000))).map(|outline| outline.length);
            assert_eq!(outcome.map_err(|error| error.kind()), if module_path!().ends_with("table") { Ok(200_000) } else { Err(ErrorKind::Limit) });
        });
    }
});

for_each_parser!([digits_lalr_table digits_lalr_code digits_ll1_table digits_ll1_code] {
    #[test]
    fn a_round_can_give_the_loop_before_it_other_attributes() {
        assert_eq!(parser::parse_number("1011").unwrap().value, 11);
    }
});

#[test]
fn every_evaluator_agrees_with_evaluation_on_demand_and_runs_each_equation_once() {
    for &(seed, name, parse) in compiled::ALL {
        let grammar = AttributeGrammar::new(seed);
        for tree in trees(&grammar, 8).into_iter().take(300) {
            let mut runs = 0;
            let values = parse(&sentence(&grammar, &tree), &mut runs).unwrap();
            assert_eq!(
                Some((values, runs)),
                evaluate(&grammar, &tree),
                "{name} on {}:\n{}",
                sentence(&grammar, &tree),
                grammar.text()
            );
        }
    }
    for class in ["s_", "l_", "strongly_noncircular_", "noncircular_"] {
        assert!(compiled::ALL.iter().any(|parser| parser.1.starts_with(class)), "no grammar is {class}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_verdict_on_circularity_agrees_with_a_search_of_small_trees(seed: u64) {
        let grammar = AttributeGrammar::new(seed);
        let compilation = compile(&grammar.text(), "lalr");
        let is_circular = compilation.analysis.as_ref().unwrap().attributes.as_ref().unwrap().class == Class::Circular;
        let smallest = trees(&grammar, 7).into_iter().find(|tree| evaluate(&grammar, tree).is_none());
        let report = compilation.render(sarsen::diagnostic::Style::Plain);
        let sample = report.split_once("an input with that tree is: ").map(|(_, rest)| rest.lines().next().unwrap().replace(' ', ""));
        prop_assert_eq!(sample.is_some(), is_circular);
        prop_assert!(is_circular || smallest.is_none(), "{}", grammar.text());
        if let Some(sample) = sample {
            let tree = trees(&grammar, sample.len().min(12)).into_iter().find(|tree| sentence(&grammar, tree) == sample);
            prop_assert!(sample.len() > 12 || evaluate(&grammar, &tree.unwrap()).is_none(), "{}\n{}", sample, grammar.text());
            prop_assert!(smallest.is_some() || sample.len() > 7);
        }
    }
}
