%include "parts/tokens.y"
%include "parts/rules.y"
%%
top -> (u32, String)
    : here
    | #[cfg(feature = "switched-on")] "on"                              { (1, String::new()) }
    | #[cfg(any(feature = "switched-off", not(feature = "default")))] "off" extra  { (2, String::new()) }
    ;

#[cfg(any(feature = "switched-off", not(feature = "default")))]
extra : WORD ;
