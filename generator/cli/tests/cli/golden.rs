//! What the command says of each grammar in `golden`. A line `//$ ARGUMENTS` in it is a run, and
//! `//$ ARGUMENTS < TEXT` one with input. `INSTA_UPDATE=always` rewrites the snapshots.

use crate::Desk;

#[test]
fn transcripts() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().unwrap() == "y") {
        let grammar = std::fs::read_to_string(&path).unwrap();
        let (desk, mut transcript) = (Desk::with(&grammar), String::new());
        for line in grammar.lines().filter_map(|line| line.strip_prefix("//$ ")) {
            let (arguments, input) = line.split_once(" < ").unwrap_or((line, ""));
            let output = desk.run_on(arguments, input);
            transcript += &format!("$ sarsen {line}\n{}{}[{}]\n\n", output.printed, output.remarks, output.status);
        }
        for name in ["g.conflicts", "g.automaton"] {
            transcript.extend(desk.read(name).map(|text| format!("$ cat {name}\n{text}")));
        }
        insta::with_settings!({snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), transcript);
        });
    }
}
