%token <u32> N "a number" r"[0-9]+"
%skip " "
%%
item : N | "(" separated_list(",", item) ")" ;
//$ run g.y --trace < (1, 2)
//$ run g.y --trace --algorithm ll1 < (1, 2)
//$ run g.y --recover < (1 2, , (3)
//$ run g.y --recover --json < (1 2)
//$ run g.y --dot < (1)
//$ messages g.y
