//! The `sarsen` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    sarsen::pipeline::with_large_stack(sarsen_cli::main)
}
