//! Any bytes are read as a grammar, and the diagnostics drawn, without a panic.

#![no_main]

use sarsen::diagnostic::{Diagnostics, Style, render};
use sarsen::source::{SourceFile, Sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = SourceFile::decode("fuzzed.y", bytes) else { return };
    let (mut sources, mut diagnostics) = (Sources::new(file), Diagnostics::default());
    sarsen::syntax::read(&mut sources, &mut |_| Err("no such file".to_owned()), &mut diagnostics);
    render(&diagnostics.sorted(), &sources, Style::Plain);
});
