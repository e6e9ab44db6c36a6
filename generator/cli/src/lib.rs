//! The parts of the `sarsen` command. This is a library only so that tests can reach them; it has no stable interface.

mod arguments;
mod commands;
mod console;
pub mod interpreter;
mod json;
mod report;
pub mod rewrite;
pub mod sample;

use arguments::{Arguments, Command};
use console::{Failure, Outcome};
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let outcome: Outcome = match Arguments::from_environment().command {
        Command::Generate(arguments) => commands::generate(&arguments),
        Command::Check(arguments) => commands::check(&arguments),
        Command::Run(arguments) => commands::run(&arguments),
        Command::Messages(arguments) => commands::messages(&arguments),
        Command::Rewrite(arguments) => commands::rewrite(&arguments),
        Command::Sample(arguments) => commands::sample(&arguments),
        Command::Report(arguments) => commands::report(&arguments),
        Command::Completions { shell } => commands::completions(shell),
    };
    outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}
