// L-attributed.
%skip " "
%syn <usize> length for whole list
%inh <usize> before for list
%%
whole : list { $1.before = 0; } ;
list : "." { $$.length = $$.before; } | "a" rest=list { rest.before = $$.before + 1; } ;
