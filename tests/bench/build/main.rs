//! Builds every parser of the benchmark. Those of the peers are translated from Sarsen's grammars, so
//! that all have the same rules and actions.

mod translate;

use anyhow::{Context, anyhow};
use cfgrammar::yacc::YaccKind;
use lrpar::{CTParserBuilder, RecoveryKind, RustEdition};
use sarsen::{Algorithm, Backend, Build};
use std::path::{Path, PathBuf};
use std::process::Command;
use translate::Source;

fn main() -> anyhow::Result<()> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-changed=../grammars/languages/c.y");
    for name in ["expr", "json", "lua", "json_ll", "json_text"] {
        let build = |variant: &str| Build::new(format!("grammars/{name}.y")).name(format!("{name}_{variant}"));
        build("table").run()?;
        build(if name == "json_text" { "code" } else { "logged" }).backend(Backend::Code).run()?;
        if !name.contains('_') {
            build("glr").algorithm(Algorithm::Glr).run()?;
            let source = Source::read(&format!("grammars/{name}.y"))?;
            lalrpop(&source, &out.join(format!("{name}.lalrpop")))?;
            lrpar(&source, &out, name, RecoveryKind::None)?;
            bison(&source, &out, name)?;
        }
    }
    for name in ["expr", "json", "lua", "json_ll"] {
        Build::new(format!("grammars/reread/{name}.y")).name(format!("{name}_code")).backend(Backend::Code).run()?;
    }
    sarsen::build("grammars/lua_recovering.y")?;
    lrpar(&Source::read("grammars/lua.y")?, &out, "lua_recovering", RecoveryKind::CPCTPlus)?;
    sarsen::build("grammars/casts.y")?;
    bison(&Source::read("grammars/casts.y")?, &out, "casts")?;

    for grammar in [
        "grammars/counted.y",
        "grammars/numbered.y",
        "../grammars/features/binary.y",
        "../grammars/features/noncircular.y",
    ] {
        sarsen::build(grammar)?;
    }
    Build::new("grammars/numbered.y").name("numbered_ll1").algorithm(Algorithm::Ll1).run()?;

    let c = Source::read("../grammars/languages/c.y")?;
    let (for_sarsen, for_lalrpop) = c.with_plain_actions();
    std::fs::write(out.join("plain_c.y"), for_sarsen)?;
    Ok(std::fs::write(out.join("plain_c.lalrpop"), for_lalrpop)?)
}

fn lalrpop(source: &Source, path: &Path) -> anyhow::Result<()> {
    sarsen::files::write(path, &source.lalrpop())?;
    lalrpop::Configuration::new()
        .log_quiet()
        .set_out_dir(path.parent().context("no folder")?)
        .process_file(path)
        .map_err(|cause| anyhow!("{cause}"))
}

/// Also writes the function that numbers tokens as lrpar does.
fn lrpar(source: &Source, out: &Path, name: &str, recovery: RecoveryKind) -> anyhow::Result<()> {
    let path = out.join(format!("{name}.lrpar"));
    sarsen::files::write(&path, &source.lrpar())?;
    let builder =
        CTParserBuilder::<lrlex::DefaultLexerTypes<u32>>::new().yacckind(YaccKind::Grmtools).recoverer(recovery);
    let builder =
        builder.rust_edition(RustEdition::Rust2021).mod_name("parser").warnings_are_errors(false).show_warnings(false);
    let built = builder
        .grammar_path(&path)
        .output_path(out.join(format!("{name}.lrpar.rs")))
        .build()
        .map_err(|cause| anyhow!("{cause}"))?;
    sarsen::files::write(
        &out.join(format!("{name}.lrpar.numbers.rs")),
        &source.numbering(|token, _| built.token_map()[token] as usize),
    )
}

/// Without Bison or a C compiler there is no program, and the benchmark says so.
fn bison(source: &Source, out: &Path, name: &str) -> anyhow::Result<()> {
    sarsen::files::write(
        &out.join(format!("{name}.bison.numbers.rs")),
        &source.numbering(|_, index| index + translate::FIRST_BISON_TOKEN),
    )?;
    sarsen::files::write(&out.join(format!("{name}.bison")), &source.bison())?;
    let run = |program: &str, arguments: &[&str]| {
        Command::new(program).args(arguments).current_dir(out).status().is_ok_and(|status| status.success())
    };
    let (grammar, code, program) = (format!("{name}.bison"), format!("{name}.c"), format!("{name}-bison"));
    if !(run("bison", &["-Wnone", &grammar, "-o", &code]) && run("cc", &["-O2", &code, "-o", &program])) {
        println!("cargo::warning=bison or cc is missing or has failed, so Bison is not measured");
        println!("cargo::rerun-if-changed={}", out.join(program).display());
    }
    Ok(())
}
