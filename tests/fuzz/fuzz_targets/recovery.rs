//! On any text, recovery ends, and its first error is where the plain parser stops.

#![no_main]

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../src/lua/mod.rs"]
mod lua;

sarsen_runtime::include_parser!(mod error_rules);
sarsen_runtime::include_parser!(mod lexing);

use sarsen_runtime::Error;

fn check(text: &str, first: Option<Error>, errors: &[Error]) {
    assert_eq!(errors.first().map(Error::span), first.as_ref().map(Error::span));
    assert!(errors.len() <= 101 && errors.iter().all(|error| error.render(text).contains('^')));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let first = lua::parse(text).err();
    assert_eq!(lua::parse_with_code(text).err(), first);
    check(text, first, &lua::recover(text).errors);
    check(text, lexing::parse_statement(text).err(), &lexing::recover_statement(text).errors);
    let recovered = error_rules::recover_program(text, &mut Vec::new());
    assert!(recovered.value.is_some() || !recovered.errors.is_empty());
});
