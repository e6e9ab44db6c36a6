//! Lua, beside `luac5.4 -p`.

use crate::{files, unpacked};
use anyhow::{Context, ensure};
use sarsen_tests::random::Random;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

const MUTANTS: usize = 1_000;

/// What `luac` refuses though it is no matter of syntax, by a part of its message.
const OTHER_ERRORS: [&str; 8] = [
    "no visible label",
    "break outside a loop",
    "already defined",
    "jumps into the scope",
    "outside a vararg function",
    "attempt to assign to const variable",
    "unknown attribute",
    "multiple to-be-closed variables",
];

struct Judge {
    luac: PathBuf,
    scratch: PathBuf,
    verdicts: BTreeMap<&'static str, usize>,
}

impl Judge {
    fn compare(&mut self, text: &str, origin: &Path) -> anyhow::Result<()> {
        std::fs::write(&self.scratch, text)?;
        let output = Command::new(&self.luac).arg("-p").arg(&self.scratch).output().context("cannot run luac5.4")?;
        let (complaint, ours) = (String::from_utf8_lossy(&output.stderr), sarsen_tests::lua::parse(text).err());
        let other = OTHER_ERRORS.into_iter().find(|other| complaint.contains(other));
        ensure!(
            other.is_some() || ours.is_none() == output.status.success(),
            "on {}, from {}, luac says {complaint:?} and Sarsen {:?}",
            self.scratch.display(),
            origin.display(),
            ours.map(|error| error.to_string())
        );
        let verdict = other.unwrap_or(if ours.is_none() { "both accept" } else { "both reject" });
        *self.verdicts.entry(verdict).or_default() += 1;
        Ok(())
    }
}

pub fn run(folder: &Path) -> anyhow::Result<()> {
    let luac = unpacked(folder, "lua5.4")?.join("usr/bin/luac5.4");
    let mut judge = Judge { luac, scratch: folder.join("case.lua"), verdicts: BTreeMap::new() };
    let mut programs: Vec<(PathBuf, String)> = Vec::new();
    for package in ["lua-penlight", "luarocks", "prosody"] {
        let paths = files(&unpacked(folder, package)?, "lua");
        ensure!(!paths.is_empty(), "{package} has no Lua files");
        for path in paths {
            let text = String::from_utf8_lossy(&std::fs::read(&path)?).into_owned();
            // Lua's loader, and not its grammar, passes over a first line such as `#!/usr/bin/lua`.
            let text = if text.starts_with('#') { format!("--{text}") } else { text };
            judge.compare(&text, &path)?;
            programs.push((path, text));
        }
    }
    println!("Lua: {} files: {:?}", programs.len(), std::mem::take(&mut judge.verdicts));

    programs.retain(|(_, text)| !tokens(text).is_empty());
    let mut random = Random::new(1);
    for _ in 0..MUTANTS {
        let (path, text) = &programs[random.below(programs.len())];
        let tokens = tokens(text);
        let [target, other] = [(); 2].map(|()| tokens[random.below(tokens.len())].clone());
        let (old, new) = (&text[target.clone()], &text[other]);
        let (first, second) = [("", ""), (new, ""), (new, old)][random.below(3)];
        judge.compare(&format!("{} {first} {second} {}", &text[..target.start], &text[target.end..]), path)?;
    }
    println!("Lua: {MUTANTS} mutants: {:?}", judge.verdicts);
    Ok(())
}

/// Where the tokens of a valid program lie. It is independent of the lexer under test.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let long_bracket = |text: &str| {
        let level =
            text.strip_prefix('[')?.find(|sign| sign != '=').filter(|&level| text[level + 1..].starts_with('['))?;
        Some(text.find(&format!("]{}]", "=".repeat(level)))? + level + 2)
    };
    let (mut start, mut found) = (0, Vec::new());
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let until = |is_end: &dyn Fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
        let len = match first {
            '-' if rest.starts_with("--") => {
                long_bracket(&rest[2..]).map_or(until(&|sign| sign == '\n'), |len| len + 2)
            }
            '"' | '\'' => {
                let mut is_escaped = false;
                let is_end = |sign: char| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && sign == '\\';
                    !was_escaped && sign == first
                };
                rest[1..].find(is_end).map_or(rest.len(), |inside| inside + 2)
            }
            '0'..='9' => until(&|sign| !sign.is_alphanumeric() && sign != '.'),
            _ if first.is_alphabetic() || first == '_' => until(&|sign| !sign.is_alphanumeric() && sign != '_'),
            _ => {
                let signs = ["...", "..", "::", "<<", ">>", "//", "==", "~=", "<=", ">="];
                let sign = signs.into_iter().find(|sign| rest.starts_with(sign));
                long_bracket(rest).or(sign.map(str::len)).unwrap_or(first.len_utf8())
            }
        };
        found.extend((!first.is_whitespace() && !rest.starts_with("--")).then_some(start..start + len));
        start += len;
    }
    found
}
