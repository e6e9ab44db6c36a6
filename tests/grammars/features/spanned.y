%backend code
%reread
%tokentype crate::lexers::Lexeme<'input>
%token <&str> Word
%token <u32> Digit
%%
item -> (&'input str, u32, usize) : word=Word digit=Digit { (word, digit, @digit.start) } ;
