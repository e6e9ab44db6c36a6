//! Shows a circular tree to the user: the tree, an input that has it, and the equations of the cycle.

use super::circularity::Tree;
use super::equations::Scope;
use super::{Attributes, Formula, Occurrence, Slot, children};
use crate::analysis::digraph::{self, Relation};
use crate::analysis::patterns::{Samples, sample_text};
use crate::analysis::{Contexts, Shortest};
use crate::define_id;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::index::{Id, IdVec};
use crate::source::Sources;

const CIRCULAR: Code = Code("circular-attributes");
/// A smallest tree can be exponentially large.
const MOST_NODES: usize = 2_000;
const SHOWN_STEPS: usize = 24;

define_id!(Instance);

/// A tree with its shared parts written out, parents first.
#[derive(Default)]
struct Unfolded {
    nodes: Vec<UnfoldedNode>,
    drawing: String,
    leaves: Vec<Symbol>,
}

struct UnfoldedNode {
    rule: RuleId,
    first_instance: usize,
    /// By operand.
    children: Vec<(usize, usize)>,
}

pub fn describe(
    grammar: &Grammar,
    sources: &Sources,
    samples: &Samples,
    attributes: &Attributes,
    tree: &Tree,
) -> Diagnostic {
    let error = Diagnostic::error(CIRCULAR, "an attribute depends on itself");
    let (mut unfolded, mut count) = (Unfolded::default(), 0);
    if unfolded.add(grammar, attributes, tree, 0, &mut count).is_none() {
        return error
            .at(grammar.production(tree.rule).place())
            .note("the smallest tree with the cycle is too large to show");
    }
    // For each attribute of each node: what it reads, and the node and equation that define it.
    let mut reads: Relation<Instance> = IdVec::filled(Vec::new(), count);
    let mut definitions: IdVec<Instance, (usize, usize)> = IdVec::filled((0, 0), count);
    for (index, node) in unfolded.nodes.iter().enumerate() {
        let instance = |slot: Slot| {
            let owner = node
                .children
                .iter()
                .find(|child| slot.occurrence == Occurrence::Operand(child.0))
                .map_or(index, |child| child.1);
            Instance::new(unfolded.nodes[owner].first_instance + slot.attribute)
        };
        for (number, equation) in attributes.equations[node.rule].iter().enumerate() {
            reads[instance(equation.target)].extend(equation.reads().map(instance));
            definitions[instance(equation.target)] = (index, number);
        }
    }
    let on_cycle = digraph::components(&reads)
        .into_iter()
        .find(|members| members.len() > 1 || reads[members[0]].contains(&members[0]));
    let cycle =
        on_cycle.and_then(|members| digraph::shortest_cycle(&reads, *members.iter().min()?)).unwrap_or_default();

    let (mut error, mut steps) = (error, String::new());
    for (position, &instance) in cycle.iter().enumerate().take(SHOWN_STEPS) {
        let rule = unfolded.nodes[definitions[instance].0].rule;
        let (equation, scope) = (
            &attributes.equations[rule][definitions[instance].1],
            Scope { grammar, sources, of: &attributes.of, rule },
        );
        let (span, text) = match equation.formula {
            Formula::Written { whole, .. } => {
                (whole, sources.text(whole).split_whitespace().collect::<Vec<&str>>().join(" "))
            }
            _ => {
                let copied: Vec<String> = equation.reads().map(|slot| scope.spell(slot)).collect();
                (
                    scope.production().place(),
                    format!("{} = {} (filled in)", scope.spell(equation.target), copied.join(", ")),
                )
            }
        };
        error = error.label(span, format!("({}) needs ({})", position + 1, (position + 1) % cycle.len() + 1));
        steps += &format!("\n({}) {text}    in {}", position + 1, grammar.rule_text(rule));
    }
    let shortest = Shortest::new(grammar);
    let (before, after) = Contexts::new(grammar, &shortest).around(grammar, grammar.rules[tree.rule].lhs);
    let input = sample_text(grammar, samples, shortest.sentence(grammar, &[before, unfolded.leaves, after].concat()));
    error
        .note(format!("each of these equations needs the next, and the last needs the first:{steps}"))
        .note(format!("a smallest tree with the cycle is{}", unfolded.drawing))
        .note(format!("an input with that tree is: {input}"))
}

impl Unfolded {
    fn add(
        &mut self,
        grammar: &Grammar,
        attributes: &Attributes,
        tree: &Tree,
        depth: usize,
        count: &mut usize,
    ) -> Option<usize> {
        let (index, rule) = (Some(self.nodes.len()).filter(|&index| index < MOST_NODES)?, &grammar.rules[tree.rule]);
        self.nodes.push(UnfoldedNode { rule: tree.rule, first_instance: *count, children: Vec::new() });
        *count += attributes.of[rule.lhs].len();
        self.drawing += &format!("\n{}{}", "  ".repeat(depth), grammar.rule_text(tree.rule));
        let mut subtrees = children(grammar, tree.rule).zip(&tree.children);
        for &symbol in &rule.rhs {
            if symbol.nonterminal().is_some_and(|id| grammar.nonterminals[id].is_attributed) {
                let ((operand, _), subtree) = subtrees.next()?;
                let child = self.add(grammar, attributes, subtree, depth + 1, count)?;
                self.nodes[index].children.push((operand, child));
            } else {
                self.leaves.push(symbol);
            }
        }
        Some(index)
    }
}
