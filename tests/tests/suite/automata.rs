//! The LR constructions and the explanations of their conflicts, on random grammars.

use crate::drawn::{spaced, telling_strings, verdict};
use crate::{TEXT, compile, interpreter, seeded};
use proptest::prelude::*;
use sarsen::analysis::Shortest;
use sarsen::automaton::StateId;
use sarsen::explain::Cause;
use sarsen::grammar::{self, TokenId};
use sarsen::index::Id;
use sarsen::pipeline::{BottomUp, Compilation, Explain, Machine, Options, Purpose};
use sarsen_cli::interpreter::{Request, Visit};
use sarsen_tests::oracle::chart::Chart;
use sarsen_tests::oracle::lr1;
use sarsen_tests::random::{Grammar, Random, Symbol};
use std::collections::{BTreeMap, BTreeSet};

fn bottom_up(compilation: &Compilation) -> (&grammar::Grammar, &BottomUp) {
    let analysis = compilation.analysis.as_ref().unwrap();
    let Machine::BottomUp(machine) = &analysis.machine else { panic!("not an LR algorithm") };
    (&analysis.grammar, machine)
}

fn letter(grammar: &grammar::Grammar, token: TokenId) -> char {
    grammar.tokens[token].text().map_or(lr1::END, |text| text.parse().unwrap())
}

fn assert_same_automaton(compilation: &Compilation, expected: &[lr1::State]) {
    let (grammar, machine) = bottom_up(compilation);
    assert_eq!(machine.automaton.states.len(), expected.len());
    let (mut pending, mut seen) = (vec![(StateId::INITIAL, 0)], BTreeSet::new());
    while let Some((ours, theirs)) = pending.pop() {
        let (state, other) = (&machine.automaton.states[ours], &expected[theirs]);
        let reductions = state
            .reductions
            .iter()
            .flat_map(|found| found.lookaheads.iter().map(|token| (found.rule.index(), letter(grammar, token))));
        assert_eq!(reductions.collect::<BTreeSet<_>>(), other.reductions);
        let plain = |symbol| match symbol {
            grammar::Symbol::Token(token) => Symbol::Letter(letter(grammar, token)),
            grammar::Symbol::Nonterminal(_) => Symbol::Nonterminal(grammar.name(symbol)[1..].parse().unwrap()),
        };
        let edges: BTreeMap<Symbol, StateId> =
            state.transitions().map(|(symbol, target)| (plain(symbol), target)).collect();
        assert!(edges.keys().eq(other.edges.keys()));
        pending.extend(edges.into_values().zip(other.edges.values().copied()).filter(|&pair| seen.insert(pair)));
    }
}

fn explained(text: &str) -> Compilation {
    let options = Options {
        explain: Explain::All,
        budget: sarsen::explain::Budget::new(2_000),
        ..Options::new(Purpose::Interpret)
    };
    Compilation::of_text("test.y", text, &options)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lalr_and_canonical_match_the_definition(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        for (algorithm, merges) in [("lalr", true), ("canonical", false)] {
            assert_same_automaton(&compile(&grammar.plain_text(), algorithm), &lr1::automaton(&grammar, merges));
        }
    }

    #[test]
    fn a_parser_without_conflicts_agrees_with_earley_on_every_verdict_and_expected_set(seed: u64) {
        let grammar = Grammar::new(&mut Random::new(seed));
        let compilations = ["lr0", "slr", "lalr", "ielr", "canonical"].map(|algorithm| compile(&grammar.plain_text(), algorithm));
        let mut parsers: Vec<_> = compilations.iter().filter(|found| bottom_up(found).1.conflicts.is_empty()).filter_map(interpreter).collect();
        for (letters, expected) in if parsers.is_empty() { Vec::new() } else { telling_strings(&grammar, 6) } {
            for parser in &mut parsers {
                prop_assert_eq!(&verdict(parser.parse(&spaced(&letters), TEXT).errors.first()), &expected, "{:?} in\n{}", letters, grammar.plain_text());
            }
        }
    }

    #[test]
    fn ielr_acts_as_canonical_lr_under_any_precedence(seed: u64) {
        let random = &mut Random::new(seed);
        let grammar = Grammar::new(random);
        let text = Grammar::precedence(random) + &grammar.plain_text();
        let [ielr, canonical] = ["ielr", "canonical"].map(|algorithm| compile(&text, algorithm));
        prop_assert!(bottom_up(&ielr).1.automaton.states.len() <= bottom_up(&canonical).1.automaton.states.len());
        if let (Some(mut ielr), Some(mut canonical)) = (interpreter(&ielr), interpreter(&canonical)) {
            for (letters, _) in telling_strings(&grammar, 6) {
                let [ours, theirs] = [&mut ielr, &mut canonical].map(|parser| {
                    let parse = parser.parse(&spaced(&letters), TEXT);
                    (verdict(parse.errors.first()), parse.trees.iter().flat_map(sarsen_cli::interpreter::Tree::walk).collect::<Vec<Visit>>())
                });
                prop_assert_eq!(ours, theirs, "{:?} in\n{}", letters, text);
            }
        }
    }

    #[test]
    fn every_cause_is_true_and_every_fix_helps(seed: u64) {
        let random = &mut Random::new(seed);
        let drawn = Grammar::new(random);
        let text = if seed % 2 == 0 { Grammar::precedence(random) } else { String::new() } + &drawn.plain_text();
        let compilation = explained(&text);
        let (grammar, machine) = bottom_up(&compilation);
        prop_assert_eq!(compilation.conflicts_file().unwrap().contains("has no conflicts"), machine.conflicts.is_empty());
        for explanation in &machine.explanations {
            let [left, right] = explanation.derivations.each_ref().map(sarsen::explain::Derivation::leaves);
            if explanation.cause == Cause::Ambiguous {
                prop_assert_eq!(&left, &right);
                let symbols: Vec<_> = left.into_iter().flatten().filter(|&symbol| symbol != grammar::Symbol::Token(TokenId::END)).collect();
                let letters: String = Shortest::new(grammar).sentence(grammar, &symbols).map(|token| letter(grammar, token)).collect();
                prop_assert!(letters.len() > 24 || Chart::new(&drawn, &letters).parses() > 1, "{:?} in\n{}", letters, text);
            }
            let in_canonical = || {
                let canonical = compile(&text, "canonical");
                let machine = bottom_up(&canonical).1;
                let cells = sarsen::explain::choices(&machine.automaton, &machine.conflicts).remove(&explanation.choice).unwrap_or_default();
                let is_twin = |state: StateId| machine.automaton.states[state].kernel == bottom_up(&compilation).1.automaton.states[explanation.covers[0].0].kernel;
                cells.iter().any(|&(state, token)| token == explanation.covers[0].1 && is_twin(state))
            };
            prop_assert!(seed % 2 == 0 || in_canonical() == (explanation.cause != Cause::Merge), "{}", text);
            if let Some(fix) = &explanation.fix {
                let fixed = explained(&fix.fixed);
                prop_assert!(bottom_up(&fixed).1.explanations.len() < machine.explanations.len() || explanation.cause == Cause::Merge, "{}", fix.fixed);
            }
        }
    }

    #[test]
    fn a_repaired_input_is_a_sentence(seed: u64) {
        let random = &mut Random::new(seed);
        let grammar = Grammar::new(random);
        let compilation = compile(&grammar.plain_text(), "lalr");
        let (analysed, machine) = bottom_up(&compilation);
        if let Some(mut parser) = interpreter(&compilation).filter(|_| machine.conflicts.is_empty()) {
            let input: String = (0..random.below(12)).map(|_| ['a', 'b', 'c', 'd', '?'][random.below(5)]).collect();
            let parse = parser.parse(&spaced(&input), Request { recovers: true, ..TEXT });
            let tokens = parse.trees[0].walk().filter_map(|visit| if let Visit::Token(token, _) = visit { Some(letter(analysed, token)) } else { None });
            let repaired: String = tokens.collect();
            prop_assert!(Chart::new(&grammar, &repaired).parses() == 1 && (repaired == input) == parse.errors.is_empty(), "{:?} to {:?}", input, repaired);
        }
    }
}
