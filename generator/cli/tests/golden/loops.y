%algorithm ll1
%token <i64> N r"[0-9]+"
%skip " "
%%
top : sum | "(" both ")" | "[" trailing_list(",", N) N "]" | "<" pairs ">" ;
sum -> i64 : N | sum "-" N { $1 - $3 } ;
%loop both : N | both "*" both ;
%loop pairs : once | pairs "," N | pairs "," "_" ;
%loop once : "!" ;
//$ check g.y --explain --dump
//$ rewrite g.y --remove-left-recursion --left-factor
