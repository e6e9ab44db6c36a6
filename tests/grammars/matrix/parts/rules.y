// LR(0) and LL(1) at once, so that every algorithm takes it.
%%
whole -> String : item "." ;
item "an item" -> String
    : n=NUMBER                  { n.checked_mul(2).ok_or("too large")?.to_string() }
    | "(" first=item rest=rest  { format!("[{first}{rest} {:?}]", @$) }
    ;
rest -> String : ")" { String::new() } | "," next=item rest=rest { format!(" {next}{rest}") } ;
