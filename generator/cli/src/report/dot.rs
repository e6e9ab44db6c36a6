//! The automaton and parse trees in Graphviz's DOT language.

use crate::interpreter::{Tree, Visit};
use sarsen::automaton::Automaton;
use sarsen::grammar::{Grammar, Symbol};
use sarsen::index::Id;

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Shifts are solid and gotos are dashed. A state with a conflict is red.
pub fn automaton(grammar: &Grammar, automaton: &Automaton) -> String {
    let conflicts = automaton.conflicts();
    let mut text =
        "digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];\n"
            .to_owned();
    for (id, state) in automaton.states.entries() {
        let items: String =
            state.kernel.iter().map(|&item| escaped(&automaton.items.text(grammar, item)) + "\\l").collect();
        let colour =
            if conflicts.binary_search_by_key(&id, |conflict| conflict.state).is_ok() { ", color=red" } else { "" };
        text += &format!("  {0} [label=\"state {0}\\n{items}\"{colour}];\n", id.index());
        for (symbol, target) in state.transitions() {
            let style = if matches!(symbol, Symbol::Nonterminal(_)) { ", style=dashed" } else { "" };
            text += &format!(
                "  {} -> {} [label=\"{}\"{style}];\n",
                id.index(),
                target.index(),
                escaped(grammar.name(symbol))
            );
        }
    }
    text + "}\n"
}

pub fn tree(grammar: &Grammar, tree: &Tree) -> String {
    let (mut text, mut parents) =
        ("digraph tree {\n  ordering=out;\n  node [fontname=monospace];\n".to_owned(), Vec::new());
    for (number, visit) in tree.walk().enumerate() {
        let (name, shape) = match visit {
            Visit::Enter(rule) => (&grammar.nonterminals[grammar.rules[rule].lhs].name, "ellipse"),
            Visit::Token(token, _) => (&grammar.tokens[token].name, "box"),
            Visit::Leave => {
                parents.pop();
                continue;
            }
        };
        text += &format!("  {number} [label=\"{}\", shape={shape}];\n", escaped(name));
        text.extend(parents.last().map(|parent| format!("  {parent} -> {number};\n")));
        parents.extend(matches!(visit, Visit::Enter(_)).then_some(number));
    }
    text + "}\n"
}
