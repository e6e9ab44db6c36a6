//! The names of the directives: Sarsen's own, and all that Bison knows.

use super::ast::{Associativity, ConflictKind, Direction, Prefix};
use super::lexer::Kind;
use super::parser::{Parser, Reported};
use crate::diagnostic::{Code, Diagnostic, closest};

const UNKNOWN: Code = Code("unknown-directive");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    Token,
    Type,
    Nonterminal,
    Precedence(Associativity),
    Start,
    Expect(ConflictKind),
    Define,
    GlrParser,
    DefaultPrecedence(bool),
    Parameter,
    /// One of Bison's that only concerns its C, C++, D or Java output.
    Foreign,
    Native(Native),
    Prefix(Prefix),
    Annotation(Annotation),
    Clause(Clause),
}

/// The declarations that Bison lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    Algorithm,
    Attribute(Direction),
    Backend,
    ErrorType,
    Fallback,
    Generics,
    IgnoreCase,
    Include,
    LexerErrorType,
    Message,
    PushParser,
    Reclassify,
    Recover,
    Reread,
    Skip,
    Split,
    StackBudget,
    TokenType,
}

/// What stands in an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    Empty,
    Prec,
    DynamicPrecedence,
    Merge,
    ErrorOk,
}

/// What follows a token in `%token`, or the patterns of `%skip`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    In,
    Enter,
    Leave,
    Extend,
    Insert,
}

const DIRECTIVES: &[(&str, Directive)] = &[
    ("%token", Directive::Token),
    ("%type", Directive::Type),
    ("%left", Directive::Precedence(Associativity::Left)),
    ("%right", Directive::Precedence(Associativity::Right)),
    ("%nonassoc", Directive::Precedence(Associativity::Forbidden)),
    ("%precedence", Directive::Precedence(Associativity::Undeclared)),
    ("%start", Directive::Start),
    ("%expect", Directive::Expect(ConflictKind::ShiftReduce)),
    ("%expect-rr", Directive::Expect(ConflictKind::ReduceReduce)),
    ("%param", Directive::Parameter),
    ("%inline", Directive::Prefix(Prefix::Inline)),
    ("%loop", Directive::Prefix(Prefix::Loop)),
    ("%empty", Directive::Annotation(Annotation::Empty)),
    ("%prec", Directive::Annotation(Annotation::Prec)),
    ("%dprec", Directive::Annotation(Annotation::DynamicPrecedence)),
    ("%merge", Directive::Annotation(Annotation::Merge)),
    ("%errok", Directive::Annotation(Annotation::ErrorOk)),
    ("%algorithm", Directive::Native(Native::Algorithm)),
    ("%backend", Directive::Native(Native::Backend)),
    ("%error", Directive::Native(Native::ErrorType)),
    ("%fallback", Directive::Native(Native::Fallback)),
    ("%generics", Directive::Native(Native::Generics)),
    ("%ignore-case", Directive::Native(Native::IgnoreCase)),
    ("%include", Directive::Native(Native::Include)),
    ("%inh", Directive::Native(Native::Attribute(Direction::Inherited))),
    ("%lexer-error", Directive::Native(Native::LexerErrorType)),
    ("%message", Directive::Native(Native::Message)),
    ("%push-parser", Directive::Native(Native::PushParser)),
    ("%reclassify", Directive::Native(Native::Reclassify)),
    ("%recover", Directive::Native(Native::Recover)),
    ("%reread", Directive::Native(Native::Reread)),
    ("%skip", Directive::Native(Native::Skip)),
    ("%split", Directive::Native(Native::Split)),
    ("%stack-budget", Directive::Native(Native::StackBudget)),
    ("%syn", Directive::Native(Native::Attribute(Direction::Synthesized))),
    ("%tokentype", Directive::Native(Native::TokenType)),
    ("%in", Directive::Clause(Clause::In)),
    ("%enter", Directive::Clause(Clause::Enter)),
    ("%leave", Directive::Clause(Clause::Leave)),
    ("%extend", Directive::Clause(Clause::Extend)),
    ("%insert", Directive::Clause(Clause::Insert)),
    ("%nterm", Directive::Nonterminal),
    ("%define", Directive::Define),
    ("%glr-parser", Directive::GlrParser),
    ("%default-prec", Directive::DefaultPrecedence(true)),
    ("%no-default-prec", Directive::DefaultPrecedence(false)),
    ("%term", Directive::Token),
    ("%binary", Directive::Precedence(Associativity::Forbidden)),
];

const FOREIGN: &[&str] = &[
    "%code",
    "%debug",
    "%defines",
    "%destructor",
    "%error-verbose",
    "%file-prefix",
    "%fixed-output-files",
    "%header",
    "%initial-action",
    "%language",
    "%lex-param",
    "%locations",
    "%name-prefix",
    "%no-lines",
    "%nondeterministic-parser",
    "%output",
    "%parse-param",
    "%printer",
    "%pure-parser",
    "%require",
    "%skeleton",
    "%token-table",
    "%union",
    "%verbose",
    "%yacc",
];

fn all() -> impl Iterator<Item = (&'static str, Directive)> {
    DIRECTIVES.iter().copied().chain(FOREIGN.iter().map(|&name| (name, Directive::Foreign)))
}

impl Directive {
    /// Whether it begins a declaration or a rule, and so ends what came before.
    pub fn starts_item(self) -> bool {
        !matches!(self, Self::Annotation(_) | Self::Clause(_))
    }
}

impl Parser<'_> {
    /// The directive that stands here, if it is a known one. Old spellings have `_` for `-`.
    pub fn directive(&self) -> Option<Directive> {
        let written = (self.peek() == Kind::Directive).then(|| self.text(self.span()).replace('_', "-"))?;
        all().find(|&(name, _)| name == written).map(|(_, directive)| directive)
    }

    pub fn unknown_directive(&mut self) -> Reported {
        let span = self.bump();
        let written = self.text(span);
        let error = Diagnostic::error(UNKNOWN, format!("unknown directive `{written}`")).at(span);
        self.fail(error.suggest(closest(written, all().map(|(name, _)| name))))
    }
}
