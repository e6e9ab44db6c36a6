//! One function for each command, and the loading of a grammar that they share.

mod generate;
mod run;
mod tools;

pub use generate::{check, generate};
pub use run::run;
pub use tools::{completions, messages, report, rewrite, sample};

use crate::arguments::Grammar;
use crate::console::{self, Failure, Outcome};
use crate::interpreter::Form;
use indicatif::{ProgressBar, ProgressStyle};
use sarsen::diagnostic::Severity;
use sarsen::files::{self, ReadError};
use sarsen::grammar::settings::Overrides;
use sarsen::pipeline::{self, Analysis, Compilation, Options, Purpose};
use std::path::Path;
use std::time::{Duration, Instant};

/// A search that is over sooner gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

fn options(grammar: &Grammar, purpose: Purpose) -> Options {
    let overrides = Overrides { algorithm: grammar.algorithm, backend: None, features: grammar.features.clone() };
    Options { overrides, ..Options::new(purpose) }
}

fn load(path: &Path, options: &Options) -> Result<Compilation, Failure> {
    let root = files::read(path).map_err(|cause| {
        let message = format!("cannot read {}: {cause}", path.display());
        if matches!(cause, ReadError::Io(_)) { Failure::Unusable(message) } else { Failure::Faulty(message) }
    })?;
    let (started, mut bar): (Instant, Option<ProgressBar>) = (Instant::now(), None);
    let mut progress = |done: usize, total: usize| {
        if started.elapsed() > PATIENCE {
            let style = || {
                ProgressStyle::with_template("explaining conflicts {bar:30} {pos}/{len}")
                    .unwrap_or(ProgressStyle::default_bar())
            };
            bar.get_or_insert_with(|| ProgressBar::new(total as u64).with_style(style())).set_position(done as u64);
        }
    };
    let compilation = pipeline::compile(
        root,
        &mut |path| files::read(path).map_err(|cause| cause.to_string()),
        options,
        &mut progress,
    );
    bar.iter().for_each(ProgressBar::finish_and_clear);
    Ok(compilation)
}

/// Shows the diagnostics, and fails if one is an error.
fn conclude(compilation: &Compilation) -> Outcome {
    console::remark(&compilation.render(console::style()));
    if compilation.diagnostics.has_errors() { Err(Failure::Faulty(compilation.failure())) } else { Ok(()) }
}

/// For the commands that use a grammar rather than judge it: its warnings are not shown.
fn usable(compilation: &Compilation) -> Result<&Analysis, Failure> {
    console::remark(&compilation.render_only(console::style(), |found| found.severity == Severity::Error));
    compilation
        .analysis
        .as_ref()
        .filter(|_| !compilation.diagnostics.has_errors())
        .ok_or_else(|| Failure::Faulty(compilation.failure()))
}

/// Whether input is text or names of tokens. It warns where text may be split otherwise than in the generated parser.
fn form(grammar: &sarsen::grammar::Grammar, wants_tokens: bool) -> Form {
    let Some(lexicon) = grammar.lexicon.as_ref().filter(|_| !wants_tokens) else { return Form::Tokens };
    let mut rules = lexicon.modes.iter().flat_map(|mode| &mode.rules);
    if !lexicon.reclassifications.is_empty() || rules.any(|rule| rule.extension.is_some()) {
        console::remark("note: `%extend` and `%reclassify` are Rust, and are not run here\n");
    }
    Form::Text
}

fn start_index(analysis: &Analysis, wanted: Option<&str>) -> Result<usize, Failure> {
    let names: Vec<&str> =
        analysis.grammar.starts.iter().map(|start| analysis.grammar.nonterminals[start.symbol].name.as_str()).collect();
    let unknown = || {
        Failure::Unusable(format!(
            "`{}` is not a start symbol; the grammar has {}",
            wanted.unwrap_or_default(),
            names.join(", ")
        ))
    };
    names.iter().position(|&name| wanted.is_none_or(|wanted| wanted == name)).ok_or_else(unknown)
}

/// Writes an output, which must not be one of the grammar's own files. `-` is standard output.
fn write(compilation: &Compilation, path: &Path, text: &str) -> Outcome {
    if path == Path::new("-") {
        return console::print(text);
    }
    let target = path.canonicalize().ok();
    if target.is_some() && compilation.sources.files.iter().any(|file| file.path.canonicalize().ok() == target) {
        return Err(Failure::Unusable(format!("writing {} would overwrite the grammar", path.display())));
    }
    Ok(files::write(path, text)?)
}
