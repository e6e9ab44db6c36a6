//! The steps of a parse as a textbook shows them: the stack, the remaining input, and the action.

use super::Parse;
use sarsen::Algorithm;
use sarsen::grammar::{Grammar, RuleId, Symbol, TokenId};
use sarsen::prediction::{Prediction, Stage, is_round, unread};
use sarsen::tables::ll::Program;
use sarsen_runtime::Span;
use std::collections::HashMap;

/// The symbols that are shown of the stack, and of the input.
const SHOWN: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Shift(TokenId, Span),
    Reduce(RuleId),
    Predict(RuleId),
    /// A loop ends, with so many symbols of a round unread.
    End(usize),
    Discard,
}

/// What it means that a top-down parser goes to a position of its program.
pub(super) fn predictions(grammar: &Grammar, prediction: &Prediction) -> HashMap<usize, Event> {
    let (program, mut events) = (Program::new(grammar, prediction), HashMap::new());
    for choice in prediction.choices.iter() {
        for (index, branch) in choice.branches.iter().enumerate() {
            let event = match (branch.rule, choice.stage) {
                (Some(_), Stage::Separator) => continue,
                (Some(rule), _) => Event::Predict(rule),
                (None, stage) => Event::End(usize::from(stage == Stage::Separator)),
            };
            events.insert(program.branch(prediction, choice, index), event);
        }
    }
    events
}

pub struct Step {
    pub stack: String,
    pub input: String,
    pub action: String,
}

/// Top-down, the stack holds what is still to be read, and is shown with its top on the left.
pub fn steps(grammar: &Grammar, parse: &Parse, start: usize) -> Vec<Step> {
    let is_top_down = grammar.settings.algorithm == Algorithm::Ll1;
    let mut stack: Vec<Symbol> = if is_top_down {
        vec![Symbol::Token(TokenId::END), Symbol::Nonterminal(grammar.starts[start].symbol)]
    } else {
        Vec::new()
    };
    let (mut next, mut steps): (usize, Vec<Step>) = (0, Vec::new());
    for event in parse.events.iter().copied().map(Some).chain([None]) {
        if let Some(Event::Shift(_, span)) =
            event.filter(|event| matches!(event, Event::Shift(_, span) if !span.is_empty()))
        {
            next = parse.token_index(span);
        }
        let mut top: Vec<&str> = stack
            .iter()
            .rev()
            .take(SHOWN)
            .map(|&symbol| grammar.name(symbol))
            .chain((stack.len() > SHOWN).then_some("…"))
            .collect();
        if !is_top_down {
            top.reverse();
        }
        let rest = parse.tokens[next..].iter().take(SHOWN).map(|token| grammar.tokens[token.0].name.as_str());
        let input: Vec<&str> = rest.chain([if parse.tokens.len() - next > SHOWN { "…" } else { "$end" }]).collect();
        let action = match event {
            None => if parse.trees.is_empty() { "error" } else { "accept" }.to_owned(),
            Some(Event::Shift(TokenId::END, _) | Event::Reduce(_)) if is_top_down => continue,
            Some(Event::Shift(token, span)) => {
                next = next.max(parse.token_index(Span::at(span.end)));
                if is_top_down {
                    _ = stack.pop()
                } else {
                    stack.push(Symbol::Token(token))
                }
                let verb = if is_top_down {
                    "match"
                } else if span.is_empty() && token != TokenId::ERROR {
                    "insert"
                } else {
                    "shift"
                };
                format!("{verb} {}", grammar.tokens[token].name)
            }
            Some(Event::Reduce(rule)) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.push(Symbol::Nonterminal(grammar.rules[rule].lhs));
                format!("reduce {}", grammar.rule_text(rule))
            }
            Some(Event::Predict(rule)) => {
                let is_list =
                    grammar.nonterminals[grammar.rules[rule].lhs].rules.iter().any(|&own| is_round(grammar, own));
                stack.truncate(stack.len() - usize::from(!is_list));
                stack.extend(unread(grammar, rule).iter().rev());
                format!("predict {}", grammar.rule_text(rule))
            }
            Some(Event::End(unread)) => {
                stack.truncate(stack.len() - unread);
                format!("end {}", stack.pop().map_or("", |list| grammar.name(list)))
            }
            Some(Event::Discard) => format!("pop {}", stack.pop().map_or("", |symbol| grammar.name(symbol))),
        };
        steps.push(Step { stack: top.join(" "), input: input.join(" "), action });
    }
    steps
}

pub fn table(steps: &[Step]) -> impl Iterator<Item = String> + '_ {
    let width =
        |column: fn(&Step) -> &String| steps.iter().map(|step| column(step).chars().count()).max().unwrap_or(0).max(5);
    let (stack_width, input_width) = (width(|step| &step.stack), width(|step| &step.input));
    let line = move |stack: &str, input: &str, action: &str| {
        format!("{stack:<stack_width$} | {input:>input_width$} | {action}\n")
    };
    let header = (!steps.is_empty()).then(|| line("stack", "input", "action"));
    header.into_iter().chain(steps.iter().map(move |step| line(&step.stack, &step.input, &step.action)))
}
