%param log: &mut Vec<String>
%token <&str> W r"[a-z]+"
%token <u32> N r"[0-9]+"
%skip " "
%%
s -> u32 : a=W n=N b=W <u32>{ log.push(format!("{a} {b} {:?}", @b)); n * 2 } m=N { $4 + m + n } ;
