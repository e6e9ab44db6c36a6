%{
use crate::value::{Value, bin, leaf, un};
use crate::workloads::expr::Token;
%}
%generics <V: Value>
%tokentype Token
%token <u32> Number Name
%token Plus "+" Minus "-" Star "*" Slash "/" Less "<" Equal "==" And "&&" Or "||" Open "(" Close ")" Semicolon ";"

%left "||"
%left "&&"
%left "<" "=="
%left "+" "-"
%left "*" "/"
%precedence NEGATION
%%
input -> V : %empty { leaf(0) } | input expr ";" { bin(0, $1, $2) } ;

expr -> V
    : Number                    { leaf($1) }
    | Name                      { leaf($1) }
    | "(" expr ")"
    | "-" expr %prec NEGATION   { un(1, $2) }
    | expr "||" expr            { bin(2, $1, $3) }
    | expr "&&" expr            { bin(3, $1, $3) }
    | expr "<" expr             { bin(4, $1, $3) }
    | expr "==" expr            { bin(5, $1, $3) }
    | expr "+" expr             { bin(6, $1, $3) }
    | expr "-" expr             { bin(7, $1, $3) }
    | expr "*" expr             { bin(8, $1, $3) }
    | expr "/" expr             { bin(9, $1, $3) }
    ;
