%tokentype Result<u8, char>
%token <u8> NUMBER "a number" => Ok($$)
%token "(" => Err('(')
%token ")" => Err(')')
%token "," => Err(',')
%token "." => Err('.')
%include "parts/rules.y"
