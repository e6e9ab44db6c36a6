// Lua 5.4, from section 9 of its reference manual.
%{
use crate::lua::ast::{
    Attribute, BinaryOperator, Block, Expression, ExpressionKind, Field, Function, Name, Number, Statement, StatementKind,
    UnaryOperator,
};
use crate::lua::literal;
%}
%recover

%token <&str>    NAME    "a name"   r"[A-Za-z_][A-Za-z0-9_]*" %insert { "_" }
// Like Lua's own lexer, this takes all that touches a numeral, so that `3x` is an error and not two tokens.
%token <Number>  NUMERAL "a number" r"\.?[0-9]([eE][-+]|[0-9A-Za-z_.])*" r"0[xX]([pP][-+]|[0-9A-Za-z_.])*"
                 { literal::number($text).ok_or("malformed number")? } %insert { Number::Integer(0) }
%token <Vec<u8>> STRING  "a string" r#""([^"\\\r\n]|\\(z\s*|\r\n|\n\r|(?s:.)))*""# r"'([^'\\\r\n]|\\(z\s*|\r\n|\n\r|(?s:.)))*'"
                 { literal::string($text).ok_or("invalid escape sequence")? } %insert { Vec::new() }
%token STRING r"\[=*\[" %extend { literal::long_bracket_len($text, $rest) }

%skip r"[ \t\n\r\x0b\x0c]+"
%skip r"--(\[=*([^\[=\r\n][^\r\n]*)?|[^\[\r\n][^\r\n]*)?"
%skip r"--\[=*\[" %extend { literal::long_bracket_len(&$text[2..], $rest) }

// A "(" that could continue an expression or begin a statement continues the expression.
%precedence COMPLETE
%precedence "("

%left "or"
%left "and"
%left "<" ">" "<=" ">=" "~=" "=="
%left "|"
%left "~"
%left "&"
%left "<<" ">>"
%right ".."
%left "+" "-"
%left "*" "/" "//" "%"
%precedence UNARY
%right "^"

%start block
%%
/// Parses a chunk.
block -> Block<'input>
    : statements=statement* result=("return" separated_list(",", expression) ";"?)?
        { Block { statements, result: result.map(|(values, _)| values), span: @$ } }
    ;

statement "a statement" -> Statement<'input> : kind=statement_kind { Statement { kind, span: @$ } } ;

%inline statement_kind -> StatementKind<'input>
    : ";"                                                       { StatementKind::Empty }
    | targets=commas(variable) "=" values=commas(expression)    { StatementKind::Assign(targets, values) }
    | call=call %prec COMPLETE                                  { StatementKind::Call(call) }
    | "::" label=name "::"                                      { StatementKind::Label(label) }
    | "break"                                                   { StatementKind::Break }
    | "goto" label=name                                         { StatementKind::Goto(label) }
    | body=do_block                                             { StatementKind::Do(body) }
    | "while" condition=expression body=do_block                { StatementKind::While(condition, body) }
    | "repeat" body=block "until" condition=expression          { StatementKind::Repeat(body, condition) }
    | "if" branches=separated_nonempty_list("elseif", (expression "then" block)) otherwise=("else" block)? "end"
                                                                { StatementKind::If(branches, otherwise) }
    | "for" counter=name "=" from=expression "," to=expression step=("," expression)? body=do_block
                                                                { StatementKind::Count { counter, from, to, step, body } }
    | "for" names=commas(name) "in" values=commas(expression) body=do_block
                                                                { StatementKind::Iterate(names, values, body) }
    | "function" path=separated_nonempty_list(".", name) method=(":" name)? function=function
                                                                { StatementKind::Function { path, method, function } }
    | "local" "function" name=name function=function            { StatementKind::LocalFunction(name, function) }
    | "local" names=commas((name attribute?)) values=("=" commas(expression))?
                                                                { StatementKind::Local(names, values.unwrap_or_default()) }
    ;

%inline commas(T) -> Vec<T> : separated_nonempty_list(",", T) ;

do_block -> Block<'input> : "do" block "end" ;

attribute -> Attribute<'input> : "<" name=name ">" { Attribute(name) } ;

name -> Name<'input> : text=NAME { Name { text, span: @$ } } ;

expression "an expression" -> Expression<'input>
    : kind=expression_kind { kind.at(@$) }
    | prefix %prec COMPLETE
    | table
    ;

%inline expression_kind -> ExpressionKind<'input>
    : "nil"                                         { ExpressionKind::Nil }
    | "false"                                       { ExpressionKind::Boolean(false) }
    | "true"                                        { ExpressionKind::Boolean(true) }
    | number=NUMERAL                                { ExpressionKind::Number(number) }
    | bytes=STRING                                  { ExpressionKind::String(bytes) }
    | "..."                                         { ExpressionKind::Varargs }
    | "function" function=function                  { ExpressionKind::Function(Box::new(function)) }
    | a=expression operator=binary b=expression     { ExpressionKind::Binary(operator, Box::new([a, b])) }
    | operator=unary a=expression %prec UNARY       { ExpressionKind::Unary(operator, Box::new(a)) }
    ;

%inline binary -> BinaryOperator
    : "or" { BinaryOperator::Or }           | "and" { BinaryOperator::And }
    | "<"  { BinaryOperator::Less }         | "<="  { BinaryOperator::LessOrEqual }
    | ">"  { BinaryOperator::Greater }      | ">="  { BinaryOperator::GreaterOrEqual }
    | "==" { BinaryOperator::Equal }        | "~="  { BinaryOperator::NotEqual }
    | "|"  { BinaryOperator::BitOr }        | "~"   { BinaryOperator::BitXor }
    | "&"  { BinaryOperator::BitAnd }       | ".."  { BinaryOperator::Concatenate }
    | "<<" { BinaryOperator::ShiftLeft }    | ">>"  { BinaryOperator::ShiftRight }
    | "+"  { BinaryOperator::Add }          | "-"   { BinaryOperator::Subtract }
    | "*"  { BinaryOperator::Multiply }     | "/"   { BinaryOperator::Divide }
    | "//" { BinaryOperator::FloorDivide }  | "%"   { BinaryOperator::Modulo }
    | "^"  { BinaryOperator::Power }
    ;

%inline unary -> UnaryOperator
    : "-" { UnaryOperator::Negate } | "not" { UnaryOperator::Not }
    | "#" { UnaryOperator::Length } | "~"   { UnaryOperator::BitNot }
    ;

// Inlined, so that a call need not be declared a statement or a prefix before the next token is seen.
%inline prefix -> Expression<'input>
    : variable
    | call
    | "(" inner=expression ")"                      { ExpressionKind::Parenthesized(Box::new(inner)).at(@$) }
    ;

variable -> Expression<'input>
    : text=NAME                                     { ExpressionKind::Variable(text).at(@$) }
    | table=prefix "[" key=expression "]"           { ExpressionKind::Index(Box::new([table, key])).at(@$) }
    | table=prefix "." field=name                   { ExpressionKind::Member(Box::new(table), field).at(@$) }
    ;

call -> Expression<'input>
    : callee=prefix method=ioption((":" name)) arguments=arguments
        { ExpressionKind::Call { callee: Box::new(callee), method, arguments }.at(@$) }
    ;

arguments -> Vec<Expression<'input>>
    : "(" separated_list(",", expression) ")"
    | table=table                                   { vec![table] }
    | bytes=STRING                                  { vec![ExpressionKind::String(bytes).at(@$)] }
    ;

function -> Function<'input>
    : "(" parameters=parameters ")" body=block "end"
        { Function { parameters: parameters.0, is_variadic: parameters.1, body, span: @$ } }
    ;

parameters -> (Vec<Name<'input>>, bool)
    : names=separated_list(",", name)               { (names, false) }
    | names=ioption((commas(name) ",")) "..."       { (names.unwrap_or_default(), true) }
    ;

table -> Expression<'input>
    : "{" fields=trailing_list(("," | ";"), field) "}" { ExpressionKind::Table(fields).at(@$) }
    ;

field -> Field<'input>
    : "[" key=expression "]" "=" value=expression   { Field::Keyed(key, value) }
    | name=name "=" value=expression                { Field::Named(name, value) }
    | value=expression                              { Field::Positional(value) }
    ;
