//! Repairs broken Lua files with Sarsen and with lrpar, on the same rules and tokens.

use super::print_table;
use crate::race::lrpar_lexer;
use crate::random::Random;
use crate::workloads::lua::{self, Token};
use anyhow::ensure;
use lrpar::LexParseError;
use std::time::{Duration, Instant};

const MUTANTS: usize = 2_000;

sarsen_runtime::include_parser!(mod lua_recovering);
#[allow(warnings, clippy::all)]
mod grmtools {
    include!(concat!(env!("OUT_DIR"), "/lua_recovering.lrpar.rs"));
    pub use parser::parse;
}

#[derive(Default)]
struct Tally {
    /// The files in which every error got a repair, and the end was reached.
    repaired: usize,
    errors: usize,
    times: Vec<Duration>,
}

impl Tally {
    /// `parse` returns whether it repaired the file, and its number of errors.
    fn add(&mut self, parse: impl FnOnce() -> (bool, usize)) {
        let start = Instant::now();
        let (is_repaired, errors) = parse();
        self.times.push(start.elapsed());
        self.repaired += usize::from(is_repaired);
        self.errors += errors;
    }
}

/// Inserts, deletes or replaces one to three tokens, anywhere in the file. New tokens come from the file itself.
fn mutate(original: &[Token], random: &mut Random) -> Vec<Token> {
    let mut tokens = original.to_vec();
    for _ in 0..=random.below(3) {
        let (at, other) = (random.below(tokens.len()), random.pick(original));
        match random.below(3) {
            0 => tokens.insert(at, other),
            1 => _ = tokens.remove(at),
            _ => tokens[at] = other,
        }
    }
    tokens
}

pub fn run() -> anyhow::Result<()> {
    let files =
        crate::real_files("lua").into_iter().filter(|text| lua::is_valid(text)).map(|text| lua::lex(&text).collect());
    let files: Vec<Vec<Token>> = files.filter(|tokens: &Vec<Token>| tokens.len() > 3).collect();
    ensure!(!files.is_empty(), "no Lua files: install Debian's lua-penlight and luarocks, or set BENCH_FILES");
    let (mut random, mut ours, mut theirs) = (Random::new(), Tally::default(), Tally::default());
    while ours.times.len() < MUTANTS {
        let tokens = mutate(&files[random.below(files.len())], &mut random);
        if lua_recovering::parse_block::<u64>(tokens.iter().copied()).is_ok() {
            continue;
        }
        ours.add(|| {
            let recovered = lua_recovering::recover_block::<u64>(tokens.iter().copied());
            (
                recovered.value.is_some() && recovered.errors.iter().all(|error| !error.repair().is_empty()),
                recovered.errors.len(),
            )
        });
        let lexer = lrpar_lexer(&tokens, include!(concat!(env!("OUT_DIR"), "/lua_recovering.lrpar.numbers.rs")));
        theirs.add(|| {
            let (value, errors) = grmtools::parse(&lexer);
            let has_repair = |error: &LexParseError<_, _>| matches!(error, LexParseError::ParseError(error) if !error.repairs().is_empty());
            (value.is_some() && errors.iter().all(has_repair), errors.len())
        });
    }
    let row = |(name, mut tally): (&str, Tally)| {
        tally.times.sort_unstable();
        let figures = vec![
            ("repaired, %", 100.0 * tally.repaired as f64 / MUTANTS as f64),
            ("errors", tally.errors as f64),
            ("mean, µs", tally.times.iter().sum::<Duration>().as_secs_f64() * 1e6 / MUTANTS as f64),
            ("median, µs", tally.times[MUTANTS / 2].as_secs_f64() * 1e6),
        ];
        (name.to_owned(), figures)
    };
    print_table(
        &format!("{MUTANTS} broken mutants of {} Lua files", files.len()),
        &[("sarsen", ours), ("lrpar", theirs)].map(row),
    );
    Ok(())
}
