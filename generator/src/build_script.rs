//! The interface for `build.rs`.

use crate::diagnostic::{Severity, Style};
use crate::explain::Budget;
use crate::files;
use crate::pipeline::{self, Compilation, Explain, Options, Purpose};
use crate::syntax::ast::{Algorithm, Backend};
use crate::syntax::normalize;
use anyhow::{Context, anyhow};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

/// The short name and the path of each grammar that this build script has built.
static BUILT: Mutex<Vec<(String, PathBuf)>> = Mutex::new(Vec::new());

/// Generates the parser of `grammar`, for `sarsen_runtime::include_parser!`. Call it from `build.rs`.
///
/// # Errors
///
/// If the grammar cannot be read, or has errors or undeclared conflicts. The error shows them all.
pub fn build(grammar: impl AsRef<Path>) -> anyhow::Result<()> {
    Build::new(grammar).run()
}

/// [`build`] with options.
///
/// ```no_run
/// sarsen::Build::new("src/calc.y").backend(sarsen::Backend::Code).deny_warnings(true).run()?;
/// # anyhow::Ok(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `run` is called"]
pub struct Build {
    grammar: PathBuf,
    name: Option<String>,
    options: Options,
    denies_warnings: bool,
    dumps: bool,
}

impl Build {
    /// For the grammar at this path, which is taken from the package's folder.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        let options = Options {
            explain: Explain::Undeclared,
            budget: Budget::new(Budget::BUILD_SCRIPT_STEPS),
            ..Options::new(Purpose::Generate)
        };
        Self { grammar: grammar.as_ref().to_owned(), name: None, options, denies_warnings: false, dumps: false }
    }

    /// The name that `include_parser!(mod name)` finds it by, in place of the file's.
    /// With it, one grammar can be built several times with different options.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Overrides the grammar's `%algorithm`.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.overrides.algorithm = Some(algorithm);
        self
    }

    /// Overrides the grammar's `%backend`.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.options.overrides.backend = Some(backend);
        self
    }

    /// The steps that the search for the cause of one conflict may take.
    pub fn budget(mut self, steps: usize) -> Self {
        self.options.budget = Budget::new(steps);
        self
    }

    /// Whether a warning fails the build.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.denies_warnings = deny;
        self
    }

    /// Whether to write `NAME.automaton` beside the parser, and `NAME.conflicts` even for declared conflicts.
    pub fn dump(mut self, dump: bool) -> Self {
        self.dumps = dump;
        self.options.explain = if dump { Explain::All } else { Explain::Undeclared };
        self
    }

    /// Generates the parser into `OUT_DIR`, and tells cargo when to do so again.
    ///
    /// # Errors
    ///
    /// As for [`build`].
    pub fn run(mut self) -> anyhow::Result<()> {
        let folder =
            PathBuf::from(std::env::var_os("OUT_DIR").context("OUT_DIR is not set: call this from a build script")?);
        let features =
            std::env::vars_os().filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("CARGO_FEATURE_")?.to_owned()));
        self.options.overrides.features = features.collect();
        let output = self.output_folder(&folder);
        let main = pipeline::with_large_stack(|| self.generate(&output))?;
        self.announce(&main, &folder)
    }

    /// The grammar's own folders are repeated in `OUT_DIR`, so that two with one name stay apart.
    fn output_folder(&self, root: &Path) -> PathBuf {
        let package = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let relative = normalize(self.grammar.strip_prefix(package).unwrap_or(&self.grammar));
        let folders = relative.parent().into_iter().flat_map(Path::components).map(|component| match component {
            Component::Normal(name) => name,
            _ => "_".as_ref(),
        });
        let mut output = root.to_owned();
        output.extend(self.name.iter().map(|name| format!("as-{name}")));
        output.extend(folders);
        output
    }

    /// Returns the path of the main file.
    fn generate(&self, output: &Path) -> anyhow::Result<PathBuf> {
        let read = |path: &Path| {
            println!("cargo::rerun-if-changed={}", path.display());
            files::read(path)
        };
        let root =
            read(&self.grammar).with_context(|| format!("cannot read the grammar {}", self.grammar.display()))?;
        let mut compilation = pipeline::compile(
            root,
            &mut |path| read(path).map_err(|cause| cause.to_string()),
            &self.options,
            &mut |_, _| {},
        );
        let file_name = format!("{}.rs", self.grammar.file_name().unwrap_or_default().to_string_lossy());
        let emitted = compilation.emit(&file_name);
        let pointer = self.write_reports(&compilation, output)?;
        let warnings = compilation.render_only(Style::Plain, |found| found.severity == Severity::Warning);
        let Some(emitted) = emitted.filter(|_| warnings.is_empty() || !self.denies_warnings) else {
            let summary = if compilation.diagnostics.has_errors() {
                compilation.failure()
            } else {
                format!("{} has warnings, which are denied", self.grammar.display())
            };
            return Err(anyhow!("{summary}\n\n{}{pointer}", compilation.render(Style::Plain)));
        };
        warnings.trim_end().lines().for_each(|line| {
            println!(
                "cargo::warning={}",
                line.strip_prefix("warning").map_or(line.to_owned(), |rest| format!("sarsen{rest}"))
            )
        });
        emitted.iter().try_for_each(|file| files::write(&output.join(&file.path), &file.text))?;
        Ok(output.join(file_name))
    }

    /// Returns a line that names the `.conflicts` file, if there is one.
    fn write_reports(&self, compilation: &Compilation, output: &Path) -> anyhow::Result<String> {
        let path =
            |extension: &str| output.join(self.grammar.file_name().unwrap_or_default()).with_extension(extension);
        let Some(analysis) = &compilation.analysis else { return Ok(String::new()) };
        if self.dumps {
            files::write(&path("automaton"), &analysis.dump())?;
        }
        match compilation.conflicts_file().filter(|_| analysis.has_explanations()) {
            Some(text) => files::write(&path("conflicts"), &text)?,
            None => {
                // A report of conflicts that are gone would mislead.
                _ = std::fs::remove_file(path("conflicts"));
                return Ok(String::new());
            }
        }
        Ok(format!("Every conflict is explained in {}\n", path("conflicts").display()))
    }

    /// Tells `include_parser!` where the parser is, under the grammar's path and under its short name.
    fn announce(&self, main: &Path, folder: &Path) -> anyhow::Result<()> {
        let announce = |key: &str, path: &Path| println!("cargo::rustc-env=SARSEN_PARSER:{key}={}", path.display());
        let stem = self.grammar.file_stem().unwrap_or_default().to_string_lossy();
        let name =
            self.name.clone().unwrap_or_else(|| stem.replace(|character: char| !character.is_alphanumeric(), "_"));
        if self.name.is_none() {
            announce(&self.grammar.to_string_lossy(), main);
            announce(&normalize(&self.grammar).to_string_lossy().replace('\\', "/"), main);
        }
        let mut built = BUILT.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let is_ambiguous = built.iter().any(|(other, path)| *other == name && path != main);
        built.push((name.clone(), main.to_owned()));
        let mut target = main.to_owned();
        if is_ambiguous {
            let advice = format!(
                "two grammars are called `{name}`: add the path, as in `include_parser!(mod {name}, {:?})`",
                self.grammar
            );
            target = folder.join(format!("{name}.ambiguous.rs"));
            files::write(&target, &format!("::core::compile_error!({advice:?});\n"))?;
        }
        announce(&name, &target);
        announce(&format!("r#{name}"), &target);
        Ok(())
    }
}
