%expect 1
%%
s : empty s 'b' | 'a' ;
empty : %empty %prec 'a' ;
%left 'a'
//$ g.y
