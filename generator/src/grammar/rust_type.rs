//! Rust types as text. The generator never needs their meaning, only to repeat and compare them.

use crate::syntax::code::{PieceKind, rust_pieces};
use std::fmt;

/// A type on one line and without comments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RustType(String);

impl RustType {
    pub fn new(text: &str) -> Self {
        Self::substituted(text, |_| None)
    }

    /// The type of a symbol's value, where `()` means that it has none. A plain `&str` borrows from the input.
    pub fn of_value(text: &str) -> Option<Self> {
        let value_type = Self::new(text);
        match value_type.as_str() {
            "()" => None,
            "&str" => Some(Self::input_text()),
            _ => Some(value_type),
        }
    }

    pub fn input_text() -> Self {
        Self("&'input str".to_owned())
    }

    /// Replaces each name that `replacement` knows, unless it is a later segment of a path.
    pub fn substituted(text: &str, replacement: impl Fn(&str) -> Option<String>) -> Self {
        let (mut line, mut end) = (String::new(), 0);
        for piece in rust_pieces(text) {
            let is_free_name = piece.kind == PieceKind::Word && !line.ends_with("::");
            if piece.range.start > end && !line.is_empty() {
                line.push(' ');
            }
            end = piece.range.end;
            match is_free_name.then(|| replacement(piece.text)).flatten() {
                Some(replaced) if text[end..].starts_with("::") => line.push_str(&format!("<{replaced}>")),
                Some(replaced) => line.push_str(&replaced),
                None => line.push_str(piece.text),
            }
        }
        Self(line)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn or_unit(value_type: Option<&Self>) -> &str {
        value_type.map_or("()", Self::as_str)
    }

    /// For messages: without the paths that keep built-in rules apart from the user's names.
    pub fn shown(&self) -> String {
        self.0.replace("__rt::", "")
    }
}

impl fmt::Display for RustType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
