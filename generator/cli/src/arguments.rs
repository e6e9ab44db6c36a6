//! The command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, CommandFactory, Parser, Subcommand};
use sarsen::explain::Budget;
use sarsen::{Algorithm, Backend};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A yacc/Menhir-style parser generator for Rust. `sarsen FILE` is short for `sarsen generate FILE`.
#[derive(Parser)]
#[command(name = "sarsen", version)]
#[command(
    after_help = "Exit status: 0 for success, 1 for a faulty grammar or input, 2 for wrong usage or a file that cannot be read or written."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the parser as Rust
    Generate(Generate),
    /// Check a grammar, whatever language its actions are in
    Check(Check),
    /// Parse an input with a grammar, without compiling anything
    Run(Run),
    /// List the syntax errors that have no %message yet, each with a short input
    Messages(Grammar),
    /// Print the grammar rewritten for top-down parsing
    Rewrite(Rewrite),
    /// Print random sentences, one a line
    Sample(Sample),
    /// Write a page of diagrams, tables and conflicts
    Report(Report),
    /// Print a script that completes this command's arguments
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Grammar {
    /// The grammar
    pub file: PathBuf,
    /// Override the grammar's %algorithm
    #[arg(long, value_name = "A", value_parser = one_of(&Algorithm::ALL, Algorithm::name))]
    pub algorithm: Option<Algorithm>,
    /// The cargo features that #[cfg] sees, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub features: Vec<String>,
}

#[derive(Args)]
pub struct Reports {
    /// Explain every conflict, in NAME.conflicts beside the grammar
    #[arg(long)]
    pub explain: bool,
    /// Write the sets and states to NAME.automaton beside the grammar
    #[arg(long)]
    pub dump: bool,
    /// Steps in the search for the cause of one conflict; all together get 20 times as many
    #[arg(long, value_name = "STEPS", default_value_t = Budget::DEFAULT_STEPS)]
    pub budget: usize,
    /// Override the grammar's %backend
    #[arg(long, value_name = "B", value_parser = one_of(&Backend::ALL, Backend::name))]
    pub backend: Option<Backend>,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub grammar: Grammar,
    /// Where to write it, or - for standard output [default: FILE.rs]
    #[arg(short, long, value_name = "OUT.rs")]
    pub output: Option<PathBuf>,
    /// Write nothing, and fail if the output that is there is stale
    #[arg(long, conflicts_with_all = ["explain", "dump"])]
    pub check: bool,
    #[command(flatten)]
    pub reports: Reports,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub grammar: Grammar,
    #[command(flatten)]
    pub reports: Reports,
    /// Print everything as JSON, and write no file
    #[arg(long)]
    pub json: bool,
    /// Print the automaton for Graphviz
    #[arg(long, conflicts_with = "json")]
    pub dot: bool,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub grammar: Grammar,
    /// The file to parse [default: standard input]
    pub input: Option<PathBuf>,
    /// The input is names of tokens, separated by white space
    #[arg(long)]
    pub tokens: bool,
    /// Go on past syntax errors
    #[arg(long)]
    pub recover: bool,
    /// Print each step: the stack, the remaining input and the action
    #[arg(long)]
    pub trace: bool,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Print the tree for Graphviz
    #[arg(long, conflicts_with_all = ["json", "trace"])]
    pub dot: bool,
    /// The start symbol [default: the first]
    #[arg(long, value_name = "SYMBOL")]
    pub start: Option<String>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
pub struct Rewrite {
    /// The grammar
    pub file: PathBuf,
    /// Turn left recursion, direct or not, into repetition
    #[arg(long, group = "change")]
    pub remove_left_recursion: bool,
    /// Join alternatives that begin alike
    #[arg(long, group = "change")]
    pub left_factor: bool,
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    pub grammar: Grammar,
    /// How many sentences
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// About how many tokens each has
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=10_000))]
    pub size: u32,
    /// Print names of tokens, not text
    #[arg(long)]
    pub tokens: bool,
    /// Print a few sentences that together use every rule
    #[arg(long, conflicts_with = "count")]
    pub cover: bool,
    /// The start symbol [default: the first]
    #[arg(long, value_name = "SYMBOL")]
    pub start: Option<String>,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub grammar: Grammar,
    /// Where to write it, or - for standard output [default: NAME.html beside the grammar]
    #[arg(short, long, value_name = "OUT.html")]
    pub output: Option<PathBuf>,
    /// Steps in the search for the cause of one conflict
    #[arg(long, value_name = "STEPS", default_value_t = Budget::DEFAULT_STEPS)]
    pub budget: usize,
}

fn one_of<T: Copy + Default + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |chosen: String| all.iter().copied().find(|&value| name(value) == chosen).unwrap_or_default();
    PossibleValuesParser::new(all.iter().copied().map(name)).map(find)
}

impl Arguments {
    /// Exits on wrong usage. Without a command, a grammar's path means `generate`; a bare word that
    /// is no file is more likely a misspelt command.
    pub fn from_environment() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let is_generate = words.get(1).is_some_and(|first| {
            let (text, path) = (first.to_string_lossy(), Path::new(first));
            let is_own = ["help", "-h", "--help", "-V", "--version"].contains(&&*text)
                || Self::command().find_subcommand(first).is_some();
            !is_own && (text.starts_with('-') || text.contains(['.', '/', '\\']) || path.exists())
        });
        if is_generate {
            words.insert(1, "generate".into());
        }
        Self::parse_from(words)
    }
}
