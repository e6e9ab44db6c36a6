//! `sarsen report`: one HTML file that needs no network.
//!
//! The page holds the grammar as JSON, and its script draws only what is being looked at, so it stays
//! quick for the largest grammars. The script puts all grammar text into the page as text.

mod diagrams;
pub mod dot;

use sarsen::automaton::Automaton;
use sarsen::diagnostic::{Remark, Style};
use sarsen::explain::report::{Account, diff, groups, quote};
use sarsen::explain::{Derivation, Explanation, Node, Subject, dump};
use sarsen::grammar::{Grammar, Symbol, TokenSet};
use sarsen::index::{Id, Interner};
use sarsen::pipeline::{Compilation, Machine, TopDown};
use sarsen::source::FileId;
use sarsen::tables::symbol_number;
use serde_json::{Value, json};

sarsen::define_id!(ListId);

/// Lists of numbers, each stored once: most sets and rows of a large grammar recur.
type Lists = Interner<ListId, Vec<usize>>;

fn set(lists: &mut Lists, tokens: &TokenSet) -> usize {
    lists.intern(tokens.iter().map(Id::index).collect()).index()
}

/// `None` if the grammar cannot be analysed.
pub fn page(compilation: &Compilation) -> Option<String> {
    let (subject, analysis, mut lists) = (compilation.subject()?, compilation.analysis.as_ref()?, Lists::default());
    let Subject { grammar, sets, sources, .. } = subject;
    let symbols = grammar.nonterminals.entries().map(|(id, symbol)| {
        json!({
            "rules": symbol.rules.iter().map(|rule| rule.index()).collect::<Value>(),
            "nullable": sets.nullable.contains(id),
            "first": set(&mut lists, &sets.first[id]),
            "follow": set(&mut lists, &sets.follow[id]),
            "diagram": diagrams::railroad(grammar, id),
        })
    });
    let rules = grammar.rules.iter().map(|rule| -> Value {
        [Symbol::Nonterminal(rule.lhs)].iter().chain(&rule.rhs).map(|&symbol| symbol_number(grammar, symbol)).collect()
    });
    let mut data = json!({
        "title": sources[FileId::ROOT].path.file_name().unwrap_or_default().to_string_lossy(),
        "algorithm": grammar.settings.algorithm.name(),
        "names": grammar.tokens.iter().map(|token| token.name.as_str()).chain(grammar.nonterminals.iter().map(|symbol| symbol.name.as_str())).collect::<Value>(),
        "tokens": grammar.tokens.len(),
        "symbols": symbols.collect::<Value>(),
        "rules": rules.collect::<Value>(),
        "diagnostics": compilation.render(Style::Plain),
    });
    match &analysis.machine {
        Machine::BottomUp(machine) => {
            data["states"] = states(grammar, &machine.automaton, &mut lists);
            data["conflicts"] = groups(&machine.explanations)
                .into_iter()
                .flatten()
                .map(|explanation| conflict(subject, explanation))
                .collect();
        }
        Machine::TopDown(machine) => (data["choices"], data["conflicts"]) = predictions(subject, machine, &mut lists),
    }
    data["lists"] = lists.values.into_iter().collect();
    // With no `<` in it, the data cannot end its script element.
    let data = data.to_string().replace('<', "\\u003c");
    let frame = include_str!("page.html")
        .replace("/* style */", include_str!("page.css"))
        .replace("/* script */", include_str!("page.js"));
    Some(frame.replacen("\"data\"</script>", &format!("{data}</script>"), 1))
}

fn states(grammar: &Grammar, automaton: &Automaton, lists: &mut Lists) -> Value {
    let states = automaton.states.iter().map(|state| {
        let reductions: Value = state.reductions.iter().map(|reduction| json!([reduction.rule.index(), set(lists, &reduction.lookaheads)])).collect();
        let shifts = state.shifts.iter().flat_map(|&(token, target)| [token.index(), target.index()]);
        let gotos = state.gotos.iter().flat_map(|&(symbol, target)| [grammar.tokens.len() + symbol.index(), target.index()]);
        json!({
            "items": state.kernel.iter().map(|&item| json!([automaton.items.rule(item).index(), automaton.items.dot(item)])).collect::<Value>(),
            "edges": [lists.intern(shifts.collect()).index(), lists.intern(gotos.collect()).index()],
            "reduce": reductions,
            "errors": state.errors.iter().map(|token| token.index()).collect::<Value>(),
            "settled": state.settlements.iter().map(|&settlement| dump::reason(grammar, settlement)).collect::<Value>(),
        })
    });
    states.collect()
}

/// A node is its label and its children.
fn tree(grammar: &Grammar, derivation: &Derivation) -> Value {
    let children = derivation.children.iter().map(|child| match child {
        Node::Leaf(symbol) => json!([grammar.name(*symbol)]),
        Node::Dot => json!(["•"]),
        Node::Derived(inner) => tree(grammar, inner),
    });
    let empty = grammar.rules[derivation.rule].rhs.is_empty().then(|| json!(["ε"]));
    [json!(grammar.nonterminals[grammar.rules[derivation.rule].lhs].name)]
        .into_iter()
        .chain(empty)
        .chain(children)
        .collect()
}

fn conflict(subject: Subject<'_>, explanation: &Explanation) -> Value {
    let account = Account::new(subject, explanation);
    let sides = [0, 1].map(|side| {
        json!({
            "deed": account.deed(side),
            "place": quote(subject, subject.grammar.production(account.rule(side)).place()),
            "text": account.readings.texts[side],
            "reading": account.readings.bracketed[side],
            "tree": tree(subject.grammar, account.readings.trees[side]),
        })
    });
    let states: std::collections::BTreeSet<usize> = explanation.covers.iter().map(|cell| cell.0.index()).collect();
    let fix = explanation.fix.as_ref().map(
        |fix| json!({"title": fix.fix.title, "effect": fix.effect, "diff": diff(subject.sources, &fix.fix.edits)}),
    );
    json!({"title": account.headline(), "notes": [account.cause()], "sides": sides, "states": states, "fix": fix})
}

/// The rows of the prediction table, and the conflicts.
fn predictions(subject: Subject<'_>, machine: &TopDown, lists: &mut Lists) -> (Value, Value) {
    let choices = machine.prediction.choices.iter().skip(1).map(|choice| {
        let branches: Value = choice
            .branches
            .iter()
            .map(|branch| json!([branch.rule.map(Id::index), set(lists, &branch.predict())]))
            .collect();
        json!({"symbol": subject.grammar.tokens.len() + choice.nonterminal.index(), "branches": branches})
    });
    let conflicts = machine.explanations.iter().map(|explanation| {
        let places = explanation.diagnostic.labels.iter().map(|label| format!("{} — {}", quote(subject, label.span), label.text));
        let remarks = explanation.diagnostic.remarks.iter().map(|(Remark::Note(text) | Remark::Help(text))| text.clone());
        json!({"title": explanation.diagnostic.message, "notes": places.chain(remarks).collect::<Value>(), "sides": [], "states": []})
    });
    (choices.collect(), conflicts.collect())
}
