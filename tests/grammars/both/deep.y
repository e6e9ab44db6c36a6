%token <usize> TEXT r#""([^"\\]|\\.)*""# { $text.len() }
%token <f64> FLOAT r"[0-9]+\.[0-9]+"
%token <u8> BYTE r"[0-9]+"
%skip r"\s+" r"//[^\n]*" r"/\*([^*]|\*+[^*/])*\*+/"
%%
value -> usize
    : TEXT
    | "(" inner=value ")"       { inner + 1 }
    | "-" rest=value            { rest + 1 }
    | from=BYTE ".." to=BYTE    { usize::from(to - from) }
    | FLOAT                     { 0 }
    ;
