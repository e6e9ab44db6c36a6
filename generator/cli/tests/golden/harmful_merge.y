%%
s : 'p' first 'x' | 'p' second 'y' | 'q' first 'y' | 'q' second 'x' ;
first : 'z' ;
second : 'z' ;
//$ check g.y --explain
//$ check g.y --algorithm ielr
