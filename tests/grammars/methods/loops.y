// Loops of the user's, and a trailing list whose separator is a rule.
%token <&str> WORD r"[a-z]+"
%skip " "
%%
%loop sum -> String
    : term
    | a=sum "-" b=term                      { format!("({a} - {b} {:?})", @$) }
    | a=sum "+" one=<u8>{ 1 } b=term        { format!("({a} + {b} after {:?} of {one})", @a) }
    ;
term -> String
    : word=WORD                             { word.to_owned() }
    | "<" all=joined("|", WORD) ">"         { format!("<{all}>") }
    | "[" all=trailing_list(";"+, sum) "]"  { format!("[{} {:?}]", all.join(" "), @all) }
    ;
%loop joined(S, X) -> String : x=X { x.to_owned() } | all=joined(S, X) S x=X { all + x } ;
