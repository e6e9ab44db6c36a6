// Blocks in which a name can be used before it is declared. Declarations flow up to their block, and
// come back down as the scope of every statement in it.
%{
use sarsen_runtime::Span;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type { Int, Bool }

#[derive(Default)]
pub struct Scope<'a> {
    names: Vec<(&'a str, Type)>,
    outer: Option<Rc<Self>>,
}

impl Scope<'_> {
    fn find(&self, name: &str) -> Option<Type> {
        self.names.iter().find(|known| known.0 == name).map(|known| known.1).or_else(|| self.outer.as_ref()?.find(name))
    }
}

type Errors = Vec<(Span, String)>;

fn mismatch(wanted: Option<Type>, found: Option<Type>, span: Span) -> Errors {
    let wrong = wanted.zip(found).filter(|(wanted, found)| wanted != found);
    wrong.map(|(wanted, found)| (span, format!("expected {wanted:?}, found {found:?}"))).into_iter().collect()
}
%}
%token <&str> NAME r"[a-z]+"
%token NUMBER r"[0-9]+"
%skip r"\s+"
%left "<"
%left "+"

%inh <Rc<Scope<'input>>> scope for block statement expr
%syn <Option<(&'input str, Type)>> declared for statement
%syn <Option<Type>> type for expr
%syn <Errors> errors for program block statement expr
%%
program : block { $1.scope = Rc::default(); } ;

block : "{" body=statement* "}"
        {
            body.scope = Rc::new(Scope { names: body.declared.into_iter().flatten().collect(), outer: Some($$.scope) });
            $$.errors = body.errors.concat();
        }
    ;

statement
    : "var" name=NAME ":" kind=kind ";"     { $$.declared = Some((name, kind)); $$.errors = Vec::new(); }
    | to=expr "=" from=expr ";"             { $$.declared = None;
                                              $$.errors = [to.errors, from.errors, mismatch(to.type, from.type, @from)].concat(); }
    | block                                 { $$.declared = None; }
    ;

kind -> Type : "int" { Type::Int } | "bool" { Type::Bool } ;

expr
    : NUMBER                                { $$.type = Some(Type::Int); $$.errors = Vec::new(); }
    | name=NAME                             { $$.type = $$.scope.find(name);
                                              $$.errors = $$.type.map_or_else(|| vec![(@$, format!("{name} is not declared"))], |_| Vec::new()); }
    | a=expr result=<Type>("+" { Type::Int } | "<" { Type::Bool }) b=expr
        {
            $$.type = Some(result);
            $$.errors = [a.errors, mismatch(Some(Type::Int), a.type, @a), b.errors, mismatch(Some(Type::Int), b.type, @b)].concat();
        }
    ;
