%reread
%include "../lua.y"
