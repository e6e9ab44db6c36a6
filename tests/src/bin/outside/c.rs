//! C: the standard headers and SQLite, after `gcc -E`.

use crate::{files, output_of};
use anyhow::{Context, anyhow};
use std::path::Path;
use std::process::Command;

const HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign \
    stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype";

/// The GNU extensions that these files use, and what they become.
const DEFINED_AWAY: [&str; 10] = [
    "__attribute__(x)=",
    "__asm__(...)=",
    "__extension__=",
    "__inline=inline",
    "__inline__=inline",
    "__restrict=restrict",
    "__signed__=signed",
    "__volatile__(...)=",
    "__builtin_va_arg(list, type)=(type) list",
    "__builtin_offsetof(type, member)=sizeof(type)",
];

const BUILT_IN_TYPES: [&str; 6] = ["__builtin_va_list", "_Float32", "_Float32x", "_Float64", "_Float64x", "_Float128"];

pub fn run(folder: &Path) -> anyhow::Result<()> {
    let headers: String = HEADERS.split_whitespace().map(|name| format!("#include <{name}.h>\n")).collect();
    std::fs::write(folder.join("headers.c"), headers)?;
    parse("the C11 headers", &folder.join("headers.c"))?;

    let project = folder.join("sqlite");
    std::fs::create_dir_all(&project)?;
    let manifest = "package = { name = 'fetch', edition = '2024' }\nlib.path = 'lib.rs'\ndependencies.libsqlite3-sys = '0.35'\n[workspace]\n";
    std::fs::write(project.join("Cargo.toml"), manifest)?;
    let metadata =
        output_of(Command::new(env!("CARGO")).args(["metadata", "--format-version=1"]).current_dir(project))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest =
        packages.find(|package| package["name"] == "libsqlite3-sys").and_then(|found| found["manifest_path"].as_str());
    let sources = files(&Path::new(manifest.context("libsqlite3-sys is missing")?).with_file_name("sqlite3"), "c");
    parse("SQLite", sources.iter().find(|path| path.ends_with("sqlite3.c")).context("sqlite3.c is missing")?)
}

fn parse(name: &str, path: &Path) -> anyhow::Result<()> {
    let definitions = DEFINED_AWAY.map(|definition| format!("-D{definition}"));
    let text = output_of(Command::new("gcc").args(["-E", "-P", "-w", "-std=c11"]).args(definitions).arg(path))?;
    let unit =
        sarsen_tests::c::parse(&text, &BUILT_IN_TYPES).map_err(|error| anyhow!("{name}:\n{}", error.render(&text)))?;
    println!("C: {name}: {} declarations and functions in {} lines", unit.len(), text.lines().count());
    Ok(())
}
