//! All parses of an input: counted without listing them, and listed without holding more than one.
//!
//! The parses of an edge are numbered by derivation, then by the numbers of its children as digits.
//! So tree `n` can be built straight from the counts.

use super::graph::Graph;
use super::tables::Tables;
use crate::span::Span;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// Every parse of one input, before `%dprec` and `%merge` choose among them.
pub struct Forest {
    tables: &'static Tables,
    graph: Graph,
    root: u32,
    /// By edge; 0 for those that are in no parse. They saturate.
    counts: Vec<u64>,
}

/// A number of parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// This many.
    Exact(u64),
    /// At least `u64::MAX`.
    Saturated,
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(count) => count.fmt(formatter),
            Self::Saturated => write!(formatter, "at least {}", u64::MAX),
        }
    }
}

impl Forest {
    pub(super) fn new(tables: &'static Tables, graph: Graph, top: usize) -> Self {
        let root = graph.nodes[top].edge;
        let mut forest = Self { tables, counts: vec![0; graph.edges.len()], graph, root };
        let mut pending: Vec<(u32, bool)> = vec![(root, false)];
        while let Some((edge, children_are_counted)) = pending.pop() {
            let derivations = forest.graph.derivations(edge);
            if children_are_counted {
                let sum = derivations.map(|derivation| forest.count_of(derivation)).fold(0, u64::saturating_add);
                forest.counts[edge as usize] = sum.max(1);
            } else if forest.counts[edge as usize] == 0 {
                pending.push((edge, true));
                let children = derivations.flat_map(|derivation| forest.graph.children(derivation));
                pending
                    .extend(children.filter(|&&child| forest.counts[child as usize] == 0).map(|&child| (child, false)));
            }
        }
        forest
    }

    fn count_of(&self, derivation: u32) -> u64 {
        self.graph.children(derivation).iter().map(|&child| self.counts[child as usize]).fold(1, u64::saturating_mul)
    }

    /// How many parses there are.
    #[must_use]
    pub fn count(&self) -> Count {
        match self.counts[self.root as usize] {
            u64::MAX => Count::Saturated,
            count => Count::Exact(count),
        }
    }

    /// The parses, each built when it is asked for.
    pub fn trees(&self) -> impl Iterator<Item = Tree> + '_ {
        (0..self.counts[self.root as usize]).map(|number| self.tree(number))
    }

    fn tree(&self, number: u64) -> Tree {
        // Breadth first, so that the children of a node lie side by side.
        let mut queue: Vec<(u32, u64)> = vec![(self.root, number)];
        let mut entries: Vec<Entry> = Vec::new();
        while let Some(&(edge, mut number)) = queue.get(entries.len()) {
            let derivation = self
                .graph
                .derivations(edge)
                .find(|&derivation| number.checked_sub(self.count_of(derivation)).map(|rest| number = rest).is_none());
            let first_child = queue.len();
            for &child in derivation.iter().flat_map(|&derivation| self.graph.children(derivation).iter().rev()) {
                queue.push((child, number % self.counts[child as usize]));
                number /= self.counts[child as usize];
            }
            let rule = derivation.map(|derivation| self.graph.derivations[derivation as usize].rule as usize);
            let edge = &self.graph.edges[edge as usize];
            entries.push(Entry { symbol: edge.symbol, span: edge.span, rule, children: first_child..queue.len() });
        }
        Tree { tables: self.tables, entries }
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// One parse. It displays with brackets: `e[e[INT] '+' e[INT]]`.
#[derive(Clone)]
pub struct Tree {
    tables: &'static Tables,
    entries: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    symbol: usize,
    span: Span,
    rule: Option<usize>,
    children: core::ops::Range<usize>,
}

impl Tree {
    /// The node of the start symbol.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }
}

/// A symbol in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree,
    index: usize,
}

impl<'tree> Node<'tree> {
    fn entry(self) -> &'tree Entry {
        &self.tree.entries[self.index]
    }

    /// The symbol, as the grammar spells it.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.tree.tables.names[self.entry().symbol]
    }

    /// The input that it covers.
    #[must_use]
    pub fn span(self) -> Span {
        self.entry().span
    }

    /// Whether it is a token.
    #[must_use]
    pub fn is_token(self) -> bool {
        self.tree.tables.is_token(self.entry().symbol)
    }

    /// The symbols of its rule.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.entry().children.clone().map(move |index| Self { index, ..self })
    }

    /// The number of its rule, or of its token as an error.
    #[doc(hidden)]
    pub fn number(self) -> Result<usize, usize> {
        self.entry().rule.ok_or(self.entry().symbol)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut pending, mut separator) = (vec![Some(*self)], "");
        while let Some(next) = pending.pop() {
            match next {
                None => formatter.write_str("]")?,
                Some(node) => write!(formatter, "{separator}{}", node.name())?,
            }
            separator = " ";
            if let Some(node) = next.filter(|node| !node.is_token()) {
                formatter.write_str("[")?;
                pending.extend([None].into_iter().chain(node.children().rev().map(Some)));
                separator = "";
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), formatter)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
