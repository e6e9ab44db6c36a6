//! Reading grammars as people save them, and writing output without harm.

use crate::Desk;

const SUM: &str =
    "// Sums, é.\n%token <u32> N r\"[0-9]+\"\n%left \"+\"\n%%\nsum -> u32 : N\n    | sum \"+\" sum { $1 + $3 } ;\n";

#[test]
fn marks_line_ends_and_utf16_change_nothing() {
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{feff}{SUM}").encode_utf16().flat_map(order).collect();
    let variants: [Vec<u8>; 6] = [
        format!("\u{feff}{SUM}").into(),
        SUM.replace('\n', "\r\n").into(),
        SUM.replace("    ", "\t").replace("%%", "\x0c%%").into(),
        SUM.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let report = |grammar: &[u8]| Desk::with(grammar).run("check g.y --json --dump").text();
    for variant in variants {
        assert_eq!(report(&variant), report(SUM.as_bytes()));
    }
}

#[test]
fn unreadable_files_get_a_clear_error() {
    Desk::with("").run("check missing.y").fails(2, "cannot read missing.y");
    Desk::with("").run("check .").fails(2, "cannot read .");
    Desk::with("").run("check g.y").fails(1, "no rule to start with");
    Desk::with(b"\x7fELF\x02\x01\x01\0\0\0\0\0").run("check g.y").fails(1, "binary");
    let output = Desk::with(b"%%\ns : \"caf\xe9\" ;\n").run("check g.y");
    output.fails(1, "Latin-1");
    output.fails(1, "g.y:2:");
    Desk::with(&SUM[..SUM.len() - 6]).run("g.y").fails(1, "g.y:6:");
    Desk::with(SUM).run("check g.y --algorithm fast").fails(2, "possible values");
}

#[test]
fn a_failed_generation_damages_nothing() {
    let desk = Desk::with(SUM);
    desk.run("g.y").text();
    let before = desk.read("g.y.rs").unwrap();
    desk.run("g.y -o g.y").fails(2, "would overwrite the grammar");
    desk.run("g.y -o g.y.rs/inside.rs").fails(2, "inside.rs");
    assert_eq!(desk.read("g.y").unwrap(), SUM);
    desk.write("g.y", SUM.replace("%left", "%token"));
    desk.run("g.y").fails(1, "error[conflict]");
    assert_eq!((desk.read("g.y.rs").unwrap(), desk.0.path().read_dir().unwrap().count()), (before, 2));
}

#[test]
fn check_tells_whether_committed_output_is_stale() {
    let (desk, check) = (Desk::with(SUM), "generate g.y -o out.rs --check");
    desk.run(check).fails(1, "out.rs");
    desk.run("generate g.y -o out.rs").text();
    desk.run(check).text();
    let before = desk.read("out.rs");
    desk.write("g.y", SUM.replace("$1 + $3", "$1 * $3"));
    desk.run(check).fails(1, "stale");
    assert_eq!(desk.read("out.rs"), before);
}

#[test]
fn all_start_symbols_share_one_parser() {
    let source = |starts: &str| Desk::with(format!("%start {starts}\n{SUM}top : sum \"+\" ;")).run("g.y -o -").text();
    let (one, two) = (source("top"), source("top sum"));
    assert_eq!([&one, &two].map(|text| text.matches("__rt::lr::parse(").count()), [1, 1]);
    assert!(two.contains("fn parse_sum") && two.contains("fn parse_top"));
}

#[test]
fn tables_and_lexer_are_made_by_the_compiler_and_not_by_each_call() {
    let source = Desk::with(SUM).run("g.y -o -").text();
    assert!(source.contains("\nconst __TABLES: &__rt::lr::Tables = &"), "{source}");
    assert!(source.lines().any(|line| line.trim() == "#[derive(logos::Logos)]"), "{source}");
}

#[test]
fn a_closed_pipe_is_no_error_and_a_pipe_gets_no_colour() {
    let desk = Desk::with(SUM);
    let mut child = desk.command("sample g.y --count 1000000").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    assert!(!Desk::with("%% s : t ;").run("check g.y").remarks.contains('\x1b'));
}
