//! C's syntax tree.

use sarsen_runtime::Span;

pub fn appended<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}

#[derive(Debug, PartialEq)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum External<'a> {
    Declaration(Declaration<'a>),
    Function(Function<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Declarator<'a>,
    /// The types of parameters that are only named in the declarator.
    pub declarations: Vec<Declaration<'a>>,
    pub body: Statement<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum Declaration<'a> {
    Names { specifiers: Vec<Specifier<'a>>, declarators: Vec<(Declarator<'a>, Option<Initializer<'a>>)>, span: Span },
    Assertion { condition: Expression<'a>, message: Vec<&'a str>, span: Span },
}

#[derive(Debug, PartialEq)]
pub enum Specifier<'a> {
    Keyword(Keyword),
    Named(Name<'a>),
    Atomic(Box<TypeName<'a>>),
    Struct(Option<Name<'a>>, Option<Vec<Member<'a>>>),
    Union(Option<Name<'a>>, Option<Vec<Member<'a>>>),
    Enum(Option<Name<'a>>, Option<Vec<Enumerator<'a>>>),
    AlignAs(Expression<'a>),
    AlignAsType(Box<TypeName<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Member<'a> {
    Fields { specifiers: Vec<Specifier<'a>>, fields: Vec<(Declarator<'a>, Option<Expression<'a>>)>, span: Span },
    Assertion(Declaration<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Enumerator<'a> {
    pub name: Name<'a>,
    pub value: Option<Expression<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct TypeName<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Declarator<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum Declarator<'a> {
    Abstract,
    Name(Name<'a>),
    Pointer(Vec<Keyword>, Box<Self>),
    Array(Box<Self>, Vec<Keyword>, Option<Expression<'a>>),
    Function(Box<Self>, Parameters<'a>),
}

#[derive(Debug, PartialEq)]
pub enum Parameters<'a> {
    Names(Vec<Name<'a>>),
    Typed { list: Vec<TypeName<'a>>, is_variadic: bool },
}

#[derive(Debug, PartialEq)]
pub enum Initializer<'a> {
    Value(Expression<'a>),
    List(Vec<(Vec<Designator<'a>>, Self)>),
}

#[derive(Debug, PartialEq)]
pub enum Designator<'a> {
    Index(Expression<'a>),
    Member(Name<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum StatementKind<'a> {
    Compound(Vec<Statement<'a>>),
    Declaration(Declaration<'a>),
    Labeled(Name<'a>, Box<Statement<'a>>),
    /// `default` has no value.
    Case(Option<Expression<'a>>, Box<Statement<'a>>),
    Expression(Option<Expression<'a>>),
    If(Expression<'a>, Box<Statement<'a>>, Option<Box<Statement<'a>>>),
    Switch(Expression<'a>, Box<Statement<'a>>),
    While(Expression<'a>, Box<Statement<'a>>),
    DoWhile(Box<Statement<'a>>, Expression<'a>),
    For {
        start: Box<Statement<'a>>,
        condition: Option<Expression<'a>>,
        step: Option<Expression<'a>>,
        body: Box<Statement<'a>>,
    },
    Goto(Name<'a>),
    Continue,
    Break,
    Return(Option<Expression<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Expression<'a> {
    pub kind: Box<ExpressionKind<'a>>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum ExpressionKind<'a> {
    Name(&'a str),
    Constant(&'a str),
    String(Vec<&'a str>),
    Generic(Expression<'a>, Vec<(Option<TypeName<'a>>, Expression<'a>)>),
    Call(Expression<'a>, Vec<Expression<'a>>),
    Member(Expression<'a>, Name<'a>),
    Arrow(Expression<'a>, Name<'a>),
    Compound(TypeName<'a>, Initializer<'a>),
    SizeOf(TypeName<'a>),
    AlignOf(TypeName<'a>),
    Cast(TypeName<'a>, Expression<'a>),
    Unary(UnaryOperator, Expression<'a>),
    Binary(BinaryOperator, Expression<'a>, Expression<'a>),
    Conditional(Expression<'a>, Expression<'a>, Expression<'a>),
    Assign(Option<BinaryOperator>, Expression<'a>, Expression<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword {
    Typedef,
    Extern,
    Static,
    ThreadLocal,
    Auto,
    Register,
    Inline,
    Noreturn,
    Const,
    Restrict,
    Volatile,
    Atomic,
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Signed,
    Unsigned,
    Complex,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnaryOperator {
    PostIncrement,
    PostDecrement,
    Increment,
    Decrement,
    SizeOf,
    Address,
    Dereference,
    Plus,
    Negate,
    BitNot,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOperator {
    Index,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Comma,
}

impl<'a> ExpressionKind<'a> {
    pub fn at(self, span: Span) -> Expression<'a> {
        Expression { kind: Box::new(self), span }
    }
}

impl<'a> Declarator<'a> {
    pub fn boxed(inner: Option<Self>) -> Box<Self> {
        Box::new(inner.unwrap_or(Self::Abstract))
    }

    pub fn name(&self) -> Option<&'a str> {
        match self {
            Self::Abstract => None,
            Self::Name(name) => Some(name.text),
            Self::Pointer(_, inner) | Self::Array(inner, ..) | Self::Function(inner, _) => inner.name(),
        }
    }

    /// The list that is nearest to the name: that of the function itself, not of one that it returns.
    pub fn parameters(&self) -> Option<&Parameters<'a>> {
        match self {
            Self::Abstract | Self::Name(_) => None,
            Self::Pointer(_, inner) | Self::Array(inner, ..) => inner.parameters(),
            Self::Function(inner, own) => inner.parameters().or(Some(own)),
        }
    }
}
