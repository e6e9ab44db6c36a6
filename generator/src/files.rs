//! Reads grammars, and writes output so that no file is ever left half-written.

use crate::limits;
use crate::source::SourceFile;
use anyhow::Context;
use std::io::Read;
use std::path::Path;
use std::{fmt, fs, io};

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    /// The file can be read, but is no text.
    Decode(crate::source::DecodeError),
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(cause) => cause.fmt(formatter),
            Self::Decode(cause) => cause.fmt(formatter),
        }
    }
}

impl std::error::Error for ReadError {}

pub fn read(path: &Path) -> Result<SourceFile, ReadError> {
    let mut bytes = Vec::new();
    // One byte past the limit is enough to refuse it, even if it has no end.
    fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(ReadError::Io)?;
    SourceFile::decode(path, &bytes).map_err(ReadError::Decode)
}

/// Whether the file at `path` holds exactly `text`.
pub fn is_current(path: &Path, text: &str) -> bool {
    fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() == text.len() as u64)
        && fs::read(path).is_ok_and(|old| old == text.as_bytes())
}

/// Replaces the file in one step, and only if that changes it. What is not a regular file, such as a
/// pipe, is written to; a symbolic link is followed.
pub fn write(path: &Path, text: &str) -> anyhow::Result<()> {
    let attempt = || -> io::Result<()> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return fs::write(path, text);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        target.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut temporary = target.clone().into_os_string();
        temporary.push(format!(".{}.tmp", std::process::id()));
        let keep_permissions =
            |()| existing.as_ref().map_or(Ok(()), |found| fs::set_permissions(&temporary, found.permissions()));
        let outcome =
            fs::write(&temporary, text).and_then(keep_permissions).and_then(|()| fs::rename(&temporary, &target));
        outcome.inspect_err(|_| _ = fs::remove_file(&temporary))
    };
    if is_current(path, text) { Ok(()) } else { attempt().with_context(|| format!("cannot write {}", path.display())) }
}
