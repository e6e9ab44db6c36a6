//! Any text gives either a parser or an error, under the algorithm and back end that its length picks.

#![no_main]

use sarsen::diagnostic::Style;
use sarsen::explain::Budget;
use sarsen::pipeline::{Compilation, Explain, Options, Purpose};
use sarsen::{Algorithm, Backend};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options { explain: Explain::All, budget: Budget::new(200), ..Options::new(Purpose::Generate) };
    options.overrides.algorithm = Algorithm::ALL.get(text.len() % 11).copied();
    options.overrides.backend = Backend::ALL.get(text.len() % 3).copied();
    let mut compilation = Compilation::of_text("fuzzed.y", text, &options);
    assert_eq!(compilation.emit("fuzzed.rs").is_none(), compilation.diagnostics.has_errors());
    compilation.render(Style::Plain);
    compilation.conflicts_file();
    compilation.analysis.map(|analysis| analysis.dump());
});
