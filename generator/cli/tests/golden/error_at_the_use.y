%token <u32> N r"[0-9]+"
%%
s -> u32 : one(N) | one("+") ;
one(T) -> u32 : T ;
//$ g.y
