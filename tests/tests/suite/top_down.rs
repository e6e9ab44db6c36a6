//! LL(1), and rewriting grammars for it.

use crate::drawn::{spaced, telling_strings, verdict};
use crate::{TEXT, compile, for_each_parser, interpreter, seeded};
use proptest::prelude::*;
use sarsen::pipeline::{Compilation, Machine, Options, Purpose};
use sarsen_cli::interpreter::{Tree, Visit};
use sarsen_cli::rewrite::{Changes, rewrite};
use sarsen_tests::oracle::earley::{Verdict, recognize};
use sarsen_tests::random::{Grammar, Random, Symbol, strings};

for_each_parser!([statements_lalr_table statements_lalr_code statements_ll1_table statements_ll1_code] {
    fn run(program: &str) -> Result<Vec<i64>, String> {
        let mut machine = parser::Machine { input: vec![4, 6], ..Default::default() };
        parser::parse_program(program, &mut machine).map(|()| machine.output).map_err(|error| format!("{} {:?} {:?}", error.message(), error.span(), error.opened()))
    }

    #[test]
    fn the_statement_calculator_runs() {
        assert_eq!(run("read A  read B  sum := A + B  write sum  write sum / 2"), Ok(vec![10, 5]));
        assert_eq!(run("write 10 - 4 - 3  write [1, 2 * (1 + 1), 3,]  write [7]  write []"), Ok(vec![3, 143, 7, 0]));
    }

    #[test]
    fn errors_are_the_same_in_every_method() {
        assert_eq!(run("write (1 write").unwrap_err(), "expected `+`, `-`, `*`, `/` or `)`, found `write` 9..14 Some(6..7)");
        assert_eq!(run("x := [ ,").unwrap_err(), "expected an expression or `]`, found `,` 7..8 Some(5..6)");
        assert_eq!(run("write 2 + 1 / 0").unwrap_err(), "undefined 10..15 None");
    }

    #[test]
    fn a_list_is_a_loop() {
        assert_eq!(run(&format!("write 0{}", " + 1".repeat(100_000))), Ok(vec![100_000]));
    }
});

sarsen_runtime::include_parser!(mod nests_ll1_table);
sarsen_runtime::include_parser!(mod nests_ll1_code);

#[test]
fn deep_nesting_parses_with_tables_and_is_a_clear_error_with_code() {
    let nested = |depth: usize| "[".repeat(depth) + &"]".repeat(depth);
    assert_eq!(nests_ll1_table::parse_value(&nested(200_000)), Ok(200_000));
    assert_eq!(nests_ll1_code::parse_value(&nested(100)), Ok(100));
    assert_eq!(nests_ll1_code::parse_value(&nested(200_000)).unwrap_err().kind(), sarsen_runtime::ErrorKind::Limit);
}

/// A compiled grammar in the oracles' terms.
fn plain(compilation: &Compilation) -> Grammar {
    use sarsen::index::Id;
    let grammar = &compilation.analysis.as_ref().unwrap().grammar;
    let symbol = |symbol: &sarsen::grammar::Symbol| match symbol.token() {
        Some(token) => Symbol::Letter(grammar.tokens[token].text().unwrap().parse().unwrap()),
        None => Symbol::Nonterminal(symbol.nonterminal().unwrap().index() - 1),
    };
    let rules = grammar.rules.iter().skip(1).map(|rule| (rule.lhs.index() - 1, rule.rhs.iter().map(symbol).collect()));
    Grammar { nonterminals: grammar.nonterminals.len() - 1, rules: rules.collect() }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn top_down_and_canonical_lr_give_the_same_trees_and_errors(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        let [ll1, canonical] = ["ll1", "canonical"].map(|algorithm| compile(&grammar.plain_text(), algorithm));
        if matches!(&ll1.analysis.as_ref().unwrap().machine, Machine::TopDown(machine) if machine.conflicts.is_empty()) {
            let mut parsers = [interpreter(&ll1).unwrap(), interpreter(&canonical).unwrap()];
            for (letters, expected) in telling_strings(&grammar, 6) {
                let [ours, theirs] = parsers.each_mut().map(|parser| parser.parse(&spaced(&letters), TEXT));
                prop_assert_eq!(verdict(ours.errors.first()), expected, "{:?} in\n{}", letters, grammar.plain_text());
                prop_assert_eq!(ours.errors, theirs.errors);
                let [ours, theirs] = [ours.trees, theirs.trees].map(|trees| trees.iter().flat_map(Tree::walk).collect::<Vec<Visit>>());
                prop_assert_eq!(ours, theirs);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn rewriting_keeps_the_language(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        let text = if seed % 2 == 0 { grammar.plain_text() } else { grammar.text(|lhs| format!("n{lhs} -> u8"), |rule, _| format!("{{ {rule} }}")) };
        let changes = Changes { removes_left_recursion: true, factors: seed % 3 > 0 };
        let rewritten = rewrite(&Compilation::of_text("test.y", &text, &Options::new(Purpose::Interpret)), changes).unwrap();
        let result = compile(&rewritten.text, "ll1");
        let Machine::TopDown(machine) = &result.analysis.as_ref().unwrap().machine else { unreachable!() };
        prop_assert_eq!(machine.recursions.is_empty(), rewritten.warnings.is_empty(), "{}\n{}", text, rewritten.text);
        let new = plain(&result);
        for letters in strings(if new.rules.len() > 40 { 2 } else { 4 }) {
            prop_assert_eq!(recognize(&new, &letters) == Verdict::Accepted, recognize(&grammar, &letters) == Verdict::Accepted, "{:?}\n{}\n{}", letters, text, rewritten.text);
        }
    }
}
