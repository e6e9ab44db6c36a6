%token NAME r"[a-z]+" SHORT r"[a-z]{2}" UNUSED "?"
%left "*"
%expect-rr 1
%%
s : NAME "*" SHORT | a | b ;
a : "!" ;
b : "!" ;
lost : NAME ;
//$ check g.y
