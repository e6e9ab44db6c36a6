// Names and literals that could confuse the reader or the generated code.
%{
use super::OUTSIDE;

#[derive(Debug, PartialEq)]
pub struct Token(pub u8);
#[derive(Debug, PartialEq)]
pub struct Error;
pub struct Vec;
pub struct Option;
pub struct Result;
pub struct Box;
pub struct Ok;
pub struct Err;
pub struct Some;
pub struct None;
%}
%token <Token> DIGIT r"[0-9]" { Token($text.parse()?) }
%skip " "
%type <std::boxed::Box<dyn Fn(u8) -> std::vec::Vec<u8>>> fn
%start type match fn array
%%
type -> String
    : "a"               { '}'.to_string() + &'\''.to_string() + "{" + r#"$1"}"# /* /* } */ $9 */ + "$1 @1" }
    | "b" type=DIGIT    { 'outer: loop { for v1 in 0.. { if v1 == r#type.0 { break 'outer format!("{v1}") } } } }
    | "c" DIGIT         { let v2 = 100; match $2.0 { small @ 0..=4 => small + v2, large@5.. => large }.to_string() }
    | "d"               { fn first<'a>(text: &'a str, _: &str) -> &'a str { text } first(OUTSIDE, super::ALSO_OUTSIDE).to_owned() }
    | "e" n=DIGIT       { let count = n.0; let _ = (Vec, Option, Result, Box, Ok, Err, Some, None); format!("{count} {:?}", @n) }
    ;
match -> (Error, usize) : digits=DIGIT* "!"? { (Error, digits.len()) } ;
fn : n=DIGIT { std::boxed::Box::new(move |x| vec![x; n.0.into()]) } ;
array -> &'static [super::Unit; 2] : "a" { &[super::Unit, super::Unit] } ;
