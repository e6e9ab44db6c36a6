%token WORD r"[a-z]+"
%skip " "
