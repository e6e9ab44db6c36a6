//! Gathers the built-in lexer from the declarations: its modes, their patterns, and the rules by
//! which one token can become another.

use super::symbols::{Symbols, token_declarations};
use super::{Caption, Grammar, Role, Symbol, TokenId, TokenSet};
use crate::define_id;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, closest};
use crate::index::IdVec;
use crate::source::Span;
use crate::syntax::ast::{self, Block, Declaration, Document, LexerClauses, Name, SymbolName};
use std::collections::HashSet;

const LEXER: Code = Code("lexer");

define_id!(pub ModeId);

impl ModeId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Lexicon {
    pub modes: IdVec<ModeId, Mode>,
    pub substitutions: Vec<Substitution>,
    pub reclassifications: Vec<Reclassification>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    /// Of equally long matches the earliest wins: quoted tokens, then patterns as declared.
    pub rules: Vec<LexerRule>,
}

#[derive(Clone, Debug)]
pub struct LexerRule {
    pub pattern: Pattern,
    pub span: Span,
    /// `None` for `%skip`.
    pub token: Option<TokenId>,
    pub transition: Option<Transition>,
    pub extension: Option<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Text(String),
    CaselessText(String),
    Regex(String),
}

impl Pattern {
    pub fn regex(&self) -> String {
        match self {
            Self::Text(text) => regex_syntax::escape(text),
            // Unicode's case folding would let the Kelvin sign spell `k`.
            Self::CaselessText(text) if text.is_ascii() => format!("(?i-u:{})", regex_syntax::escape(text)),
            Self::CaselessText(text) => format!("(?i:{})", regex_syntax::escape(text)),
            Self::Regex(regex) => regex.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    Enter(ModeId),
    Leave,
}

/// Where `token` cannot stand it is read as `replacement`: `%fallback`, or with a remainder `%split`.
#[derive(Clone, Copy, Debug)]
pub struct Substitution {
    pub token: TokenId,
    pub replacement: TokenId,
    /// The bytes that `replacement` takes, and the token that the others make.
    pub remainder: Option<(usize, TokenId)>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Reclassification {
    pub from: TokenId,
    pub to: TokenId,
    pub condition: Block,
}

struct Collector<'a, 'b> {
    symbols: &'b mut Symbols<'a>,
    diagnostics: &'b mut Diagnostics,
    lexicon: Lexicon,
    /// The quoted tokens that match in any case; all of them if `None` is among these.
    caseless: HashSet<Option<TokenId>>,
}

pub(super) fn collect(
    document: &Document,
    symbols: &mut Symbols<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<Lexicon> {
    let has_skip = document.declarations.iter().any(|declaration| matches!(declaration.value, Declaration::Skip(..)));
    if !has_skip && token_declarations(document).all(|token| token.patterns.is_empty()) {
        reject_lexer_features(document, diagnostics);
        return None;
    }
    let modes = vec![Mode { name: "main".to_owned(), rules: Vec::new() }].into();
    let lexicon = Lexicon { modes, substitutions: Vec::new(), reclassifications: Vec::new() };
    let mut collector = Collector { symbols, diagnostics, lexicon, caseless: HashSet::new() };
    collector.settle_captions(document);
    for declaration in &document.declarations {
        let added = collector.add_adjustment(&declaration.value, declaration.span);
        collector.diagnostics.check(added);
    }
    collector.add_rules(document);
    Some(collector.lexicon)
}

fn reject_lexer_features(document: &Document, diagnostics: &mut Diagnostics) {
    use Declaration::{Fallback, IgnoreCase, Reclassify, Split};
    let declarations = document.declarations.iter();
    let adjustments = declarations
        .filter(|found| matches!(found.value, IgnoreCase(_) | Fallback { .. } | Split { .. } | Reclassify { .. }));
    let clauses = token_declarations(document).filter(|token| {
        let LexerClauses { modes, transition, extension } = &token.clauses;
        !modes.is_empty() || transition.is_some() || extension.is_some() || token.conversion.is_some()
    });
    for span in adjustments.map(|found| found.span).chain(clauses.map(|token| token.symbol.span)) {
        let error = Diagnostic::error(LEXER, "this needs the built-in lexer").at(span);
        diagnostics.push(error.note("a grammar has one as soon as it has a pattern or a `%skip`"));
    }
}

impl Collector<'_, '_> {
    /// With a lexer there is no guessing: an alias is the token's text unless something else makes the token.
    fn settle_captions(&mut self, document: &Document) {
        let made_by_hook = document.declarations.iter().filter_map(|declaration| match &declaration.value {
            Declaration::Reclassify { to, .. } => Some(to),
            _ => None,
        });
        let patterned =
            token_declarations(document).filter(|token| !token.patterns.is_empty()).map(|token| &token.symbol);
        let described: HashSet<TokenId> =
            patterned.chain(made_by_hook).filter_map(|symbol| self.symbols.token(&symbol.value)).collect();
        for id in self.symbols.tokens.ids() {
            let token = &mut self.symbols.tokens[id];
            if let Caption::Text(alias) | Caption::Description(alias) = &token.caption {
                let is_named = !token.name.starts_with(['"', '\'']);
                let describes = token.role != Role::Input || (is_named && described.contains(&id));
                token.caption = if describes { Caption::Description } else { Caption::Text }(alias.clone());
            }
        }
    }

    fn add_adjustment(&mut self, declaration: &Declaration, span: Span) -> Result<(), Diagnostic> {
        match declaration {
            Declaration::IgnoreCase(symbols) if symbols.is_empty() => drop(self.caseless.insert(None)),
            Declaration::IgnoreCase(symbols) => {
                for symbol in symbols {
                    let (token, _) = self.quoted(symbol).map_err(|error| error.help("in a pattern, write `(?i)`"))?;
                    self.caseless.insert(Some(token));
                }
            }
            Declaration::Fallback { to, from } => {
                let replacement = self.input_token(to)?;
                for symbol in from {
                    let token = self.input_token(symbol)?;
                    self.substitute(Substitution { token, replacement, remainder: None, span: symbol.span })?;
                }
            }
            Declaration::Split { whole, first, rest } => {
                let (whole, first, rest) = (self.quoted(whole)?, self.quoted(first)?, self.quoted(rest)?);
                if whole.1 != format!("{}{}", first.1, rest.1) || first.1.is_empty() || rest.1.is_empty() {
                    let message = format!("`{}` and `{}` do not make `{}`", first.1, rest.1, whole.1);
                    return Err(Diagnostic::error(LEXER, message).at(span));
                }
                let remainder = Some((first.1.len(), rest.0));
                self.substitute(Substitution { token: whole.0, replacement: first.0, remainder, span })?;
            }
            Declaration::Reclassify { from, to, condition } => {
                let (from, to) = (self.input_token(from)?, self.input_token(to)?);
                self.lexicon.reclassifications.push(Reclassification { from, to, condition: *condition });
            }
            _ => {}
        }
        Ok(())
    }

    fn substitute(&mut self, new: Substitution) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.lexicon.substitutions.iter().find(|earlier| earlier.token == new.token) {
            let message = format!("`{}` already has a replacement", self.symbols.tokens[new.token].name);
            return Err(Diagnostic::error(LEXER, message).at(new.span).label(earlier.span, "given here"));
        }
        self.lexicon.substitutions.push(new);
        Ok(())
    }

    fn input_token(&mut self, symbol: &SymbolName) -> Result<TokenId, Diagnostic> {
        let token = self.symbols.resolve_token(symbol)?;
        match self.symbols.tokens[token].role {
            Role::Input => Ok(token),
            _ => Err(Diagnostic::error(LEXER, "the lexer never makes this token").at(symbol.span)),
        }
    }

    fn quoted(&mut self, symbol: &SymbolName) -> Result<(TokenId, String), Diagnostic> {
        let token = self.input_token(symbol)?;
        match self.symbols.tokens[token].text() {
            Some(text) => Ok((token, text.to_owned())),
            None => Err(Diagnostic::error(LEXER, "only a quoted token can stand here").at(symbol.span)),
        }
    }

    fn add_rules(&mut self, document: &Document) {
        let mut rules: Vec<(Option<TokenId>, Pattern, Span, &LexerClauses)> = Vec::new();
        let regex = |pattern: &Name| Pattern::Regex(pattern.value.clone());
        let mut placed = TokenSet::new(self.symbols.tokens.len());
        for declaration in &document.declarations {
            if let Declaration::Skip(patterns, clauses) = &declaration.value {
                rules.extend(patterns.iter().map(|pattern| (None, regex(pattern), pattern.span, clauses)));
            }
            let Declaration::Tokens(tokens) = &declaration.value else { continue };
            for token in tokens {
                let (Some(id), clauses) = (self.symbols.token(&token.symbol.value), &token.clauses) else { continue };
                let has_clauses =
                    !clauses.modes.is_empty() || clauses.transition.is_some() || clauses.extension.is_some();
                if token.patterns.is_empty() && !has_clauses {
                    continue;
                }
                placed.insert(id);
                let is_input = self.input_token(&token.symbol);
                if self.diagnostics.check(is_input).is_some() {
                    rules
                        .extend(token.patterns.iter().map(|pattern| (Some(id), regex(pattern), pattern.span, clauses)));
                    let text = self.text_pattern(id).filter(|_| token.patterns.is_empty());
                    rules.extend(text.map(|text| (Some(id), text, token.symbol.span, clauses)));
                }
            }
        }
        let plain = LexerClauses::default();
        let unplaced = self.symbols.tokens.entries().filter(|&(id, _)| !placed.contains(id));
        rules.extend(unplaced.filter_map(|(id, token)| Some((Some(id), self.text_pattern(id)?, token.span, &plain))));
        rules.sort_by_key(|(_, pattern, ..)| matches!(pattern, Pattern::Regex(_)));

        for name in rules.iter().flat_map(|(.., clauses)| &clauses.modes) {
            if self.mode(&name.value).is_none() {
                self.lexicon.modes.push(Mode { name: name.value.clone(), rules: Vec::new() });
            }
        }
        for (token, pattern, span, clauses) in rules {
            let transition = clauses.transition.as_ref().and_then(|written| self.transition(&written.value));
            let rule = LexerRule { pattern, span, token, transition, extension: clauses.extension };
            let named: std::collections::BTreeSet<ModeId> =
                clauses.modes.iter().filter_map(|name| self.mode(&name.value)).collect();
            for mode in named.iter().copied().chain(named.is_empty().then_some(ModeId::MAIN)) {
                self.lexicon.modes[mode].rules.push(rule.clone());
            }
        }
    }

    fn text_pattern(&self, token: TokenId) -> Option<Pattern> {
        let text = self.symbols.tokens[token].text()?;
        let ignores_case = self.caseless.contains(&None) || self.caseless.contains(&Some(token));
        Some(if ignores_case && text.contains(char::is_alphabetic) { Pattern::CaselessText } else { Pattern::Text }(
            text.to_owned(),
        ))
    }

    fn mode(&self, name: &str) -> Option<ModeId> {
        self.lexicon.modes.entries().find(|(_, mode)| mode.name == name).map(|(id, _)| id)
    }

    fn transition(&mut self, written: &ast::Transition) -> Option<Transition> {
        let ast::Transition::Enter(name) = written else { return Some(Transition::Leave) };
        let mode = self.mode(&name.value).ok_or_else(|| {
            let error = Diagnostic::error(LEXER, format!("no pattern is declared `%in {}`", name.value)).at(name.span);
            error.suggest(closest(&name.value, self.lexicon.modes.iter().map(|mode| mode.name.as_str())))
        });
        self.diagnostics.check(mode).map(Transition::Enter)
    }
}

/// Checks that the declarations fit the way in which this grammar gets its tokens.
pub(super) fn check_tokens(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let mut fail = |message: String, span: Span, help: &str| {
        diagnostics.push(Diagnostic::error(LEXER, message).at(span).help(help))
    };
    if grammar.settings.token_type.is_none() {
        for variant in grammar.tokens.iter().filter_map(|token| token.variant.as_ref()) {
            fail(
                "a Rust pattern needs a type to match".to_owned(),
                variant.span,
                "name your token type with `%tokentype`",
            );
        }
    }
    let Some(lexicon) = &grammar.lexicon else { return };
    for declared in grammar.settings.token_type.iter().chain(&grammar.settings.lexer_error_type) {
        let message = "this is for a lexer of your own, but the grammar has patterns".to_owned();
        fail(message, declared.span, "remove this, or every pattern and `%skip`");
    }
    let lexed = lexicon.modes.iter().flat_map(|mode| &mode.rules).filter_map(|rule| rule.token);
    let made = lexicon
        .reclassifications
        .iter()
        .map(|hook| hook.to)
        .chain(lexicon.substitutions.iter().map(|found| found.replacement));
    let mut settled = TokenSet::of(grammar.tokens.len(), lexed.chain(made));
    for token in grammar.rules.iter().flat_map(|rule| &rule.rhs).copied().filter_map(Symbol::token) {
        let super::Token { name, span, role, .. } = &grammar.tokens[token];
        if *role == Role::Input && settled.insert(token) {
            let help = format!("write `%token {name} r\"…\"`, or `%token {name} \"…\"` for fixed text");
            fail(format!("the token `{name}` has no pattern, so the lexer cannot make it"), *span, &help);
        }
    }
}
