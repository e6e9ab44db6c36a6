//! Finds `$1`, `@name`, `$$` and their like in a block of code.

use super::ast::{Block, Dialect};
use super::code::{self, Piece, PieceKind};
use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// `$`
    Value,
    /// `@`
    Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target<'a> {
    /// `$$` or `@$`
    Whole,
    /// Counted from 1, as written.
    Position(usize),
    Name(&'a str),
    /// `$<type>1`, `$-1` and `$[name]`, which only Bison has.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference<'a> {
    pub aspect: Aspect,
    pub target: Target<'a>,
    pub span: Span,
}

/// An `@` after any other word binds a pattern.
const KEYWORDS_BEFORE_EXPRESSIONS: [&str; 9] = ["break", "else", "if", "in", "let", "match", "mut", "return", "while"];

pub fn references(sources: &Sources, Block(block): Block, dialect: Dialect) -> Vec<Reference<'_>> {
    let text = sources.text(block);
    if !text.contains(['$', '@']) {
        return Vec::new();
    }
    let pieces: Vec<Piece<'_>> = code::pieces(text, dialect).filter(|piece| piece.kind != PieceKind::Comment).collect();
    let mut found: Vec<Reference<'_>> = Vec::new();
    for window in pieces.windows(3) {
        let [before, sign, after] = window else { continue };
        let span = Span::new(block.file, block.start + sign.range.start..block.start + after.range.end);
        let binds_pattern = before.kind == PieceKind::Word && !KEYWORDS_BEFORE_EXPRESSIONS.contains(&before.text);
        let aspect = match sign.kind {
            _ if sign.range.end != after.range.start => continue,
            _ if found.last().is_some_and(|last| last.span.end > span.start) => continue,
            PieceKind::Punctuation('$') => Aspect::Value,
            PieceKind::Punctuation('@') if !binds_pattern => Aspect::Span,
            _ => continue,
        };
        let target = match after.kind {
            PieceKind::Punctuation('$') => Target::Whole,
            PieceKind::Punctuation('<' | '-' | '[') => Target::Foreign,
            PieceKind::Word if after.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Target::Position(after.text.parse().unwrap_or(usize::MAX))
            }
            PieceKind::Word => Target::Name(after.text),
            _ => continue,
        };
        found.push(Reference { aspect, target, span });
    }
    found
}
