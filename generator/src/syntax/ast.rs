//! A grammar as it was written. Names are not resolved, and everything keeps its span.

use crate::source::{Span, Spanned};

pub type Name = Spanned<String>;

/// A root file with its includes spliced in where they stand.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub declarations: Vec<Spanned<Declaration>>,
    pub rules: Vec<Definition>,
    /// The first `%%` of the root file.
    pub separator: Option<Span>,
    /// The language whose comments and literals had to be assumed to find the ends of the blocks.
    pub dialect: Dialect,
    /// Whether the grammar uses syntax that Bison lacks, so that its code can only be Rust.
    pub is_native: bool,
    pub has_conditions: bool,
    /// The text that was skipped after errors.
    pub skipped: Vec<Span>,
    /// Whether an included file could not be read.
    pub lacks_include: bool,
}

impl Document {
    /// Whether part of the grammar is lost, so that what seems unused or missing may not be.
    pub fn is_damaged(&self) -> bool {
        self.lacks_include || !self.skipped.is_empty()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Rust,
    /// Also C++, D and Java.
    C,
}

/// Code in braces. The span includes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(pub Span);

#[derive(Clone, Debug)]
pub enum Declaration {
    /// The inside of `%{ … %}`, or what follows the second `%%`.
    Code(Span),
    Include(Name),
    Tokens(Vec<TokenDeclaration>),
    Skip(Vec<Name>, LexerClauses),
    Precedence(Associativity, Vec<TypedSymbol>),
    Types(Vec<TypedSymbol>),
    Nonterminals(Vec<TypedSymbol>),
    Start {
        names: Vec<Name>,
        documentation: Vec<String>,
    },
    Expect(ConflictKind, usize),
    Algorithm(Algorithm),
    Backend(Backend),
    StackBudget(usize),
    DefaultPrecedence(bool),
    KeepUnreachableStates,
    Parameter {
        name: Name,
        rust_type: Name,
    },
    Generics(Name),
    ErrorType(Name),
    TokenType(Name),
    LexerErrorType(Name),
    IgnoreCase(Vec<SymbolName>),
    Fallback {
        to: SymbolName,
        from: Vec<SymbolName>,
    },
    Split {
        whole: SymbolName,
        first: SymbolName,
        rest: SymbolName,
    },
    Reclassify {
        from: SymbolName,
        to: SymbolName,
        condition: Block,
    },
    Recover,
    Reread,
    PushParser,
    Message {
        text: Name,
        start: Option<Name>,
        examples: Vec<Spanned<Vec<SymbolName>>>,
    },
    Attribute(AttributeDeclaration),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: a tie is a syntax error.
    Forbidden,
    /// `%precedence`: a tie stays a conflict.
    Undeclared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    ShiftReduce,
    ReduceReduce,
}

/// The parsing method, as in `%algorithm`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// LR(0).
    Lr0,
    /// SLR(1).
    Slr,
    /// LALR(1), as in yacc.
    #[default]
    Lalr,
    /// The power of LR(1), at about the size of LALR(1).
    Ielr,
    /// Canonical LR(1).
    Canonical,
    /// Top-down, LL(1).
    Ll1,
    /// Generalised LR, for any context-free grammar.
    Glr,
}

impl Algorithm {
    #[doc(hidden)]
    pub const ALL: [Self; 7] = [Self::Lr0, Self::Slr, Self::Lalr, Self::Ielr, Self::Canonical, Self::Ll1, Self::Glr];

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Lr0 => "lr0",
            Self::Slr => "slr",
            Self::Lalr => "lalr",
            Self::Ielr => "ielr",
            Self::Canonical => "canonical",
            Self::Ll1 => "ll1",
            Self::Glr => "glr",
        }
    }
}

/// The form of the generated parser, as in `%backend`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Tables, and a stack on the heap.
    #[default]
    Table,
    /// Functions that call each other: faster, but slower to compile and limited in depth.
    Code,
}

impl Backend {
    #[doc(hidden)]
    pub const ALL: [Self; 2] = [Self::Table, Self::Code];

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Code => "code",
        }
    }
}

pub type SymbolName = Spanned<Spelling>;

/// How a symbol is written. Quoted text has its escapes decoded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Identifier(String),
    Character(char),
    String(String),
}

#[derive(Clone, Debug)]
pub struct TypedSymbol {
    pub symbol: SymbolName,
    pub value_type: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct TokenDeclaration {
    pub symbol: SymbolName,
    pub value_type: Option<Name>,
    pub number: Option<usize>,
    pub alias: Option<Name>,
    pub patterns: Vec<Name>,
    /// The Rust pattern after `=>`, under `%tokentype`.
    pub variant: Option<Name>,
    pub conversion: Option<Block>,
    pub inserted_value: Option<Block>,
    pub clauses: LexerClauses,
}

#[derive(Clone, Debug, Default)]
pub struct LexerClauses {
    pub modes: Vec<Name>,
    pub transition: Option<Spanned<Transition>>,
    pub extension: Option<Block>,
}

#[derive(Clone, Debug)]
pub enum Transition {
    Enter(Name),
    Leave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Synthesized,
    Inherited,
}

#[derive(Clone, Debug)]
pub struct AttributeDeclaration {
    pub direction: Direction,
    pub value_type: Name,
    pub name: Name,
    pub symbols: Vec<Name>,
}

/// A directive before the name of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Inline,
    Loop,
}

/// `name(parameters) "display name" -> Type : alternatives ;`
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub display_name: Option<Name>,
    pub value_type: Option<Name>,
    pub prefix: Option<Prefix>,
    pub condition: Option<Condition>,
    pub documentation: Vec<String>,
    pub alternatives: Vec<Alternative>,
    /// From the prefix or the name, to the closing `;` if there is one.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub parts: Vec<Part>,
    pub action: Option<Block>,
    pub annotations: Annotations,
    pub condition: Option<Condition>,
    /// Everything between the separators; the separator before it, if nothing is written.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub precedence: Option<SymbolName>,
    pub dynamic_precedence: Option<Spanned<usize>>,
    pub merge: Option<Name>,
    /// `%errok`: reducing it ends the quiet time after an error.
    pub resumes_errors: bool,
    pub expected_shift_reduce: Option<Spanned<usize>>,
    pub expected_reduce_reduce: Option<Spanned<usize>>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub binder: Option<Name>,
    pub term: Term,
}

pub type Term = Spanned<TermKind>;

#[derive(Clone, Debug)]
pub enum TermKind {
    Symbol(Spelling),
    Application(Name, Vec<Term>),
    Repetition(Box<Term>, Repetition),
    Group { alternatives: Vec<Alternative>, value_type: Option<Name> },
    MidRuleAction { action: Block, value_type: Option<Name> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

/// The predicate of `#[cfg(…)]`.
#[derive(Clone, Debug)]
pub enum Condition {
    Feature(String),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}
