//! Measures Sarsen beside its peers. `docs/performance.md` has the figures, and says how to run this.

mod measure;
mod race;
mod random;
mod value;
mod workloads;

use anyhow::bail;
use std::path::{Path, PathBuf};

const USAGE: &str = "\
usage: sarsen-bench                     every table of parsing speed and memory
       sarsen-bench --json              nanoseconds a token, as JSON
       sarsen-bench --recovery          repair of broken Lua files, beside lrpar
       sarsen-bench --attributes        attribute evaluation, at two sizes
       sarsen-bench --builds            compile times, beside LALRPOP
       sarsen-bench --generate GRAMMAR  generation time, beside Bison
Real files are looked for under the folders in BENCH_FILES, by default /usr/share/iso-codes and /usr/share/lua.";

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        [] => measure::parsing::all(),
        ["--json"] => measure::parsing::json(),
        ["--memory", workload, parser] => measure::parsing::memory_of(workload, parser),
        ["--recovery"] => measure::recovery::run(),
        ["--attributes"] => measure::attributes::run(),
        ["--builds"] => measure::builds::compile_times(),
        ["--generate", grammar] => measure::builds::generation(Path::new(grammar)),
        _ => bail!(USAGE),
    }
}

/// The texts of the real files with this extension, each once.
fn real_files(extension: &str) -> Vec<String> {
    let folders = std::env::var_os("BENCH_FILES").unwrap_or("/usr/share/iso-codes:/usr/share/lua".into());
    let (mut pending, mut texts): (Vec<PathBuf>, std::collections::BTreeSet<String>) =
        (std::env::split_paths(&folders).collect(), Default::default());
    while let Some(path) = pending.pop() {
        pending.extend(path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
        texts.extend(
            path.extension().filter(|&found| found == extension).and_then(|_| std::fs::read_to_string(&path).ok()),
        );
    }
    texts.into_iter().collect()
}
