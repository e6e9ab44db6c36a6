//! Ties each `%message` to the situation in which its examples fail, and finds the situations that
//! have no message (Jeffery 2003, "Generating LR syntax error messages from examples").
//!
//! A message is for its example's last token in that situation. The first example of a situation also
//! covers every other token there but the end of input, which needs an example of its own.

use super::simulate::{Outcome, Simulator, Situation, Stack};
use crate::analysis::Shortest;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::{Example, Grammar, NonterminalId, Role, Symbol, TokenId};
use crate::index::IdVec;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashSet};

const MESSAGE: Code = Code("message-example");
/// Tokens tried in the search for situations, beyond one round for each place in each rule.
const SEARCH_STEPS: usize = 5_000_000;
const LONGEST_EXAMPLE: usize = 1_000;
/// Stacks that agree in this many top entries count as one.
const COMPARED_ENTRIES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyed {
    pub situation: Situation,
    /// `None` for any token but the end.
    pub token: Option<TokenId>,
    pub text: String,
}

/// Those for a particular token come first.
pub fn resolve(grammar: &Grammar, simulator: &Simulator<'_>, diagnostics: &mut Diagnostics) -> Vec<Keyed> {
    let mut exact: BTreeMap<(Situation, TokenId), (&str, &Example)> = BTreeMap::new();
    let mut general: BTreeMap<Situation, &str> = BTreeMap::new();
    for message in &grammar.messages {
        for example in &message.examples {
            let Some((situation, token)) = diagnostics.check(failure(grammar, simulator, message.start, example))
            else {
                continue;
            };
            let &mut (text, earlier) = exact.entry((situation, token)).or_insert((&message.text, example));
            if text != message.text {
                let error = Diagnostic::error(MESSAGE, "two messages are for the same error").at(example.span);
                diagnostics.push(error.label(earlier.span, "the parser cannot tell it from this one"));
            } else if token != TokenId::END {
                general.entry(situation).or_insert(text);
            }
        }
    }
    let exact = exact.into_iter().map(|((situation, token), (text, _))| (situation, Some(token), text));
    let general = general.into_iter().map(|(situation, text)| (situation, None, text));
    exact.chain(general).map(|(situation, token, text)| Keyed { situation, token, text: text.to_owned() }).collect()
}

fn failure(
    grammar: &Grammar,
    simulator: &Simulator<'_>,
    start: usize,
    example: &Example,
) -> Result<(Situation, TokenId), Diagnostic> {
    let mut stack = simulator.start(start);
    let fault = |message: String| Diagnostic::error(MESSAGE, message).at(example.span);
    for (index, &token) in example.tokens.iter().enumerate() {
        match simulator.advance(&mut stack, token) {
            Outcome::Rejected(situation) if index + 1 == example.tokens.len() => return Ok((situation, token)),
            Outcome::Rejected(_) => {
                let message = format!(
                    "this example fails at token {}, `{}`, not at its last",
                    index + 1,
                    grammar.tokens[token].name
                );
                return Err(fault(message));
            }
            Outcome::Accepted => return Err(fault("this example is valid input".to_owned())),
            Outcome::Taken => {}
        }
    }
    Err(fault("this example does not fail at its last token".to_owned())
        .help("if the input ends too soon, end the example with `$end`"))
}

/// Input that fails at its last token, for the start symbol with this index.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WrongInput {
    pub start: usize,
    pub tokens: Vec<TokenId>,
}

/// A short input for each situation without a message, the shortest first. The search starts from a
/// shortest way to each place in each rule and goes on breadth first, within a budget.
pub fn missing(grammar: &Grammar, simulator: &Simulator<'_>, known: &[Keyed]) -> Vec<WrongInput> {
    let input: Vec<TokenId> =
        grammar.tokens.entries().filter(|(_, token)| token.role == Role::Input).map(|(id, _)| id).collect();
    let mut found: BTreeMap<Situation, WrongInput> = BTreeMap::new();
    let mut seen: HashSet<Stack> = HashSet::new();
    let seeds = (0..grammar.starts.len())
        .flat_map(|start| prefixes(grammar, start).into_iter().map(move |tokens| WrongInput { start, tokens }));
    let mut queue: BinaryHeap<Reverse<(usize, WrongInput)>> =
        seeds.map(|seed| Reverse((seed.tokens.len(), seed))).collect();
    let mut steps_left = SEARCH_STEPS;
    while let Some(Reverse((len, prefix))) = queue.pop() {
        let mut stack = simulator.start(prefix.start);
        let is_viable = prefix.tokens.iter().all(|&token| simulator.advance(&mut stack, token) == Outcome::Taken);
        if !is_viable || !seen.insert(stack[stack.len().saturating_sub(COMPARED_ENTRIES)..].to_vec()) {
            continue;
        }
        for &token in input.iter().chain(&[TokenId::END]) {
            let longer = || WrongInput { start: prefix.start, tokens: [&prefix.tokens[..], &[token]].concat() };
            steps_left = steps_left.saturating_sub(1);
            match simulator.advance(&mut stack.clone(), token) {
                Outcome::Rejected(situation) => _ = found.entry(situation).or_insert_with(longer),
                Outcome::Taken if steps_left > 0 && token != TokenId::END => {
                    steps_left = steps_left.saturating_sub(input.len());
                    queue.push(Reverse((len + 1, longer())));
                }
                _ => {}
            }
        }
    }
    known.iter().for_each(|message| _ = found.remove(&message.situation));
    let mut inputs: Vec<WrongInput> = found.into_values().collect();
    inputs.sort_by(|left, right| (left.tokens.len(), left).cmp(&(right.tokens.len(), right)));
    inputs
}

/// For each place in each rule, the shortest input that leads there without the `error` token.
fn prefixes(grammar: &Grammar, start: usize) -> Vec<Vec<TokenId>> {
    let shortest = Shortest::new(grammar);
    let mut is_reached: IdVec<NonterminalId, bool> = IdVec::filled(false, grammar.nonterminals.len());
    let mut queue = BinaryHeap::from([Reverse((0, Vec::new(), grammar.starts[start].symbol))]);
    let mut prefixes: Vec<Vec<TokenId>> = vec![Vec::new()];
    while let Some(Reverse((_, before, nonterminal))) = queue.pop() {
        if std::mem::replace(&mut is_reached[nonterminal], true) {
            continue;
        }
        for &rule in &grammar.nonterminals[nonterminal].rules {
            let mut prefix: Vec<TokenId> = before.clone();
            for &symbol in &grammar.rules[rule].rhs {
                if let Symbol::Nonterminal(inner) = symbol {
                    queue.push(Reverse((prefix.len(), prefix.clone(), inner)));
                }
                if shortest.cost_of(grammar, &[symbol]) > (LONGEST_EXAMPLE - prefix.len()) as u64 {
                    break;
                }
                prefix.extend(shortest.sentence(grammar, &[symbol]));
                prefixes.push(prefix.clone());
            }
        }
    }
    prefixes
}
