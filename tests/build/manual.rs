//! Turns the examples of the manual into tests.
//!
//! A `yacc` block whose first line is `// NAME.y` is a whole grammar, and must build without a warning.
//! A `rust` block with `include_parser!` and a `main` is compiled and run.

use std::path::Path;

pub fn build(out: &Path) -> anyhow::Result<()> {
    println!("cargo::rerun-if-changed=../docs");
    // `cargo package` builds this crate away from the manual. The suite does not compile without `manual.rs`.
    if !Path::new("../docs").is_dir() {
        return Ok(());
    }
    let mut pages: Vec<_> =
        Path::new("../docs").read_dir()?.map(|entry| Ok(entry?.path())).collect::<anyhow::Result<_>>()?;
    pages.sort();
    let (mut tests, mut count) = (String::new(), 0);
    for page in pages.iter().map(|page| page.as_path()).chain([Path::new("../README.md")]) {
        println!("cargo::rerun-if-changed={}", page.display());
        let text = std::fs::read_to_string(page)?.replace("\r\n", "\n");
        for block in text.split("\n```").skip(1).step_by(2) {
            if let Some((name, _)) = block.strip_prefix("yacc\n// ").and_then(|rest| rest.split_once(".y\n")) {
                let path = out.join(format!("manual/{}.y", name.trim_start_matches("src/")));
                let options = sarsen::pipeline::Options::new(sarsen::pipeline::Purpose::Generate);
                let mut compilation = sarsen::pipeline::Compilation::of_text(name, &block["yacc\n".len()..], &options);
                let files = compilation.emit("parser.rs").filter(|_| compilation.diagnostics.sorted().is_empty());
                let files = files.ok_or_else(|| {
                    anyhow::anyhow!("{}:\n{}", page.display(), compilation.render(sarsen::diagnostic::Style::Plain))
                })?;
                sarsen::files::write(&path.with_extension("y.rs"), &files[0].text)?;
                println!("cargo::rustc-env=SARSEN_PARSER:{}={}.rs", name.trim_start_matches("src/"), path.display());
            } else if let Some(program) = block
                .strip_prefix("rust\n")
                .filter(|program| program.contains("include_parser!") && program.contains("fn main"))
            {
                count += 1;
                let name = page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('-', "_");
                tests += &format!("mod {name}_{count} {{\n{program}\n#[test]\nfn runs() {{\n    main();\n}}\n}}\n");
            }
        }
    }
    sarsen::files::write(&out.join("manual.rs"), &tests)
}
