%reread
%include "../json_ll.y"
