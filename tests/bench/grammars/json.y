%include "json_tokens.y"
%include "json_rules.y"
