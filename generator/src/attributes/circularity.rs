//! Decides whether some syntax tree has an attribute that depends on itself.
//!
//! The strong test keeps, for each symbol, the union of what its trees can need (Kennedy and Warren
//! 1976). It is polynomial, but may see a cycle that no one tree has. Knuth's exact test (1971, the
//! correction to his 1968 paper) keeps the set of those relations, and is exponential. Here it takes
//! smaller trees first, so the first cycle that it meets is in a smallest one.

use super::graph::{Needs, RuleGraph};
use super::{Attributes, attributed_rules};
use crate::analysis::Shortest;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::index::IdVec;
use crate::limits;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::rc::Rc;

/// Vertices of rule graphs that the exact test may look at.
const STEPS: usize = 5_000_000;

struct Rules {
    graphs: Vec<(RuleId, RuleGraph)>,
    /// For each symbol: the graphs that have it as a child, and which child.
    uses: IdVec<NonterminalId, Vec<(usize, usize)>>,
}

impl Rules {
    fn new(grammar: &Grammar, attributes: &Attributes) -> Self {
        let graphs: Vec<(RuleId, RuleGraph)> =
            attributed_rules(grammar).map(|rule| (rule, RuleGraph::new(grammar, attributes, rule))).collect();
        let mut uses: IdVec<NonterminalId, Vec<(usize, usize)>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
        for (index, (_, graph)) in graphs.iter().enumerate() {
            graph.children.iter().enumerate().for_each(|(child, &(_, symbol))| uses[symbol].push((index, child)));
        }
        Self { graphs, uses }
    }
}

/// What each symbol may need, if the grammar is strongly noncircular.
pub fn strong_test(grammar: &Grammar, attributes: &Attributes) -> Option<IdVec<NonterminalId, Needs>> {
    let rules = Rules::new(grammar, attributes);
    let mut needs: IdVec<NonterminalId, Needs> = attributes.of.iter().map(|list| vec![0; list.len()]).collect();
    let mut pending: std::collections::BTreeSet<usize> = (0..rules.graphs.len()).collect();
    while let Some(index) = pending.pop_last() {
        let (rule, graph) = &rules.graphs[index];
        let (lhs, induced) =
            (grammar.rules[*rule].lhs, graph.induce(graph.children.iter().map(|&(_, symbol)| &needs[symbol]))?);
        let union: Needs = needs[lhs].iter().zip(induced).map(|(old, new)| old | new).collect();
        if union != needs[lhs] {
            needs[lhs] = union;
            pending.extend(rules.uses[lhs].iter().map(|&(user, _)| user));
        }
    }
    Some(needs)
}

/// A tree of attributed symbols; the others are left as leaves.
#[derive(Debug)]
pub struct Tree {
    pub rule: RuleId,
    pub children: Vec<Rc<Tree>>,
    size: u64,
    /// `None` if it has a cycle.
    needs: Option<Needs>,
}

impl Drop for Tree {
    /// A long chain of rules would overflow the stack if this recursed.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(child) = pending.pop() {
            pending.extend(Rc::into_inner(child).into_iter().flat_map(|mut child| std::mem::take(&mut child.children)));
        }
    }
}

/// A smallest tree with a cycle, if there is one.
pub fn exact_test(grammar: &Grammar, attributes: &Attributes) -> Result<Option<Rc<Tree>>, Diagnostic> {
    let (rules, shortest) = (Rules::new(grammar, attributes), Shortest::new(grammar));
    let mut settled: IdVec<NonterminalId, Vec<Rc<Tree>>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    let mut known: HashSet<(NonterminalId, Needs)> = HashSet::new();
    let mut candidates: Vec<Rc<Tree>> = Vec::new();
    let mut queue: BinaryHeap<Reverse<(u64, usize)>> = BinaryHeap::new();
    let mut steps: usize = 0;
    // Each batch is a graph, with the child that must be the newest tree of its symbol.
    let mut batches: Vec<(usize, Option<usize>)> = (0..rules.graphs.len()).map(|index| (index, None)).collect();
    loop {
        for (index, newest) in batches.drain(..) {
            let (rule, graph) = &rules.graphs[index];
            let choices = graph.children.iter().enumerate().map(|(child, &(_, symbol))| {
                &settled[symbol][if newest == Some(child) { settled[symbol].len() - 1 } else { 0 }..]
            });
            let choices: Vec<&[Rc<Tree>]> = choices.collect();
            let combinations = choices.iter().fold(1, |count: usize, trees| count.saturating_mul(trees.len()));
            steps = steps.saturating_add(combinations.saturating_mul(graph.size()));
            if steps > STEPS {
                return Err(out_of_steps(grammar, *rule));
            }
            let leaves = grammar.rules[*rule]
                .rhs
                .iter()
                .filter(|symbol| symbol.nonterminal().is_none_or(|id| !grammar.nonterminals[id].is_attributed));
            let own_size = shortest.cost_of(grammar, &leaves.copied().collect::<Vec<_>>()).saturating_add(1);
            for mut digits in 0..combinations {
                let pick = |trees: &&[Rc<Tree>]| {
                    let digit = digits % trees.len();
                    digits /= trees.len();
                    Rc::clone(&trees[digit])
                };
                let children: Vec<Rc<Tree>> = choices.iter().map(pick).collect();
                let needs = graph.induce(children.iter().filter_map(|child| child.needs.as_ref()));
                if needs.as_ref().is_none_or(|needs| !known.contains(&(grammar.rules[*rule].lhs, needs.clone()))) {
                    let size = children.iter().fold(own_size, |size, child| size.saturating_add(child.size));
                    queue.push(Reverse((size, candidates.len())));
                    candidates.push(Rc::new(Tree { rule: *rule, children, size, needs }));
                }
            }
        }
        let Some(Reverse((_, index))) = queue.pop() else { return Ok(None) };
        let tree = Rc::clone(&candidates[index]);
        let (lhs, Some(needs)) = (grammar.rules[tree.rule].lhs, tree.needs.clone()) else { return Ok(Some(tree)) };
        if known.insert((lhs, needs)) {
            settled[lhs].push(tree);
            batches.extend(rules.uses[lhs].iter().map(|&(user, child)| (user, Some(child))));
        }
    }
}

fn out_of_steps(grammar: &Grammar, rule: RuleId) -> Diagnostic {
    Diagnostic::error(limits::EXCEEDED, "cannot tell whether these attributes are circular")
        .label(grammar.production(rule).place(), "the trees below this rule depend on their context in too many ways")
        .note(format!("the grammar is not strongly noncircular, and the exact test passed its limit of {STEPS} steps"))
        .help("let each synthesized attribute of a symbol need the same inherited ones in all its rules")
}
