//! Stage 3: facts about a grammar that do not depend on the parsing method.

mod contexts;
mod cycles;
pub mod digraph;
pub mod patterns;
mod sets;
mod shortest;

pub use contexts::Contexts;
pub use cycles::report_cycles;
pub use sets::Sets;
pub use shortest::Shortest;
