%token <u32> NUMBER r"[0-9]+" EMPTY r"a*" BROKEN r"[a-"
%lefft "+"
%%
expr -> u32
    : NUMBRE
    | expr "+" term { $1 + $4 }
    | "-" expr { $$ = -$2; }
    | "(" expr ")" %prec
    ;
term -> u32 : NUMBER | list(NUMBER, NUMBER) ;
//$ g.y
