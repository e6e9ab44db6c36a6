%message "one" : 'a' 'b'
%message "two" : 'a' 'a'
%message "three" : 'a' 'a'
%message "four" : 'b' 'a'
%%
s : 'a' 'b' ;
//$ check g.y
