%reread
%token <u8> NUMBER "a number"
%token "(" ")" "," "."
%include "parts/rules.y"
