%algorithm ll1
%token N r"[0-9]+"
%skip " "
%%
list : "[" trailing_nonempty_list(",", sum) "]" ;
%loop sum : N | sum "-" N ;
//$ run g.y --trace < [1 - 2, 3,]
//$ run g.y --trace < [1]
