%token <i64> N r"[0-9]+" // Untouched.
%skip " "
%%
// Kept as written.
top -> i64 : sum ;
sum -> i64 : N | a=sum "-" b=N { a - b } | sum "-" "(" sum ")" { $1 - $4 } ;
//$ rewrite g.y --remove-left-recursion --left-factor
