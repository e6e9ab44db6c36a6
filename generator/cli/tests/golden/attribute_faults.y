%syn <u32> value for s t
%inh <u32> depth for t
%%
s : t { $$.value = $1.value; } ;
t : 'a' { $$.value = 1; $$.value = 2; $$.depth = 3; }
  | 'b' { $$.valeu = 1; } ;
//$ check g.y
