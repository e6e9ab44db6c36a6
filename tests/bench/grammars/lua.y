// Lua 5.4 with a rule for each level of operators, and no statement that begins with "(". It so has
// no conflict and needs no precedence, and every peer can take the very same rules.
%{
use crate::value::{Value, bin, leaf, un};
use crate::workloads::lua::Token;
%}
%generics <V: Value>
%tokentype Token
%token <u32> Name %insert { 0 } Number %insert { 0 } String %insert { 0 }
%token And "and" Break "break" Do "do" Else "else" Elseif "elseif" End "end" False "false" For "for"
%token Function "function" Goto "goto" If "if" In "in" Local "local" Nil "nil" Not "not" Or "or" Repeat "repeat"
%token Return "return" Then "then" True "true" Until "until" While "while"
%token Plus "+" Minus "-" Star "*" Slash "/" Slashes "//" Percent "%" Caret "^" Hash "#" Amp "&" Tilde "~" Bar "|"
%token ShiftLeft "<<" ShiftRight ">>" Equal "==" NotEqual "~=" LessEqual "<=" GreaterEqual ">=" Less "<" Greater ">"
%token Assign "=" Open "(" Close ")" OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
%token Colons "::" Semicolon ";" Colon ":" Comma "," Dot "." Concat ".." Dots "..."
%%
block -> V
    : statements
    | statements "return" semicolon                 { un(1, $1) }
    | statements "return" values semicolon          { bin(1, $1, $3) }
    ;
semicolon : %empty | ";" ;
statements -> V : %empty { leaf(0) } | statements statement { bin(2, $1, $2) } ;

statement -> V
    : ";"                                           { leaf(3) }
    | targets "=" values                            { bin(4, $1, $3) }
    | call
    | "::" Name "::"                                { leaf($2) }
    | "break"                                       { leaf(5) }
    | "goto" Name                                   { leaf($2) }
    | "do" block "end"
    | "while" expr "do" block "end"                 { bin(6, $2, $4) }
    | "repeat" block "until" expr                   { bin(7, $2, $4) }
    | branches "end"
    | branches "else" block "end"                   { bin(8, $1, $3) }
    | "for" Name "=" range "do" block "end"         { bin(9, bin(9, leaf($2), $4), $6) }
    | "for" names "in" values "do" block "end"      { bin(10, bin(10, $2, $4), $6) }
    | "function" path body                          { bin(11, $2, $3) }
    | "function" path ":" Name body                 { bin(11, bin(12, $2, leaf($4)), $5) }
    | "local" "function" Name body                  { bin(13, leaf($3), $4) }
    | "local" locals
    | "local" locals "=" values                     { bin(14, $2, $4) }
    ;
branches -> V
    : "if" expr "then" block                        { bin(15, $2, $4) }
    | branches "elseif" expr "then" block           { bin(16, $1, bin(15, $3, $5)) }
    ;
range -> V : expr "," expr { bin(17, $1, $3) } | expr "," expr "," expr { bin(17, bin(17, $1, $3), $5) } ;
path -> V : Name { leaf($1) } | path "." Name { bin(18, $1, leaf($3)) } ;
names -> V : Name { leaf($1) } | names "," Name { bin(19, $1, leaf($3)) } ;
locals -> V : local | locals "," local { bin(19, $1, $3) } ;
local -> V : Name { leaf($1) } | Name "<" Name ">" { bin(20, leaf($1), leaf($3)) } ;
targets -> V : variable | targets "," variable { bin(21, $1, $3) } ;
values -> V : expr | values "," expr { bin(21, $1, $3) } ;

head -> V : variable | call ;
variable -> V
    : Name                                          { leaf($1) }
    | head "[" expr "]"                             { bin(22, $1, $3) }
    | head "." Name                                 { bin(18, $1, leaf($3)) }
    ;
call -> V : head arguments { bin(23, $1, $2) } | head ":" Name arguments { bin(23, bin(12, $1, leaf($3)), $4) } ;

prefix -> V
    : Name                                          { leaf($1) }
    | "(" expr ")"
    | prefix "[" expr "]"                           { bin(22, $1, $3) }
    | prefix "." Name                               { bin(18, $1, leaf($3)) }
    | prefix arguments                              { bin(23, $1, $2) }
    | prefix ":" Name arguments                     { bin(23, bin(12, $1, leaf($3)), $4) }
    ;
arguments -> V : "(" ")" { leaf(24) } | "(" values ")" | table | String { leaf($1) } ;
body -> V : "(" parameters ")" block "end" { bin(25, $2, $4) } ;
parameters -> V : %empty { leaf(26) } | "..." { leaf(27) } | names | names "," "..." { un(27, $1) } ;
table -> V : "{" "}" { leaf(28) } | "{" fields "}" | "{" fields separator "}" ;
fields -> V : field | fields separator field { bin(29, $1, $3) } ;
separator : "," | ";" ;
field -> V : "[" expr "]" "=" expr { bin(30, $2, $5) } | Name "=" expr { bin(30, leaf($1), $3) } | expr ;

expr -> V : conjunction | expr "or" conjunction { bin(40, $1, $3) } ;
conjunction -> V : comparison | conjunction "and" comparison { bin(41, $1, $3) } ;
comparison -> V
    : bit_or
    | comparison "<" bit_or { bin(42, $1, $3) }  | comparison ">" bit_or { bin(43, $1, $3) }
    | comparison "<=" bit_or { bin(44, $1, $3) } | comparison ">=" bit_or { bin(45, $1, $3) }
    | comparison "~=" bit_or { bin(46, $1, $3) } | comparison "==" bit_or { bin(47, $1, $3) }
    ;
bit_or -> V : bit_xor | bit_or "|" bit_xor { bin(48, $1, $3) } ;
bit_xor -> V : bit_and | bit_xor "~" bit_and { bin(49, $1, $3) } ;
bit_and -> V : shift | bit_and "&" shift { bin(50, $1, $3) } ;
shift -> V : concat | shift "<<" concat { bin(51, $1, $3) } | shift ">>" concat { bin(52, $1, $3) } ;
concat -> V : sum | sum ".." concat { bin(53, $1, $3) } ;
sum -> V : product | sum "+" product { bin(54, $1, $3) } | sum "-" product { bin(55, $1, $3) } ;
product -> V
    : unary
    | product "*" unary { bin(56, $1, $3) }  | product "/" unary { bin(57, $1, $3) }
    | product "//" unary { bin(58, $1, $3) } | product "%" unary { bin(59, $1, $3) }
    ;
unary -> V
    : power
    | "not" unary { un(60, $2) } | "#" unary { un(61, $2) } | "-" unary { un(62, $2) } | "~" unary { un(63, $2) }
    ;
power -> V : simple | simple "^" unary { bin(64, $1, $3) } ;
simple -> V
    : "nil" { leaf(31) } | "false" { leaf(32) } | "true" { leaf(33) } | "..." { leaf(34) }
    | Number { leaf($1) } | String { leaf($1) } | "function" body | prefix | table
    ;
