//! A calculator. It evaluates its arguments, or without any, each line that it reads.

mod scope;

use scope::Scope;
use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

sarsen_runtime::include_parser!(mod calc);

fn main() -> ExitCode {
    let arguments: Vec<String> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let outcome = if arguments.is_empty() { converse() } else { answer(&arguments.join(" "), &mut Scope::new()) };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::from(2)
        }
    }
}

/// Prints the value of `input`, or all its errors. Returns whether it had none.
fn answer(input: &str, scope: &mut Scope) -> io::Result<bool> {
    // A repaired input is a guess, and must not assign anything.
    let mut trial = scope.clone();
    let recovered = calc::recover_line(input, &mut trial);
    for error in &recovered.errors {
        writeln!(io::stderr(), "{}", error.render(input))?;
    }
    let Some(value) = recovered.value.filter(|_| recovered.errors.is_empty()) else { return Ok(false) };
    *scope = trial;
    writeln!(io::stdout(), "{value}").map(|()| true)
}

/// Whether `input` is right so far, but needs another line.
fn is_unfinished(input: &str, scope: &Scope) -> bool {
    let mut parser = calc::LineParser::new();
    parser.feed(input, &mut scope.clone()).is_ok() && !parser.is_complete()
}

/// Returns whether all went well; a person at a terminal has seen the errors, and moved on.
fn converse() -> io::Result<bool> {
    let (mut scope, mut input, mut all_right) = (Scope::new(), String::new(), true);
    let is_terminal = io::stdin().is_terminal();
    loop {
        if is_terminal {
            write!(io::stdout(), "{}", if input.is_empty() { "> " } else { "… " })?;
            io::stdout().flush()?;
        }
        let is_over = io::stdin().lock().read_line(&mut input)? == 0;
        if input.trim().is_empty() {
            input.clear();
        } else if is_over || !is_unfinished(&input, &scope) {
            all_right &= answer(&std::mem::take(&mut input), &mut scope)?;
        }
        if is_over {
            return Ok(all_right || is_terminal);
        }
    }
}
