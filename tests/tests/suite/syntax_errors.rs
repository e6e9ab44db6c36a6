//! What errors say, and how parsers go on after them.

use crate::for_each_parser;
use sarsen_runtime::{ErrorKind, Location, Repair, Span};
use sarsen_tests::random::Random;
use sarsen_tests::{json, lua};

sarsen_runtime::include_parser!(mod error_rules);

#[test]
fn messages_use_aliases_and_display_names() {
    let message = |text| json::parse(text).unwrap_err().message();
    assert_eq!(message("[1, }"), "expected a value, found `}`");
    assert_eq!(message("[ :"), "expected a value or `]`, found `:`");
    assert_eq!(message("{ 1"), "expected a string or `}`, found a number");
    assert_eq!(message("[1 @#"), "expected `,` or `]`, found the unreadable text `@#`");
    assert_eq!(
        json::parse("[1, }").unwrap_err().expected(),
        ["a number", "a string", "`null`", "`true`", "`false`", "`[`", "`{`"]
    );
}

#[test]
fn an_error_is_drawn_under_its_line_with_the_open_bracket() {
    let text = "{\r\n\t\"日本é\": [1,\r\n  2, \"é\"}";
    let error = json::parse(text).unwrap_err();
    assert_eq!((error.location(), error.opened()), (Some(Location { line: 3, column: 9 }), Some(Span::new(16, 17))));
    insta::assert_snapshot!(error.render(text), @r#"
    error: expected `,` or `]`, found `}`
     --> line 3, column 9
    2 |     "日本é": [1,
      |              - this `[` is still open
    3 |   2, "é"}
      |         ^
    "#);
}

#[test]
fn unfinished_input_is_told_from_wrong_input() {
    for (text, is_incomplete) in
        [("[1,", true), ("", true), ("[\"ab", true), ("[tr", true), ("[1 2", false), ("[@", false), ("1]", false)]
    {
        assert_eq!(json::parse(text).unwrap_err().is_incomplete(), is_incomplete, "{text}");
    }
}

for_each_parser!([expressions_lalr_table expressions_lalr_code expressions_ll1_table expressions_ll1_code] {
    #[test]
    fn examples_stand_for_all_errors_of_their_kind() {
        let cases = [
            ("((a, a), ))", "an s-expression was expected"),
            (",", "an s-expression was expected"),
            ("(a, (a, a), (", "the s-expression is incomplete"),
            ("(a, (a, a)", "the s-expression is incomplete"),
            ("((a) (a))", "a comma is missing"),
            ("(a, (a) a)", "a comma is missing"),
            ("(a, a))", "text after the s-expression"),
        ];
        for (text, message) in cases {
            assert_eq!(parser::parse_s(text).unwrap_err().message(), message, "{text}");
        }
    }
});

fn with_error_rules(text: &str) -> (Option<Vec<u32>>, Vec<String>) {
    let mut log = Vec::new();
    (error_rules::parse_program(text, &mut log).ok(), log)
}

#[test]
fn an_error_rule_gets_the_error_and_the_span_of_what_it_replaces() {
    assert_eq!(with_error_rules("1; 2 + + 3 4; 5;"), (Some(vec![1, 0, 5]), vec!["7..8 3..12 false".to_owned()]));
    assert_eq!(with_error_rules("1 + (2 3 $) + 4;").0, Some(vec![105]));
    assert_eq!(with_error_rules("1; 2 +").0, None);
}

#[test]
fn errors_within_three_tokens_are_cascades_unless_a_rule_says_errok() {
    let cascades = |text| with_error_rules(text).1.iter().map(|entry| entry.ends_with("true")).collect::<Vec<_>>();
    assert_eq!(cascades("+; 1 1;"), [false, true]);
    assert_eq!(cascades("+; 1 + +;"), [false, false]);
    assert_eq!(cascades("+! 1 1;"), [false]);
}

#[test]
fn repairs_and_error_rules_work_together() {
    let recovered = error_rules::recover_program("1 + (+) + 2; 3 4; 5 + 6;", &mut Vec::new());
    assert_eq!(recovered.value, Some(vec![103, 3, 4, 11]));
    assert_eq!(recovered.errors.iter().map(|error| error.repair().len()).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn the_cheapest_repair_that_parses_furthest_is_chosen() {
    let repairs = |text| lua::recover(text).errors.iter().map(|error| error.repair().to_vec()).collect::<Vec<_>>();
    assert_eq!(repairs("if a b = 1 end"), [[Repair::Insert("`then`", Span::new(4, 4))]]);
    assert_eq!(repairs("a = 1) b = 2 c = 3"), [[Repair::Delete("`)`", Span::new(5, 6))]]);
    assert_eq!(repairs("a = (((1").concat().len(), 3);
    assert_eq!(lua::recover("x = ").value.unwrap().statements.len(), 1);
}

#[test]
fn bad_characters_take_part_in_recovery() {
    let recovered = lua::recover("a = 1 $$ b = 2 c = 3 d = ` e = 5");
    assert_eq!(
        recovered.errors.iter().map(sarsen_runtime::Error::kind).collect::<Vec<_>>(),
        [ErrorKind::InvalidToken; 2]
    );
    assert_eq!(recovered.value.unwrap().statements.len(), 5);
}

#[test]
fn recovery_goes_on_where_no_repair_is_in_reach() {
    let text = format!("a = 1 {} b = 2 c = 3", ") ] } ".repeat(40));
    let recovered = lua::recover(&text);
    assert_eq!((recovered.errors.len(), recovered.value.unwrap().statements.len()), (1, 3));
}

#[test]
fn a_megabyte_of_random_tokens_ends_alike_every_time_with_a_capped_number_of_errors() {
    let (words, mut random) =
        (["a", "1", "(", ")", "{", "}", "=", ",", "+", "if", "end", "function", "$", "do"], Random::new(1));
    let text: String = (0..400_000).map(|_| format!("{} ", words[random.below(words.len())])).collect();
    let errors = lua::recover(&text).errors;
    assert_eq!((errors.len(), errors[100].kind()), (101, ErrorKind::Limit));
    assert!(errors.is_sorted_by_key(|error| error.span().start));
    assert_eq!(lua::recover(&text[..400]).errors, lua::recover(&text[..400]).errors);
}

#[test]
fn repairs_that_lead_from_error_to_error_give_way_to_one_that_lasts() {
    let text = format!("return a end {}", "function m.f(x) local y = x return y end ".repeat(30));
    let recovered = lua::recover(&text);
    assert!(recovered.value.is_some() && recovered.errors.len() <= 4, "{}", recovered.errors.len());
    assert_eq!(lua::recover(&format!("a = {}1", "({".repeat(20))).errors[0].repair().len(), 40);
}
