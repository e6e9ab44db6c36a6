//! Runs the JSON, Lua and C parsers on other people's files, beside the tools that define those languages.
//! It needs a Debian system with `gcc`, and fetches the rest into `target/outside`.

mod c;
mod json;
mod lua;

use anyhow::{Context, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() -> anyhow::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/outside");
    std::fs::create_dir_all(&folder)?;
    json::run(&folder)?;
    lua::run(&folder)?;
    c::run(&folder)
}

fn output_of(command: &mut Command) -> anyhow::Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} fails:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The folder with the files of a Debian package, which is not installed.
fn unpacked(folder: &Path, package: &str) -> anyhow::Result<PathBuf> {
    let (home, root) = (folder.join(package), folder.join(package).join("root"));
    if !root.exists() {
        std::fs::create_dir_all(&home)?;
        output_of(Command::new("apt-get").args(["download", package]).current_dir(&home))?;
        let archive = files(&home, "deb").pop().context("apt-get has fetched nothing")?;
        output_of(Command::new("dpkg-deb").arg("-x").arg(archive).arg(home.join("partial")))?;
        std::fs::rename(home.join("partial"), &root)?;
    }
    Ok(root)
}

/// Without links, and in order.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let (mut pending, mut found) = (vec![folder.to_owned()], Vec::new());
    while let Some(path) = pending.pop() {
        let inner = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        pending.extend(inner.filter(|path| !path.is_symlink()));
        found.extend((path.is_file() && path.extension().is_some_and(|own| own == extension)).then_some(path));
    }
    found.sort();
    found
}
