//! The output that the manual shows is real. A `console` block runs on the `yacc` block before it, and its
//! lines must come in that order in what the command prints; `…` stands for lines that are left out.

use crate::Desk;

#[test]
fn the_manual_shows_real_output() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for page in pages.chain([root.join("README.md")]) {
        let (text, mut grammar) = (std::fs::read_to_string(&page).unwrap().replace("\r\n", "\n"), "");
        for block in text.split("\n```").skip(1).step_by(2) {
            grammar = block.strip_prefix("yacc\n").unwrap_or(grammar);
            let Some(session) = block.strip_prefix("console") else { continue };
            let desk = Desk::with(grammar);
            for (command, shown) in session.split("\n$ ").skip(1).map(|run| run.split_once('\n').unwrap_or((run, ""))) {
                let printed = run(&desk, grammar, command);
                let mut lines = printed.lines().map(str::trim_end);
                for line in shown.lines().filter(|&line| line != "…") {
                    assert!(
                        lines.any(|real| real == line),
                        "{}: `{command}` lacks {line:?}:\n{printed}",
                        page.display()
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 50, "{checked}");
}

/// `command` is `cat FILE`, `sarsen …` or `echo 'TEXT' | sarsen …`.
fn run(desk: &Desk, grammar: &str, command: &str) -> String {
    if let Some(name) = command.strip_prefix("cat ") {
        return desk.read(name).unwrap();
    }
    let (input, arguments) = command.split_once("sarsen ").unwrap();
    desk.write(arguments.split(' ').find(|word| word.ends_with(".y")).unwrap(), format!("{grammar}\n"));
    let output = desk.run_on(arguments, input.trim_start_matches("echo '").trim_end_matches("' | "));
    output.printed + &output.remarks
}
