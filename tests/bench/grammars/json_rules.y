%start input
%%
input -> V : %empty { leaf(0) } | input value { join($1, $2) } ;

value -> V
    : Number                    { leaf($1) }
    | String                    { leaf($1) }
    | "true"                    { leaf(1) }
    | "false"                   { leaf(2) }
    | "null"                    { leaf(3) }
    | "[" "]"                   { leaf(4) }
    | "[" elements "]"          { un(5, $2) }
    | "{" "}"                   { leaf(6) }
    | "{" members "}"           { un(7, $2) }
    ;

elements -> V : value | elements "," value { join($1, $3) } ;

members -> V
    : String ":" value              { bin(8, leaf($1), $3) }
    | members "," String ":" value  { join($1, bin(8, leaf($3), $5)) }
    ;
