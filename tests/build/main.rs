//! Generates the parsers that the tests run.

mod drawn;
mod manual;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../src/random/mod.rs"]
mod random;

use sarsen::{Algorithm, Backend, Build};
use std::path::{Path, PathBuf};

/// The grammars in a folder. Those in its subfolders are only included by them.
fn grammars(folder: &str) -> anyhow::Result<Vec<PathBuf>> {
    println!("cargo::rerun-if-changed=grammars/{folder}");
    let paths = Path::new("grammars").join(folder).read_dir()?.map(|entry| Ok(entry?.path()));
    Ok(paths.collect::<anyhow::Result<Vec<PathBuf>>>()?.into_iter().filter(|path| path.is_file()).collect())
}

/// Builds `grammar` as `NAME_ALGORITHM_BACKEND`, and returns that name.
fn build_as(grammar: &Path, algorithm: Algorithm, backend: Backend) -> anyhow::Result<String> {
    let name = format!("{}_{}_{}", grammar.file_stem().unwrap_or_default().display(), algorithm.name(), backend.name());
    Build::new(grammar).name(&name).algorithm(algorithm).backend(backend).deny_warnings(true).run()?;
    Ok(name)
}

fn main() -> anyhow::Result<()> {
    for grammar in [grammars("languages")?, grammars("features")?].concat() {
        Build::new(grammar).deny_warnings(true).run()?;
    }
    build_as("grammars/languages/lua.y".as_ref(), Algorithm::Lalr, Backend::Code)?;
    for grammar in grammars("both")? {
        Backend::ALL.into_iter().try_for_each(|backend| build_as(&grammar, Algorithm::Lalr, backend).map(drop))?;
    }
    for grammar in grammars("methods")? {
        for (algorithm, backend) in [Algorithm::Lalr, Algorithm::Ll1]
            .into_iter()
            .flat_map(|algorithm| Backend::ALL.map(|backend| (algorithm, backend)))
        {
            build_as(&grammar, algorithm, backend)?;
        }
    }
    for grammar in grammars("matrix")? {
        for (algorithm, backend) in
            Algorithm::ALL.into_iter().flat_map(|algorithm| Backend::ALL.map(|backend| (algorithm, backend)))
        {
            if (algorithm, backend) != (Algorithm::Glr, Backend::Code) {
                build_as(&grammar, algorithm, backend)?;
            }
        }
    }
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    drawn::build(&out)?;
    manual::build(&out)
}
