//! Places in the input.

use core::fmt;
use core::ops::Range;

/// A range of the input: byte offsets for text, and whatever the lexer gave for tokens.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first offset inside it.
    pub start: usize,
    /// The first offset after it.
    pub end: usize,
}

impl Span {
    /// The span `start..end`.
    #[inline]
    #[must_use]
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The same as a range, to slice the input with or to give to a diagnostics library.
    #[inline]
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether it covers nothing.
    #[inline]
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }

    #[doc(hidden)]
    #[inline]
    pub const fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// Where a sequence starts that begins with this symbol, which may be empty, and goes on at `rest`.
    #[doc(hidden)]
    #[inline]
    pub const fn start_or(self, rest: usize) -> usize {
        if self.is_empty() { rest } else { self.start }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.range().fmt(formatter)
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<Span> for Range<usize> {
    #[inline]
    fn from(span: Span) -> Self {
        span.range()
    }
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// Lines end at `\n`, so also at `\r\n`.
    pub line: usize,
    /// In characters, not bytes.
    pub column: usize,
}

impl Location {
    /// Where the byte `offset` lies in `text`. An offset past the end counts as the end.
    #[must_use]
    pub fn of(text: &str, offset: usize) -> Self {
        let (line, offset) = line_around(text, offset);
        let before = &text[line.start..offset.min(line.end)];
        Self { line: text[..line.start].matches('\n').count() + 1, column: before.chars().count() + 1 }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}", self.line, self.column)
    }
}

/// The last character boundary of `text` that is not past `offset`.
pub(crate) fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The line that holds `offset`, without its ending, and `offset` moved to a character boundary.
pub(crate) fn line_around(text: &str, offset: usize) -> (Range<usize>, usize) {
    let offset = boundary(text, offset);
    let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    (start..start + text[start..].lines().next().map_or(0, str::len), offset)
}
