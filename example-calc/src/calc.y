%{
use crate::scope::Scope;
%}
%param scope: &mut Scope
%error String

// `recover_line` finds all errors of an input, and `LineParser` takes one in pieces.
%recover
%push-parser

%token <f64>  NUMBER "a number" r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?" %insert { 1.0 }
%token <&str> NAME   "a name"   r"[A-Za-z_][A-Za-z0-9_]*"
%skip r"\s+"

%left "+" "-"
%left "*" "/"
%precedence NEGATION
%right "^"

%start line
%%
/// Evaluates an expression, or an assignment.
line -> f64
    : expr
    | name=NAME "=" value=expr        { scope.assign(name, value) }
    ;

expr "an expression" -> f64
    : NUMBER
    | name=NAME                       { scope.variable(name)? }
    | name=NAME "(" arguments=separated_list(",", expr) ")"
                                      { scope.call(name, &arguments)? }
    | a=expr "+" b=expr               { a + b }
    | a=expr "-" b=expr               { a - b }
    | a=expr "*" b=expr               { a * b }
    | a=expr "/" b=expr               { a / b }
    | a=expr "^" b=expr               { a.powf(b) }
    | "-" a=expr %prec NEGATION       { -a }
    | "(" expr ")"
    ;
