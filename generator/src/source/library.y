// The built-in rules with parameters. `x?`, `x*` and `x+` stand for `option`, `list` and
// `nonempty_list`. Every repetition recurses on the left, so the stack stays flat and each `Vec`
// is built in linear time. `__rt` is the runtime, out of reach of a user's own `Vec` or `Option`.
%%
option(X) -> __rt::Option<X> : %empty { __rt::Option::None } | x=X { __rt::Option::Some(x) } ;

%inline ioption(X) -> __rt::Option<X> : %empty { __rt::Option::None } | x=X { __rt::Option::Some(x) } ;

boption(X) -> bool : %empty { false } | X { true } ;

%loop list(X) -> __rt::Vec<X> : %empty { __rt::Vec::new() } | xs=list(X) x=X { xs.push(x); xs } ;

%loop nonempty_list(X) -> __rt::Vec<X>
    : x=X { __rt::one(x) }
    | xs=nonempty_list(X) x=X { xs.push(x); xs }
    ;

separated_list(S, X) -> __rt::Vec<X>
    : %empty { __rt::Vec::new() }
    | separated_nonempty_list(S, X)
    ;

%loop separated_nonempty_list(S, X) -> __rt::Vec<X>
    : x=X { __rt::one(x) }
    | xs=separated_nonempty_list(S, X) S x=X { xs.push(x); xs }
    ;

trailing_list(S, X) -> __rt::Vec<X>
    : %empty { __rt::Vec::new() }
    | trailing_nonempty_list(S, X)
    ;

#[cfg(not(feature = "$top-down"))]
trailing_nonempty_list(S, X) -> __rt::Vec<X>
    : separated_nonempty_list(S, X)
    | xs=separated_nonempty_list(S, X) S { xs }
    ;

// Top-down, only the token after a separator tells whether that was the last. So this list has
// a loop of its own, which the parser can leave in the middle of a round.
#[cfg(feature = "$top-down")]
trailing_nonempty_list(S, X) -> __rt::Vec<X> : open_list(S, X) | xs=open_list(S, X) S { xs } ;

#[cfg(feature = "$top-down")]
%loop open_list(S, X) -> __rt::Vec<X> : x=X { __rt::one(x) } | xs=open_list(S, X) S x=X { xs.push(x); xs } ;

%inline delimited(L, X, R) -> X : L x=X R { x } ;

%inline preceded(L, X) -> X : L x=X { x } ;

%inline terminated(X, R) -> X : x=X R { x } ;

%inline pair(X, Y) -> (X, Y) : x=X y=Y { (x, y) } ;

%inline separated_pair(X, S, Y) -> (X, Y) : x=X S y=Y { (x, y) } ;
