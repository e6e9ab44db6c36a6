// With no lexer, a `Token` enum is generated. The log shows when each token is read.
%{
use std::cell::RefCell;
%}
%param log: &RefCell<String>
%token <u8> NUMBER
%token END 0
%%
lines : %empty | lines line ;
line : { log.borrow_mut().push('<') } sum ';' { log.borrow_mut().push('!') } | "stop" END ;
sum : NUMBER | sum '+' NUMBER { log.borrow_mut().push('+') } ;
