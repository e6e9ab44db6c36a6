//! Explains why a grammar is not LL(1): by left recursion, a common prefix, or an empty alternative.

use super::Subject;
use super::expectation::{CONFLICT, Kind, mismatches};
use super::report::{heading, listed, quote, wrapped};
use crate::analysis::patterns::sample_text;
use crate::analysis::{Contexts, Shortest};
use crate::diagnostic::{Diagnostic, Remark, counted};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenId};
use crate::index::IdVec;
use crate::prediction::{Choice, ChoiceId, LeftRecursion, PredictConflict, Prediction, finished_operands};
use crate::source::{Edit, FileId};
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PredictCause {
    LeftRecursion,
    CommonPrefix,
    EmptyAlternative,
}

#[derive(Clone, Debug)]
pub struct PredictExplanation {
    pub cause: PredictCause,
    /// The rules of the cycle, or those that compete.
    pub rules: Vec<RuleId>,
    pub tokens: Vec<TokenId>,
    /// Input up to the choice, a dot, and the token.
    pub example: String,
    pub diagnostic: Diagnostic,
}

impl PredictCause {
    pub fn name(self) -> &'static str {
        match self {
            Self::LeftRecursion => "left-recursion",
            Self::CommonPrefix => "common-prefix",
            Self::EmptyAlternative => "empty-alternative",
        }
    }
}

/// The error if `%expect` does not declare exactly these conflicts.
pub fn undeclared(grammar: &Grammar, conflicts: &[PredictConflict]) -> Option<Diagnostic> {
    let declared = grammar.settings.expected_shift_reduce.as_ref();
    mismatches(&[Kind { name: "predict", directive: "%expect", declared, found: conflicts.len() }]).pop()
}

struct Explainer<'a> {
    subject: Subject<'a>,
    shortest: Shortest,
    contexts: Contexts,
    /// Where each nonterminal is used.
    uses: IdVec<NonterminalId, Vec<(RuleId, usize)>>,
}

/// At most `most`. A conflict of a symbol that is left-recursive is put down to that.
pub fn explain(
    subject: Subject<'_>,
    prediction: &Prediction,
    conflicts: &[PredictConflict],
    recursions: &[LeftRecursion],
    most: usize,
) -> Vec<PredictExplanation> {
    let (grammar, shortest) = (subject.grammar, Shortest::new(subject.grammar));
    let mut uses: IdVec<NonterminalId, Vec<(RuleId, usize)>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    for rule in grammar.rules.ids() {
        finished_operands(grammar, rule).for_each(|(index, symbol)| uses[symbol].push((rule, index)));
    }
    let explainer = Explainer { subject, contexts: Contexts::new(grammar, &shortest), shortest, uses };
    let mut choices: BTreeMap<(ChoiceId, usize, usize), Vec<TokenId>> = BTreeMap::new();
    for conflict in conflicts {
        let symbol = prediction.choices[conflict.choice].nonterminal;
        for &loser in conflict.branches[1..]
            .iter()
            .filter(|_| recursions.iter().all(|recursion| recursion.members.binary_search(&symbol).is_err()))
        {
            choices.entry((conflict.choice, conflict.branches[0], loser)).or_default().push(conflict.token);
        }
    }
    let of_choices = choices.into_iter().map(|((choice, winner, loser), tokens)| {
        let choice = &prediction.choices[choice];
        let [winner, loser] = [winner, loser].map(|index| &choice.branches[index]);
        let begins = [winner, loser].map(|branch| branch.first.contains(tokens[0]));
        explainer.choice(choice, [winner.rule, loser.rule], begins, tokens)
    });
    recursions.iter().map(|recursion| explainer.recursion(recursion)).chain(of_choices).take(most).collect()
}

impl Explainer<'_> {
    fn example(&self, before: &[Symbol], token: TokenId) -> String {
        let Subject { grammar, samples, .. } = self.subject;
        let next = if token == TokenId::END {
            "(the end)".to_owned()
        } else {
            sample_text(grammar, samples, [token].into_iter())
        };
        format!("{} • {next}", sample_text(grammar, samples, self.shortest.sentence(grammar, before))).trim().to_owned()
    }

    fn recursion(&self, recursion: &LeftRecursion) -> PredictExplanation {
        let (grammar, symbol) = (self.subject.grammar, recursion.members[0]);
        let name = |rule: RuleId, index: usize| grammar.name(grammar.rules[rule].rhs[index]);
        let mut error = Diagnostic::error(
            CONFLICT,
            format!(
                "`{}` is left-recursive, so a top-down parser would never read a token",
                grammar.nonterminals[symbol].name
            ),
        );
        for &(rule, index) in recursion.cycle.iter().take(8) {
            let hidden =
                if index > 0 { format!(", since `{}` can be empty", name(rule, index - 1)) } else { String::new() };
            let lhs = &grammar.nonterminals[grammar.rules[rule].lhs].name;
            error = error.label(
                grammar.production(rule).place(),
                format!("`{lhs}` can begin with `{}`{hidden}", name(rule, index)),
            );
        }
        let tokens: Vec<TokenId> = self.subject.sets.first[symbol].iter().collect();
        let example =
            self.example(&self.contexts.around(grammar, symbol).0, tokens.first().copied().unwrap_or(TokenId::END));
        let error = error.note(format!("for example at: {example}"));
        let diagnostic = match self.loop_edit(recursion) {
            Some(edit) => error
                .help("write `%loop` before the rule, use `*` or `+`, or run `sarsen rewrite --remove-left-recursion`")
                .fix("read it as a loop", vec![edit]),
            None => error.help("use `*` or `+`, or run `sarsen rewrite --remove-left-recursion`"),
        };
        PredictExplanation {
            cause: PredictCause::LeftRecursion,
            rules: recursion.cycle.iter().map(|step| step.0).collect(),
            tokens,
            example,
            diagnostic,
        }
    }

    /// What puts `%loop` before a rule, if it is left-recursive only by being first in its own alternatives,
    /// and those do not end in it too.
    fn loop_edit(&self, recursion: &LeftRecursion) -> Option<Edit> {
        let Subject { grammar, sets, document, .. } = self.subject;
        let [symbol] = recursion.members[..] else { return None };
        let is_in_the_way = |&rule: &RuleId| {
            let mut hidden = sets.leading(&grammar.rules[rule].rhs).iter().skip(1);
            hidden.any(|&used| used == Symbol::Nonterminal(symbol)) || is_infix(grammar, rule)
        };
        let symbol = Some(&grammar.nonterminals[symbol]).filter(|symbol| !symbol.rules.iter().any(is_in_the_way))?;
        let first = document.rules.iter().find(|first| Some(first.name.value.as_str()) == symbol.definition())?;
        first.prefix.is_none().then(|| Edit { span: first.span.at_start(), replacement: "%loop ".to_owned() })
    }

    /// The symbols before `symbol` in a sentence where `token` follows it, and the rule that puts it there.
    fn followed_by(&self, symbol: NonterminalId, token: TokenId) -> Option<(Vec<Symbol>, RuleId)> {
        let Subject { grammar, sets, .. } = self.subject;
        let mut is_seen: IdVec<NonterminalId, bool> = IdVec::filled(false, grammar.nonterminals.len());
        let mut queue: VecDeque<(NonterminalId, Vec<Symbol>)> = VecDeque::from([(symbol, Vec::new())]);
        while let Some((inner, before)) = queue.pop_front() {
            for &(rule, index) in &self.uses[inner] {
                let (lhs, rhs) = (grammar.rules[rule].lhs, &grammar.rules[rule].rhs);
                let (before, mut first) = ([&rhs[..index], &before].concat(), grammar.no_tokens());
                sets.add_first(&rhs[index + 1..], &mut first);
                let is_last = sets.all_nullable(&rhs[index + 1..]);
                let mut rounds = grammar.nonterminals[lhs]
                    .rules
                    .iter()
                    .filter(|&&round| is_last && crate::prediction::is_round(grammar, round));
                rounds.by_ref().for_each(|&round| sets.add_first(&grammar.rules[round].rhs[1..], &mut first));
                if first.contains(token) {
                    return Some(([self.contexts.around(grammar, lhs).0, before].concat(), rule));
                }
                queue.extend((is_last && !std::mem::replace(&mut is_seen[lhs], true)).then_some((lhs, before)));
            }
        }
        None
    }

    /// A rule of `None` ends a list. `begins` tells whether each can begin with the first token.
    fn choice(
        &self,
        &Choice { nonterminal: symbol, stage, .. }: &Choice,
        rules: [Option<RuleId>; 2],
        begins: [bool; 2],
        tokens: Vec<TokenId>,
    ) -> PredictExplanation {
        let grammar = self.subject.grammar;
        let (name, token) = (&grammar.nonterminals[symbol].name, &grammar.tokens[tokens[0]].name);
        let on = listed(tokens.iter().map(|&token| grammar.tokens[token].name.clone()));
        let cause = if begins[1] { PredictCause::CommonPrefix } else { PredictCause::EmptyAlternative };
        let summary = if begins[1] {
            "two alternatives begin alike"
        } else {
            "it can be empty, or end, where that token can also follow it"
        };
        let mut error = Diagnostic::error(CONFLICT, format!("predict conflict in `{name}` on {on}: {summary}"));
        for (rule, begins) in rules.into_iter().zip(begins) {
            let label = if begins {
                format!("this can begin with {token}")
            } else {
                "this can be empty, or end here".to_owned()
            };
            error = error
                .label(rule.map_or(grammar.nonterminals[symbol].span, |rule| grammar.production(rule).place()), label);
        }
        let following = self.followed_by(symbol, tokens[0]).filter(|_| !begins[1]);
        if let Some(&(_, rule)) = following.as_ref().filter(|&&(_, rule)| !grammar.is_accept(rule)) {
            error = error.label(grammar.production(rule).place(), format!("{token} can follow it because of this"));
        }
        let mut before = following.map_or_else(|| self.contexts.around(grammar, symbol).0, |(before, _)| before);
        before.extend(rules[0].iter().flat_map(|&rule| &grammar.rules[rule].rhs[..stage as usize]));
        let example = self.example(&before, tokens[0]);
        let help = match begins {
            [true, true] => "move the common beginning out of the alternatives, or run `sarsen rewrite --left-factor`",
            [true, false] if grammar.nonterminals[symbol].rules.iter().any(|&rule| is_infix(grammar, rule)) => {
                "write a rule for each level of operators, whose right operand is the next level"
            }
            [true, false] => {
                "if the token should go to the nearest construct, as an `else` does, declare the conflict with `%expect`"
            }
            _ => "let only one alternative be empty",
        };
        let diagnostic = error.note(format!("for example at: {example}")).help(help);
        PredictExplanation { cause, rules: rules.into_iter().flatten().collect(), tokens, example, diagnostic }
    }
}

/// Whether `rule` begins and ends with its left side, which only precedence could settle.
fn is_infix(grammar: &Grammar, rule: RuleId) -> bool {
    let own = Symbol::Nonterminal(grammar.rules[rule].lhs);
    matches!(grammar.rules[rule].rhs[..], [first, .., last] if first == own && last == own)
}

/// The text of `NAME.conflicts`.
pub fn file(subject: Subject<'_>, conflicts: &[PredictConflict], explanations: &[PredictExplanation]) -> String {
    let path = subject.sources[FileId::ROOT].path.display();
    if explanations.is_empty() {
        return format!("{path} is LL(1).\n");
    }
    let summary = format!(
        "{path} has {}: places where the next token does not tell which alternative to take.",
        counted(conflicts.len(), "predict conflict")
    );
    let mut text = wrapped(&summary) + "\n";
    for (index, PredictExplanation { diagnostic, .. }) in explanations.iter().enumerate() {
        text += &heading(&format!("{}. {}", index + 1, diagnostic.message))[1..];
        text.extend(
            diagnostic.labels.iter().map(|label| format!("  {}\n      {}\n", quote(subject, label.span), label.text)),
        );
        text.extend(diagnostic.remarks.iter().map(|remark| match remark {
            Remark::Note(note) => format!("\nIt arises, {note}\n"),
            Remark::Help(help) => format!("\n{}\n", wrapped(&format!("To fix it: {help}."))),
        }));
    }
    text
}
