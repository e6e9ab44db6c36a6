%token <u8> NUMBER "a number" r"[0-9]+"
%token "(" ")" "," "."
%skip " "
%include "parts/rules.y"
