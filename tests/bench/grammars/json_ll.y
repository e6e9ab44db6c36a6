// The rules of `json_rules.y`, left-factored for a top-down parser.
%include "json_tokens.y"
%algorithm ll1
%%
%loop input -> V : %empty { leaf(0) } | input value { join($1, $2) } ;

value -> V
    : Number                    { leaf($1) }
    | String                    { leaf($1) }
    | "true"                    { leaf(1) }
    | "false"                   { leaf(2) }
    | "null"                    { leaf(3) }
    | "[" array
    | "{" object
    ;

array -> V : "]" { leaf(4) } | elements "]" { un(5, $1) } ;
object -> V : "}" { leaf(6) } | members "}" { un(7, $1) } ;

%loop elements -> V : value | elements "," value { join($1, $3) } ;

%loop members -> V
    : String ":" value              { bin(8, leaf($1), $3) }
    | members "," String ":" value  { join($1, bin(8, leaf($3), $5)) }
    ;
