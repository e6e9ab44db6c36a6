// C11 after preprocessing, from annex A of the standard. Typedef names are handled as in Jourdan
// and Pottier, "A Simple, Possibly Correct LR Parser for C11" (2017).
%{
use crate::c::Scopes;
use crate::c::ast::{
    Declaration, Declarator, Designator, Enumerator, Expression, ExpressionKind, External, Function, Initializer, Member,
    Name, Parameters, Specifier, Statement, StatementKind, TypeName, appended,
};
use crate::c::ast::{BinaryOperator as Binary, Keyword, UnaryOperator as Unary};
%}
%param scopes: &mut Scopes<'input>

%token <&str> NAME      "a name"       r"([A-Za-z_$]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})([A-Za-z0-9_$]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*"
%token <&str> TYPE_NAME "a type name"
%token <&str> NUMBER    "a number"     r"\.?[0-9]([eEpP][-+]|[0-9A-Za-z_.])*"
%token <&str> CHARACTER "a character"  r"[LuU]?'([^'\\\n]|\\.)+'"
%token <&str> STRING    "a string"     r#"(u8|[LuU])?"([^"\\\n]|\\.)*""#
%token "[" r"\[|<:"   "]" r"\]|:>"   "{" r"\{|<%"   "}" r"\}|%>"
%reclassify NAME as TYPE_NAME { scopes.is_type($text) }

// Line markers and pragmas are what the preprocessor leaves.
%skip r"\s+" r"#[^\n]*" r"//[^\n]*" r"/\*([^*]|\*+[^*/])*\*+/"

// An "else" belongs to the nearest "if".
%precedence SHORT
%precedence "else"

%start unit
%%
/// Parses a translation unit.
unit -> Vec<External<'input>> : external* ;

external -> External<'input>
    : declaration=declaration                       { External::Declaration(declaration) }
    | head=function_head declarations=declaration* body=compound
        {
            scopes.leave();
            External::Function(Function { specifiers: head.0, declarator: head.1, declarations, body, span: @$ })
        }
    ;

function_head -> (Vec<Specifier<'input>>, Declarator<'input>)
    : specifiers=declaration_head declarator=declared
        { scopes.enter_function(&declarator); (specifiers, declarator) }
    ;

enter : %empty { scopes.enter() } ;

%inline scoped(T) -> T : enter inside=T { scopes.leave(); inside } ;

%inline commas(T) -> Vec<T> : separated_nonempty_list(",", T) ;

%inline plain_name -> Name<'input> : text=NAME { Name { text, span: @$ } } ;

%inline any_name -> Name<'input> : plain_name | text=TYPE_NAME { Name { text, span: @$ } } ;

// Declarations

declaration "a declaration" -> Declaration<'input>
    : specifiers=declaration_head declarators=separated_list(",", (declared ("=" initializer)?)) ";"
        { Declaration::Names { specifiers, declarators, span: @$ } }
    | assertion
    ;

assertion -> Declaration<'input>
    : "_Static_assert" "(" condition=conditional "," message=STRING+ ")" ";"
        { Declaration::Assertion { condition, message, span: @$ } }
    ;

declaration_head -> Vec<Specifier<'input>> : all=specifiers(modifier) { scopes.begin_declaration(&all); all } ;

// A name is in scope from the end of its declarator.
declared -> Declarator<'input> : declarator=declarator(any_name, any_name) { scopes.declare(&declarator); declarator } ;

// Either one whole type or some basic keywords. So after them a typedef name can only be declared anew.
specifiers(Other) -> Vec<Specifier<'input>> : around(whole_type, Other, Other) | around(basic_type, Other, (Other | basic_type)) ;

around(Type, Before, After) -> Vec<Specifier<'input>>
    : before=ioption(Before+) last=Type             { appended(before.unwrap_or_default(), last) }
    | before=around(Type, Before, After) last=After { appended(before, last) }
    ;

modifier -> Specifier<'input>
    : keyword=<Keyword>("typedef" { Keyword::Typedef } | "extern" { Keyword::Extern } | "static" { Keyword::Static }
        | "_Thread_local" { Keyword::ThreadLocal } | "auto" { Keyword::Auto } | "register" { Keyword::Register }
        | "inline" { Keyword::Inline } | "_Noreturn" { Keyword::Noreturn })
                                                    { Specifier::Keyword(keyword) }
    | member_modifier
    ;

member_modifier -> Specifier<'input>
    : keyword=qualifier                             { Specifier::Keyword(keyword) }
    | "_Alignas" "(" like=type_name ")"             { Specifier::AlignAsType(Box::new(like)) }
    | "_Alignas" "(" bytes=conditional ")"          { Specifier::AlignAs(bytes) }
    ;

qualifier -> Keyword
    : "const" { Keyword::Const } | "restrict" { Keyword::Restrict } | "volatile" { Keyword::Volatile }
    | "_Atomic" { Keyword::Atomic }
    ;

basic_type -> Specifier<'input>
    : keyword=<Keyword>("void" { Keyword::Void } | "_Bool" { Keyword::Bool } | "char" { Keyword::Char }
        | "short" { Keyword::Short } | "int" { Keyword::Int } | "long" { Keyword::Long } | "float" { Keyword::Float }
        | "double" { Keyword::Double } | "signed" { Keyword::Signed } | "unsigned" { Keyword::Unsigned }
        | "_Complex" { Keyword::Complex })
                                                    { Specifier::Keyword(keyword) }
    ;

whole_type -> Specifier<'input>
    : text=TYPE_NAME                                { Specifier::Named(Name { text, span: @$ }) }
    | "_Atomic" "(" inner=type_name ")"             { Specifier::Atomic(Box::new(inner)) }
    | "struct" tagged=tagged(member+)               { Specifier::Struct(tagged.0, tagged.1) }
    | "union" tagged=tagged(member+)                { Specifier::Union(tagged.0, tagged.1) }
    | "enum" tagged=tagged(trailing_nonempty_list(",", enumerator))
                                                    { Specifier::Enum(tagged.0, tagged.1) }
    ;

tagged(Body) -> (Option<Name<'input>>, Option<Body>)
    : tag=ioption(any_name) "{" body=Body "}"       { (tag, Some(body)) }
    | tag=any_name                                  { (Some(tag), None) }
    ;

member -> Member<'input>
    : specifiers=specifiers(member_modifier) fields=separated_list(",", field) ";"
                                                    { Member::Fields { specifiers, fields, span: @$ } }
    | assertion=assertion                           { Member::Assertion(assertion) }
    ;

field -> (Declarator<'input>, Option<Expression<'input>>)
    : declarator=declarator(any_name, any_name) width=(":" conditional)?    { (declarator, width) }
    | ":" width=conditional                                                 { (Declarator::Abstract, Some(width)) }
    ;

enumerator -> Enumerator<'input>
    : name=any_name value=("=" conditional)?        { scopes.declare_value(name.text); Enumerator { name, value } }
    ;

// In a parameter, a typedef name right after "(" is a type, so there `Inner` is `plain_name`.
declarator(First, Inner) -> Declarator<'input>
    : direct(First, Inner)
    | qualifiers=pointer inner=declarator(any_name, Inner)      { Declarator::Pointer(qualifiers, Box::new(inner)) }
    ;

direct(First, Inner) -> Declarator<'input>
    : name=First                                                { Declarator::Name(name) }
    | "(" scoped(declarator(Inner, Inner)) ")"
    | inner=direct(First, Inner) "[" bound=bound "]"            { Declarator::Array(Box::new(inner), bound.0, bound.1) }
    | inner=direct(First, Inner) "(" list=scoped(parameters) ")" { Declarator::Function(Box::new(inner), list) }
    | inner=direct(First, Inner) "(" names=scoped(commas(plain_name)) ")"
                                                                { Declarator::Function(Box::new(inner), Parameters::Names(names)) }
    ;

pointer -> Vec<Keyword> : "*" qualifier* ;

bound -> (Vec<Keyword>, Option<Expression<'input>>)
    : qualifiers=qualifier* size=assignment?                    { (qualifiers, size) }
    | qualifiers=qualifier* "*"                                 { (qualifiers, None) }
    | before=qualifier* "static" after=qualifier* size=assignment
                                                                { ([before, vec![Keyword::Static], after].concat(), Some(size)) }
    ;

parameters -> Parameters<'input>
    : %empty                                                    { Parameters::Names(Vec::new()) }
    | list=commas(parameter) more=ioption(("," "..."))          { Parameters::Typed { list, is_variadic: more.is_some() } }
    ;

parameter -> TypeName<'input>
    : specifiers=specifiers(modifier) declarator=(declarator(any_name, plain_name) | abstract)?
        {
            let declarator = declarator.unwrap_or(Declarator::Abstract);
            declarator.name().into_iter().for_each(|name| scopes.declare_value(name));
            TypeName { specifiers, declarator, span: @$ }
        }
    ;

type_name "a type" -> TypeName<'input>
    : specifiers=specifiers(member_modifier) declarator=abstract?
        { TypeName { specifiers, declarator: declarator.unwrap_or(Declarator::Abstract), span: @$ } }
    ;

abstract -> Declarator<'input>
    : direct_abstract
    | qualifiers=pointer inner=ioption(abstract)                { Declarator::Pointer(qualifiers, Declarator::boxed(inner)) }
    ;

direct_abstract -> Declarator<'input>
    : "(" scoped(abstract) ")"
    | inner=ioption(direct_abstract) "[" bound=bound "]"        { Declarator::Array(Declarator::boxed(inner), bound.0, bound.1) }
    | inner=ioption(direct_abstract) "(" list=scoped(parameters) ")"
                                                                { Declarator::Function(Declarator::boxed(inner), list) }
    ;

initializer -> Initializer<'input> : value=assignment { Initializer::Value(value) } | braced ;

braced -> Initializer<'input>
    : "{" items=trailing_nonempty_list(",", (designation initializer)) "}"  { Initializer::List(items) }
    ;

%inline designation -> Vec<Designator<'input>> : %empty { Vec::new() } | designator+ "=" ;

designator -> Designator<'input>
    : "[" index=conditional "]"                     { Designator::Index(index) }
    | "." name=any_name                             { Designator::Member(name) }
    ;

// Statements

statement "a statement" -> Statement<'input> : kind=statement_kind { Statement { kind, span: @$ } } | compound ;

compound -> Statement<'input>
    : "{" items=scoped(block_item*) "}"             { Statement { kind: StatementKind::Compound(items), span: @$ } }
    ;

block_item -> Statement<'input> : declaration_statement | statement ;

declaration_statement -> Statement<'input>
    : declaration=declaration                       { Statement { kind: StatementKind::Declaration(declaration), span: @$ } }
    ;

%inline body -> Box<Statement<'input>> : inner=statement { Box::new(inner) } ;

%inline statement_kind -> StatementKind<'input>
    : label=any_name ":" body=body                  { StatementKind::Labeled(label, body) }
    | "case" value=conditional ":" body=body        { StatementKind::Case(Some(value), body) }
    | "default" ":" body=body                       { StatementKind::Case(None, body) }
    | value=ioption(expression) ";"                 { StatementKind::Expression(value) }
    | "if" "(" condition=expression ")" then=body %prec SHORT
                                                    { StatementKind::If(condition, then, None) }
    | "if" "(" condition=expression ")" then=body "else" otherwise=body
                                                    { StatementKind::If(condition, then, Some(otherwise)) }
    | "switch" "(" value=expression ")" body=body   { StatementKind::Switch(value, body) }
    | "while" "(" condition=expression ")" body=body
                                                    { StatementKind::While(condition, body) }
    | "do" body=body "while" "(" condition=expression ")" ";"
                                                    { StatementKind::DoWhile(body, condition) }
    | "for" "(" enter start=for_start condition=expression? ";" step=expression? ")" body=body
                                                    { scopes.leave(); StatementKind::For { start: Box::new(start), condition, step, body } }
    | "goto" label=any_name ";"                     { StatementKind::Goto(label) }
    | "continue" ";"                                { StatementKind::Continue }
    | "break" ";"                                   { StatementKind::Break }
    | "return" value=expression? ";"                { StatementKind::Return(value) }
    ;

for_start -> Statement<'input>
    : declaration_statement
    | value=expression? ";"                         { Statement { kind: StatementKind::Expression(value), span: @$ } }
    ;

// Expressions, in the standard's levels

primary -> Expression<'input>
    : text=NAME                                     { ExpressionKind::Name(text).at(@$) }
    | text=(NUMBER | CHARACTER)                     { ExpressionKind::Constant(text).at(@$) }
    | parts=STRING+                                 { ExpressionKind::String(parts).at(@$) }
    | "(" expression ")"
    | "_Generic" "(" value=assignment "," choices=commas((association ":" assignment)) ")"
                                                    { ExpressionKind::Generic(value, choices).at(@$) }
    ;

association -> Option<TypeName<'input>> : name=type_name { Some(name) } | "default" { None } ;

postfix -> Expression<'input>
    : primary
    | array=postfix "[" index=expression "]"        { ExpressionKind::Binary(Binary::Index, array, index).at(@$) }
    | callee=postfix "(" arguments=separated_list(",", assignment) ")"
                                                    { ExpressionKind::Call(callee, arguments).at(@$) }
    | record=postfix "." member=any_name            { ExpressionKind::Member(record, member).at(@$) }
    | record=postfix "->" member=any_name           { ExpressionKind::Arrow(record, member).at(@$) }
    | operand=postfix "++"                          { ExpressionKind::Unary(Unary::PostIncrement, operand).at(@$) }
    | operand=postfix "--"                          { ExpressionKind::Unary(Unary::PostDecrement, operand).at(@$) }
    | "(" name=type_name ")" items=braced           { ExpressionKind::Compound(name, items).at(@$) }
    ;

unary -> Expression<'input>
    : postfix
    | operator=<Unary>("++" { Unary::Increment } | "--" { Unary::Decrement } | "sizeof" { Unary::SizeOf }) operand=unary
                                                    { ExpressionKind::Unary(operator, operand).at(@$) }
    | operator=prefix_operator operand=cast         { ExpressionKind::Unary(operator, operand).at(@$) }
    | "sizeof" "(" name=type_name ")"               { ExpressionKind::SizeOf(name).at(@$) }
    | "_Alignof" "(" name=type_name ")"             { ExpressionKind::AlignOf(name).at(@$) }
    ;

prefix_operator -> Unary
    : "&" { Unary::Address } | "*" { Unary::Dereference } | "+" { Unary::Plus }
    | "-" { Unary::Negate } | "~" { Unary::BitNot } | "!" { Unary::Not }
    ;

cast -> Expression<'input>
    : unary
    | "(" name=type_name ")" operand=cast           { ExpressionKind::Cast(name, operand).at(@$) }
    ;

// One level of operators that group to the left.
level(Operator, Operand) -> Expression<'input>
    : Operand
    | a=level(Operator, Operand) operator=Operator b=Operand    { ExpressionKind::Binary(operator, a, b).at(@$) }
    ;

%type <Expression<'input>> product sum shift relation equality bit_and bit_xor bit_or conjunction disjunction
product     : level(<Binary>("*" { Binary::Multiply } | "/" { Binary::Divide } | "%" { Binary::Remainder }), cast) ;
sum         : level(<Binary>("+" { Binary::Add } | "-" { Binary::Subtract }), product) ;
shift       : level(<Binary>("<<" { Binary::ShiftLeft } | ">>" { Binary::ShiftRight }), sum) ;
relation    : level(<Binary>("<" { Binary::Less } | ">" { Binary::Greater }
                           | "<=" { Binary::LessOrEqual } | ">=" { Binary::GreaterOrEqual }), shift) ;
equality    : level(<Binary>("==" { Binary::Equal } | "!=" { Binary::NotEqual }), relation) ;
bit_and     : level(<Binary>("&" { Binary::BitAnd }), equality) ;
bit_xor     : level(<Binary>("^" { Binary::BitXor }), bit_and) ;
bit_or      : level(<Binary>("|" { Binary::BitOr }), bit_xor) ;
conjunction : level(<Binary>("&&" { Binary::And }), bit_or) ;
disjunction : level(<Binary>("||" { Binary::Or }), conjunction) ;

conditional -> Expression<'input>
    : disjunction
    | condition=disjunction "?" a=expression ":" b=conditional  { ExpressionKind::Conditional(condition, a, b).at(@$) }
    ;

assignment "an expression" -> Expression<'input>
    : conditional
    | target=unary operator=assignment_operator value=assignment { ExpressionKind::Assign(operator, target, value).at(@$) }
    ;

assignment_operator -> Option<Binary>
    : "="   { None }                    | "*="  { Some(Binary::Multiply) }   | "/=" { Some(Binary::Divide) }
    | "%="  { Some(Binary::Remainder) } | "+="  { Some(Binary::Add) }        | "-=" { Some(Binary::Subtract) }
    | "<<=" { Some(Binary::ShiftLeft) } | ">>=" { Some(Binary::ShiftRight) } | "&=" { Some(Binary::BitAnd) }
    | "^="  { Some(Binary::BitXor) }    | "|="  { Some(Binary::BitOr) }
    ;

expression -> Expression<'input> : level(<Binary>("," { Binary::Comma }), assignment) ;
