// C's declarations against its expressions: `a * b;` and `a (b);` are both, and others only look so at first.
%{
use crate::value::{Value, bin, leaf, un};
use crate::workloads::expr::Token;
%}
%algorithm glr
%generics <V: Value>
%tokentype Token
%token <u32> Number Name
%token Plus "+" Star "*" Open "(" Close ")" Semicolon ";"
%%
input -> V : %empty { leaf(0) } | input statement { bin(0, $1, $2) } ;
statement -> V : sum ";" %dprec 1 { un(1, $1) } | kind declarator ";" %dprec 2 { bin(2, $1, $2) } ;
kind -> V : Name { leaf($1) } ;
declarator -> V : Name { leaf($1) } | "*" declarator { un(3, $2) } | "(" declarator ")" ;
sum -> V : product | sum "+" product { bin(4, $1, $3) } ;
product -> V : factor | product "*" factor { bin(5, $1, $3) } ;
factor -> V : Number { leaf($1) } | Name { leaf($1) } | "(" sum ")" | factor "(" sum ")" { bin(6, $1, $3) } ;
