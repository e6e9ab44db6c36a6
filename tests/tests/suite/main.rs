//! The end-to-end tests. They are one program, so that it is linked once.
//! Every parser in it is compiled under the strictest lints that a user might have.

#![warn(clippy::pedantic, missing_docs, rust_2018_idioms, unused_qualifications)]
#![allow(clippy::format_collect, clippy::literal_string_with_formatting_args)]

mod actions;
mod attributes;
mod automata;
mod drawn;
mod glr;
mod languages;
mod lexers;
mod matrix;
mod projects;
mod robustness;
mod syntax_errors;
mod top_down;

/// The examples of the manual.
#[allow(clippy::pedantic, dead_code)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

use proptest::test_runner::{Config, RngSeed};
use sarsen::pipeline::{Compilation, Options, Purpose};
use sarsen_cli::interpreter::{Form, Interpreter, Request};

/// The same `cases` seeds on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() }
}

fn compile(text: &str, algorithm: &str) -> Compilation {
    Compilation::of_text("test.y", &format!("%algorithm {algorithm}\n{text}"), &Options::new(Purpose::Interpret))
}

fn interpreter(compilation: &Compilation) -> Option<Interpreter<'_>> {
    Interpreter::new(compilation.analysis.as_ref()?, &compilation.sources)
}

const TEXT: Request = Request { start: 0, form: Form::Text, recovers: false };

/// Runs `test` on the stack that Rust gives a new thread by default.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// Declares the tests in the block once for each parser, which they know as `parser`.
macro_rules! for_each_parser {
    ([$($name:ident)*] $tests:tt) => { $(crate::for_each_parser!(@one $name $tests);)* };
    (@one $name:ident { $($tests:item)* }) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;
            sarsen_runtime::include_parser!(mod parser, stringify!($name));
            $($tests)*
        }
    };
}
use for_each_parser;
