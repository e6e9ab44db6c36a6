//! Puts explanations into words: briefly as diagnostics, and in full as the `.conflicts` file.

mod diff;
mod readings;

pub use diff::diff;
pub use readings::{Readings, draw};

use super::expectation::CONFLICT;
use super::{Cause, Explanation, Side, Subject, TestedFix};
use crate::automaton::{Automaton, Conflict, ConflictCounts};
use crate::diagnostic::{Diagnostic, counted};
use crate::grammar::{RuleId, TokenId};
use crate::index::Id;
use crate::source::{FileId, Span};
use crate::syntax::ast::Algorithm;
use std::collections::BTreeSet;
use std::rc::Rc;

const WIDTH: usize = 100;
const LISTED: usize = 8;

/// One explanation, ready to be put into words.
pub struct Account<'a> {
    subject: Subject<'a>,
    explanation: &'a Explanation,
    pub readings: Readings<'a>,
}

/// `a, b, c and 5 more`
pub fn listed(names: impl IntoIterator<Item = String>) -> String {
    let names: Vec<String> = names.into_iter().collect();
    let more = names
        .len()
        .checked_sub(LISTED)
        .filter(|&more| more > 0)
        .map_or(String::new(), |more| format!(" and {more} more"));
    names[..names.len().min(LISTED)].join(", ") + &more
}

/// `file:line: text`
pub fn quote(subject: Subject<'_>, span: Span) -> String {
    let (file, text) = (&subject.sources[span.file], subject.sources.text(span));
    let first_line: String = text.lines().next().unwrap_or_default().chars().take(WIDTH).collect();
    let ellipsis = if first_line.len() < text.len() { " …" } else { "" };
    format!("{}:{}: {first_line}{ellipsis}", file.path.display(), file.line(span.start))
}

pub fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect()
}

impl<'a> Account<'a> {
    pub fn new(subject: Subject<'a>, explanation: &'a Explanation) -> Self {
        Self { subject, explanation, readings: Readings::new(subject, explanation) }
    }

    fn token(&self) -> &str {
        self.token_name(self.explanation.covers[0].1)
    }

    fn token_name(&self, token: TokenId) -> &str {
        if token == TokenId::END { "the end of the input" } else { &self.subject.grammar.tokens[token].name }
    }

    /// The rule that is reduced, or that has the shifted token.
    pub fn rule(&self, side: usize) -> RuleId {
        let derivation = &self.explanation.derivations[side];
        derivation.at_dot().map_or(derivation.rule, |(node, _)| node.rule)
    }

    /// What the parser would do on this side.
    pub fn deed(&self, side: usize) -> String {
        let grammar = self.subject.grammar;
        match self.explanation.choice[side] {
            Side::Shift => {
                format!("read on, taking {} as part of `{}`", self.token(), grammar.rule_text(self.rule(side)))
            }
            Side::Reduce(rule) if grammar.rules[rule].rhs.is_empty() => {
                format!("decide that an empty `{}` stands here", grammar.nonterminals[grammar.rules[rule].lhs].name)
            }
            Side::Reduce(rule) => format!("finish `{}`", grammar.rule_text(rule)),
        }
    }

    pub fn headline(&self) -> String {
        let kind = if self.explanation.choice[0] == Side::Shift { "shift/reduce" } else { "reduce/reduce" };
        let tokens: BTreeSet<TokenId> = self.explanation.covers.iter().map(|cell| cell.1).collect();
        let cause = match self.explanation.cause {
            Cause::Ambiguous => "the grammar is ambiguous".to_owned(),
            Cause::Merge => format!("`{}` mixes up two contexts", self.subject.grammar.settings.algorithm.name()),
            Cause::Lookahead(more) => format!("the choice needs {} of lookahead", counted(more + 1, "token")),
            Cause::Undecided => "one token of lookahead is not enough".to_owned(),
        };
        let tokens = listed(tokens.into_iter().map(|token| self.token_name(token).to_owned()));
        let rule = &self.subject.grammar.rules[self.rule(1)];
        let after = rule.rhs.iter().map(|&symbol| self.subject.grammar.name(symbol)).collect::<Vec<&str>>().join(" ");
        let after =
            if after.is_empty() || after.len() > WIDTH / 2 { String::new() } else { format!(" after `{after}`") };
        format!("{kind} conflict{after} on {tokens}: {cause}")
    }

    pub fn cause(&self) -> String {
        let glr = "`%algorithm glr` would follow both until one fails.";
        match (self.explanation.cause, self.subject.grammar.settings.algorithm) {
            (Cause::Ambiguous, _) => "The input below has two parse trees, so no lookahead and no stronger algorithm can choose. \
                The grammar must say which is meant."
                .to_owned(),
            (Cause::Merge, Algorithm::Lr0 | Algorithm::Slr) => "No input leaves both choices open. This algorithm finishes a rule on tokens \
                that cannot follow it in this context."
                .to_owned(),
            (Cause::Merge, _) => "No input leaves both choices open: each is right after different input, as below. To keep its tables small, \
                LALR uses one state for both, and so forgets which it has read."
                .to_owned(),
            (Cause::Lookahead(more), _) => {
                format!("This is no ambiguity: {} after {} would always settle it, but the parser sees only one. {glr}", counted(more, "more token"), self.token())
            }
            (Cause::Undecided, _) => format!(
                "Both choices are right after the same input, and what comes later must decide. The search found neither an input with two \
                 parse trees nor a number of tokens that is enough; `--budget` gives it more steps. {glr}"
            ),
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let (grammar, mut error) = (self.subject.grammar, Diagnostic::error(CONFLICT, self.headline()));
        let places = [1, 0].map(|side| grammar.production(self.rule(side)).place());
        let label = |side: usize| {
            format!(
                "({}) {}",
                side + 1,
                if self.explanation.choice[side] == Side::Shift { "read on in this" } else { "finish this" }
            )
        };
        error = if places[0] == places[1] {
            error.label(places[0], format!("{}, or {}", label(0), label(1)))
        } else {
            error.label(places[0], label(1)).label(places[1], label(0))
        };
        let [first, second] = &self.readings.bracketed;
        error = match self.explanation.cause {
            Cause::Ambiguous => error.note(format!(
                "the input `{}` has two readings:\n(1) {first}\n(2) {second}",
                self.readings.texts[0].replace("• ", "").replace(" •", "")
            )),
            _ => error.note(format!(
                "the parser is at • in one of these:\n(1) {}\n(2) {}",
                self.readings.texts[0], self.readings.texts[1]
            )),
        };
        error
    }

    fn section(&self, automaton: &Automaton) -> String {
        let (subject, explanation, readings) = (self.subject, self.explanation, &self.readings);
        let mut text = format!("{}\n\nWith {} next, the parser can\n\n", wrapped(&self.cause()), self.token());
        for side in 0..2 {
            let production = subject.grammar.production(self.rule(side));
            let used = production.expansion.iter().filter(|_| production.span.file != FileId::LIBRARY);
            let used: String =
                used.map(|expansion| format!("\n      used at {}", quote(subject, expansion.use_site))).collect();
            text +=
                &format!("  ({}) {}\n      {}{used}\n", side + 1, self.deed(side), quote(subject, production.place()));
        }
        let example = |side: usize| {
            indented(&format!("as symbols:  {}\nas text:     {}", readings.symbols[side], readings.texts[side]))
        };
        if explanation.cause == Cause::Ambiguous {
            text += &format!("\nExample, with • where the parser stands:\n\n{}", example(0));
        }
        for side in 0..2 {
            text += &match explanation.cause {
                Cause::Ambiguous => format!("\nReading ({}):  {}\n\n", side + 1, readings.bracketed[side]),
                _ => format!("\nExample for ({}), with • where the parser stands:\n\n{}\n", side + 1, example(side)),
            };
            text += &indented(&draw(subject.grammar, readings.trees[side]));
        }
        let reason =
            if explanation.choice[0] == Side::Shift { "it prefers to read on" } else { "it prefers the earlier rule" };
        text +=
            &format!("\nIf `%expect` declared this conflict, the parser would choose (1), as yacc does: {reason}.\n");
        text + &self.states(automaton)
    }

    fn states(&self, automaton: &Automaton) -> String {
        let (grammar, first) = (self.subject.grammar, self.explanation.covers[0].0);
        let others: BTreeSet<usize> =
            self.explanation.covers.iter().filter(|cell| cell.0 != first).map(|cell| cell.0.index()).collect();
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" (and likewise {})", listed(others.iter().map(usize::to_string)))
        };
        let state = &automaton.states[first];
        let empty = state
            .reductions
            .iter()
            .filter(|reduction| grammar.rules[reduction.rule].rhs.is_empty())
            .map(|reduction| automaton.items.first(reduction.rule));
        let items: Vec<String> =
            state.kernel.iter().copied().chain(empty).map(|item| automaton.items.text(grammar, item)).collect();
        format!(
            "\nIn state {}{others}, the parser is at • in these rules:\n\n{}",
            first.index(),
            indented(&items.join("\n"))
        )
    }
}

/// The explanations that share a fix come together.
pub fn groups(explanations: &[Explanation]) -> Vec<Vec<&Explanation>> {
    let mut groups: Vec<Vec<&Explanation>> = Vec::new();
    for explanation in explanations {
        let shares_fix = |group: &&mut Vec<&Explanation>| {
            group[0].fix.as_ref().zip(explanation.fix.as_ref()).is_some_and(|(left, right)| Rc::ptr_eq(left, right))
        };
        match groups.iter_mut().find(shares_fix) {
            Some(group) => group.push(explanation),
            None => groups.push(vec![explanation]),
        }
    }
    groups
}

/// One diagnostic for each of the first `most` groups.
pub fn diagnostics(subject: Subject<'_>, explanations: &[Explanation], most: usize) -> Vec<Diagnostic> {
    let describe = |group: Vec<&Explanation>| {
        let error = Account::new(subject, group[0]).diagnostic();
        let Some(TestedFix { fix, effect, .. }) = group[0].fix.as_deref() else { return error };
        let others = if group.len() > 1 {
            format!(", which also settles {}", counted(group.len() - 1, "other choice"))
        } else {
            String::new()
        };
        error
            .note(wrapped(&format!("the fix below has been tried. {effect}")))
            .fix(format!("{}{others}", fix.title), fix.edits.clone())
    };
    groups(explanations).into_iter().take(most).map(describe).collect()
}

pub fn heading(title: &str) -> String {
    format!("\n\n{title}\n{}\n\n", "=".repeat(title.chars().count().min(WIDTH)))
}

/// The text of `NAME.conflicts`.
pub fn file(
    subject: Subject<'_>,
    automaton: &Automaton,
    conflicts: &[Conflict],
    explanations: &[Explanation],
) -> String {
    let (path, counts) = (subject.sources[FileId::ROOT].path.display(), ConflictCounts::of(conflicts));
    if conflicts.is_empty() {
        return format!("{path} has no conflicts.\n");
    }
    let mut text = wrapped(&format!(
        "{path} has {} and {}. A conflict is a place where the parser, seeing what it has read and one more token, cannot tell what to do. \
         These come down to {}:",
        counted(counts.shift_reduce, "shift/reduce conflict"),
        counted(counts.reduce_reduce, "reduce/reduce conflict"),
        counted(explanations.len(), "choice"),
    )) + "\n";
    let (mut sections, mut number) = (String::new(), 0);
    for group in groups(explanations) {
        let first = number + 1;
        for &explanation in &group {
            let account = Account::new(subject, explanation);
            number += 1;
            text += &format!("\n  {number}. {}", account.headline());
            sections += &(heading(&format!("{number}. {}", account.headline())) + &account.section(automaton));
        }
        if let Some(TestedFix { fix, effect, .. }) = group[0].fix.as_deref() {
            let numbers = if first == number { number.to_string() } else { format!("{first} to {number}") };
            text += &format!("\n     fix for {numbers}: {}", fix.title);
            let tried = "This has been tried: with it these conflicts are gone, and there is no new one.";
            sections += &heading(&format!("Fix for {numbers}: {}", fix.title));
            sections += &format!(
                "{}\n{}\n",
                indented(&diff(subject.sources, &fix.edits)),
                wrapped(&format!("{effect} {tried}"))
            );
        }
    }
    format!("{text}\n{sections}").replace("\n\n\n\n", "\n\n\n")
}
