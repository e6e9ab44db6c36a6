//! The text of grammar files, and places in it.

mod decode;

pub use decode::DecodeError;

use crate::define_id;
use crate::index::IdVec;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

define_id!(pub FileId);

impl FileId {
    /// The grammar that was named; every other file is included by it.
    pub const ROOT: Self = Self(0);
    /// The built-in rules with parameters.
    pub const LIBRARY: Self = Self(1);
}

/// A range of bytes in a [`SourceFile::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start, end: range.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.start), ..self }
    }

    pub fn at_start(self) -> Self {
        Self { end: self.start, ..self }
    }

    pub fn at_end(self) -> Self {
        Self { start: self.end, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// A replacement of some source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    /// Without a byte-order mark, and with `\n` for every line ending.
    pub text: String,
    line_starts: Vec<usize>,
    /// Where `text` has a character that was not UTF-8 in the file and was read as Latin-1.
    latin1: Vec<usize>,
}

impl SourceFile {
    pub fn new(path: impl Into<PathBuf>, text: String) -> Self {
        let after_newlines = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        Self { path: path.into(), text, line_starts, latin1: Vec::new() }
    }

    pub fn decode(path: impl Into<PathBuf>, bytes: &[u8]) -> Result<Self, DecodeError> {
        let decoded = decode::decode(bytes)?;
        Ok(Self { latin1: decoded.latin1, ..Self::new(path, decoded.text) })
    }

    /// The number of the line that holds `offset`, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        let before = &self.text[self.line_range(offset).start..offset];
        Position { line: self.line(offset), column: before.chars().count() + 1 }
    }

    /// The line that holds `offset`, without its ending.
    pub fn line_range(&self, offset: usize) -> Range<usize> {
        let line = self.line(offset);
        self.line_starts[line - 1]..self.line_starts.get(line).map_or(self.text.len(), |next| next - 1)
    }

    /// The offset of the first character in `range` that was read as Latin-1.
    pub fn latin1_in(&self, range: Range<usize>) -> Option<usize> {
        let first = self.latin1.partition_point(|&at| at < range.start);
        self.latin1.get(first).copied().filter(|at| range.contains(at))
    }
}

/// All files of one grammar.
#[derive(Clone, Debug)]
pub struct Sources {
    pub files: IdVec<FileId, SourceFile>,
}

impl Sources {
    pub fn new(root: SourceFile) -> Self {
        let library = SourceFile::new("<built-in>", include_str!("library.y").to_owned());
        Self { files: vec![root, library].into() }
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.files.entries().find(|(_, file)| file.path == path).map(|(id, _)| id)
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.start)
    }

    /// The same files after `edits`, which must not overlap.
    pub fn edited(&self, edits: &[Edit]) -> Self {
        let mut edits: Vec<&Edit> = edits.iter().collect();
        edits.sort_by_key(|edit| edit.span);
        let edit_file = |(id, file): (FileId, &SourceFile)| {
            let (mut text, mut copied) = (String::new(), 0);
            for edit in edits.iter().filter(|edit| edit.span.file == id) {
                text.push_str(&file.text[copied..edit.span.start]);
                text.push_str(&edit.replacement);
                copied = edit.span.end;
            }
            SourceFile::new(&file.path, text + &file.text[copied..])
        };
        Self { files: self.files.entries().map(edit_file).collect() }
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id]
    }
}
