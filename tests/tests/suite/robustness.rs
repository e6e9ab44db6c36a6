//! Quick seeded forms of the fuzz targets, and grammars that are very large in one way.

use crate::{TEXT, compile, interpreter, seeded};
use proptest::prelude::*;
use sarsen::diagnostic::Style;
use sarsen::pipeline::{Compilation, Options, Purpose, with_large_stack};
use sarsen_tests::random::Random;

const GRAMMARS: [&str; 9] = [
    include_str!("../../grammars/both/hygiene.y"),
    include_str!("../../grammars/both/sugar.y"),
    include_str!("../../grammars/both/context.y"),
    include_str!("../../grammars/features/lexing.y"),
    include_str!("../../grammars/features/external.y"),
    include_str!("../../grammars/features/binary.y"),
    include_str!("../../grammars/features/merged.y"),
    include_str!("../../grammars/methods/outline.y"),
    include_str!("../../grammars/methods/expressions.y"),
];

/// Cuts `text` short, or deletes, repeats or replaces a few stretches of it.
fn damage(text: &str, random: &mut Random) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..=random.below(3) {
        let [at, from] = [(); 2].map(|()| random.below(characters.len() + 1));
        let [cut, copied] =
            [at..characters.len().min(at + random.below(6)), from..characters.len().min(from + random.below(12))];
        match random.below(12) {
            0 => characters.truncate(at),
            1 => characters.insert(at, ['é', '\u{202e}', '\t', '\\', '\''][random.below(5)]),
            _ => drop(characters.splice(cut, characters[copied].to_vec())),
        }
    }
    characters.into_iter().collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_damaged_grammar_gives_a_parser_or_an_error(seed: u64) {
        let random = &mut Random::new(seed);
        let settings = ["", "", "%backend code\n", "%algorithm ll1\n", "%algorithm ielr\n"][random.below(5)];
        let text = settings.to_owned() + &damage(GRAMMARS[random.below(GRAMMARS.len())], random);
        let options = Options { budget: sarsen::explain::Budget::new(500), ..Options::new(Purpose::Generate) };
        let mut compilation = Compilation::of_text("test.y", &text, &options);
        prop_assert_eq!(compilation.emit("test.rs").is_none(), compilation.render(Style::Plain).contains("error["), "{}", text);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn recovery_ends_and_finds_an_error_exactly_in_wrong_input(seed: u64) {
        let text = damage("local t = { a = f(1, 'x'), [2] = function(...) return -b.c end } if t then g(t) else h() end", &mut Random::new(seed));
        let recovered = sarsen_tests::lua::recover(&text);
        prop_assert_eq!(recovered.errors.first().map(sarsen_runtime::Error::span), sarsen_tests::lua::parse(&text).err().map(|error| error.span()));
        prop_assert!(recovered.errors.iter().all(|error| error.render(&text).contains('^')));
    }
}

#[test]
fn a_rule_of_ten_thousand_symbols_and_a_chain_of_ten_thousand_rules_work() {
    let chain: String = (0..10_000).map(|index| format!("n{index} : n{} ;\n", index + 1)).collect();
    for (rules, input) in
        [(format!("s : {} ;", "'a' ".repeat(10_000)), "a".repeat(10_000)), (chain + "n10000 : 'a' ;", "a".to_owned())]
    {
        with_large_stack(|| {
            let mut compilation =
                Compilation::of_text("test.y", &format!("%skip \" \"\n%%\n{rules}"), &Options::new(Purpose::Generate));
            assert!(compilation.emit("test.rs").is_some());
            assert_eq!(interpreter(&compilation).unwrap().parse(&input, TEXT).errors, []);
        });
    }
}

#[test]
fn more_than_65535_states_work() {
    let word =
        |index: usize| format!("{}{}", format!("{index:010b}").replace('0', "a").replace('1', "b"), "c".repeat(70));
    let alternatives: Vec<String> =
        (0..1_000).map(|index| word(index).chars().flat_map(|letter| ['\'', letter, '\'', ' ']).collect()).collect();
    let compilation = compile(&format!("%skip \" \"\n%%\ns : {} ;", alternatives.join("|")), "lalr");
    let mut parser = interpreter(&compilation).unwrap();
    assert_eq!(parser.parse(&word(999), TEXT).errors, []);
    assert_eq!(parser.parse(&(word(998) + "c"), TEXT).errors[0].span().start, 80);
}
