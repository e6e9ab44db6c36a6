// JSON, from RFC 8259.
%{
use crate::json::{Value, unescape};
%}
%token <f64>    NUMBER "a number" r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?"
%token <String> STRING "a string" r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# { unescape($text)? }
%skip r"[ \t\n\r]+"
%%
value "a value" -> Value
    : "null"                                        { Value::Null }
    | "true"                                        { Value::Bool(true) }
    | "false"                                       { Value::Bool(false) }
    | number=NUMBER                                 { Value::Number(number) }
    | text=STRING                                   { Value::String(text) }
    | "[" elements=separated_list(",", value) "]"   { Value::Array(elements) }
    | "{" members=separated_list(",", member) "}"   { Value::Object(members) }
    ;

member -> (String, Value) : separated_pair(STRING, ":", value) ;
