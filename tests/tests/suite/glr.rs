//! Generalised LR.

use crate::drawn::{spaced, telling_strings, verdict};
use crate::{TEXT, compile, interpreter, on_small_stack, seeded};
use proptest::prelude::*;
use sarsen_runtime::{Count, ErrorKind};
use sarsen_tests::oracle::chart::Chart;
use sarsen_tests::oracle::earley::Verdict;
use sarsen_tests::random::{Grammar, Random};
use std::collections::BTreeSet;

sarsen_runtime::include_parser!(mod declarations);
sarsen_runtime::include_parser!(mod merged);

#[test]
fn only_the_surviving_parse_runs_its_actions() {
    let mut log = Vec::new();
    let statements = declarations::parse_program("T * x; T (x); T (x) + y; T * x * y;", &mut log).ok().unwrap();
    let texts: Vec<String> = statements.into_iter().map(|text| text.0).collect();
    assert_eq!(texts, ["declare *x as T 0..6", "declare x as T 7..13", "(T[x] + y)", "((T * x) * y)"]);
    assert_eq!(
        log[..8],
        ["type", "declaration", "type", "declaration", "variable", "variable", "variable", "expression"]
    );
}

#[test]
fn errors_expect_what_any_live_parse_could_take() {
    let error = declarations::parse_program("T (x y", &mut Vec::new()).err().unwrap();
    assert_eq!(
        (error.expected(), error.opened().map(sarsen_runtime::Span::range)),
        (&["`+`", "`*`", "`(`", "`)`"][..], Some(2..3))
    );
}

#[test]
fn merged_parses_share_their_parts() {
    let mut numbers = 0;
    let values = merged::parse_all("1; 8 - 4 - 2 - 1; 5 - 3;", &mut numbers).unwrap();
    assert_eq!(values, [BTreeSet::from([1]), BTreeSet::from([1, 3, 5, 7]), BTreeSet::from([2])]);
    assert!(numbers <= 10, "{numbers}");
}

#[test]
fn an_unsettled_ambiguity_is_an_error_with_both_readings() {
    let error = merged::parse_all("7; 1 + 2 + 3;", &mut 0).unwrap_err();
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::Ambiguous, 3..12));
    assert_eq!(error.message(), r#"this `e` is ambiguous: it can be `e[e "+" e] "+" e[N]` or `e "+" e[e "+" e]`"#);
}

#[test]
fn parses_are_counted_at_once_and_walked_lazily() {
    let forest = |operands: usize| merged::forest_all(&(vec!["1"; operands].join(" + ") + ";")).unwrap();
    assert_eq!((forest(20).count(), forest(40).count()), (Count::Exact(1_767_263_190), Count::Saturated));
    assert_eq!(forest(5).trees().map(|tree| tree.to_string()).collect::<BTreeSet<_>>().len(), 14);
    let tree = forest(40).trees().nth(3).unwrap();
    assert_eq!((tree.root().name(), tree.root().span().range(), tree.root().children().len()), ("all", 0..158, 1));
}

#[test]
fn a_long_undecided_stretch_needs_no_stack() {
    on_small_stack(|| {
        let compilation =
            compile("%skip \" \"\n%%\ns : x 'b' | y 'c' ;\nx : 'a' x | 'd' ;\ny : 'a' y | 'd' ;\n", "glr");
        assert_eq!(
            interpreter(&compilation).unwrap().parse(&("a".repeat(100_000) + "dc"), TEXT).count,
            Count::Exact(1)
        );
    });
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn verdicts_expected_sets_and_counts_agree_with_the_chart(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        let compilation = compile(&grammar.plain_text(), "glr");
        let mut parser = interpreter(&compilation).unwrap();
        for (letters, expected) in telling_strings(&grammar, 5).into_iter().take(150) {
            let parse = parser.parse(&spaced(&letters), TEXT);
            let count = if expected == Verdict::Accepted { Chart::new(&grammar, &letters).parses() } else { 0 };
            prop_assert_eq!((verdict(parse.errors.first()), parse.count), (expected, Count::Exact(count)), "{:?} in\n{}", letters, grammar.plain_text());
        }
    }
}
