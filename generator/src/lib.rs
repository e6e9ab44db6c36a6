//! A yacc/Menhir-style parser generator for Rust: this is the library that `build.rs` calls.
//!
//! ```no_run
//! // build.rs
//! fn main() -> anyhow::Result<()> {
//!     sarsen::build("src/calc.y")
//! }
//! ```
//!
//! The crate then depends on `sarsen-runtime`, and has `sarsen_runtime::include_parser!(mod calc);`.
//!
//! Only what is documented here is kept stable. The hidden modules are for the `sarsen` command.

mod build_script;

pub use build_script::{Build, build};
pub use syntax::ast::{Algorithm, Backend};

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod attributes;
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod bitset;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod grammar;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod prediction;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod tables;
