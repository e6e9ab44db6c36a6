// A calculator of statements.
%{
use std::collections::HashMap;

#[derive(Default)]
pub struct Machine<'a> {
    pub input: Vec<i64>,
    pub output: Vec<i64>,
    pub variables: HashMap<&'a str, i64>,
}
%}
%param machine: &mut Machine<'input>
%token <&str> NAME "a name" r"[A-Za-z]+"
%token <i64> NUMBER "a number" r"[0-9]+"
%skip r"\s+"
%%
program : statement* ;
statement
    : name=NAME ":=" value=sum  { machine.variables.insert(name, value); }
    | "read" name=NAME          { let value = machine.input.remove(0); machine.variables.insert(name, value); }
    | "write" value=sum         { machine.output.push(value) }
    ;
sum "an expression" -> i64 : first=product rest=<i64>("+" product | "-" a=product { -a })* { first + rest.iter().sum::<i64>() } ;
product -> i64
    : first=factor rest=(<bool>("*" { true } | "/" { false }) factor)*
        { rest.into_iter().try_fold(first, |a, (times, b)| if times { a.checked_mul(b) } else { a.checked_div(b) }).ok_or("undefined")? }
    ;
factor -> i64
    : NUMBER
    | name=NAME                 { machine.variables[name] }
    | "(" sum ")"
    | "[" all=trailing_list(",", sum) "]" { all.into_iter().fold(0, |a, b| a * 10 + b) }
    ;
