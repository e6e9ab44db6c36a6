// Attributes through sugar and a rule with a parameter. `Line` is not `Clone`.
%{
#[derive(Debug, PartialEq)]
pub struct Line(pub String);
%}
%token <&str> WORD r"[a-z]+"
%skip " "
%syn <Vec<Line>> lines for outline item bracketed
%syn <usize> length for chain outline
%inh <usize> depth for item bracketed chain
%%
outline : items=trailing_list(",", item) last=("." chain)?
        {
            items.depth = 0;
            last.depth = 0;
            $$.lines = items.lines.into_iter().flatten().collect();
            $$.length = last.length.unwrap_or(0);
        }
    ;
item
    : word=WORD                 { $$.lines = (word != "bad").then(|| vec![Line(format!("{}{word}{:?}", ">".repeat($$.depth), @$))]).ok_or("a bad word")?; }
    | bracketed(item)
    ;
bracketed(T) : "[" inner=T+ "]" { inner.depth = $$.depth + 1; $$.lines = inner.lines.into_iter().flatten().collect(); } ;
chain
    : %empty                    { $$.length = $$.depth; }
    | word=WORD rest=chain      { rest.depth = $$.depth + word.len(); }
    ;
