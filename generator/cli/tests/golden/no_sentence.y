%%
s : 'a' s ;
//$ check g.y
