%syn <u32> up for s t
%inh <u32> down for t
%%
s : t { $1.down = $1.up; } ;
t : 'a' { $$.up = 1; } | '(' t ')' | 'b' { $$.up = $$.down; } ;
//$ check g.y
