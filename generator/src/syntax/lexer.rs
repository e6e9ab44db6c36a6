//! Splits a `.y` file into lexemes. logos finds where each starts; those that hold code or nest are
//! then measured by [`code`].

use super::ast::Dialect;
use super::code::{self, Lines, Piece, PieceKind};
use super::{SYNTAX, latin1_error};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, SourceFile, Span};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Bison takes a stray comma for white space; here commas are lexemes that lists ignore.
#[logos(skip r"[ \t\n\x0b\x0c\x1a]+")]
pub enum Kind {
    #[regex(r"[A-Za-z_.][A-Za-z0-9_.-]*")]
    #[token("$end")]
    Identifier,
    #[regex(r"[0-9]+|0[xX][0-9A-Fa-f]+")]
    Number,
    #[regex(r"%[A-Za-z][A-Za-z0-9_-]*")]
    Directive,
    #[token("'")]
    Character,
    #[token("\"")]
    String,
    #[regex("r#*\"")]
    Pattern,
    #[token("{")]
    Block,
    #[token("%?")]
    Predicate,
    #[token("%{")]
    Prologue,
    #[token("<")]
    Tag,
    /// `->` and the type after it.
    #[token("->")]
    RuleType,
    /// `=>` and the Rust pattern after it.
    #[token("=>")]
    Variant,
    #[token("//")]
    #[token("#line")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[token("%%")]
    Separator,
    #[token("#[")]
    AttributeOpen,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("?")]
    Question,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    /// What follows a directive that takes Rust to the end of its line.
    RustLine,
    Epilogue,
    /// Text that has been reported already.
    Invalid,
    End,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
    /// The `///` comments right before it.
    pub documentation: Vec<Span>,
}

const TAKE_RUST_LINE: [&str; 4] = ["%param", "%error", "%tokentype", "%lexer-error"];

struct Lexer<'a> {
    id: FileId,
    file: &'a SourceFile,
    dialect: Dialect,
    diagnostics: &'a mut Diagnostics,
    lexemes: Vec<Lexeme>,
    documentation: Vec<Span>,
    at: usize,
}

/// The lexemes of a file; the last is [`Kind::End`].
pub fn lex(id: FileId, file: &SourceFile, dialect: Dialect, diagnostics: &mut Diagnostics) -> Vec<Lexeme> {
    let mut lexer = Lexer { id, file, dialect, diagnostics, lexemes: Vec::new(), documentation: Vec::new(), at: 0 };
    let mut separators = 0;
    while let Some((kind, range)) = Kind::lexer(&file.text[lexer.at..]).spanned().next() {
        lexer.at += range.start;
        match kind {
            Ok(Kind::Separator) if separators == 1 => {
                lexer.at += range.len();
                lexer.push(Kind::Epilogue, file.text.len() - lexer.at);
            }
            Ok(kind) => {
                separators += usize::from(kind == Kind::Separator);
                lexer.measure(kind, range.len());
            }
            Err(()) => lexer.stray_character(),
        }
    }
    lexer.at = file.text.trim_end().len();
    lexer.push(Kind::End, 0);
    lexer.lexemes
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    fn span(&self, len: usize) -> Span {
        Span::new(self.id, self.at..self.at + len)
    }

    fn push(&mut self, kind: Kind, len: usize) {
        let documentation = std::mem::take(&mut self.documentation);
        self.lexemes.push(Lexeme { kind, span: self.span(len), documentation });
        self.at += len;
    }

    /// Finishes the lexeme that starts here, of which logos has matched `opening` bytes.
    fn measure(&mut self, kind: Kind, opening: usize) {
        let rest = self.rest();
        let after = &rest[opening..];
        let len = match kind {
            Kind::LineComment => return self.line_comment(),
            Kind::BlockComment => match after.find("*/") {
                Some(inside) => return self.at += inside + 4,
                None => None,
            },
            Kind::Identifier if rest[..opening].ends_with('-') && after.starts_with('>') => Some(opening - 1),
            Kind::Character | Kind::String => code::quoted_len(rest, Lines::One),
            Kind::Pattern => code::raw_string_delimiters(&rest[1..])
                .and_then(|(_, closing)| after.find(&closing).map(|inside| opening + inside + closing.len())),
            Kind::Block => code::block_len(rest, self.dialect),
            Kind::Prologue => code::prologue_len(after, self.dialect).map(|inside| inside + 4),
            Kind::Tag => {
                let closing = after[code::type_len(after, |piece, _| piece.is(';'))..].trim_start();
                closing.starts_with('>').then(|| rest.len() - closing.len() + 1)
            }
            Kind::RuleType => Some(opening + code::type_len(after, |piece, _| ends_rule_type(after, piece))),
            Kind::Variant => Some(opening + code::type_len(after, ends_line)),
            _ => Some(opening),
        };
        let Some(len) = len else { return self.unterminated(kind, opening) };
        let is_grammar_text = matches!(kind, Kind::Character | Kind::String | Kind::Pattern);
        if let Some(at) = self.file.latin1_in(self.span(len).range()).filter(|_| is_grammar_text) {
            self.diagnostics.push(latin1_error(self.id, self.file, at));
        }
        self.push(kind, len);
        if kind == Kind::Directive && TAKE_RUST_LINE.contains(&rest[..len].replace('_', "-").as_str()) {
            self.rust_line();
        }
    }

    fn line_comment(&mut self) {
        let comment = self.rest().lines().next().unwrap_or_default();
        if comment.starts_with("///") && !comment.starts_with("////") {
            self.documentation.push(Span { start: self.at + 3, ..self.span(comment.len()) });
        }
        self.at += comment.len();
    }

    fn rust_line(&mut self) {
        // Bison's `%param {int depth}` is a block.
        if !self.rest().trim_start().starts_with('{') {
            self.at += self.rest().len() - self.rest().trim_start_matches([' ', '\t']).len();
            self.push(Kind::RustLine, code::type_len(self.rest(), ends_line));
        }
    }

    fn unterminated(&mut self, kind: Kind, opening: usize) {
        let line = self.rest().find('\n').unwrap_or(self.rest().len());
        let (what, closing, skipped) = match kind {
            Kind::BlockComment => ("comment", "*/", self.rest().len()),
            Kind::Block => ("block of code", "}", self.rest().len()),
            Kind::Prologue => ("prologue", "%}", self.rest().len()),
            Kind::Pattern => ("pattern", "\"", self.rest().len()),
            Kind::Tag => ("type", ">", line),
            Kind::Character => ("quoted token", "'", line),
            _ => ("quoted token", "\"", line),
        };
        let error = Diagnostic::error(SYNTAX, format!("this {what} is never closed"));
        self.diagnostics.push(error.label(self.span(opening), format!("no `{closing}` matches this")));
        self.push(Kind::Invalid, skipped);
    }

    fn stray_character(&mut self) {
        let character = self.rest().chars().next().unwrap_or_default();
        let span = self.span(character.len_utf8());
        let continues_run =
            self.lexemes.last().is_some_and(|last| last.kind == Kind::Invalid && last.span.end == self.at);
        if let Some(at) = self.file.latin1_in(span.range()) {
            self.diagnostics.push(latin1_error(self.id, self.file, at));
        } else if !continues_run {
            let shown = if character.is_ascii_graphic() || character.is_alphanumeric() {
                format!("`{character}`")
            } else {
                format!("U+{:04X}", u32::from(character))
            };
            let error = Diagnostic::error(SYNTAX, format!("unexpected character {shown}")).at(span);
            self.diagnostics.push(match character {
                '}' | '%' => error,
                _ if character.is_ascii_punctuation() => {
                    error.help(format!("a token is quoted: `\"{}\"`", character.escape_debug()))
                }
                _ => error.note("names are made of ASCII letters, digits, `_`, `.` and `-`"),
            });
        }
        self.push(Kind::Invalid, character.len_utf8());
    }
}

fn ends_line(piece: &Piece<'_>, gap: &str) -> bool {
    gap.contains('\n') || piece.kind == PieceKind::Comment || piece.is(';')
}

fn ends_rule_type(text: &str, piece: &Piece<'_>) -> bool {
    let in_path = text[..piece.range.start].ends_with(':') || text[piece.range.end..].starts_with(':');
    (piece.is(':') && !in_path) || piece.is(';') || piece.is('|') || piece.kind == PieceKind::Literal
}
