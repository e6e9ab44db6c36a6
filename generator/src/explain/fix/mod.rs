//! Suggests edits that remove a conflict. Each is applied to the source first, and kept only if the
//! automaton of the result has lost that choice, has no new one, and still reduces every rule.

mod operators;
mod precedence;

use super::{Budget, Cause, Cell, Choice, Explanation, Side, Subject, choices};
use crate::analysis::Sets;
use crate::automaton::{self, Automaton, ConflictCounts};
use crate::diagnostic::{Diagnostics, Fix};
use crate::grammar::settings::Overrides;
use crate::grammar::{self, Grammar, Origin};
use crate::source::{Edit, FileId, Sources, Span};
use crate::syntax::ast::{Algorithm, Declaration};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A rebuild costs about one step of a search for this many edges.
const EDGES_PER_STEP: usize = 4;

#[derive(Clone, Debug)]
pub struct TestedFix {
    pub fix: Fix,
    /// What the parser then chooses.
    pub effect: String,
    /// The whole root file with the fix.
    pub fixed: String,
}

pub struct Candidate {
    title: String,
    effect: String,
    edits: Vec<Edit>,
}

/// A choice in terms that survive an edit.
type Signature = [String; 2];

fn signature(grammar: &Grammar, choice: Choice) -> Signature {
    choice.map(|side| match side {
        Side::Shift => String::new(),
        Side::Reduce(rule) => {
            grammar.rule_text(rule).split(" on line ").map(|part| part.trim_start_matches(char::is_numeric)).collect()
        }
    })
}

/// What a fix must not make worse.
struct Health {
    /// Each choice, with the names of its tokens.
    choices: BTreeMap<Signature, BTreeSet<String>>,
    counts: ConflictCounts,
    never_reduced: usize,
}

impl Health {
    fn of(grammar: &Grammar, automaton: &Automaton) -> Self {
        let conflicts = automaton.conflicts();
        let mut signatures: BTreeMap<Signature, BTreeSet<String>> = BTreeMap::new();
        for (choice, cells) in choices(automaton, &conflicts) {
            signatures
                .entry(signature(grammar, choice))
                .or_default()
                .extend(cells.iter().map(|cell| grammar.tokens[cell.1].name.clone()));
        }
        Self {
            choices: signatures,
            counts: ConflictCounts::of(&conflicts),
            never_reduced: automaton::never_reduced(grammar, automaton).len(),
        }
    }

    fn is_no_worse_than(&self, before: &Self) -> bool {
        let is_old = |(choice, tokens): (&Signature, &BTreeSet<String>)| {
            before.choices.get(choice).is_some_and(|old| tokens.is_subset(old))
        };
        self.never_reduced <= before.never_reduced && self.choices.iter().all(is_old)
    }

    fn is_rid_of(&self, grammar: &Grammar, explanation: &Explanation) -> bool {
        let left = self.choices.get(&signature(grammar, explanation.choice));
        left.is_none_or(|tokens| explanation.covers.iter().all(|cell| !tokens.contains(&grammar.tokens[cell.1].name)))
    }
}

pub fn suggest(
    subject: Subject<'_>,
    automaton: &Automaton,
    all: &BTreeMap<Choice, Vec<Cell>>,
    explanations: &mut [Explanation],
    budget: Budget,
) {
    let (grammar, before) = (subject.grammar, Health::of(subject.grammar, automaton));
    let edges: usize = automaton.states.iter().map(|state| state.shifts.len() + state.gotos.len()).sum();
    let mut rebuilds_left = (budget.total / (edges / EDGES_PER_STEP + 1_000)).max(2);
    let mut tried: Vec<Vec<Edit>> = Vec::new();
    for index in 0..explanations.len() {
        let explanation = &explanations[index];
        let candidates = match explanation.cause {
            _ if explanation.fix.is_some() => continue,
            Cause::Merge => stronger_algorithms(subject),
            Cause::Lookahead(_) => inlining(subject, explanation.choice),
            Cause::Undecided => operators::table(subject, automaton, all, explanation.choice)
                .into_iter()
                .chain(inlining(subject, explanation.choice))
                .collect(),
            Cause::Ambiguous => operators::table(subject, automaton, all, explanation.choice)
                .into_iter()
                .chain(precedence::prefer_shift(subject, explanation))
                .collect(),
        };
        for candidate in candidates {
            if rebuilds_left == 0 || tried.contains(&candidate.edits) {
                continue;
            }
            rebuilds_left -= 1;
            tried.push(candidate.edits.clone());
            let Some(after) = rebuild(subject, &candidate.edits).filter(|after| after.is_no_worse_than(&before)) else {
                continue;
            };
            let fix = Rc::new(finish(subject, candidate, after.counts));
            let cause = explanations[index].cause;
            // A choice that more lookahead would settle loses sentences if precedence does.
            let is_alike = |other: &Explanation| {
                other.cause == cause || !matches!(other.cause, Cause::Lookahead(_) | Cause::Merge)
            };
            for other in explanations
                .iter_mut()
                .filter(|other| other.fix.is_none() && is_alike(other) && after.is_rid_of(grammar, other))
            {
                other.fix = Some(Rc::clone(&fix));
            }
            if explanations[index].fix.is_some() {
                break;
            }
        }
    }
}

fn rebuild(subject: Subject<'_>, edits: &[Edit]) -> Option<Health> {
    let (mut sources, mut diagnostics) = (subject.sources.edited(edits), Diagnostics::default());
    let sets_algorithm = edits.iter().any(|edit| edit.replacement.contains("%algorithm"));
    let overrides =
        Overrides { algorithm: subject.overrides.algorithm.filter(|_| !sets_algorithm), ..subject.overrides.clone() };
    let document = crate::syntax::read(&mut sources, &mut |_| Err(String::new()), &mut diagnostics);
    let grammar =
        grammar::lower(&document, &sources, &overrides, &mut diagnostics).filter(|_| !diagnostics.has_errors())?;
    let automaton = automaton::build(&grammar, &Sets::new(&grammar).ok()?, grammar.settings.algorithm).ok()?;
    Some(Health::of(&grammar, &automaton))
}

/// Also brings the numbers of `%expect` down to what is left.
fn finish(
    subject: Subject<'_>,
    Candidate { title, effect, mut edits }: Candidate,
    counts: ConflictCounts,
) -> TestedFix {
    let settings = &subject.grammar.settings;
    for (directive, declared, left) in [
        ("%expect", &settings.expected_shift_reduce, counts.shift_reduce),
        ("%expect-rr", &settings.expected_reduce_reduce, counts.reduce_reduce),
    ] {
        let outdated = declared.as_ref().filter(|declared| declared.value > left);
        edits.extend(outdated.map(|declared| Edit { span: declared.span, replacement: format!("{directive} {left}") }));
    }
    edits.sort_by_key(|edit| edit.span);
    TestedFix { fixed: subject.sources.edited(&edits)[FileId::ROOT].text.clone(), fix: Fix { title, edits }, effect }
}

/// Adds `lines` before what stands at `span`: on lines of their own if that is first on its line.
fn insert_lines(sources: &Sources, span: Span, lines: &str) -> Edit {
    let line_start = sources[span.file].line_range(span.start).start;
    let indent = Span::new(span.file, line_start..span.start);
    Edit {
        span: if sources.text(indent).trim().is_empty() { indent.at_start() } else { span.at_start() },
        replacement: lines.to_owned(),
    }
}

/// Where a new declaration goes if nothing says otherwise.
fn end_of_declarations(subject: Subject<'_>) -> Span {
    subject.document.separator.unwrap_or(Span::new(FileId::ROOT, 0..0))
}

fn stronger_algorithms(subject: Subject<'_>) -> Vec<Candidate> {
    let stronger: &[Algorithm] = match subject.grammar.settings.algorithm {
        Algorithm::Lr0 | Algorithm::Slr => &[Algorithm::Lalr, Algorithm::Ielr],
        Algorithm::Lalr => &[Algorithm::Ielr],
        _ => &[],
    };
    let candidate = |algorithm: &Algorithm| {
        let line = format!("%algorithm {}", algorithm.name());
        let declared = subject
            .document
            .declarations
            .iter()
            .filter(|declaration| matches!(declaration.value, Declaration::Algorithm(_)));
        let mut edits: Vec<Edit> =
            declared.map(|declaration| Edit { span: declaration.span, replacement: line.clone() }).collect();
        if edits.is_empty() {
            edits.push(insert_lines(subject.sources, end_of_declarations(subject), &format!("{line}\n")));
        }
        let effect = "The parser then tells the two contexts apart, and chooses rightly in each.".to_owned();
        Candidate { title: format!("use `{line}`"), effect, edits }
    };
    stronger.iter().map(candidate).collect()
}

/// Inlining the rules that are to be reduced puts the choice off until more has been read.
fn inlining(subject: Subject<'_>, choice: Choice) -> Vec<Candidate> {
    let grammar = subject.grammar;
    let symbols: BTreeSet<_> = choice
        .iter()
        .filter_map(|side| if let Side::Reduce(rule) = *side { Some(grammar.rules[rule].lhs) } else { None })
        .collect();
    let inline = |symbol: &grammar::Nonterminal| -> Vec<Edit> {
        if let Some(name) = symbol.definition() {
            let first = subject.document.rules.iter().find(|definition| definition.name.value == name);
            return first
                .map(|definition| Edit { span: definition.name.span.at_start(), replacement: "%inline ".to_owned() })
                .into_iter()
                .collect();
        }
        let operands = grammar.productions.iter().flat_map(|production| &production.operands);
        let uses: BTreeSet<Span> = operands
            .filter(|operand| operand.symbol_name == symbol.name && operand.span.file != FileId::LIBRARY)
            .map(|operand| operand.span)
            .collect();
        let rewritten = |span: Span| {
            let text = subject.sources.text(span);
            Edit {
                span,
                replacement: text.strip_suffix('?').map_or(format!("i{text}"), |inner| format!("ioption({inner})")),
            }
        };
        let is_innermost =
            |span: &&Span| uses.iter().all(|other| other == *span || other.start < span.start || other.end > span.end);
        uses.iter()
            .filter(is_innermost)
            .filter(|_| symbol.origin == Origin::Library("option".to_owned()))
            .copied()
            .map(rewritten)
            .collect()
    };
    let candidate = |chosen: Vec<&grammar::Nonterminal>| {
        let names: Vec<String> = chosen.iter().map(|symbol| format!("`{}`", symbol.name)).collect();
        let effect =
            "The parser then reads on, and chooses when it has seen enough. The language and the values stay the same."
                .to_owned();
        Candidate {
            title: format!("inline {}", names.join(" and ")),
            effect,
            edits: chosen.into_iter().flat_map(inline).collect(),
        }
    };
    let all = || symbols.iter().map(|&symbol| &grammar.nonterminals[symbol]);
    let mut candidates: Vec<Candidate> =
        [all().collect()].into_iter().chain(all().map(|symbol| vec![symbol])).map(candidate).collect();
    candidates.retain(|candidate| {
        let mut spans: Vec<Span> = candidate.edits.iter().map(|edit| edit.span).collect();
        spans.sort_unstable();
        !spans.is_empty() && spans.windows(2).all(|pair| pair[0].file != pair[1].file || pair[0].end <= pair[1].start)
    });
    candidates
}
