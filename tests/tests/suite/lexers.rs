//! The built-in lexer, and lexers of the user's own.

use crate::{TEXT, interpreter, seeded};
use logos::Logos;
use proptest::prelude::*;
use sarsen::pipeline::{Compilation, Options, Purpose};
use sarsen_runtime::{ErrorKind, Span};

sarsen_runtime::include_parser!(mod lexing);
sarsen_runtime::include_parser!(mod external);
sarsen_runtime::include_parser!(mod overlapping);
sarsen_runtime::include_parser!(mod spanned);

#[test]
fn modes_nest_strings_and_comments() {
    let parsed = lexing::parse_statement(r#"let a: b = /* x /* y */ " */ "one ${ {"two${c}"} } /*three*/""#);
    assert_eq!(parsed.unwrap(), "a: b = 'one <'two<c>'> /*three*/'");
}

#[test]
fn an_unfinished_comment_is_reported_where_it_opens() {
    let error = lexing::parse_statement("select a /* /* */").unwrap_err();
    assert_eq!(
        (error.span().range(), error.is_incomplete(), error.message().as_str()),
        (9..11, true, "this is never closed")
    );
}

#[test]
fn keywords_can_ignore_case_and_give_way_to_names() {
    assert_eq!(lexing::parse_statement("SeLeCt select").unwrap(), "select select");
    assert_eq!(lexing::parse_statement("async fn async").unwrap(), "async fn async");
    assert!(lexing::parse_statement("async fn let").is_err());
    assert!(lexing::parse_statement("ASYNC fn a").is_err());
}

#[test]
fn a_token_is_split_only_where_it_cannot_stand() {
    assert_eq!(lexing::parse_statement("let a: b<c<d>>= e >> f").unwrap(), "a: b[c[d 12..13] 13..14] = (e 18..20 f)");
    let recovered = lexing::recover_statement("let async b<c<d>>= e");
    assert_eq!((recovered.value.unwrap().as_str(), recovered.errors.len()), ("async: b[c[d 15..16] 16..17] = e", 1));
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LexError;

#[derive(Clone, Logos, Debug, PartialEq)]
#[logos(error = LexError, skip " ")]
pub enum Lexeme<'a> {
    #[regex("[a-z]+")]
    Word(&'a str),
    #[regex("[0-9]", |lexer| lexer.slice().parse().ok())]
    Digit(u32),
    #[regex("[=:,;]", |lexer| lexer.slice().parse().ok())]
    Sign(char),
}

#[derive(Debug)]
pub enum Token<'a> {
    Word(&'a str),
    Number { value: u32 },
    Sign(char),
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Token<'_>, LexError>, std::ops::Range<usize>)> {
    let convert = |lexeme| match lexeme {
        Lexeme::Word(word) => Token::Word(word),
        Lexeme::Digit(value) => Token::Number { value },
        Lexeme::Sign(sign) => Token::Sign(sign),
    };
    Lexeme::lexer(text).spanned().map(move |(lexeme, span)| (lexeme.map(convert), span))
}

#[test]
fn tokens_come_with_spans_errors_and_borrowed_payloads() {
    assert_eq!(external::parse_pairs(lex("ab = 1, c: 2")), Ok(vec![("ab", 1, 0..6), ("c", 2, 8..12)]));
    let error = external::parse_pairs(lex("a = $")).unwrap_err();
    assert_eq!(
        (error.kind(), error.span().range(), error.action_error()),
        (ErrorKind::InvalidToken, 4..5, Some(&LexError))
    );
    let error = external::parse_pairs(lex("a ; 1")).unwrap_err();
    assert_eq!((error.expected(), error.found()), (&["`=`"][..], Some("an unknown token")));
    let recovered = external::recover_pairs(lex("a = , b = 1, c $ = 2"));
    assert_eq!((recovered.value.unwrap().len(), recovered.errors.len()), (3, 2));
}

#[test]
fn a_logos_lexer_needs_no_glue() {
    let parse =
        |text| spanned::parse_item(Lexeme::lexer(text).spanned()).map_err(|error| (error.kind(), error.span().range()));
    assert_eq!(parse("ab  7"), Ok(("ab", 7, 4)));
    assert_eq!(parse("ab ;"), Err((ErrorKind::UnexpectedToken, 3..4)));
    assert_eq!(parse("ab $"), Err((ErrorKind::InvalidToken, 3..4)));
}

#[test]
fn input_that_changes_when_it_is_reread_still_gives_an_error() {
    let shared = std::cell::RefCell::new([Lexeme::Word("a"), Lexeme::Word("b"), Lexeme::Digit(1)].into_iter());
    let error = spanned::parse_item(std::iter::from_fn(|| shared.borrow_mut().next())).unwrap_err();
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::UnexpectedToken, 1..2));
    assert_eq!(error.message(), "syntax error, in input that was different when it was read again");
}

impl Lexeme<'_> {
    pub const IF: Lexeme<'static> = Lexeme::Word("if");
}

#[test]
fn the_earlier_pattern_wins_even_where_only_the_later_can_stand() {
    assert_eq!(overlapping::parse_item(Lexeme::lexer("if a").spanned()), Ok(0));
    let error = overlapping::parse_item(Lexeme::lexer("if if").spanned()).unwrap_err();
    assert_eq!((error.span().range(), error.message().as_str()), (3..5, "expected Word, found `if`"));
}

#[test]
fn reading_past_a_wrong_token_does_not_move_its_error() {
    let error = |text| {
        // It is not fused: after `$` it would go on.
        let error = overlapping::parse_item(Lexeme::lexer(text).map_while(Result::ok)).unwrap_err();
        (error.kind(), error.span().range(), error.expected().len())
    };
    assert_eq!(error("a 1 2"), (ErrorKind::UnexpectedToken, 0..1, 2));
    assert_eq!(error("a"), (ErrorKind::UnexpectedToken, 0..1, 2));
    assert_eq!(error("$ 1"), (ErrorKind::UnexpectedEnd, 0..0, 2));
}

#[test]
fn a_push_parser_refuses_a_wrong_token_and_goes_on() {
    let mut parser = external::PairsParser::new();
    assert!(parser.is_complete());
    let mut feed =
        |token| parser.feed(Ok::<_, LexError>((token, Span::new(3, 4)))).map_err(|error| error.expected().to_vec());
    assert_eq!(feed(Token::Word("a")), Ok(()));
    assert_eq!(feed(Token::Word("b")), Err(vec!["`=`"]));
    assert_eq!(feed(Token::Sign('=')), Ok(()));
    assert_eq!((parser.expected(), parser.is_complete()), (vec!["a number"], false));
    parser.feed(Ok::<_, LexError>((5, Token::Number { value: 7 }, 6))).unwrap();
    assert_eq!(parser.expected(), ["`,`", "end of input"]);
    assert_eq!(parser.finish(), Ok(vec![("a", 7, 3..6)]));
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_interpreter_splits_text_as_logos_does(inputs in prop::collection::vec(prop::collection::vec(0..40_usize, 0..8), 500)) {
        let pieces = [
            "\"", "${", "}", "{", "/*", "*/", " ", ">>", ">", "=", "a", "SELECT", "async", "é", "$", "/", "[", "]", ",", "\\", "\\u12", "-", "0", "1.5", "e",
            ".", "tru", "true", ":", "\n", "<",
        ];
        let grammars = [include_str!("../../grammars/features/lexing.y"), include_str!("../../grammars/languages/json.y")];
        let [modes, json] = grammars.map(|text| Compilation::of_text("test.y", text, &Options::new(Purpose::Interpret)));
        let (mut modes, mut json) = (interpreter(&modes).unwrap(), interpreter(&json).unwrap());
        for input in inputs {
            let text: String = input.iter().map(|&index| pieces[index % pieces.len()]).collect();
            for text in [format!("let a: b = {text}"), format!("let a: b<c<d{text}")] {
                prop_assert_eq!(modes.parse(&text, TEXT).errors.pop(), lexing::parse_statement(&text).err(), "{}", text);
            }
            let text = format!("[{text}");
            prop_assert_eq!(json.parse(&text, TEXT).errors.pop(), sarsen_tests::json::parse(&text).err(), "{}", text);
        }
    }
}
