//! Proposes one table of precedence for all operators that lack it, in the order that is customary.

use super::Candidate;
use super::precedence::{add_prec, fresh_name, insert_at, lines};
use crate::automaton::Automaton;
use crate::explain::{Cell, Choice, Side, Subject};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::source::{Edit, Span};
use crate::syntax::ast::Associativity;
use std::collections::{BTreeMap, BTreeSet};

/// From the loosest to the tightest. Operators are known by their text or by their name.
const CUSTOM: [(&str, &str); 17] = [
    ("%left", ", ; comma"),
    ("%right", "= := += -= *= /= <- assign"),
    ("%right", "? -> => arrow question"),
    ("%left", "|| or"),
    ("%left", "&& and"),
    ("%left", "| pipe bar"),
    ("%left", "& amp"),
    ("%left", "== != <> ~= eq ne neq"),
    ("%left", "< > <= >= lt gt le ge"),
    ("%left", ""),
    ("%left", "<< >> shl shr"),
    ("%left", "+ - plus minus add sub"),
    ("%left", "* / % // times star slash mul div divide mod"),
    ("%precedence", ""),
    ("%right", "^ ** pow power caret"),
    ("%precedence", ""),
    ("%left", ". dot"),
];
const UNKNOWN: usize = 9;
const PREFIX: usize = 13;
const POSTFIX: usize = 15;

fn customary_rank(grammar: &Grammar, token: TokenId) -> Option<usize> {
    let spelling = grammar.tokens[token].text().unwrap_or(&grammar.tokens[token].name).to_lowercase();
    CUSTOM.iter().position(|(_, words)| {
        words.split_whitespace().any(|word| word == spelling || spelling.rsplit('_').next() == Some(word))
    })
}

/// A rule that ends in an operand, where an operator may follow.
fn is_open(grammar: &Grammar, rule: RuleId) -> bool {
    let rhs = &grammar.rules[rule].rhs;
    matches!(rhs.last(), Some(Symbol::Nonterminal(_))) && rhs.iter().any(|symbol| symbol.token().is_some())
}

/// The rank of the cell's token, if it follows a whole operand there.
fn operator_rank(grammar: &Grammar, automaton: &Automaton, (state, token): Cell) -> Option<usize> {
    let (items, shifted) = (&automaton.items, Some(Symbol::Token(token)));
    let mut kernel = automaton.states[state].kernel.iter();
    let item = kernel.find(|&&item| items.dot(item) == 1 && items.next(item) == shifted)?;
    Some(if is_open(grammar, items.rule(*item)) { customary_rank(grammar, token).unwrap_or(UNKNOWN) } else { POSTFIX })
}

/// The table, if `wanted` is one of the choices that it settles.
pub fn table(
    subject: Subject<'_>,
    automaton: &Automaton,
    all: &BTreeMap<Choice, Vec<Cell>>,
    wanted: Choice,
) -> Option<Candidate> {
    let grammar = subject.grammar;
    let (mut ranks, mut rules): (BTreeMap<TokenId, usize>, BTreeSet<RuleId>) = Default::default();
    for (choice, cells) in all {
        let [Side::Shift, Side::Reduce(rule)] = *choice else { continue };
        let ranked: Option<Vec<(TokenId, usize)>> =
            cells.iter().map(|&cell| Some((cell.1, operator_rank(grammar, automaton, cell)?))).collect();
        if let Some(ranked) = ranked.filter(|_| is_open(grammar, rule)) {
            ranks.extend(ranked);
            rules.insert(rule);
        }
    }
    matches!(wanted, [Side::Shift, Side::Reduce(rule)] if rules.contains(&rule)).then_some(())?;

    let (mut edits, mut new_lines): (Vec<Edit>, BTreeMap<usize, Vec<String>>) = Default::default();
    let (operators, unary) = (ranks.clone(), fresh_name(subject, "UNARY"));
    for &rule in rules.iter().filter(|&&rule| grammar.precedence(rule).is_none()) {
        let rhs = &grammar.rules[rule].rhs;
        let (first, last) = (rhs.iter().find_map(|symbol| symbol.token())?, grammar.rules[rule].precedence_token?);
        match rhs[..] {
            [Symbol::Token(_), _] if operators.contains_key(&last) => {
                edits.push(add_prec(subject, rule, &unary)?);
                new_lines.insert(PREFIX, vec![unary.clone()]);
            }
            [Symbol::Token(_), _] => _ = ranks.insert(last, PREFIX),
            // As in `if a then b else c`, the last operand reaches as far as it can.
            [Symbol::Token(_), ..] => _ = ranks.entry(last).or_insert(1),
            _ => {
                _ = ranks
                    .entry(last)
                    .or_insert(operators.get(&first).copied().or(customary_rank(grammar, first)).unwrap_or(UNKNOWN))
            }
        }
    }
    // A prefix operator that is also infix has that precedence already, which is seldom what is meant.
    for &rule in &rules {
        if matches!(grammar.rules[rule].rhs[..], [Symbol::Token(token), _] if grammar.precedence(rule).is_some() && operators.contains_key(&token))
        {
            edits
                .extend(add_prec(subject, rule, &unary).inspect(|_| _ = new_lines.insert(PREFIX, vec![unary.clone()])));
        }
    }
    for (&token, &rank) in &ranks {
        match grammar.tokens[token].precedence {
            None => new_lines.entry(rank).or_default().push(grammar.tokens[token].name.clone()),
            Some(own) if own.associativity == Associativity::Undeclared => {
                let line = subject.document.declarations[own.level].span;
                edits.push(Edit {
                    span: Span { end: line.start + "%precedence".len(), ..line },
                    replacement: "%left".to_owned(),
                });
            }
            Some(_) => {}
        }
    }
    edits.extend(place(subject, &new_lines));
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by_key(|edit| edit.span);
    Some(Candidate { title: "declare the precedence of the operators".to_owned(), effect: describe(&new_lines), edits })
}

/// Puts each new line among the old ones by the custom of their operators, or joins it to one of its rank.
fn place(subject: Subject<'_>, new_lines: &BTreeMap<usize, Vec<String>>) -> Vec<Edit> {
    let (grammar, old) = (subject.grammar, lines(subject));
    let rank_of = |level: usize| {
        let mut members =
            grammar.tokens.entries().filter(|(_, token)| token.precedence.is_some_and(|own| own.level == level));
        members.find_map(|(id, _)| customary_rank(grammar, id))
    };
    let (mut edits, mut inserted): (Vec<Edit>, BTreeMap<usize, String>) = Default::default();
    for (&rank, names) in new_lines {
        match old.iter().find(|&&(level, _)| rank_of(level) == Some(rank)) {
            Some(&(_, line)) => edits.push(Edit { span: line.at_end(), replacement: format!(" {}", names.join(" ")) }),
            None => {
                let index = old
                    .iter()
                    .position(|&(level, _)| rank_of(level).is_some_and(|other| other > rank))
                    .unwrap_or(old.len());
                *inserted.entry(index).or_default() += &format!("{} {}\n", CUSTOM[rank].0, names.join(" "));
            }
        }
    }
    edits.into_iter().chain(inserted.into_iter().map(|(index, text)| insert_at(subject, index, &text))).collect()
}

fn describe(new_lines: &BTreeMap<usize, Vec<String>>) -> String {
    let levels = new_lines.iter().map(|(&rank, names)| match CUSTOM[rank].0 {
        "%left" => format!("{} (grouping to the left)", names.join(" ")),
        "%right" => format!("{} (grouping to the right)", names.join(" ")),
        _ => names.join(" "),
    });
    match Vec::from_iter(levels).join(", then ") {
        levels if levels.is_empty() => "Operators of that line then group to the left.".to_owned(),
        level if new_lines.len() == 1 => {
            format!("It gives a level to {level}, as is customary; check that you want this.")
        }
        levels => {
            format!("Later lines bind tighter: {levels}. This order is the customary one; check that it is yours.")
        }
    }
}
