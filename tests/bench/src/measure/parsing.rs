//! How fast the parsers run, and how much memory they take.

use super::print_table;
use crate::race::{Entrant, Figures, race};
use crate::real_files;
use crate::workloads::{casts, expr, json, lua};
use anyhow::Context;
use std::process::Command;

const WORKLOADS: [&str; 4] = ["expr", "json", "json_ll1", "lua"];
const TOKENS: usize = 1_000_000;
const ROUNDS: usize = 25;

/// Calls `measure` with the parsers of `workload` on about `len` tokens, and the exact number.
fn with_entrants<T>(workload: &str, len: usize, measure: impl FnOnce(Vec<Entrant<'_>>, usize) -> T) -> T {
    match workload {
        "expr" => {
            let tokens = expr::input(len);
            measure(expr::entrants(&tokens), tokens.len())
        }
        "json" => {
            let tokens = json::input(len);
            measure(json::entrants(&tokens), tokens.len())
        }
        "json_ll1" => {
            let tokens = json::input(len);
            measure(json::top_down(&tokens), tokens.len())
        }
        _ => {
            let tokens = lua::input(len);
            measure(lua::entrants(&tokens), tokens.len())
        }
    }
}

fn speeds(len: usize, rounds: usize) -> anyhow::Result<Vec<(String, Figures)>> {
    let row = |workload: &str| {
        Ok((workload.to_owned(), with_entrants(workload, len, |entrants, len| race(entrants, rounds, 1, len))?))
    };
    let rows: Vec<(String, Figures)> = WORKLOADS.into_iter().map(row).collect::<anyhow::Result<_>>()?;
    if rows[0].1.iter().all(|figure| figure.0 != "bison") {
        eprintln!("Bison is not measured: install bison and a C compiler");
    }
    Ok(rows)
}

pub fn json() -> anyhow::Result<()> {
    let object = |figures: Figures| {
        figures.into_iter().map(|(name, time)| (name.replace(' ', "_"), (time * 100.0).round() / 100.0)).collect()
    };
    let rows: serde_json::Map<String, serde_json::Value> =
        speeds(TOKENS, ROUNDS)?.into_iter().map(|(workload, figures)| (workload, object(figures))).collect();
    println!("{}", serde_json::Value::from(rows));
    Ok(())
}

pub fn all() -> anyhow::Result<()> {
    print_table("Nanoseconds a token, on a million tokens", &speeds(TOKENS, ROUNDS)?);
    print_table("Nanoseconds a token, on ten million tokens", &speeds(10 * TOKENS, 3)?);
    let tokens = casts::input(TOKENS);
    print_table(
        "Nanoseconds a token, with local conflicts",
        &[("casts".to_owned(), race(casts::entrants(&tokens), ROUNDS, 1, tokens.len())?)],
    );
    print_table(
        "Nanoseconds for all of a tiny input",
        &[("1 + 2 * 3;".to_owned(), race(expr::entrants(expr::TINY), 40 * ROUNDS, 2_000, 1)?)],
    );
    print_table("Nanoseconds a token, from the text of real files to a tree", &trees()?);
    let row = |workload: &str| {
        let names: Vec<&str> =
            with_entrants(workload, 1, |entrants, _| entrants.iter().map(|entrant| entrant.name).collect());
        let peak = |name: &'static str| {
            let output =
                Command::new(std::env::current_exe().ok()?).args(["--memory", workload, name]).output().ok()?;
            Some((name, String::from_utf8_lossy(&output.stdout).trim().parse().ok()?))
        };
        (workload.to_owned(), names.into_iter().filter_map(peak).collect())
    };
    print_table("KiB that parsing a million tokens adds to the peak memory (on Linux)", &WORKLOADS.map(row));
    Ok(())
}

fn trees() -> anyhow::Result<Vec<(String, Figures)>> {
    let (documents, mut programs) = (real_files("json"), real_files("lua"));
    programs.retain(|text| lua::is_valid(text));
    let json_entrants =
        json::tree_builders(&documents).into_iter().chain(json::with_built_in_lexer(&documents)).collect();
    let cases = [
        ("json", &documents, json_entrants, documents.iter().flat_map(|text| json::lex(text)).count()),
        ("lua", &programs, lua::tree_builders(&programs), programs.iter().flat_map(|text| lua::lex(text)).count()),
    ];
    let mut rows = Vec::new();
    for (name, texts, entrants, tokens) in cases {
        match tokens {
            0 => {
                eprintln!("no {name} files: install Debian's iso-codes, lua-penlight and luarocks, or set BENCH_FILES")
            }
            _ => rows.push((format!("{name}, {} files", texts.len()), race(entrants, 4 * ROUNDS, 1, tokens)?)),
        }
    }
    Ok(rows)
}

/// Prints the figure of one parser. Each needs a fresh process, whose allocator has nothing to reuse.
pub fn memory_of(workload: &str, parser: &str) -> anyhow::Result<()> {
    with_entrants(workload, TOKENS, |mut entrants, _| {
        let entrant = entrants.iter_mut().find(|entrant| entrant.name == parser).context("no such parser")?;
        let folder = format!("/proc/{}", entrant.process);
        let peak = || -> anyhow::Result<u64> {
            let status = std::fs::read_to_string(format!("{folder}/status"))?;
            Ok(status
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:"))
                .context("no peak")?
                .trim()
                .trim_end_matches(" kB")
                .parse()?)
        };
        // This sets the peak back to what is in use now.
        std::fs::write(format!("{folder}/clear_refs"), "5")?;
        let before = peak()?;
        (entrant.run)(1).context("the input is rejected")?;
        println!("{}", peak()?.saturating_sub(before));
        Ok(())
    })
}
