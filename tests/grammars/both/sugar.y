%{
#[derive(Debug, PartialEq)]
pub struct Negative(pub i32);

impl std::fmt::Display for Negative {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} is negative", self.0)
    }
}
%}
%error Negative
%token <i32>  N r"-?[0-9]+"
%token <&str> W r"[a-z]+"
%skip r"\s+"
%left "+"
%left "*"
%start lists nested sum twice spans marked
%%
lists -> String
    : a=N? "|" b=W* "|" c=(N W)+ "|" d=separated_list(",", N) "|" e=trailing_list(",", N) "|" f=boption("!")
      g=delimited("<", preceded("#", terminated(N, ".")), ">") h=pair(N, W) i="?"*
        { format!("{a:?} {b:?} {c:?} {d:?} {e:?} {f} {g} {h:?} {}", i.len()) }
    ;

nested -> Vec<Vec<i32>> : tuple(tuple(N)) ;
tuple(T) -> Vec<T> : "(" items=reversed(T) ")" { items.reverse(); items } ;
reversed(T) -> Vec<T> : %empty { Vec::<T>::new() } | first=T rest=reversed(T) { rest.push(first); rest } ;

sum -> i32 : N | a=sum f=operator b=sum { f(a, b) } ;
%inline operator -> fn(i32, i32) -> i32 : "+" { |a, b| a + b } | "*" { |a, b| a * b } ;

twice -> i32 : a=natural "," b=natural { a * 10 + b } ;
%inline natural -> i32 : n=N { u8::try_from(n).map_err(|_| Negative(n))?.into() } ;

spans -> String : "[" inner "]" { format!("{} {:?}", $2, @$) } ;
inner -> String : N? W ioption("!") { format!("{:?} {:?} {:?} {:?}", @1, @2, @3, @$) } ;

marked -> usize : N at=<usize>{ @$.start } W { at } ;
