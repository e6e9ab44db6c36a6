%token NAME r"[a-z]+"
%skip " "
%%
rules : rule+ ;
rule : NAME ":" NAME* ;
//$ check g.y --explain
