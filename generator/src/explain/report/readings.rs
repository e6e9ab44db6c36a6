//! Shows the two derivations of an example: as symbols, as text, in brackets and as trees.

use crate::analysis::Shortest;
use crate::analysis::patterns::sample_words;
use crate::explain::{Derivation, Explanation, Node, Subject};
use crate::grammar::{Grammar, Role, Symbol, TokenId};
use std::ops::Range;

const DOT: &str = "•";
/// Levels that are drawn, and tokens that one symbol is spelled out with.
const DEEPEST: usize = 40;
const LONGEST_SYMBOL: usize = 40;

pub struct Readings<'a> {
    /// The whole examples, with the dot.
    pub symbols: [String; 2],
    pub texts: [String; 2],
    /// The derivations, cut down to where they differ; and the texts with brackets around what differs.
    pub trees: [&'a Derivation; 2],
    pub bracketed: [String; 2],
}

/// A derivation's leaves as text, and the range of them that each node covers.
struct Spelled<'a> {
    words: Vec<String>,
    nodes: Vec<(&'a Derivation, Range<usize>)>,
}

impl<'a> Readings<'a> {
    pub fn new(subject: Subject<'a>, explanation: &'a Explanation) -> Self {
        let (grammar, shortest) = (subject.grammar, Shortest::new(subject.grammar));
        let whole = explanation.derivations.each_ref();
        let is_written = |leaf: &Option<Symbol>| !matches!(*leaf, Some(Symbol::Token(token)) if matches!(grammar.tokens[token].role, Role::StartMarker | Role::End));
        let symbols = whole.map(|tree| {
            joined(
                tree.leaves()
                    .into_iter()
                    .filter(is_written)
                    .map(|leaf| leaf.map_or(DOT, |symbol| grammar.name(symbol))),
            )
        });
        let spelled = whole.map(|tree| Spelled::new(subject, &shortest, tree));
        let texts = spelled.each_ref().map(|spelled| joined(spelled.words.iter().map(String::as_str)));
        let trees = differing(whole);
        let plain = [0, 1].map(|side| spelled[side].bracketed(grammar, trees[side], &spelled[1 - side], false));
        let bracketed = if plain[0] == plain[1] {
            [0, 1].map(|side| spelled[side].bracketed(grammar, trees[side], &spelled[1 - side], true))
        } else {
            plain
        };
        Self { symbols, texts, trees, bracketed }
    }
}

fn joined<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.filter(|word| !word.is_empty()).collect::<Vec<&str>>().join(" ")
}

/// The smallest subtrees that hold all the difference and the token after the dot.
fn differing(mut trees: [&Derivation; 2]) -> [&Derivation; 2] {
    loop {
        let [left, right] = trees;
        let mut different = left.children.iter().zip(&right.children).filter(|(left, right)| left != right);
        match (different.next(), different.next()) {
            (Some((Node::Derived(inner_left), Node::Derived(inner_right))), None)
                if left.rule == right.rule && left.children.len() == right.children.len() =>
            {
                trees = [inner_left, inner_right];
            }
            _ => return trees,
        }
    }
}

impl<'a> Spelled<'a> {
    fn new(subject: Subject<'_>, shortest: &Shortest, tree: &'a Derivation) -> Self {
        let sentence =
            |leaf: &Option<Symbol>| shortest.sentence(subject.grammar, leaf.as_slice()).take(LONGEST_SYMBOL).collect();
        let leaves = tree.leaves();
        let sentences: Vec<Vec<TokenId>> = leaves.iter().map(sentence).collect();
        let mut words = sample_words(subject.grammar, subject.samples, sentences.iter().flatten().copied()).into_iter();
        let mut spell = |(leaf, sentence): (&Option<Symbol>, &Vec<TokenId>)| match leaf {
            Some(_) => joined(words.by_ref().take(sentence.len()).collect::<Vec<String>>().iter().map(String::as_str)),
            None => DOT.to_owned(),
        };
        let mut spelled = Self { words: leaves.iter().zip(&sentences).map(&mut spell).collect(), nodes: Vec::new() };
        spelled.measure(tree, 0);
        spelled
    }

    /// Returns where `tree` ends. Children are listed before their parents.
    fn measure(&mut self, tree: &'a Derivation, start: usize) -> usize {
        let end = tree
            .children
            .iter()
            .fold(start, |at, child| if let Node::Derived(inner) = child { self.measure(inner, at) } else { at + 1 });
        self.nodes.push((tree, start..end));
        end
    }

    /// `range` among the words that are typed.
    fn typed(&self, range: &Range<usize>) -> Range<usize> {
        let before = |end: usize| self.words[..end].iter().filter(|word| !word.is_empty() && *word != DOT).count();
        before(range.start)..before(range.end)
    }

    /// The text, with brackets around the nodes of `tree` that `other` lacks. With `names`, a node
    /// that differs only in its rule counts too, and every bracket has the name of its symbol.
    fn bracketed(&self, grammar: &Grammar, tree: &Derivation, other: &Self, names: bool) -> String {
        let root = self.nodes.iter().position(|node| std::ptr::eq(node.0, tree)).unwrap_or(0);
        let mut words: Vec<String> =
            self.words.iter().filter(|word| !word.is_empty() && *word != DOT).cloned().collect();

        let is_free = |&(open, _): &(char, char)| words.iter().all(|word| !word.contains(open));
        let (open, close) = [('(', ')'), ('[', ']')].into_iter().find(is_free).unwrap_or(('⟦', '⟧'));
        let mut bracketed: Vec<Range<usize>> = Vec::new();
        let mut empties = String::new();
        for (node, range) in self.nodes[..=root]
            .iter()
            .filter(|node| node.1.start >= self.nodes[root].1.start)
            .map(|(node, range)| (node, self.typed(range)))
        {
            let is_shared = other
                .nodes
                .iter()
                .any(|(rival, place)| other.typed(place) == range && (!names || rival.rule == node.rule));
            let name = if names { grammar.nonterminals[grammar.rules[node.rule].lhs].name.as_str() } else { "" };
            if is_shared || (!names && (range.len() < 2 || bracketed.contains(&range))) {
                continue;
            }
            if range.is_empty() {
                empties += &format!(", with an empty {name}");
                continue;
            }
            words[range.start].insert_str(0, &format!("{name}{open}"));
            words[range.end - 1].push(close);
            bracketed.push(range);
        }
        (words.join(" ") + &empties).trim_start_matches(", with ").to_owned()
    }
}

/// A derivation as an outline. A run of leaves shares a line.
pub fn draw(grammar: &Grammar, tree: &Derivation) -> String {
    let mut text = format!("{}\n", name_of(grammar, tree));
    draw_children(grammar, tree, "", &mut text);
    text
}

fn name_of<'a>(grammar: &'a Grammar, tree: &Derivation) -> &'a str {
    if grammar.is_accept(tree.rule) { "the input" } else { &grammar.nonterminals[grammar.rules[tree.rule].lhs].name }
}

fn draw_children(grammar: &Grammar, tree: &Derivation, indent: &str, text: &mut String) {
    let is_leaf = |node: &Node| !matches!(node, Node::Derived(_));
    let is_marker = |leaf: &Option<Symbol>| matches!(*leaf, Some(Symbol::Token(token)) if grammar.tokens[token].role == Role::StartMarker);
    let spell = |nodes: &[Node]| {
        joined(
            nodes
                .iter()
                .flat_map(Node::leaves)
                .filter(|leaf| !is_marker(leaf))
                .map(|leaf| leaf.map_or(DOT, |symbol| grammar.name(symbol))),
        )
    };
    let runs: Vec<&[Node]> = tree
        .children
        .chunk_by(|left, right| is_leaf(left) && is_leaf(right))
        .filter(|run| !is_leaf(&run[0]) || !spell(run).is_empty())
        .collect();
    for (index, run) in runs.iter().enumerate() {
        let (branch, below) = if index + 1 == runs.len() { ("└─", "   ") } else { ("├─", "│  ") };
        let [Node::Derived(inner)] = run else {
            *text += &format!("{indent}{branch} {}\n", spell(run));
            continue;
        };
        // A chain of rules with one symbol each is one line.
        let chain: Vec<&Derivation> = std::iter::successors(Some(inner), |outer| {
            if let [Node::Derived(only)] = &outer.children[..] { Some(only) } else { None }
        })
        .collect();
        let (last, mut names) =
            (chain[chain.len() - 1], chain.iter().map(|link| name_of(grammar, link)).collect::<Vec<&str>>());
        if names.len() > 4 {
            names.splice(2..names.len() - 1, ["…"]);
        }
        if last.children.iter().all(is_leaf) || indent.chars().count() > 3 * DEEPEST {
            let leaves = spell(&last.children);
            *text += &format!(
                "{indent}{branch} {} → {}{leaves}\n",
                names.join(" → "),
                if grammar.rules[last.rule].rhs.is_empty() { "(empty) " } else { "" }
            )
            .replace(" \n", "\n");
        } else {
            *text += &format!("{indent}{branch} {}\n", names.join(" → "));
            draw_children(grammar, last, &format!("{indent}{below}"), text);
        }
    }
}
