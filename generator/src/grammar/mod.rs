//! Stage 2: resolves names, expands sugar and inlines, leaving a plain context-free [`Grammar`].
//! Every rule remembers, through its [`Production`], where and how it was written.

pub mod actions;
mod attributed;
mod expand;
mod inline;
pub mod lexicon;
mod messages;
pub mod pattern;
mod production;
mod prune;
mod rust_type;
pub mod settings;
mod symbols;
mod unused;

pub use messages::{Example, Message};
pub use production::{Construction, Expansion, Method, Operand, Production, ProductionId, Value};
pub use rust_type::RustType;

use crate::bitset::IdSet;
use crate::define_id;
use crate::diagnostic::Diagnostics;
use crate::index::IdVec;
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{Associativity, Block, Document, Name};
use lexicon::Lexicon;
use settings::{Overrides, Settings};

define_id!(pub TokenId);
define_id!(pub NonterminalId);
define_id!(pub RuleId);

pub type TokenSet = IdSet<TokenId>;

impl TokenId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    pub const INVALID: Self = Self(2);
}

impl NonterminalId {
    pub const ACCEPT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn token(self) -> Option<TokenId> {
        match self {
            Self::Token(token) => Some(token),
            Self::Nonterminal(_) => None,
        }
    }

    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Token(_) => None,
            Self::Nonterminal(nonterminal) => Some(nonterminal),
        }
    }
}

/// Every nonterminal is reachable and derives a sentence. The first rules are those of
/// [`NonterminalId::ACCEPT`], one for each of `starts`: `$accept: [marker] start $end`.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub tokens: IdVec<TokenId, Token>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub rules: IdVec<RuleId, Rule>,
    pub productions: IdVec<ProductionId, Production>,
    pub starts: Vec<Start>,
    pub settings: Settings,
    /// The built-in lexer, if the grammar has patterns.
    pub lexicon: Option<Lexicon>,
    pub messages: Vec<Message>,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// Its declared name, or its quoted text as written if it has none.
    pub name: String,
    pub role: Role,
    pub caption: Caption,
    /// Its declaration, or its first use.
    pub span: Span,
    pub value_type: Option<RustType>,
    pub precedence: Option<Precedence>,
    /// Its Rust pattern under `%tokentype`.
    pub variant: Option<Name>,
    pub conversion: Option<Block>,
    pub inserted_value: Option<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    End,
    Error,
    /// What the lexer could not read. No rule has it.
    Invalid,
    /// With several start symbols, an unwritten first token tells which is meant, as in Bison.
    StartMarker,
    /// A name that only stands in precedence lines and after `%prec`.
    Precedence,
    Input,
}

/// What a token is called in messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caption {
    /// It has no quoted form.
    Name,
    /// The token is this text.
    Text(String),
    /// An alias such as "a number".
    Description(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A later line has a higher level and binds tighter.
    pub level: usize,
    pub associativity: Associativity,
    /// The token in its precedence line.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// As the user wrote it, such as `expr`, `stmt*` or `comma(expr)`. No two are equal.
    pub name: String,
    pub origin: Origin,
    pub display_name: Option<String>,
    /// Whether it, or anything below it, has attributes. It then has no value.
    pub is_attributed: bool,
    /// Whether it has `%loop`: top-down, the rules that begin with it are then the rounds of a loop.
    pub is_loop: bool,
    pub value_type: Option<RustType>,
    /// The name in its rule's head, or the first use of an expansion.
    pub span: Span,
    pub rules: Vec<RuleId>,
}

/// The built-in rule that is the loop of a trailing list under `ll1`. No other rule can use it.
pub const OPEN_LIST: &str = "open_list";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Accept,
    Written,
    /// A use of the user's rule with parameters of this name.
    Template(String),
    /// A use of the built-in rule of this name, also through `?`, `*` or `+`.
    Library(String),
    Group,
    MidRuleAction,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    /// Its `%prec`, else its last token.
    pub precedence_token: Option<TokenId>,
    pub value: Construction,
}

#[derive(Clone, Debug)]
pub struct Start {
    pub symbol: NonterminalId,
    pub marker: Option<TokenId>,
    pub documentation: Vec<String>,
}

/// Returns `None` after an error that leaves nothing sound to analyse.
pub fn lower(
    document: &Document,
    sources: &Sources,
    overrides: &Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let library = crate::syntax::parse(sources, FileId::LIBRARY, diagnostics);
    let settings = Settings::collect(document, overrides, diagnostics);
    let mut symbols = symbols::Symbols::declare(document, &library, sources, overrides, &settings, diagnostics);
    let expanded = expand::expand(document, &mut symbols, settings, diagnostics);
    let lexicon = lexicon::collect(document, &mut symbols, diagnostics);
    for rule in lexicon.iter().flat_map(|lexicon| lexicon.modes.iter()).flat_map(|mode| &mode.rules) {
        diagnostics.check(pattern::parse(rule, sources));
    }
    actions::check_positions(document, sources, diagnostics);
    let (mut grammar, mut inlined) = expanded?;
    grammar.messages = messages::collect(document, &mut symbols, &grammar, diagnostics);
    grammar.lexicon = lexicon;
    if document.is_damaged() {
        return None;
    }
    let reported = unused::warn(document, &symbols, &grammar, diagnostics);
    symbols.mark_precedence_names(&grammar);
    grammar.tokens = symbols.tokens;
    attributed::mark(&mut grammar, &mut inlined, &symbols.families, diagnostics)?;
    if grammar.settings.inlines() {
        diagnostics.check(inline::inline(&mut grammar, &inlined, sources))?;
    }
    prune::prune(&mut grammar, &reported, diagnostics)?;
    lexicon::check_tokens(&grammar, diagnostics);
    Some(grammar)
}

impl Grammar {
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    pub fn value_type(&self, symbol: Symbol) -> Option<&RustType> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].value_type.as_ref(),
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal].value_type.as_ref(),
        }
    }

    pub fn no_tokens(&self) -> TokenSet {
        TokenSet::new(self.tokens.len())
    }

    pub fn is_accept(&self, rule: RuleId) -> bool {
        self.rules[rule].lhs == NonterminalId::ACCEPT
    }

    /// The alternative that `rule` came from, before anything was inlined into it.
    pub fn production(&self, rule: RuleId) -> &Production {
        &self.productions[self.rules[rule].value.production]
    }

    pub fn precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.tokens[self.rules[rule].precedence_token?].precedence
    }

    pub fn uses_error_token(&self) -> bool {
        self.rules.iter().any(|rule| rule.rhs.contains(&Symbol::Token(TokenId::ERROR)))
    }

    /// `lhs: a b c`
    pub fn rule_text(&self, rule: RuleId) -> String {
        let Rule { lhs, rhs, .. } = &self.rules[rule];
        let symbols: Vec<&str> = rhs.iter().map(|&symbol| self.name(symbol)).collect();
        format!(
            "{}: {}",
            self.nonterminals[*lhs].name,
            if rhs.is_empty() { "%empty".to_owned() } else { symbols.join(" ") }
        )
    }
}

impl Nonterminal {
    /// The name of the user's rule that defines it.
    pub fn definition(&self) -> Option<&str> {
        match &self.origin {
            Origin::Written => Some(&self.name),
            Origin::Template(name) => Some(name),
            _ => None,
        }
    }
}

impl Token {
    /// Its text, if it is a quoted token.
    pub fn text(&self) -> Option<&str> {
        match &self.caption {
            Caption::Text(text) => Some(text),
            Caption::Name | Caption::Description(_) => None,
        }
    }

    /// How a syntax error names it.
    pub fn display_name(&self) -> String {
        match &self.caption {
            Caption::Name if self.role == Role::End => "end of input".to_owned(),
            Caption::Name if self.role == Role::Invalid => "an unknown token".to_owned(),
            Caption::Name => self.name.clone(),
            Caption::Text(text) if text.contains(char::is_control) => format!("`{}`", text.escape_debug()),
            Caption::Text(text) => format!("`{text}`"),
            Caption::Description(description) => description.clone(),
        }
    }

    /// Whether it can be read from the input.
    pub fn is_input(&self) -> bool {
        matches!(self.role, Role::Input | Role::End)
    }
}
