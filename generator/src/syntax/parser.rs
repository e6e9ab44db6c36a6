//! The cursor over lexemes, the small forms that declarations and rules share, and the file's outline.

use super::ast::{Block, Declaration, Dialect, Document, Name, Spelling, SymbolName};
use super::lexer::{self, Kind, Lexeme};
use super::{SYNTAX, code, literal};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, SourceFile, Span, Spanned};

/// The error is in the diagnostics; the caller skips to where parsing can go on.
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

pub struct Parser<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme>,
    pub at: usize,
    pub document: Document,
    pub diagnostics: &'a mut Diagnostics,
}

pub fn parse(id: FileId, file: &SourceFile, dialect: Dialect, diagnostics: &mut Diagnostics) -> Document {
    let lexemes = lexer::lex(id, file, dialect, diagnostics);
    let document = Document { dialect, ..Document::default() };
    let mut parser = Parser { text: &file.text, lexemes, at: 0, document, diagnostics };
    parser.outline();
    parser.document
}

impl<'a> Parser<'a> {
    fn outline(&mut self) {
        let mut in_rules = false;
        while self.peek() != Kind::End {
            let start = self.at;
            let parsed = match self.peek() {
                Kind::Semicolon => {
                    self.bump();
                    Ok(())
                }
                Kind::Separator => {
                    in_rules = true;
                    self.document.separator = Some(self.bump());
                    Ok(())
                }
                Kind::Prologue | Kind::Epilogue => {
                    self.verbatim_code();
                    Ok(())
                }
                _ if self.at_definition() => {
                    if !std::mem::replace(&mut in_rules, true) {
                        let error = Diagnostic::error(SYNTAX, "a rule stands among the declarations").at(self.span());
                        self.diagnostics.push(error.help("put a line with `%%` before the first rule"));
                    }
                    self.definition()
                }
                Kind::Directive => self.declaration(),
                _ if in_rules => Err(self.expected_definition()),
                _ => Err(self.expected("a declaration or `%%`")),
            };
            if parsed.is_err() {
                self.at = self.at.max(start + 1);
                while !self.at_item_boundary() {
                    self.bump();
                }
                self.document.skipped.push(self.lexemes[start].span.to(self.previous_span()));
            }
        }
    }

    fn verbatim_code(&mut self) {
        let delimiter = if self.peek() == Kind::Prologue { 2 } else { 0 };
        let span = self.bump();
        let inside = Span { start: span.start + delimiter, end: span.end - delimiter, ..span };
        self.document.declarations.push(Spanned { value: Declaration::Code(inside), span });
    }

    fn expected_definition(&mut self) -> Reported {
        if self.peek() != Kind::Identifier {
            return self.expected("a rule");
        }
        self.bump();
        self.expected("`:` after the name of a rule")
    }

    /// Whether a declaration, a rule or the end of one stands here.
    pub fn at_item_boundary(&self) -> bool {
        match self.peek() {
            Kind::End | Kind::Separator | Kind::Semicolon | Kind::Prologue | Kind::Epilogue => true,
            Kind::Directive => self.directive().is_some_and(|directive| directive.starts_item()),
            _ => self.at_definition(),
        }
    }

    pub fn lexeme(&self, ahead: usize) -> &Lexeme {
        &self.lexemes[(self.at + ahead).min(self.lexemes.len() - 1)]
    }

    pub fn peek(&self) -> Kind {
        self.lexeme(0).kind
    }

    pub fn span(&self) -> Span {
        self.lexeme(0).span
    }

    pub fn previous_span(&self) -> Span {
        self.lexemes[self.at.saturating_sub(1)].span
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn bump(&mut self) -> Span {
        let span = self.span();
        self.at += usize::from(self.peek() != Kind::End);
        span
    }

    pub fn eat(&mut self, kind: Kind) -> Option<Span> {
        (self.peek() == kind).then(|| self.bump())
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Parsed<Span> {
        self.eat(kind).ok_or_else(|| self.expected(what))
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed<Span> {
        self.eat_word(word).ok_or_else(|| self.expected(&format!("`{word}`")))
    }

    pub fn eat_word(&mut self, word: &str) -> Option<Span> {
        (self.peek() == Kind::Identifier && self.text(self.span()) == word).then(|| self.bump())
    }

    pub fn expected(&mut self, what: &str) -> Reported {
        let found = match self.peek() {
            Kind::Invalid => return Reported,
            Kind::End => "the end of the file".to_owned(),
            Kind::Block | Kind::Prologue => "a block of code".to_owned(),
            Kind::Epilogue => "`%%`".to_owned(),
            _ => format!("`{}`", self.text(self.span()).lines().next().unwrap_or_default()),
        };
        let span = if self.peek() == Kind::Epilogue { self.span().at_start() } else { self.span() };
        self.fail(Diagnostic::error(SYNTAX, format!("expected {what}, found {found}")).at(span))
    }

    pub fn fail(&mut self, error: Diagnostic) -> Reported {
        self.diagnostics.push(error);
        Reported
    }

    /// The text of `span` without `opening` and `closing` bytes, and without white space around it.
    pub fn inside(&self, span: Span, opening: usize, closing: usize) -> Name {
        let untrimmed = &self.text[span.start + opening..span.end - closing];
        let value = untrimmed.trim();
        let start = span.end - closing - untrimmed.trim_start().len();
        Name { value: value.to_owned(), span: Span { start, end: start + value.len(), ..span } }
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        self.expect(Kind::Identifier, what).map(|span| self.inside(span, 0, 0))
    }

    /// Names up to the next thing that is none, or that starts a rule; at least one.
    pub fn names(&mut self, what: &str) -> Parsed<Vec<Name>> {
        let mut names = vec![self.name(what)?];
        while self.skip_commas() == Kind::Identifier && !self.at_definition() {
            names.push(self.name(what)?);
        }
        Ok(names)
    }

    pub fn skip_commas(&mut self) -> Kind {
        while self.eat(Kind::Comma).is_some() {}
        self.peek()
    }

    pub fn number(&mut self) -> Parsed<Spanned<usize>> {
        let span = self.expect(Kind::Number, "a number")?;
        let text = self.text(span);
        let value = match text.get(..2) {
            Some("0x" | "0X") => usize::from_str_radix(&text[2..], 16),
            _ => text.parse(),
        };
        let value = value.map_err(|_| self.fail(Diagnostic::error(SYNTAX, "this number is too large").at(span)))?;
        Ok(Spanned { value, span })
    }

    pub fn block(&mut self) -> Parsed<Block> {
        self.expect(Kind::Block, "a block of code").map(Block)
    }

    pub fn tag(&mut self) -> Option<Name> {
        self.eat(Kind::Tag).map(|span| self.inside(span, 1, 1))
    }

    pub fn string(&mut self, what: &str) -> Parsed<Name> {
        let span = self.expect(Kind::String, what)?;
        self.unquote(span)
    }

    pub fn pattern(&mut self) -> Option<Name> {
        let span = self.eat(Kind::Pattern)?;
        self.document.is_native = true;
        let text = &self.text(span)[1..];
        let (quote, _) = code::raw_string_delimiters(text)?;
        Some(Name { value: text[quote..text.len() - quote].to_owned(), span })
    }

    fn unquote(&mut self, span: Span) -> Parsed<Name> {
        match literal::unescape(&self.text[span.start + 1..span.end - 1]) {
            Ok(value) => Ok(Name { value, span }),
            Err(escape) => {
                let error = Diagnostic::error(SYNTAX, format!("`{escape}` is not a valid escape")).at(span);
                Err(self.fail(error.help("a backslash is written `\\\\`, and a pattern is written `r\"…\"`")))
            }
        }
    }

    pub fn at_symbol(&mut self) -> bool {
        matches!(self.skip_commas(), Kind::Identifier | Kind::Character | Kind::String) && !self.at_definition()
    }

    pub fn symbol(&mut self) -> Parsed<SymbolName> {
        let span = self.span();
        let value = match self.peek() {
            Kind::String => Spelling::String(self.string("a symbol")?.value),
            Kind::Character => {
                self.bump();
                let text = self.unquote(span)?.value;
                let error = || Diagnostic::error(SYNTAX, "single quotes hold exactly one character").at(span);
                let help = || format!("longer text takes double quotes: `{text:?}`");
                Spelling::Character(text.parse().map_err(|_| self.fail(error().help(help())))?)
            }
            _ => Spelling::Identifier(self.name("a symbol")?.value),
        };
        Ok(Spanned { value, span })
    }

    pub fn symbols(&mut self) -> Parsed<Vec<SymbolName>> {
        let mut symbols = Vec::new();
        while self.at_symbol() {
            symbols.push(self.symbol()?);
        }
        Ok(symbols)
    }

    /// The `///` comments before the next lexeme.
    pub fn documentation(&self) -> Vec<String> {
        let line = |&span: &Span| self.text(span).strip_prefix(' ').unwrap_or(self.text(span)).to_owned();
        self.lexeme(0).documentation.iter().map(line).collect()
    }
}
