// The same language and checksum for a top-down parser. `join` is associative, so lists may nest to the right.
%include "json_tokens.y"
%algorithm ll1
%%
input -> V : values=value* { values.into_iter().fold(leaf(0), join) } ;

value -> V
    : Number                    { leaf($1) }
    | String                    { leaf($1) }
    | "true"                    { leaf(1) }
    | "false"                   { leaf(2) }
    | "null"                    { leaf(3) }
    | "[" array
    | "{" object
    ;

array -> V : "]" { leaf(4) } | value elements { un(5, join($1, $2)) } ;
elements -> V : "]" { leaf(0) } | "," value elements { join($2, $3) } ;

object -> V : "}" { leaf(6) } | String ":" value members { un(7, join(bin(8, leaf($1), $3), $4)) } ;
members -> V : "}" { leaf(0) } | "," String ":" value members { join(bin(8, leaf($2), $4), $5) } ;
