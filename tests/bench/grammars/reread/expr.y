%reread
%include "../expr.y"
