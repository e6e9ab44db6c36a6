//! The dependency graph of one rule, with what is assumed of the trees below its symbols.

use super::{Attributes, Equation, Occurrence, Slot, children};
use crate::analysis::digraph::{self, Relation};
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::index::{Id, IdVec};
use crate::syntax::ast::Direction;

/// For each attribute of a symbol, the inherited attributes that it needs, as bits. Those of
/// inherited attributes are 0.
pub type Needs = Vec<u64>;

define_id!(Vertex);

pub struct RuleGraph {
    /// Each attributed operand, with its symbol and its first vertex. Those of the left side come first.
    pub children: Vec<(usize, NonterminalId)>,
    offsets: Vec<usize>,
    reads: Relation<Vertex>,
    inherited: Vec<usize>,
    own: usize,
}

impl RuleGraph {
    pub fn new(grammar: &Grammar, attributes: &Attributes, rule: RuleId) -> Self {
        let lhs = grammar.rules[rule].lhs;
        let children: Vec<(usize, NonterminalId)> = children(grammar, rule).collect();
        let (own, mut offsets) = (attributes.of[lhs].len(), Vec::new());
        let count = children.iter().fold(own, |offset, &(_, symbol)| {
            offsets.push(offset);
            offset + attributes.of[symbol].len()
        });
        let vertex = |slot: Slot| match slot.occurrence {
            Occurrence::Left => Vertex::new(slot.attribute),
            Occurrence::Operand(index) => {
                Vertex::new(offsets[children.partition_point(|child| child.0 < index)] + slot.attribute)
            }
        };
        let mut reads: Relation<Vertex> = IdVec::filled(Vec::new(), count);
        attributes.equations[rule]
            .iter()
            .for_each(|equation| reads[vertex(equation.target)].extend(equation.reads().map(vertex)));
        Self { children, offsets, reads, inherited: attributes.flowing(lhs, Direction::Inherited).collect(), own }
    }

    pub fn size(&self) -> usize {
        self.reads.len() + 1
    }

    /// What the left side needs if each child needs `below`; `None` if that closes a cycle.
    pub fn induce<'a>(&self, below: impl Iterator<Item = &'a Needs>) -> Option<Needs> {
        let mut reads = self.reads.clone();
        for (&offset, needs) in self.offsets.iter().zip(below) {
            for (attribute, &bits) in needs.iter().enumerate() {
                let needed = (0..needs.len()).filter(|bit| bits >> bit & 1 == 1);
                reads[Vertex::new(offset + attribute)].extend(needed.map(|bit| Vertex::new(offset + bit)));
            }
        }
        let mut reached: IdVec<Vertex, u64> = IdVec::filled(0, reads.len());
        self.inherited.iter().for_each(|&attribute| reached[Vertex::new(attribute)] = 1 << attribute);
        for component in digraph::components(&reads) {
            let [vertex] = component[..] else { return None };
            for &read in &reads[vertex] {
                reached[vertex] |= (read != vertex).then_some(reached[read])?;
            }
        }
        self.inherited.iter().for_each(|&attribute| reached[Vertex::new(attribute)] = 0);
        Some(reached.into_iter().take(self.own).collect())
    }
}

/// Puts each equation after those that it reads, and otherwise those of earlier symbols first.
pub fn sort_locally(equations: &mut Vec<Equation>) {
    let mut waiting = std::mem::take(equations);
    waiting.sort_by_key(|equation| (equation.target.occurrence == Occurrence::Left, equation.target.occurrence));
    while !waiting.is_empty() {
        let is_ready =
            |equation: &Equation| equation.reads().all(|slot| waiting.iter().all(|other| other.target != slot));
        equations.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
    }
}
