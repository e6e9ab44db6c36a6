%param log: &mut Vec<String>
%recover
%token <u32> N "a number" r"[0-9]+"
%skip " "
%%
program -> Vec<u32> : statement* ;
statement -> u32
    : sum ";"
    | e=error ";"           { log.push(format!("{:?} {:?} {}", e.span(), @e, e.is_cascade())); 0 }
    | error "!" %errok      { 0 }
    ;
sum -> u32
    : term
    | a=sum "+" b=term      { a + b }
    ;
term -> u32 : N | "(" sum ")" | "(" error ")" { 100 } ;
