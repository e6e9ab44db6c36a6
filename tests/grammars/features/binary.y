// Knuth's binary numbers. The scale of a fraction needs its length, so it takes two visits.
%skip " "
%syn <f64> value for number bits bit
%syn <i32> length for bits
%inh <i32> scale for bits bit
%%
number
    : whole=bits                    { whole.scale = 0; }
    | whole=bits "." fraction=bits  { $$.value = whole.value + fraction.value;
                                      whole.scale = 0;
                                      fraction.scale = -fraction.length; }
    ;
bits
    : bit                           { $$.length = 1; }
    | rest=bits last=bit            { $$.value = rest.value + last.value;
                                      $$.length = rest.length + 1;
                                      rest.scale = $$.scale + 1; }
    ;
bit : "0" { $$.value = 0.0; } | "1" { $$.value = 2_f64.powi($$.scale); } ;
