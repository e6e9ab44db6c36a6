%{
use std::collections::BTreeSet;

fn either(mut left: BTreeSet<i64>, right: BTreeSet<i64>) -> BTreeSet<i64> {
    left.extend(right);
    left
}
%}
%algorithm glr
%param numbers: &mut usize
%token <i64> N r"[0-9]+"
%skip " "
%%
all -> Vec<BTreeSet<i64>> : (e ";")* ;
e -> BTreeSet<i64>
    : n=N                                   { *numbers += 1; BTreeSet::from([n]) }
    | a=e "-" b=e %merge <either>           { a.iter().flat_map(|a| b.iter().map(move |b| a - b)).collect() }
    | e "+" e                               { $1 }
    ;
