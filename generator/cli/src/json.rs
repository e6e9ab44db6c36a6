//! The output of `--json`. `docs/command-line.md` describes it.

use crate::arguments::Reports;
use crate::interpreter::trace::Step;
use crate::interpreter::{Parse, Tree, Visit, token_of};
use sarsen::automaton::{ConflictCounts, State};
use sarsen::diagnostic::{Remark, Severity};
use sarsen::explain::{Cause, Derivation, Explanation, Node};
use sarsen::grammar::{Grammar, RuleId, TokenId, TokenSet};
use sarsen::index::{Id, IdVec};
use sarsen::pipeline::{Analysis, BottomUp, Compilation, Machine, TopDown};
use sarsen_runtime::{Count, Error, Repair};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

fn diagnostics(compilation: &Compilation) -> Value {
    let found = compilation.diagnostics.sorted().into_iter().map(|found| {
        let severity = if found.severity == Severity::Error { "error" } else { "warning" };
        let file = &compilation.sources[found.span().map_or(sarsen::source::FileId::ROOT, |span| span.file)];
        let position = file.position(found.span().map_or(0, |span| span.start));
        let notes: Vec<&str> =
            found.remarks.iter().map(|(Remark::Note(text) | Remark::Help(text))| text.as_str()).collect();
        json!({
            "severity": severity, "code": found.code.0, "message": found.message, "notes": notes,
            "file": file.path.to_string_lossy(), "line": position.line, "column": position.column,
        })
    });
    found.collect()
}

pub fn unreadable(message: &str) -> String {
    format!(
        "{}\n",
        json!({"diagnostics": [{"severity": "error", "code": "encoding", "message": message, "line": 1, "column": 1}]})
    )
}

pub fn faulty_grammar(compilation: &Compilation) -> String {
    format!("{}\n", json!({"accepted": false, "errors": [], "diagnostics": diagnostics(compilation)}))
}

/// An object whose members are text already. The automaton of a large grammar has millions of cells,
/// and a tree can be too deep to recurse on, so neither becomes a [`Value`] as a whole.
fn object(members: Vec<(&str, String)>) -> String {
    format!(
        "{{{}}}\n",
        members.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect::<Vec<String>>().join(",")
    )
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", elements.collect::<Vec<String>>().join(","))
}

pub fn check(compilation: &Compilation, reports: &Reports) -> String {
    let mut members = vec![("diagnostics", diagnostics(compilation).to_string())];
    if let Some(analysis) = &compilation.analysis {
        let grammar = &analysis.grammar;
        let rules = grammar.rules.iter().map(|rule| {
            json!({"lhs": grammar.nonterminals[rule.lhs].name, "rhs": rule.rhs.iter().map(|&symbol| grammar.name(symbol)).collect::<Value>()})
        });
        members.push(("rules", rules.collect::<Value>().to_string()));
        members.extend(
            analysis.attributes.as_ref().map(|attributes| ("attributes", json!(attributes.class.name()).to_string())),
        );
        members.extend(reports.dump.then(|| ("sets", sets(analysis).to_string())));
        members.extend(match &analysis.machine {
            Machine::BottomUp(machine) => bottom_up(grammar, machine, reports),
            Machine::TopDown(machine) => top_down(grammar, machine, reports),
        });
    }
    object(members)
}

fn names(grammar: &Grammar, tokens: impl IntoIterator<Item = TokenId>) -> Value {
    tokens.into_iter().map(|token| grammar.tokens[token].name.as_str()).collect()
}

fn numbers(rules: &[RuleId]) -> Value {
    rules.iter().map(|rule| rule.index()).collect()
}

fn sets(Analysis { grammar, sets, .. }: &Analysis) -> Value {
    let by_symbol = |family: &IdVec<_, TokenSet>| -> Map<String, Value> {
        grammar
            .nonterminals
            .entries()
            .skip(1)
            .map(|(id, symbol)| (symbol.name.clone(), names(grammar, family[id].iter())))
            .collect()
    };
    json!({
        "nullable": sets.nullable.iter().map(|symbol| grammar.nonterminals[symbol].name.as_str()).collect::<Value>(),
        "first": by_symbol(&sets.first),
        "follow": by_symbol(&sets.follow),
        "predict": grammar.rules.ids().map(|rule| names(grammar, sets.predict(grammar, rule).iter())).collect::<Value>(),
    })
}

fn bottom_up(grammar: &Grammar, machine: &BottomUp, reports: &Reports) -> Vec<(&'static str, String)> {
    let (counts, states) = (ConflictCounts::of(&machine.conflicts), &machine.automaton.states);
    let sizes =
        [("states", states.len()), ("shift_reduce", counts.shift_reduce), ("reduce_reduce", counts.reduce_reduce)];
    let mut members = Vec::from(sizes.map(|(key, size)| (key, size.to_string())));
    members
        .extend(reports.dump.then(|| ("automaton", array(states.iter().map(|each| state(grammar, each).to_string())))));
    members.extend(reports.explain.then(|| {
        ("explanations", array(machine.explanations.iter().map(|each| explanation(grammar, each).to_string())))
    }));
    members
}

fn state(grammar: &Grammar, state: &State) -> Value {
    let shift: BTreeMap<&str, usize> =
        state.shifts.iter().map(|&(token, target)| (grammar.tokens[token].name.as_str(), target.index())).collect();
    let goto: BTreeMap<&str, usize> = state
        .gotos
        .iter()
        .map(|&(symbol, target)| (grammar.nonterminals[symbol].name.as_str(), target.index()))
        .collect();
    let mut reduce: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for reduction in &state.reductions {
        reduction
            .lookaheads
            .iter()
            .for_each(|token| reduce.entry(&grammar.tokens[token].name).or_default().push(reduction.rule.index()));
    }
    json!({"shift": shift, "goto": goto, "reduce": reduce, "error": names(grammar, state.errors.iter().copied())})
}

fn explanation(grammar: &Grammar, explanation: &Explanation) -> Value {
    let covers: Value =
        explanation.covers.iter().map(|&(state, token)| json!([state.index(), grammar.tokens[token].name])).collect();
    let derivations: Value = explanation.derivations.iter().map(|tree| derivation(grammar, tree)).collect();
    let mut members = Map::from_iter(
        [("cause", explanation.cause.name().into()), ("covers", covers), ("derivations", derivations)]
            .map(|(key, value)| (key.to_owned(), value)),
    );
    members.extend(explanation.fix.as_ref().map(|fix| ("fixed".to_owned(), json!(fix.fixed))));
    if let Cause::Lookahead(more) = explanation.cause {
        members.insert("further_tokens".to_owned(), more.into());
    }
    members.into()
}

fn derivation(grammar: &Grammar, tree: &Derivation) -> Value {
    let children = tree.children.iter().map(|child| match child {
        Node::Leaf(symbol) => grammar.name(*symbol).into(),
        Node::Dot => "•".into(),
        Node::Derived(inner) => derivation(grammar, inner),
    });
    Map::from_iter([("rule".to_owned(), tree.rule.index().into()), ("children".to_owned(), children.collect())]).into()
}

fn top_down(grammar: &Grammar, machine: &TopDown, reports: &Reports) -> Vec<(&'static str, String)> {
    let choices = machine.prediction.choices.iter().skip(1).map(|choice| {
        let mut cells: BTreeMap<&str, Vec<Option<usize>>> = BTreeMap::new();
        for branch in &choice.branches {
            branch.predict().iter().for_each(|token| {
                cells.entry(&grammar.tokens[token].name).or_default().push(branch.rule.map(Id::index))
            });
        }
        json!({"symbol": grammar.nonterminals[choice.nonterminal].name, "predict": cells}).to_string()
    });
    let explanations = machine.explanations.iter().map(|found| {
        json!({"cause": found.cause.name(), "rules": numbers(&found.rules), "tokens": names(grammar, found.tokens.iter().copied()), "example": found.example}).to_string()
    });
    let mut members = vec![("predict_conflicts", machine.conflicts.len().to_string())];
    members.extend(reports.dump.then(|| ("prediction", array(choices))));
    members.extend(reports.explain.then(|| ("explanations", array(explanations))));
    members
}

pub fn run(grammar: &Grammar, parse: &Parse, steps: Option<&Vec<Step>>) -> String {
    let count = if let Count::Exact(count) = parse.count { count } else { u64::MAX };
    let mut members = vec![("accepted", (!parse.trees.is_empty()).to_string()), ("parses", count.to_string())];
    members.extend((parse.count == Count::Saturated).then(|| ("saturated", true.to_string())));
    members.extend(parse.trees.first().map(|first| ("tree", tree(grammar, first))));
    members
        .extend((parse.trees.len() > 1).then(|| ("trees", array(parse.trees.iter().map(|each| tree(grammar, each))))));
    members.push(("errors", array(parse.errors.iter().map(|each| error(grammar, parse, each).to_string()))));
    let step = |step: &Step| json!({"stack": step.stack, "input": step.input, "action": step.action}).to_string();
    members.extend(steps.map(|steps| ("trace", array(steps.iter().map(step)))));
    object(members)
}

fn tree(grammar: &Grammar, tree: &Tree) -> String {
    let mut text = String::new();
    for visit in tree.walk() {
        if !matches!(visit, Visit::Leave) && !text.is_empty() && !text.ends_with('[') {
            text.push(',');
        }
        match visit {
            Visit::Enter(rule) => text += &format!("{{\"rule\":{},\"children\":[", rule.index()),
            Visit::Token(token, _) => text += &json!(grammar.tokens[token].name).to_string(),
            Visit::Leave => text += "]}",
        }
    }
    text
}

fn error(grammar: &Grammar, parse: &Parse, error: &Error) -> Value {
    let token = |&kind: &sarsen_runtime::__private::Kind| token_of(kind);
    let repair = error.repair().iter().zip(&error.parts().repair_kinds).map(|(repair, kind)| {
        let key = match repair {
            Repair::Insert(..) => "insert",
            Repair::Delete(..) => "delete",
            _ => "shift",
        };
        json!({key: grammar.tokens[token(kind)].name})
    });
    let mut value = json!({
        "at": parse.token_index(error.span()),
        "expected": names(grammar, error.parts().expected_kinds.iter().map(token)),
        "message": error.message(),
        "line": error.location().map(|location| location.line),
        "column": error.location().map(|location| location.column),
    });
    if !error.repair().is_empty() {
        value["repair"] = repair.collect();
    }
    value
}
