%recover
%include "lua.y"
