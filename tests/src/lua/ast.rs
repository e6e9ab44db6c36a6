//! Lua's syntax tree.

use sarsen_runtime::Span;

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    /// The values of its `return`.
    pub result: Option<Vec<Expression<'a>>>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub struct Attribute<'a>(pub Name<'a>);

#[derive(Debug, PartialEq)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum StatementKind<'a> {
    Empty,
    Assign(Vec<Expression<'a>>, Vec<Expression<'a>>),
    Call(Expression<'a>),
    Label(Name<'a>),
    Break,
    Goto(Name<'a>),
    Do(Block<'a>),
    While(Expression<'a>, Block<'a>),
    Repeat(Block<'a>, Expression<'a>),
    If(Vec<(Expression<'a>, Block<'a>)>, Option<Block<'a>>),
    Count { counter: Name<'a>, from: Expression<'a>, to: Expression<'a>, step: Option<Expression<'a>>, body: Block<'a> },
    Iterate(Vec<Name<'a>>, Vec<Expression<'a>>, Block<'a>),
    Function { path: Vec<Name<'a>>, method: Option<Name<'a>>, function: Function<'a> },
    LocalFunction(Name<'a>, Function<'a>),
    Local(Vec<(Name<'a>, Option<Attribute<'a>>)>, Vec<Expression<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Vec<Name<'a>>,
    pub is_variadic: bool,
    pub body: Block<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Debug, PartialEq)]
pub enum ExpressionKind<'a> {
    Nil,
    Boolean(bool),
    Number(Number),
    String(Vec<u8>),
    Varargs,
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Variable(&'a str),
    Index(Box<[Expression<'a>; 2]>),
    Member(Box<Expression<'a>>, Name<'a>),
    Call {
        callee: Box<Expression<'a>>,
        method: Option<Name<'a>>,
        arguments: Vec<Expression<'a>>,
    },
    /// Parentheses matter: they cut a call's results down to one.
    Parenthesized(Box<Expression<'a>>),
    Binary(BinaryOperator, Box<[Expression<'a>; 2]>),
    Unary(UnaryOperator, Box<Expression<'a>>),
}

impl<'a> ExpressionKind<'a> {
    pub fn at(self, span: Span) -> Expression<'a> {
        Expression { kind: self, span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Expression<'a>, Expression<'a>),
    Named(Name<'a>, Expression<'a>),
    Positional(Expression<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOperator {
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnaryOperator {
    Negate,
    Not,
    Length,
    BitNot,
}
