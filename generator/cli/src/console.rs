//! Standard output and standard error, and how a command ends.

use sarsen::diagnostic::Style;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

pub enum Failure {
    /// The grammar or the input is faulty, and that has been shown.
    Reported,
    /// The same, and this is still to be said.
    Faulty(String),
    /// Wrong usage, or a file that cannot be read or written.
    Unusable(String),
}

pub type Outcome = Result<(), Failure>;

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self::Unusable(format!("{error:#}"))
    }
}

impl Failure {
    pub fn exit(self) -> ExitCode {
        if let Self::Faulty(message) | Self::Unusable(message) = &self {
            remark(&format!("error: {message}\n"));
        }
        ExitCode::from(if matches!(self, Self::Unusable(_)) { 2 } else { 1 })
    }
}

/// Colour is for a terminal whose user has not said otherwise.
pub fn style() -> Style {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if io::stderr().is_terminal() && !is_refused { Style::Coloured } else { Style::Plain }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn remark(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output. A reader that has gone away, such as `head`, is no error.
pub fn print(text: &str) -> Outcome {
    print_each([text])
}

/// The same, piece by piece, stopping when nobody reads any more.
pub fn print_each(pieces: impl IntoIterator<Item: AsRef<str>>) -> Outcome {
    let mut output = io::BufWriter::new(io::stdout().lock());
    match pieces
        .into_iter()
        .try_for_each(|piece| output.write_all(piece.as_ref().as_bytes()))
        .and_then(|()| output.flush())
    {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Unusable(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
