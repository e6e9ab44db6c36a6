// S-attributed.
%skip " "
%syn <usize> length for list
%%
list : "." { $$.length = 0; } | "a" rest=list { $$.length = rest.length + 1; } ;
