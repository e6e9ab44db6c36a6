%skip " "
%%
stmt : "x" | "if" "c" stmt | "if" "c" stmt "else" stmt ;
//$ check g.y --explain --dump
