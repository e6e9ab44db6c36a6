//! A parser of Lua 5.4.

pub mod ast;
mod literal;

sarsen_runtime::include_parser!(mod lua);

sarsen_runtime::include_parser!(mod lua_lalr_code);

pub use lua::{Error, parse_block as parse, recover_block as recover};
pub use lua_lalr_code::parse_block as parse_with_code;
