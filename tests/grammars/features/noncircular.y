// No tree has a cycle, but the two alternatives of `x` together would make one.
%skip " "
%syn <String> result for s
%syn <String> left for x
%syn <String> right for x
%inh <String> first for x
%inh <String> second for x
%%
s : x=x { x.first = x.right + "1"; x.second = x.left + "2"; $$.result = x.left + "|" + &x.right; } ;
x   : "a"   { $$.left = $$.first + "l"; $$.right = "a".to_owned(); }
    | "b"   { $$.left = "b".to_owned(); $$.right = $$.second + "r"; }
    | "-" x
    ;
