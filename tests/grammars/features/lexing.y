%token <&str> NAME "a name" r"[a-z]+"
%token <&str> TEXT r#"[^"$]+"# %in string
%token OPEN_QUOTE "\"" %enter string
%token CLOSE_QUOTE "\"" %in string %leave
%token "${" %in string %enter main
%token "{" %enter main
%token "}" %leave

%skip r"\s+"
%skip "/*" %in main comment %enter comment
%skip "*/" %in comment %leave
%skip r"[^*/]+|[*/]" %in comment

%ignore-case "select"
%fallback NAME "async" "select"
%split ">>" as ">" ">"
%split ">>=" as ">" ">="
%split ">=" as ">" "="
%recover
%start statement
%%
statement -> String
    : "async" "fn" name=NAME                    { format!("async fn {name}") }
    | "select" name=NAME                        { format!("select {name}") }
    | "let" name=NAME ":" t=type "=" e=expr     { format!("{name}: {t} = {e}") }
    ;
type -> String : name=NAME { name.to_owned() } | name=NAME "<" inner=type ">" { format!("{name}[{inner} {:?}]", @4) } ;
expr -> String : atom | a=expr (">>" | ">=" | ">>=") b=atom { format!("({a} {:?} {b})", @2) } ;
atom -> String
    : name=NAME                                 { name.to_owned() }
    | "{" expr "}"
    | OPEN_QUOTE parts=part* CLOSE_QUOTE        { format!("'{}'", parts.concat()) }
    ;
part -> String : text=TEXT { text.to_owned() } | "${" e=expr "}" { format!("<{e}>") } ;
