%include "../parts/tokens.y"
%%

here -> (u32, String) : WORD { (line!(), file!().to_owned()) } ;
