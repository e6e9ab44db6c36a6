%algorithm ll1
%token NAME r"[a-z]+"
%%
stmt : NAME "=" sum | NAME "(" ")" | "if" stmt otherwise ;
otherwise : %empty | "else" stmt ;
sum : NAME | sign sum "+" NAME ;
sign : %empty | "-" ;
//$ check g.y --explain --dump
