//! Past each limit comes a refusal that names it.

use crate::Desk;

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn oversized_grammars_are_refused() {
    let doubling = joined(20, |index| format!("n{index} : n{0} n{0} ; %inline\n", index + 1));
    let cases = [
        (" ".repeat(33 << 20), "32 MiB"),
        (format!("%% s : {}'a'{} ;", "(".repeat(100_000), ")".repeat(100_000)), "64"),
        (format!("%% s : 'a'{} ;", "?".repeat(100_000)), "64"),
        (format!("%% s : {} ;", "('a' | 'b') ".repeat(40)), "4096"),
        (format!("%% {doubling} n20 : 'a' | 'b' ;"), "limit"),
        (format!("%token {} %% s : T0 ;", joined(20_001, |index| format!("T{index} "))), "20000"),
        (r#"%token A r"[ab]*a[ab]{30}" %% s : A ;"#.to_owned(), "20000"),
        (r#"%token A r"((a{1000}){1000}){1000}" %% s : A ;"#.to_owned(), "limit"),
        (format!("%backend code %% s : {} ;", "'a' ".repeat(501)), "500"),
    ];
    for (grammar, limit) in cases {
        Desk::with(grammar).run("g.y").fails(1, limit);
    }
}
