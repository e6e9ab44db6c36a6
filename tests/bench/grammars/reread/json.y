%reread
%include "../json.y"
