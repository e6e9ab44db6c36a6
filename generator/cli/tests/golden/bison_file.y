%{
#include <stdio.h> /* } */
%}
%require "3.2"
%define api.pure full
%union { int n; struct { char *s; } named; }
%token <n> NUM 300 _("number") END 0
%destructor { free($$.s); } <named>
%left '+'
%%
input: %empty | input[before] line
line: exp '\n' { printf("%d }\n", $1); char c = '}'; }
    | error '\n' { yyerrok; }
exp: NUM | exp '+' { $<n>$ = 1; } exp { $$ = $1 + $4; }
%%
int main(void) { return yyparse(); }
//$ check g.y
//$ run g.y --tokens < NUM '+' NUM '\n'
