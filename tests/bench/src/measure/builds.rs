//! How long users wait: for cargo, beside LALRPOP, and for the generator alone, beside Bison.

use super::print_table;
use anyhow::{Context, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const ROUNDS: usize = 3;
/// Cargo compiles a dependency incrementally only if it is given by path, which LALRPOP is not.
const AS_FROM_A_REGISTRY: &str =
    "[profile.dev.package]\nsarsen.incremental = false\nsarsen-runtime.incremental = false\n";

/// In milliseconds.
fn time(command: &mut Command) -> anyhow::Result<f64> {
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} fails:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

fn cargo(folder: &Path, arguments: &[&str]) -> anyhow::Result<f64> {
    time(Command::new(env!("CARGO")).args(arguments).current_dir(folder).env_remove("CARGO_TARGET_DIR"))
}

/// The least time of each of `count` jobs, over interleaved rounds.
fn least(
    count: usize,
    rounds: usize,
    mut job: impl FnMut(usize, usize) -> anyhow::Result<f64>,
) -> anyhow::Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; count];
    for (round, index) in (0..rounds).flat_map(|round| (0..count).map(move |index| (round, index))) {
        best[index] = best[index].min(job(round, index)?);
    }
    Ok(best)
}

/// A crate as the manual of its generator would have it, with default features.
struct Project {
    folder: PathBuf,
    extension: &'static str,
}

impl Project {
    fn new(folder: PathBuf, extension: &'static str, dependencies: &str, build: &str) -> anyhow::Result<Self> {
        fs::create_dir_all(folder.join("src"))?;
        fs::write(
            folder.join("Cargo.toml"),
            format!("[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n{dependencies}"),
        )?;
        fs::write(folder.join("build.rs"), format!("fn main() {{ {build}.unwrap() }}"))?;
        Ok(Self { folder, extension })
    }

    fn write(&self, grammar: &str, main: &str) -> anyhow::Result<()> {
        fs::write(self.folder.join("src/main.rs"), main)?;
        Ok(fs::write(self.folder.join("src/parser").with_extension(self.extension), grammar)?)
    }
}

const SMALL: [(&str, &str); 2] = [
    (
        r#"%token <i64> NUMBER r"[0-9]+" %skip r"\s+" %%
        sum -> i64 : product | sum "+" product { $1 + $3 } ;
        product -> i64 : atom | product "*" atom { $1 * $3 } ;
        atom -> i64 : NUMBER | "(" sum ")" ;"#,
        r#"sarsen_runtime::include_parser!(mod parser); fn main() { println!("{:?}", parser::parse_sum("1 + 2")); }"#,
    ),
    (
        r#"grammar;
        pub Sum: i64 = { Product, <a:Sum> "+" <b:Product> => a + b };
        Product: i64 = { Atom, <a:Product> "*" <b:Atom> => a * b };
        Atom: i64 = { r"[0-9]+" => <>.parse().unwrap(), "(" <Sum> ")" };"#,
        r#"lalrpop_util::lalrpop_mod!(parser); fn main() { println!("{:?}", parser::SumParser::new().parse("1 + 2")); }"#,
    ),
];

pub fn compile_times() -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let ours = format!(
        "[dependencies]\nsarsen-runtime.path = \"{ROOT}/runtime\"\n[build-dependencies]\nsarsen.path = \"{ROOT}/generator\"\n{AS_FROM_A_REGISTRY}"
    );
    let theirs = "[dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n[build-dependencies]\nlalrpop = \"0.23\"\n";
    let projects = [
        Project::new(scratch.path().join("sarsen"), "y", &ours, "sarsen::build(\"src/parser.y\")")?,
        Project::new(scratch.path().join("lalrpop"), "lalrpop", theirs, "lalrpop::process_src()")?,
    ];
    let cold = least(2, 2, |_, index| {
        projects[index].write(SMALL[index].0, SMALL[index].1)?;
        cargo(&projects[index].folder, &["fetch"])?;
        cargo(&projects[index].folder, &["clean"])?;
        cargo(&projects[index].folder, &["build"])
    })?;

    let grammars = [
        include_str!(concat!(env!("OUT_DIR"), "/plain_c.y")),
        include_str!(concat!(env!("OUT_DIR"), "/plain_c.lalrpop")),
    ];
    let variants = grammars[1].lines().next().unwrap_or_default().trim_start_matches('/');
    let calls = [
        ("sarsen_runtime::include_parser!(mod parser);", "parser::parse_n1"),
        ("lalrpop_util::lalrpop_mod!(parser);", "parser::N1Parser::new().parse"),
    ];
    // The first round builds the grammar anew, and is never the quickest.
    let edit = least(2, 2 * ROUNDS + 1, |round, index| {
        let (module, parse) = calls[index];
        let main = format!(
            "#[derive(Clone, Debug)] pub enum Token {{ {variants} }} {module} fn main() {{ println!(\"{{:?}}\", {parse}(Vec::<Token>::new())); }}"
        );
        projects[index].write(&grammars[index].replacen("0_u64", &format!("{round}_u64"), 1), &main)?;
        cargo(&projects[index].folder, &["build"])
    })?;
    let row = |label: &str, times: Vec<f64>| (label.to_owned(), vec![("sarsen", times[0]), ("lalrpop", times[1])]);
    print_table(
        "Milliseconds to a debug binary",
        &[row("cold, a small grammar", cold), row("an action of C edited", edit)],
    );
    Ok(())
}

/// The command is built twice: optimised, and as cargo builds a build script's dependencies.
pub fn generation(grammar: &Path) -> anyhow::Result<()> {
    let (scratch, root) = (tempfile::tempdir()?, Path::new(ROOT));
    cargo(root, &["build", "-p", "sarsen-cli"])?;
    cargo(root, &["build", "-p", "sarsen-cli", "--release"])?;
    let programs = [
        ("sarsen", root.join("target/release/sarsen")),
        ("unoptimised", root.join("target/debug/sarsen")),
        ("bison", "bison".into()),
    ];
    let times = least(programs.len(), 2 * ROUNDS, |round, index| {
        time(
            Command::new(&programs[index].1)
                .arg(grammar)
                .arg("-o")
                .arg(scratch.path().join(format!("{index}-{round}"))),
        )
    })?;
    let label = grammar.file_name().unwrap_or_default().to_string_lossy().into_owned();
    print_table(
        "Milliseconds from the grammar to source text",
        &[(label, programs.iter().map(|program| program.0).zip(times).collect())],
    );
    Ok(())
}
