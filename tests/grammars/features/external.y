%{
use crate::lexers::{LexError, Token};
%}
%tokentype Token<'input>
%lexer-error LexError
%error LexError
%push-parser
%recover
%token <&str> Word "a word"
%token <u32> NUMBER "a number" => Token::Number { value: $$ } %insert { 0 }
%token "=" => Token::Sign('=' | ':')
%token "," => Token::Sign(',')
%%
pairs -> Vec<(&'input str, u32, std::ops::Range<usize>)> : separated_list(",", entry) ;
entry -> (&'input str, u32, std::ops::Range<usize>) : key=Word "=" value=NUMBER { (key, value, @$.range()) } ;
