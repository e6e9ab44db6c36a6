//! Checks the patterns of the built-in lexer, and finds a sample of each token.
//!
//! All patterns of a mode run as one deterministic automaton, as they do in logos. A pattern can win
//! exactly if some state of it has that pattern as its earliest match, so a breadth-first walk over
//! the states gives a shortest winning text or proves that there is none.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::lexicon::{LexerRule, Lexicon, Mode, Pattern};
use crate::grammar::pattern::parse;
use crate::grammar::{Grammar, Role, TokenId};
use crate::index::IdVec;
use crate::limits;
use crate::source::Sources;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;
use std::collections::HashSet;

const SHADOWED: Code = Code("token-never-wins");
const NFA_BYTES: usize = 16 << 20;
const DFA_BYTES: usize = 256 << 20;

/// For each token, a few short texts that are read as that token, if any are known.
pub type Samples = IdVec<TokenId, Vec<String>>;

/// The bytes that some pattern can begin with.
pub fn first_bytes(lexicon: &Lexicon, sources: &Sources) -> Vec<u8> {
    let rules = lexicon.modes.iter().flat_map(|mode| &mode.rules);
    let patterns: Vec<Hir> = rules.filter_map(|rule| parse(rule, sources).ok()).collect();
    let Some(dfa) = automaton(&patterns) else { return (0..=u8::MAX).collect() };
    let cache = &mut dfa.create_cache();
    let start = dfa.start_state_forward(cache, &Input::new("").anchored(Anchored::Yes)).ok();
    let mut is_dead_end =
        |byte: u8| start.and_then(|start| dfa.next_state(cache, start, byte).ok()).is_some_and(|next| next.is_dead());
    (0..=u8::MAX).filter(|&byte| !is_dead_end(byte)).collect()
}

/// Reports patterns that never win.
pub fn check(grammar: &Grammar, sources: &Sources, diagnostics: &mut Diagnostics) -> Samples {
    let mut samples: Samples =
        grammar.tokens.iter().map(|token| token.text().map(str::to_owned).into_iter().collect()).collect();
    let Some(lexicon) = &grammar.lexicon else { return samples };
    for mode in lexicon.modes.iter() {
        let parsed: Vec<Option<Hir>> = mode.rules.iter().map(|rule| parse(rule, sources).ok()).collect();
        let Some(patterns) = parsed.into_iter().collect::<Option<Vec<Hir>>>() else { continue };
        let Some(outcomes) = diagnostics.check(explore(&patterns).ok_or_else(|| too_large(mode))) else { continue };
        for (rule, outcome) in mode.rules.iter().zip(outcomes) {
            match (outcome, rule.token) {
                (Outcome::Wins(texts), Some(token)) if samples[token].is_empty() => samples[token] = texts,
                (Outcome::Loses { text, to }, _) => diagnostics.push(shadowed(grammar, rule, &mode.rules[to], &text)),
                _ => {}
            }
        }
    }
    borrow_samples(lexicon, &mut samples);
    samples
}

/// A token that only a hook or a fallback makes looks like the token it is made from.
fn borrow_samples(lexicon: &Lexicon, samples: &mut Samples) {
    let hooks = lexicon.reclassifications.iter().map(|hook| (hook.from, hook.to));
    for (from, to) in hooks.chain(lexicon.substitutions.iter().map(|found| (found.token, found.replacement))) {
        if samples[to].is_empty() {
            samples[to] = samples[from].clone();
        }
    }
}

/// One automaton for `patterns` that reports every pattern which matches.
pub fn automaton(patterns: &[Hir]) -> Option<DFA> {
    let nfa_config =
        thompson::Config::new().which_captures(thompson::WhichCaptures::None).nfa_size_limit(Some(NFA_BYTES));
    let nfa = thompson::Compiler::new().configure(nfa_config).build_many_from_hir(patterns).ok()?;
    let config = DFA::config().match_kind(MatchKind::All).cache_capacity(DFA_BYTES).minimum_cache_clear_count(Some(0));
    DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

/// The patterns that match the text which led to `state`, if the input ends there.
fn matches(dfa: &DFA, cache: &mut Cache, state: LazyStateID) -> Option<Vec<usize>> {
    let end = dfa.next_eoi_state(cache, state).ok()?;
    let count = if end.is_match() { dfa.match_len(cache, end) } else { 0 };
    Some((0..count).map(|index| dfa.match_pattern(cache, end, index).as_usize()).collect())
}

#[derive(Clone)]
enum Outcome {
    Unmatched,
    Wins(Vec<String>),
    Loses { text: String, to: usize },
}

/// `None` if the automaton is too large.
fn explore(patterns: &[Hir]) -> Option<Vec<Outcome>> {
    let dfa = automaton(patterns)?;
    let cache = &mut dfa.create_cache();
    let start = dfa.start_state_forward(cache, &Input::new("").anchored(Anchored::Yes)).ok()?;
    // One byte of each class, those that read well first.
    let mut classes: HashSet<u8> = HashSet::new();
    let preferred = (b'a'..=b'z').chain(b'1'..=b'9').chain(b'A'..=b'Z').chain(b' '..=b'~').chain(0..=u8::MAX);
    let alphabet: Vec<u8> = preferred.filter(|&byte| classes.insert(dfa.byte_classes().get(byte))).collect();

    let mut outcomes = vec![Outcome::Unmatched; patterns.len()];
    // Each state with the state and the byte that first led to it.
    let mut states: Vec<(LazyStateID, usize, u8)> = vec![(start, 0, 0)];
    let mut seen: HashSet<LazyStateID> = HashSet::from([start]);
    let mut at = 0;
    while let Some(&(state, ..)) = states.get(at) {
        let matching = matches(&dfa, cache, state)?;
        let text = || {
            let path = std::iter::successors(Some(at), |&node| Some(states[node].1)).take_while(|&node| node != 0);
            let mut bytes: Vec<u8> = path.map(|node| states[node].2).collect();
            bytes.reverse();
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let winner = matching.iter().copied().min().unwrap_or_default();
        for pattern in matching {
            match outcomes[pattern] {
                Outcome::Unmatched | Outcome::Loses { .. } if pattern == winner => {
                    outcomes[pattern] = Outcome::Wins(variants(&dfa, cache, start, text(), winner))
                }
                Outcome::Unmatched => outcomes[pattern] = Outcome::Loses { text: text(), to: winner },
                _ => {}
            }
        }
        for &byte in &alphabet {
            let next = dfa.next_state(cache, state, byte).ok()?;
            if !next.is_dead() && seen.insert(next) {
                states.push((next, at, byte));
            }
        }
        if states.len() > limits::LEXER_STATES {
            return None;
        }
        at += 1;
    }
    Some(outcomes)
}

/// `text`, and others that end in the next letters or digits and that `pattern` wins too.
fn variants(dfa: &DFA, cache: &mut Cache, start: LazyStateID, text: String, pattern: usize) -> Vec<String> {
    let (stem, last) =
        text.split_at(text.len() - usize::from(text.ends_with(|last: char| last.is_ascii_alphanumeric())));
    let endings = last.bytes().flat_map(|last| last + 1..last + 6).filter(u8::is_ascii_alphanumeric);
    let wins = |candidate: &String| {
        let state = candidate.bytes().try_fold(start, |state, byte| dfa.next_state(cache, state, byte).ok());
        state.and_then(|state| matches(dfa, cache, state)?.into_iter().min()) == Some(pattern)
    };
    [text.clone()]
        .into_iter()
        .chain(endings.map(|ending| format!("{stem}{}", char::from(ending))).filter(wins))
        .collect()
}

fn too_large(mode: &Mode) -> Diagnostic {
    let message =
        format!("the lexer's mode `{}` needs more than the limit of {} states", mode.name, limits::LEXER_STATES);
    let error =
        Diagnostic::error(limits::EXCEEDED, message).help("counted repetitions such as `.{20}` multiply states");
    let counted = mode.rules.iter().find(|rule| matches!(&rule.pattern, Pattern::Regex(regex) if regex.contains('{')));
    counted.or(mode.rules.last()).into_iter().fold(error, |error, rule| error.at(rule.span))
}

fn shadowed(grammar: &Grammar, loser: &LexerRule, winner: &LexerRule, text: &str) -> Diagnostic {
    let name =
        |rule: &LexerRule| rule.token.map_or("`%skip`".to_owned(), |token| format!("`{}`", grammar.tokens[token].name));
    Diagnostic::warning(SHADOWED, format!("this pattern of {} can never win", name(loser)))
        .label(loser.span, format!("it matches {text:?}, for example"))
        .label(winner.span, format!("but that is read as {}", name(winner)))
        .note("of matches of equal length, a quoted token wins, then the earlier declaration")
}

/// Words that a user could type for `tokens`, cut short if they are many. A token without a sample
/// keeps its name, and one that is not typed has an empty word.
pub fn sample_words(grammar: &Grammar, samples: &Samples, tokens: impl Iterator<Item = TokenId>) -> Vec<String> {
    const MOST: usize = 100;
    let mut uses: IdVec<TokenId, usize> = IdVec::filled(0, samples.len());
    let word = |(index, token): (usize, TokenId)| {
        uses[token] += 1;
        match samples[token].iter().cycle().nth(uses[token] - 1) {
            _ if index == MOST => "…".to_owned(),
            _ if matches!(grammar.tokens[token].role, Role::End | Role::StartMarker) => String::new(),
            Some(text) if text.contains(char::is_control) => text.escape_debug().to_string(),
            Some(text) => text.clone(),
            None => grammar.tokens[token].name.clone(),
        }
    };
    tokens.take(MOST + 1).enumerate().map(word).collect()
}

pub fn sample_text(grammar: &Grammar, samples: &Samples, tokens: impl Iterator<Item = TokenId>) -> String {
    sample_words(grammar, samples, tokens).join(" ").trim().to_owned()
}
