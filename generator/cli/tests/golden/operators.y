%token NUMBER r"[0-9]+"
%skip " "
%%
expr : NUMBER | expr "+" expr | expr "*" expr | "-" expr ;
//$ check g.y --explain
//$ run g.y --algorithm glr < 1 + 2 * 3
