// The messages tell four mistakes apart.
%skip " "
%message "an s-expression was expected" : ')' | '(' ')' | '(' 'a' ',' ',' | $end
%message "the s-expression is incomplete" : '(' $end | '(' 'a' $end | '(' 'a' ',' $end | '(' 'a' ',' 'a' $end
%message "a comma is missing" : '(' 'a' 'a' | '(' 'a' ',' 'a' '('
%message "text after the s-expression" : 'a' 'a'
%%
s : 'a' | '(' s r ;
r : ',' s r | ')' ;
