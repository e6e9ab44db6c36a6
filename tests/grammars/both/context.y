// Parameters with lifetimes and types of their own.
%{
use std::cell::OnceCell;
use std::fmt::Display;

pub struct Arena<T>(pub [OnceCell<T>; 8]);
%}
%generics <T: Display + 'arena, Unused>
%param arena: &'arena Arena<T>
%param count: &mut usize
%param values: &mut impl Iterator<Item = T>
%param separator: char
%token WORD r"[a-z]+"
%skip " "
%%
all -> (Vec<&'arena T>, String)
    : items=item+ { let text = items.iter().map(ToString::to_string).collect::<Vec<_>>().join(&separator.to_string()); (items, text) }
    ;
item -> &'arena T
    : WORD { let value = values.next().ok_or("no more values")?; *count += 1; arena.0[*count].get_or_init(|| value) }
    ;
