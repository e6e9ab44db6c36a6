%%
s : t | 'a' ;
t : u s ;
u : %empty | 'b' ;
//$ check g.y
