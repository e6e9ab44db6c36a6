//! Splits embedded code into pieces, just finely enough to tell code from comments and literals.

use super::ast::Dialect;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    /// An identifier, a keyword or a number.
    Word,
    /// A lifetime or a label, with its quote.
    Lifetime,
    /// A string or a character.
    Literal,
    Comment,
    /// A comment or a literal that runs to the end of the text.
    Unterminated,
    Punctuation(char),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece<'a> {
    pub kind: PieceKind,
    pub text: &'a str,
    pub range: Range<usize>,
}

impl Piece<'_> {
    pub fn is(&self, punctuation: char) -> bool {
        self.kind == PieceKind::Punctuation(punctuation)
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind == PieceKind::Word && self.text == word
    }
}

/// The pieces of `text`, without white space.
pub fn pieces(text: &str, dialect: Dialect) -> impl Iterator<Item = Piece<'_>> + Clone {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let start = text.len() - rest.len();
        let (kind, len) = first_piece(rest, rest.chars().next()?, dialect);
        let (kind, len) = len.map_or((PieceKind::Unterminated, rest.len()), |len| (kind, len));
        at = start + len;
        Some(Piece { kind, text: &rest[..len], range: start..at })
    })
}

/// The pieces of Rust code, without comments.
pub fn rust_pieces(text: &str) -> impl Iterator<Item = Piece<'_>> + Clone {
    pieces(text, Dialect::Rust).filter(|piece| piece.kind != PieceKind::Comment)
}

/// Whether Rust code may use `name` as a variable, in a format string too. `@name` and `$name` do not count.
pub fn mentions(text: &str, name: &str) -> bool {
    text.contains(name)
        && rust_pieces(text).any(|piece| match piece.kind {
            PieceKind::Word => {
                let before = &text[..piece.range.start];
                let is_member = before.ends_with('.') && !before.ends_with("..");
                piece.text == name && !is_member && !before.ends_with(['@', '$'])
            }
            PieceKind::Literal => piece.text.match_indices(name).any(|(at, _)| {
                let after = &piece.text[at + name.len()..];
                (piece.text[..at].ends_with('{') && after.starts_with(['}', ':'])) || after.starts_with('$')
            }),
            _ => false,
        })
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word_len(text: &str) -> usize {
    text.find(|character| !is_word_character(character)).unwrap_or(text.len())
}

fn first_piece(text: &str, first: char, dialect: Dialect) -> (PieceKind, Option<usize>) {
    match first {
        '/' if text.starts_with("//") => (PieceKind::Comment, Some(text.find('\n').unwrap_or(text.len()))),
        '/' if text.starts_with("/*") => (PieceKind::Comment, block_comment_len(text, dialect)),
        '\'' if dialect == Dialect::Rust && !is_rust_character(text) => {
            (PieceKind::Lifetime, Some(1 + word_len(&text[1..])))
        }
        // In C a quote without a partner on its line is an apostrophe, as in `#error don't`.
        '\'' | '"' if dialect == Dialect::C => match quoted_len(text, Lines::One) {
            None => (PieceKind::Punctuation(first), Some(1)),
            len => (PieceKind::Literal, len),
        },
        '\'' | '"' => (PieceKind::Literal, quoted_len(text, Lines::Many)),
        _ if is_word_character(first) => {
            let (word, rest) = text.split_at(word_len(text));
            let raw = match (dialect, word) {
                (Dialect::Rust, "r" | "br" | "cr") => raw_string_delimiters(rest),
                (Dialect::C, "R" | "u8R" | "uR" | "UR" | "LR") => cpp_raw_string_delimiters(rest),
                _ => None,
            };
            match raw {
                Some((opening, closing)) => {
                    let inside = rest[opening..].find(&closing);
                    (PieceKind::Literal, inside.map(|inside| word.len() + opening + inside + closing.len()))
                }
                None => (PieceKind::Word, Some(word.len())),
            }
        }
        _ => (PieceKind::Punctuation(first), Some(first.len_utf8())),
    }
}

fn is_rust_character(text: &str) -> bool {
    let mut characters = text[1..].chars();
    characters.next() == Some('\\') || characters.next() == Some('\'')
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lines {
    One,
    Many,
}

/// The length of the literal that `text` starts with, both quotes included.
pub fn quoted_len(text: &str, lines: Lines) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            byte if byte == bytes[0] => return Some(at + 1),
            b'\n' if lines == Lines::One => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// For what follows the `r` of a raw string: the length of its opening, and the text that closes it.
pub fn raw_string_delimiters(text: &str) -> Option<(usize, String)> {
    let hashes = &text[..text.len() - text.trim_start_matches('#').len()];
    text[hashes.len()..].starts_with('"').then(|| (hashes.len() + 1, format!("\"{hashes}")))
}

fn cpp_raw_string_delimiters(text: &str) -> Option<(usize, String)> {
    let inside = text.strip_prefix('"')?;
    let tag = &inside[..inside.bytes().take(17).position(|byte| byte == b'(')?];
    Some((tag.len() + 2, format!("){tag}\"")))
}

fn block_comment_len(text: &str, dialect: Dialect) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"*/" => (depth, at) = (depth - 1, at + 2),
            b"/*" if dialect == Dialect::Rust => (depth, at) = (depth + 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of the block that `text` starts with, both braces included.
pub fn block_len(text: &str, dialect: Dialect) -> Option<usize> {
    let mut depth: usize = 0;
    pieces(text, dialect).find_map(|piece| {
        depth = depth + usize::from(piece.is('{')) - usize::from(piece.is('}'));
        (depth == 0).then_some(piece.range.end)
    })
}

/// The offset of the `%}` that ends a prologue.
pub fn prologue_len(text: &str, dialect: Dialect) -> Option<usize> {
    let closing = |piece: &Piece<'_>| piece.is('%') && text[piece.range.end..].starts_with('}');
    pieces(text, dialect).find(closing).map(|piece| piece.range.start)
}

/// The length of the type that `text` starts with. It ends before the first piece outside all
/// brackets that `ends` accepts, before a closing bracket that was not opened, or before a `%`.
pub fn type_len(text: &str, mut ends: impl FnMut(&Piece<'_>, &str) -> bool) -> usize {
    let mut open: Vec<char> = Vec::new();
    let mut len = 0;
    for piece in pieces(text, Dialect::Rust) {
        let in_braces = open.contains(&'{');
        let gap = &text[len..piece.range.start];
        if (open.is_empty() && ends(&piece, gap))
            || (piece.is('%') && !in_braces)
            || open.len() > crate::limits::NESTING
        {
            break;
        }
        match piece.kind {
            PieceKind::Punctuation('>') if text[..piece.range.start].ends_with('-') => {}
            PieceKind::Punctuation('<' | '>') if in_braces => {}
            PieceKind::Punctuation(bracket @ ('<' | '(' | '[' | '{')) => open.push(bracket),
            PieceKind::Punctuation('>' | ')' | ']' | '}') if open.pop().is_none() => break,
            PieceKind::Unterminated => break,
            _ => {}
        }
        len = piece.range.end;
    }
    len
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rust_blocks_end_at_their_own_brace() {
        let blocks = [
            "{ '}' }",
            r"{ '\'' }",
            r#"{ "{" }"#,
            r##"{ r#"a"}"# }"##,
            r#"{ br"\" }"#,
            "{ fn f<'a>(x: &'a u8) {} }",
            "{ 'outer: loop { break 'outer } }",
            "{ /* /* } */ } */ }",
            "{ // }\n }",
            "{ 'é'; r#type }",
        ];
        for block in blocks {
            assert_eq!(block_len(&format!("{block} }} '"), Dialect::Rust), Some(block.len()), "{block}");
        }
    }

    #[test]
    fn c_blocks_end_at_their_own_brace() {
        for block in ["{ /* /* */ }", "{ '}}' }", "{\n#error don't\n}", r#"{ R"x(")})x" }"#] {
            assert_eq!(block_len(&format!("{block}\n}} '"), Dialect::C), Some(block.len()), "{block}");
        }
    }
}
