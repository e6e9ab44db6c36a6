// Values that are neither `Clone` nor `Default`, and that count how many of them are alive.
%{
use std::rc::Rc;

pub struct Owned(pub Rc<()>);
%}
%param alive: &Rc<()>
%token <Owned> X r"x" { Owned(Rc::clone(alive)) }
%%
nest -> Owned
    : X
    | X "(" inner=nest ")"      { inner }
    | X "fail"                  { return Err("failed".into()) }
    | X "panic"                 { panic!("on line {}, column {}", line!(), column!()) }
    ;
