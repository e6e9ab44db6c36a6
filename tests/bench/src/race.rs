//! Times parsers against each other on one input.

use crate::value::Tree;
use anyhow::{Context, ensure};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::Lexeme;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Parses so many times, and returns how long that took and the checksum; `None` if the input is rejected.
type Run<'a> = Box<dyn FnMut(usize) -> Option<(Duration, u64)> + 'a>;

pub struct Entrant<'a> {
    pub name: &'static str,
    pub run: Run<'a>,
    /// The process that parses.
    pub process: u32,
}

/// The name of each parser, with a figure.
pub type Figures = Vec<(&'static str, f64)>;

impl<'a> Entrant<'a> {
    pub fn new(name: &'static str, mut parse: impl FnMut() -> Option<u64> + 'a) -> Self {
        let run = move |repeats: usize| {
            let start = Instant::now();
            let checksum = (0..repeats).try_fold(0, |_, _| std::hint::black_box(parse()))?;
            Some((start.elapsed(), checksum))
        };
        Self { name, run: Box::new(run), process: std::process::id() }
    }

    /// Walking a tree and freeing it are not timed.
    pub fn of_trees(name: &'static str, texts: &'a [String], parse: impl Fn(&str) -> Option<Tree> + 'a) -> Self {
        let run = move |_| {
            texts.iter().try_fold((Duration::ZERO, 0_u64), |(time, checksum), text| {
                let start = Instant::now();
                let tree = parse(text)?;
                Some((time + start.elapsed(), checksum.wrapping_mul(3).wrapping_add(tree.checksum())))
            })
        };
        Self { name, run: Box::new(run), process: std::process::id() }
    }

    /// Bison's parser is a process of its own, which times itself. `None` if it could not be built.
    pub fn bison<T: Copy>(workload: &str, tokens: &[T], number: impl Fn(T) -> (u32, u32)) -> Option<Self> {
        let mut file = tempfile::NamedTempFile::new().ok()?;
        let words = tokens.iter().flat_map(|&token| <[u32; 2]>::from(number(token)));
        file.write_all(&words.flat_map(u32::to_ne_bytes).collect::<Vec<u8>>()).ok()?;
        let mut command = Command::new(format!("{}/{workload}-bison", env!("OUT_DIR")));
        // It ends when its input is closed.
        let mut child = command.arg(file.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
        let (mut requests, mut replies) = (child.stdin.take()?, BufReader::new(child.stdout.take()?).lines());
        let mut run = move |repeats: usize| {
            writeln!(requests, "{repeats}").ok()?;
            let reply = replies.next()?.ok()?;
            let (nanoseconds, checksum) = reply.split_once(' ')?;
            Some((Duration::from_nanos(nanoseconds.parse().ok()?), checksum.parse().ok()?))
        };
        // Once it answers, it has read the file.
        run(0)?;
        Some(Self { name: "bison", run: Box::new(run), process: child.id() })
    }
}

/// A lexer that has done its work already. A token's payload is the length of its lexeme.
pub fn lrpar_lexer<T: Copy>(
    tokens: &[T],
    number: impl Fn(T) -> (u32, u32),
) -> LRNonStreamingLexer<'static, 'static, DefaultLexerTypes<u32>> {
    let mut start = 0;
    let lexemes = tokens.iter().map(|&token| {
        let (kind, payload) = number(token);
        start += payload as usize;
        Ok(DefaultLexeme::new(kind, start - payload as usize, payload as usize))
    });
    LRNonStreamingLexer::new("", lexemes.collect(), cfgrammar::NewlineCache::new())
}

/// The least nanoseconds that each takes for one of `units`, over interleaved rounds.
pub fn race(mut entrants: Vec<Entrant<'_>>, rounds: usize, repeats: usize, units: usize) -> anyhow::Result<Figures> {
    let (mut best, mut agreed): (Figures, Option<u64>) =
        (entrants.iter().map(|entrant| (entrant.name, f64::INFINITY)).collect(), None);
    for _ in 0..rounds {
        for (entrant, best) in entrants.iter_mut().zip(&mut best) {
            let (time, checksum) =
                (entrant.run)(repeats).with_context(|| format!("{} rejects the input", entrant.name))?;
            ensure!(*agreed.get_or_insert(checksum) == checksum, "{} has another checksum", entrant.name);
            best.1 = best.1.min(time.as_nanos() as f64 / (repeats * units) as f64);
        }
    }
    Ok(best)
}
