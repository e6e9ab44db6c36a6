%token <u32> N r"[0-9]+"
%%
s : grow(N) | pairs("+") ;
grow(T) : T | grow(option(T)) ;
pairs(T) -> u32 : T T ;
//$ g.y
