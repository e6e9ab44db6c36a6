// The same rules on the built-in lexer, with the patterns of `workloads::json::Token`.
%{
use crate::value::{Value, bin, join, leaf, un};
%}
%generics <V: Value>
%token <u32> Number r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?" { $text.len() as u32 }
%token <u32> String r#""([^"\\]|\\.)*""# { $text.len() as u32 }
%skip r"[ \t\r\n]+"
%include "json_rules.y"
