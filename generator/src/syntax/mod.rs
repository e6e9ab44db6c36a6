//! Stage 1: reads `.y` text, in Sarsen's syntax or Bison's, into an [`ast::Document`].
//! It carries on after an error, so that one run reports them all.

pub mod ast;
pub mod code;
mod declarations;
mod directive;
mod lexer;
mod literal;
mod parser;
pub mod references;
mod rules;
mod tokens;

pub use literal::unescape;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::source::{FileId, SourceFile, Sources, Span};
use ast::{Declaration, Dialect, Document, Name};
use std::path::{Component, Path, PathBuf};

const SYNTAX: Code = Code("syntax");
pub const ENCODING: Code = Code("encoding");
const INCLUDE: Code = Code("include");

/// Reads an included file, or says why it cannot. Only the callers of the generator touch files.
pub type Loader<'a> = &'a mut dyn FnMut(&Path) -> Result<SourceFile, String>;

/// Parses the root file and what it includes. `load` is asked for files that `sources` lacks.
pub fn read(sources: &mut Sources, load: Loader<'_>, diagnostics: &mut Diagnostics) -> Document {
    let root = parse(sources, FileId::ROOT, diagnostics);
    let whole = Document { separator: root.separator, ..Document::default() };
    let mut reader = Includer { sources, load, diagnostics, whole, included: vec![FileId::ROOT] };
    reader.splice(root);
    reader.whole
}

/// Parses one file. Its code is taken for Rust unless only C's comments and literals make sense of it.
pub fn parse(sources: &Sources, id: FileId, diagnostics: &mut Diagnostics) -> Document {
    let attempt = |dialect: Dialect| {
        let mut found = Diagnostics::default();
        (parser::parse(id, &sources[id], dialect, &mut found), found)
    };
    let (mut document, mut found) = attempt(Dialect::Rust);
    if found.has_errors() && !document.is_native {
        let (as_c, found_as_c) = attempt(Dialect::C);
        if found_as_c.error_count() < found.error_count() {
            (document, found) = (as_c, found_as_c);
        }
    }
    diagnostics.append(found);
    document
}

pub fn latin1_error(id: FileId, file: &SourceFile, at: usize) -> Diagnostic {
    let message = format!("line {} is not valid UTF-8; it looks like Latin-1 or Windows-1252", file.line(at));
    // Every Latin-1 character beyond ASCII takes two bytes once decoded.
    Diagnostic::error(ENCODING, message).at(Span::new(id, at..at + 2)).help("save the file as UTF-8")
}

struct Includer<'a, 'load> {
    sources: &'a mut Sources,
    load: Loader<'load>,
    diagnostics: &'a mut Diagnostics,
    whole: Document,
    included: Vec<FileId>,
}

impl Includer<'_, '_> {
    /// A file's rules come before those it includes, so the default start symbol is the root's.
    fn splice(&mut self, document: Document) {
        self.whole.is_native |= document.is_native;
        self.whole.has_conditions |= document.has_conditions;
        self.whole.skipped.extend(document.skipped);
        if document.dialect == Dialect::C {
            self.whole.dialect = Dialect::C;
        }
        self.whole.rules.extend(document.rules);
        for declaration in document.declarations {
            match &declaration.value {
                Declaration::Include(name) => self.include(name),
                _ => self.whole.declarations.push(declaration),
            }
        }
    }

    fn include(&mut self, name: &Name) {
        let folder = self.sources[name.span.file].path.parent().unwrap_or(Path::new(""));
        let path = normalize(&folder.join(&name.value));
        let known = self.sources.files.ids().find(|&id| normalize(&self.sources[id].path) == path);
        let found = match known {
            Some(id) => Ok(id),
            None if self.included.len() >= limits::FILES => {
                Err(format!("a grammar has at most {} files", limits::FILES))
            }
            None => (self.load)(&path).map(|file| self.sources.files.push(file)),
        };
        match found {
            Ok(id) if self.included.contains(&id) => {}
            Ok(id) => {
                self.included.push(id);
                let document = parse(self.sources, id, self.diagnostics);
                self.splice(document);
            }
            Err(reason) => {
                let message = format!("cannot include `{}`: {reason}", path.display());
                self.diagnostics.push(Diagnostic::error(INCLUDE, message).at(name.span));
                self.whole.lacks_include = true;
            }
        }
    }
}

/// Removes `.` and `folder/..`, so that two spellings of one path compare equal.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}
