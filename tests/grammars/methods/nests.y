// Short choices that call each other. Recursive descent inlines some, and must still check its stack.
%skip " "
%%
value -> u32 : "0" { 0 } | "[" array ;
array -> u32 : "]" { 1 } | depth=value "]" { depth + 1 } ;
