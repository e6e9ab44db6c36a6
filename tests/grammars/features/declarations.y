// C's `T * x;` and `T (x);` with no help from the lexer: a declaration wins where both fit.
%{
pub struct Text(pub String);
%}
%algorithm glr
%param log: &mut Vec<&'static str>
%token <&str> NAME "a name" r"[A-Za-z]+"
%skip " "
%left "+"
%left "*"
%precedence "("
%%
program -> Vec<Text> : statement* ;
statement -> Text
    : e=expr ";" %dprec 1                       { log.push("expression"); e }
    | t=type d=declarator ";" %dprec 2          { log.push("declaration"); Text(format!("declare {} as {t} {:?}", d.0, @$)) }
    ;
type -> &'input str : name=NAME                 { log.push("type"); name } ;
declarator -> Text
    : name=NAME                                 { Text(name.to_owned()) }
    | "*" d=declarator                          { Text(format!("*{}", d.0)) }
    | "(" declarator ")"
    ;
expr -> Text
    : name=NAME                                 { log.push("variable"); Text(name.to_owned()) }
    | a=expr "+" b=expr                         { Text(format!("({} + {})", a.0, b.0)) }
    | a=expr "*" b=expr                         { Text(format!("({} * {})", a.0, b.0)) }
    | f=expr "(" a=expr ")"                     { Text(format!("{}[{}]", f.0, a.0)) }
    ;
