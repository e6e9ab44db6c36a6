//! Rust inside the grammar, and the sugar around it.

use crate::{for_each_parser, on_small_stack};
use sarsen_runtime::ErrorKind;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

const OUTSIDE: &str = "outside";
const ALSO_OUTSIDE: &str = "";

#[derive(Debug, PartialEq)]
pub struct Unit;

for_each_parser!([hygiene_lalr_table hygiene_lalr_code] {
    #[test]
    fn literals_lifetimes_and_comments_do_not_end_an_action() {
        assert_eq!(parser::parse_type("a").unwrap(), "}'{$1\"}$1 @1");
        assert_eq!(parser::parse_type("b 3").unwrap(), "3");
        assert_eq!(parser::parse_type("d").unwrap(), "outside");
    }

    #[test]
    fn positions_do_not_capture_variables_or_patterns() {
        assert_eq!(parser::parse_type("c 3").unwrap(), "103");
        assert_eq!(parser::parse_type("c 7").unwrap(), "7");
    }

    #[test]
    fn the_users_names_and_the_generated_ones_stay_apart() {
        assert_eq!(parser::parse_type("e 3").unwrap(), "3 2..3");
        assert_eq!(parser::parse_match("1 2 !").unwrap().1, 2);
        let error: parser::Error = parser::parse_match("a").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
    }

    #[test]
    fn any_type_can_be_a_value() {
        assert_eq!(parser::parse_fn("2").unwrap()(7), [7, 7]);
        assert_eq!(parser::parse_array("a").unwrap(), &[Unit, Unit]);
    }
});

for_each_parser!([context_lalr_table context_lalr_code] {
    #[test]
    fn parameters_are_mutable_generic_and_can_outlive_the_input() {
        let (arena, mut count) = (parser::Arena([const { OnceCell::new() }; 8]), 0);
        let (items, text) = parser::parse_all::<_, (), _>(&String::from("a b c"), &arena, &mut count, &mut (5..), '/').unwrap();
        assert_eq!((items, text.as_str(), count), (vec![&5, &6, &7], "5/6/7", 3));
        let error = parser::parse_all::<_, (), _>("a b", &arena, &mut count, &mut (5..6), '/').unwrap_err();
        assert_eq!((error.message().as_str(), error.span().range()), ("no more values", 2..3));
    }
});

for_each_parser!([sugar_lalr_table sugar_lalr_code] {
    #[test]
    fn the_library_builds_options_lists_and_tuples() {
        let full = parser::parse_lists("1 | a b | 2 c 3 d | 4, 5 | 6, 7, | ! <#8.> 9 e ???").unwrap();
        assert_eq!(full, r#"Some(1) ["a", "b"] [(2, "c"), (3, "d")] [4, 5] [6, 7] true 8 (9, "e") 3"#);
        assert_eq!(parser::parse_lists("| | 1 a | | | <#2.> 3 b").unwrap(), r#"None [] [(1, "a")] [] [] false 2 (3, "b") 0"#);
        assert!(parser::parse_lists("| | 1 a | 4, | | <#2.> 3 b").is_err());
    }

    #[test]
    fn rules_with_parameters_nest_and_recurse() {
        assert_eq!(parser::parse_nested("((1 2) () (3))").unwrap(), [vec![1, 2], vec![], vec![3]]);
    }

    #[test]
    fn inlining_carries_precedence() {
        assert_eq!(parser::parse_sum("1 + 2 * 3 + 4 * 5"), Ok(27));
    }

    #[test]
    fn a_symbol_can_be_inlined_twice_and_fail_in_either_place() {
        assert_eq!(parser::parse_twice("4, 2"), Ok(42));
        let error = parser::parse_twice("4, -2").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ErrorKind::Action, 3..5));
        assert_eq!(error.to_string(), "-2 is negative at line 1, column 4");
        assert_eq!(error.into_action_error(), Some(parser::Negative(-2)));
    }

    #[test]
    fn an_absent_part_stretches_no_span() {
        assert_eq!(parser::parse_spans(" [   a   ] ").unwrap(), "2..2 5..6 6..6 5..6 1..10");
        assert_eq!(parser::parse_spans("[ 1 a ! ]").unwrap(), "2..3 4..5 6..7 2..7 0..9");
        assert_eq!(parser::parse_marked("12   a"), Ok(2));
    }
});

for_each_parser!([owned_lalr_table owned_lalr_code] {
    #[test]
    fn values_are_dropped_once_after_an_error() {
        let alive = Rc::new(());
        for input in ["x(x(x)x", "x(x(xfail))", "x(x($", "x(x("] {
            assert!(parser::parse_nest(input, &alive).is_err());
            assert_eq!(Rc::strong_count(&alive), 1, "{input}");
        }
        let kept = parser::parse_nest("x(x(x))", &alive).ok().unwrap();
        assert_eq!(Rc::strong_count(&kept.0), 2);
    }

    #[test]
    fn a_panic_names_the_grammars_line_and_column_and_leaks_nothing() {
        let alive = Rc::new(());
        let panic = std::panic::catch_unwind(|| parser::parse_nest("x(x(xpanic))", &alive).is_ok()).unwrap_err();
        let mut source = include_str!("../../grammars/both/owned.y").lines().zip(1..);
        let (line, column) = source.find_map(|(text, line)| Some((line, text.find("panic!")? + 1))).unwrap();
        let message = panic.downcast_ref::<String>().map_or_else(|| *panic.downcast_ref::<&str>().unwrap(), String::as_str);
        assert_eq!(message, format!("on line {line}, column {}", column + "panic!(\"on line {}, column {}\", line!(), ".len()));
        assert_eq!(Rc::strong_count(&alive), 1);
    }
});

for_each_parser!([lazy_lalr_table lazy_lalr_code] {
    use parser::Token;

    #[test]
    fn a_token_is_read_only_when_the_next_move_needs_it() {
        let log = RefCell::new(String::new());
        let tokens = [Token::NUMBER(1), Token::Plus, Token::NUMBER(2), Token::Semicolon, Token::NUMBER(3), Token::Semicolon];
        parser::parse_lines(tokens.into_iter().inspect(|_| log.borrow_mut().push('.')), &log).unwrap();
        assert_eq!(*log.borrow(), ".<..+.!.<.!");
    }

    #[test]
    fn a_rule_can_use_the_end_of_input() {
        assert_eq!(parser::parse_lines(Token::from_name("\"stop\""), &RefCell::default()), Ok(()));
    }
});

for_each_parser!([deep_lalr_table deep_lalr_code] {
    #[test]
    fn a_huge_token_and_a_long_run_of_comments_need_no_stack() {
        on_small_stack(|| {
            assert_eq!(parser::parse_value(&format!("\"{}\"", "a\\\"é".repeat(2_000_000))), Ok(10_000_002));
            assert_eq!(parser::parse_value(&format!("{} 1.5", "/* * */ // more\n".repeat(200_000))), Ok(0));
        });
    }

    #[test]
    fn the_lexer_falls_back_from_a_longer_match_that_fails() {
        assert_eq!(parser::parse_value("1..3"), Ok(2));
    }

    #[test]
    fn a_failed_conversion_is_an_error_with_a_span() {
        let error = parser::parse_value("1 .. 300").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ErrorKind::InvalidToken, 5..8));
        assert_eq!(error.message(), "cannot read `300`: number too large to fit in target type");
    }

    #[test]
    fn a_million_levels_parse_with_tables_and_are_a_clear_error_with_code() {
        on_small_stack(|| {
            for input in [format!("{}1.0{}", "(".repeat(1_000_000), ")".repeat(1_000_000)), format!("{}1.0", "-".repeat(1_000_000))] {
                let expected = if module_path!().ends_with("table") { Ok(1_000_000) } else { Err(ErrorKind::Limit) };
                assert_eq!(parser::parse_value(&input).map_err(|error| error.kind()), expected);
            }
            assert_eq!(parser::parse_value(&format!("{}1.0", "-".repeat(100))), Ok(100));
        });
    }
});

sarsen_runtime::include_parser!(mod mid_rule);
sarsen_runtime::include_parser!(mod including);

#[test]
fn a_mid_rule_action_borrows_earlier_values_and_has_its_own() {
    let mut log = Vec::new();
    assert_eq!(mid_rule::parse_s("a 5 bc 100", &mut log), Ok(115));
    assert_eq!(log, ["a bc 4..6"]);
}

#[test]
fn an_included_file_keeps_its_own_name_and_lines() {
    let (line, file) = including::parse_top("word").unwrap();
    assert!(line == 4 && file.ends_with("rules.y.rs"), "{file}:{line}");
}

#[test]
fn cargo_features_switch_alternatives() {
    assert_eq!(including::parse_top("on").unwrap().0 == 1, cfg!(feature = "switched-on"));
    assert_eq!(including::parse_top("off a").is_ok(), cfg!(any(feature = "switched-off", not(feature = "default"))));
}
