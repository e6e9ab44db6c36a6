// The weight of a digit is known only when the loop is over.
%token <u32> BIT r"[01]"
%syn <u32> value for number bits
%inh <u32> weight for bits
%%
number : all=bits { all.weight = 1; } ;
%loop bits
    : %empty                { $$.value = 0; }
    | rest=bits last=BIT    { rest.weight = $$.weight * 2; $$.value = rest.value + last * $$.weight; }
    ;
