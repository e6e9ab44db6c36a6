//! LL(1), and rewriting grammars for it.

use crate::drawn::{spaced, telling_strings, verdict};
use crate::{TEXT, compile, for_each_parser, interpreter, seeded};
use proptest::prelude::*;
use sarsen::pipeline::{Compilation, Machine, Options, Purpose};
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
        assert_eq!(run(&format!("write [{}4, 2,]", "0, ".repeat(100_000))), Ok(vec![42]));
    }
});

for_each_parser!([loops_lalr_table loops_lalr_code loops_ll1_table loops_ll1_code] {
    fn run(text: &str) -> String {
        parser::parse_sum(text).unwrap_or_else(|error| format!("{} {:?} {:?}", error.message(), error.span(), error.opened()))
    }

    #[test]
    fn a_loop_folds_from_the_left() {
        assert_eq!(run("a - b + c"), "((a - b 0..5) + c after 0..5 of 1)");
        assert_eq!(run("<a | b | c>"), "<abc>");
        assert_eq!(run(&format!("<{}z>", "a | ".repeat(100_000))).len(), 100_003);
        assert_eq!(run("a - b c"), "expected `-`, `+` or end of input, found WORD 6..7 None");
    }

    #[test]
    fn a_trailing_list_ends_after_an_element_or_a_separator() {
        assert_eq!(run("[ a ;; b ]"), "[a b 2..8]");
        assert_eq!(run("[ a ; b ;; ]"), "[a b 2..10]");
        assert_eq!(run("[ ]"), "[ 1..1]");
        assert_eq!(run("[ a ; -"), "expected WORD, `<`, `[`, `;` or `]`, found `-` 6..7 Some(0..1)");
        assert_eq!(run("[ a b"), "expected `-`, `+`, `;` or `]`, found WORD 4..5 Some(0..1)");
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

/// Whether `text` is LL(1). If so, it must parse as under canonical LR, and as the recogniser says of `grammar`.
fn agrees_with_canonical_lr(text: &str, grammar: &Grammar) -> bool {
    let [ll1, canonical] = ["ll1", "canonical"].map(|algorithm| compile(text, algorithm));
    let is_ll1 =
        matches!(&ll1.analysis.as_ref().unwrap().machine, Machine::TopDown(machine) if machine.conflicts.is_empty());
    if !is_ll1 {
        return false;
    }
    assert!(
        matches!(&canonical.analysis.as_ref().unwrap().machine, Machine::BottomUp(machine) if machine.conflicts.is_empty()),
        "{text}"
    );
    let mut parsers = [&ll1, &canonical].map(|compilation| (interpreter(compilation).unwrap(), compilation));
    for (letters, expected) in telling_strings(grammar, 6) {
        let [ours, theirs] = parsers.each_mut().map(|(parser, compilation)| {
            let parse = parser.parse(&spaced(&letters), TEXT);
            let grammar = &compilation.analysis.as_ref().unwrap().grammar;
            // A trailing list has its own copy of the separated one only top-down.
            let trees = parse.trees.iter().map(|tree| {
                tree.outline(grammar, None).collect::<String>().replace("open_list", "separated_nonempty_list")
            });
            (trees.collect::<Vec<String>>(), parse.errors)
        });
        assert_eq!(verdict(ours.1.first()), expected, "{letters:?} in\n{text}");
        assert_eq!(ours, theirs, "{letters:?} in\n{text}");
    }
    true
}

#[test]
fn top_down_and_canonical_lr_give_the_same_trees_and_errors() {
    let (mut without_loops, mut with_loops) = (0, 0);
    for grammar in (0..500).map(|seed| Grammar::new(&mut Random::new(seed))) {
        let text = grammar.with_loops(&grammar.plain_text());
        let count = if text.contains("%loop") { &mut with_loops } else { &mut without_loops };
        *count += usize::from(agrees_with_canonical_lr(&text, &grammar));
    }
    assert!(without_loops > 50 && with_loops > 15, "{without_loops} {with_loops}");
}

#[test]
fn a_trailing_list_is_ll1_when_its_rules_written_to_the_right_are() {
    let parts = ["'a'", "'b'", "'a'+", "'b'?", "'a' 'b'", "'b' | 'c' 'a'", "'a' 'c'?"];
    let mut count = 0;
    for (separator, element) in parts.iter().flat_map(|separator| parts.map(|element| (separator, element))) {
        for after in ["", "'b'", "'d' s"].into_iter().filter(|_| (*separator, element) != ("'b'?", "'b'?")) {
            let rule = |list: &str| {
                format!("%skip \" \"\n%%\ns : 'd' {list} {after} | 'c' ; sep : {separator} ; x : {element} ;")
            };
            let to_the_right =
                compile(&(rule("x rest") + "rest : %empty | sep more ; more : %empty | x rest ;"), "ll1");
            let is_ll1 = matches!(&to_the_right.analysis.as_ref().unwrap().machine, Machine::TopDown(machine) if machine.conflicts.is_empty());
            let text = rule("trailing_nonempty_list(sep, x)");
            assert_eq!(agrees_with_canonical_lr(&text, &plain(&to_the_right)), is_ll1, "{text}");
            count += usize::from(is_ll1);
        }
    }
    assert!(count > 30, "{count}");
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn rewriting_keeps_the_language(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        let text = if seed % 2 == 0 { grammar.plain_text() } else { grammar.text(|lhs| format!("n{lhs} -> u8"), |rule, _| format!("{{ {rule} }}")) };
        let text = if seed % 5 < 2 { grammar.with_loops(&text) } else { text };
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
