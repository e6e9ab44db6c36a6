%{
use crate::value::{Value, bin, join, leaf, un};
use crate::workloads::json::Token;
%}
%generics <V: Value>
%tokentype Token
%token <u32> Number String
%token True "true" False "false" Null "null" Comma "," Colon ":"
%token OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
