//! `sample`, `rewrite`, `report` and `completions`.

use crate::Desk;
use std::collections::BTreeSet;

/// Precedence narrows this language: `a < b < c` is none of it.
const COMPARISONS: &str = r#"%token NAME r"[a-z]{1,3}" %skip " "
%nonassoc "<" %left "+"
%%
s : e | "if" e "then" s ;
e : NAME | e "<" e | e "+" e | "(" e ")" ;"#;

#[test]
fn samples_are_accepted_seeded_and_of_about_the_size_asked_for() {
    let desk = Desk::with(COMPARISONS);
    for form in ["", "--tokens"] {
        let sample = |seed: u8| desk.run(&format!("sample g.y --count 12 --size 30 --seed {seed} {form}")).text();
        let sentences = sample(1);
        assert!(sentences == sample(1) && sentences != sample(2));
        assert!((12 * 15..12 * 45).contains(&sentences.split_whitespace().count()), "{sentences}");
        assert_eq!(
            sentences.lines().map(|line| desk.run_on(&format!("run g.y {form}"), line).status).collect::<Vec<_>>(),
            [0; 12]
        );
    }
}

#[test]
fn a_few_samples_cover_every_rule() {
    let desk = Desk::with(COMPARISONS);
    let sentences = desk.run("sample g.y --cover").text();
    let trees: String = sentences.lines().map(|line| desk.run_on("run g.y --json", line).text()).collect();
    let used: BTreeSet<char> =
        trees.split("\"rule\":").skip(1).filter_map(|rest| rest.trim_start().chars().next()).collect();
    assert!(('1'..='6').all(|rule| used.contains(&rule)) && sentences.lines().count() <= 3, "{sentences}");
}

#[test]
fn grammar_text_stays_text_in_the_report() {
    let desk = Desk::with(r#"%% s : s "</script>" s | "<img src=x>" | "<!--" ;"#);
    desk.run("report g.y").text();
    let page = desk.read("g.html").unwrap();
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains("src=\"http"));
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Desk::with("").run(&format!("completions {shell}")).text().contains("remove-left-recursion"));
    }
}

#[test]
fn thousands_of_left_recursive_rules_are_rewritten() {
    let rules: String =
        (0..3_000).map(|index| format!("n{index} : '(' n{} ')' | n{index} '+' ;\n", index + 1)).collect();
    let output = Desk::with(format!("%%\n{rules}n3000 : 'a' ;")).run("rewrite g.y --remove-left-recursion");
    assert_eq!((output.printed.matches("%empty").count(), output.remarks.as_str()), (3_000, "the result is LL(1)\n"));
}
