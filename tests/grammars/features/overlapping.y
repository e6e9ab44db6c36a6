// `IF` is a constant, and also a `Word`.
%backend code
%reread
%tokentype crate::lexers::Lexeme<'input>
%token "if" => crate::lexers::Lexeme::IF
%token <&str> Word
%token <u32> Digit
%%
item -> u32 : "if" Word { 0 } | Digit ;
