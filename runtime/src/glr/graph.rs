//! The graph-structured stack, which is also the shared packed forest.
//!
//! A node is a state at a *level*, the number of tokens read. An edge goes down from one node to another
//! over a symbol, and holds every derivation of that symbol between them (Tomita 1985; Rekers 1992).
//! Each reduction path is walked exactly once: when the newest edge on it comes up in the work list.
//! That stays true when empty rules add edges, even loops, within a level, which is the case that
//! Tomita's algorithm misses (Nozohoor-Farshi 1991). The LR stack below is turned into nodes on demand.

use super::tables::{Choice, Handle};
use crate::error::{Error, ErrorKind};
use crate::input::Kind;
use crate::lr::Stack;
use crate::span::Span;
use crate::vocabulary::Diagnosis;
use alloc::format;
use alloc::vec::Vec;

/// Edges, and children of derivations, in one graph. Each takes at most 100 bytes with its node.
const MOST_PARTS: usize = 20_000_000;

/// The end of a linked list.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Node {
    pub state: usize,
    level: u32,
    /// The newest of its edges.
    pub edge: u32,
    /// The newest edge that leads down to it.
    entering: u32,
    /// Its depth in the LR stack, or 0 if it is not from there.
    pub depth: usize,
    /// Whether one path leads down from it. Known once its level is finished.
    is_linear: bool,
}

pub(super) struct Edge {
    pub upper: u32,
    pub lower: u32,
    /// The next older edge of `upper`, and the next older one that enters `lower`.
    sibling: u32,
    next_entering: u32,
    pub symbol: usize,
    pub span: Span,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    /// A symbol of the LR stack, whose value exists already.
    Finished,
    /// The token of this level.
    Token(u32),
    /// The newest of its derivations.
    Derived(u32),
}

pub(super) struct Derivation {
    pub rule: u32,
    /// Its edges in `children`, from right to left.
    children: core::ops::Range<u32>,
    pub older: u32,
}

pub(super) enum Level {
    Dead,
    /// Only one stack is left, with this top.
    One(usize),
    Several,
    Accepted(usize),
}

pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub derivations: Vec<Derivation>,
    children: Vec<u32>,
    level: u32,
    /// The nodes of this level. The first `shifted` came by a shift, and the others by reductions.
    frontier: Vec<u32>,
    shifted: usize,
    /// The edges of this level in the order of their making.
    work: Vec<u32>,
    has_empty_edges: bool,
    shifts: Vec<(u32, usize)>,
    path: Vec<u32>,
    /// Where the last token ends.
    end: usize,
}

impl Graph {
    pub fn new() -> Self {
        Self {
            nodes: Vec::new(),
            edges: Vec::new(),
            derivations: Vec::new(),
            children: Vec::new(),
            level: 0,
            frontier: Vec::new(),
            shifted: 0,
            work: Vec::new(),
            has_empty_edges: false,
            shifts: Vec::new(),
            path: Vec::new(),
            end: 0,
        }
    }

    /// Starts afresh on top of `stack`.
    pub fn start(&mut self, tables: impl Handle, stack: Stack<'_>) {
        self.nodes.clear();
        self.edges.clear();
        self.derivations.clear();
        self.children.clear();
        self.frontier.clear();
        self.work.clear();
        (self.level, self.shifted, self.end) = (0, 1, stack.end());
        let top = self.add_node(tables.states.get(stack.row), stack.depth);
        self.frontier.push(top);
        let edge = self.first_edge(tables, stack, top);
        self.work.extend((edge != NONE).then_some(edge));
    }

    #[inline(always)]
    pub fn children(&self, derivation: u32) -> &[u32] {
        let range = &self.derivations[derivation as usize].children;
        &self.children[range.start as usize..range.end as usize]
    }

    /// The derivations of `edge`, the newest first.
    #[inline(always)]
    pub fn derivations(&self, edge: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        let newest = match self.edges[edge as usize].content {
            Content::Derived(newest) => Some(newest),
            Content::Finished | Content::Token(_) => None,
        };
        core::iter::successors(newest, |&derivation| {
            Some(self.derivations[derivation as usize].older).filter(|&older| older != NONE)
        })
    }

    /// Whether `edge` spans no token.
    #[inline(always)]
    pub fn is_empty(&self, edge: u32) -> bool {
        let Edge { upper, lower, content, .. } = self.edges[edge as usize];
        let (upper, lower) = (&self.nodes[upper as usize], &self.nodes[lower as usize]);
        !matches!(content, Content::Finished)
            && upper.level == lower.level
            && (lower.depth == 0 || lower.depth == self.nodes[0].depth)
    }

    #[inline(always)]
    fn add_node(&mut self, state: usize, depth: usize) -> u32 {
        self.nodes.push(Node {
            state,
            level: if depth == 0 { self.level } else { 0 },
            edge: NONE,
            entering: NONE,
            depth,
            is_linear: depth > 0,
        });
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    fn add_edge(&mut self, upper: u32, lower: u32, symbol: usize, span: Span, content: Content) -> u32 {
        let edge = self.edges.len() as u32;
        let sibling = core::mem::replace(&mut self.nodes[upper as usize].edge, edge);
        let next_entering = core::mem::replace(&mut self.nodes[lower as usize].entering, edge);
        self.edges.push(Edge { upper, lower, sibling, next_entering, symbol, span, content });
        edge
    }

    #[inline(always)]
    fn first_edge(&mut self, tables: impl Handle, stack: Stack<'_>, node: u32) -> u32 {
        let Node { edge, depth, .. } = self.nodes[node as usize];
        if edge != NONE || depth <= 1 {
            return edge;
        }
        let lower = self.add_node(tables.states.get(stack.row_at(depth - 1)), depth - 1);
        self.add_edge(
            node,
            lower,
            tables.lr.symbols.get(stack.row_at(depth)),
            stack.frames[depth - 1].span,
            Content::Finished,
        )
    }

    /// The node of this level for `state`. One that came by a shift is never the target of a goto,
    /// and the LR stack's top must keep its one edge, so only later ones are looked at.
    #[inline(always)]
    fn node_for(&mut self, state: usize, from: usize) -> u32 {
        self.frontier[from..].iter().copied().find(|&node| self.nodes[node as usize].state == state).unwrap_or_else(
            || {
                let node = self.add_node(state, 0);
                self.frontier.push(node);
                node
            },
        )
    }

    /// Makes all reductions on `kind`, then shifts it wherever that can be done.
    pub fn advance<E>(
        &mut self,
        tables: impl Handle,
        stack: Stack<'_>,
        kind: Kind,
        span: Span,
    ) -> Result<Level, Error<E>> {
        let before = self.work.len();
        let accepting = self.reduce_all(tables, stack, kind);
        if self.is_too_large() {
            let text = format!("the input is too ambiguous: its parse forest passes the limit of {MOST_PARTS} parts");
            return Err(Error::with_text(ErrorKind::Limit, span, text));
        }
        if let Some(top) = accepting {
            return Ok(Level::Accepted(top as usize));
        }
        if self.shifts.is_empty() {
            self.forget_reductions(before);
            return Ok(Level::Dead);
        }
        self.mark_linear();
        self.frontier.clear();
        self.work.clear();
        (self.level, self.end) = (self.level + 1, span.end);
        for index in 0..self.shifts.len() {
            let (lower, state) = self.shifts[index];
            let upper = self.node_for(state, 0);
            let edge = self.add_edge(upper, lower, kind.index(), span, Content::Token(self.level - 1));
            self.work.push(edge);
        }
        self.shifted = self.frontier.len();
        Ok(match self.shifts[..] {
            [(lower, _)] if self.nodes[lower as usize].is_linear => Level::One(self.frontier[0] as usize),
            _ => Level::Several,
        })
    }

    #[inline(always)]
    fn is_too_large(&self) -> bool {
        self.edges.len() + self.children.len() > MOST_PARTS
    }

    /// A node's first edge leads to an older node, so one pass in order of age is enough.
    #[inline(always)]
    fn mark_linear(&mut self) {
        for &node in &self.frontier {
            if let Some(edge) = self.edges.get(self.nodes[node as usize].edge as usize) {
                self.nodes[node as usize].is_linear = edge.sibling == NONE && self.nodes[edge.lower as usize].is_linear;
            }
        }
    }

    /// Puts the level back to what shifting made it. What was reduced stays behind, out of reach.
    fn forget_reductions(&mut self, shifted_edges: usize) {
        for edge in self.work.drain(shifted_edges..) {
            self.nodes[self.edges[edge as usize].lower as usize].entering = NONE;
        }
        self.frontier.truncate(self.shifted);
    }

    /// Fills `shifts`, and returns the node that accepts, if there is one.
    fn reduce_all(&mut self, tables: impl Handle, stack: Stack<'_>, kind: Kind) -> Option<u32> {
        let (mut visited, mut worked, mut accepting) = (0, 0, None);
        self.shifts.clear();
        self.has_empty_edges = false;
        loop {
            if let Some(&node) = self.frontier.get(visited) {
                visited += 1;
                for choice in tables.choices(self.nodes[node as usize].state, kind) {
                    match choice {
                        Choice::Accept => accepting = Some(node),
                        Choice::Shift(state) => self.shifts.push((node, state)),
                        Choice::Reduce(rule) if tables.lr.step(tables.step(rule)).len == 0 => {
                            self.path.clear();
                            self.derive(tables, rule, node);
                        }
                        Choice::Reduce(_) => {}
                    }
                }
            } else if let Some(&edge) = self.work.get(worked).filter(|_| !self.is_too_large()) {
                worked += 1;
                self.reduce_through(tables, stack, kind, edge);
            } else {
                break;
            }
        }
        accepting
    }

    /// Reduces along every path on which `newest` is the newest edge of this level.
    #[inline(always)]
    fn reduce_through(&mut self, tables: impl Handle, stack: Stack<'_>, kind: Kind, newest: u32) {
        for index in 0..if self.has_empty_edges { self.frontier.len() } else { 1 } {
            let top = if self.has_empty_edges { self.frontier[index] } else { self.edges[newest as usize].upper };
            for choice in tables.choices(self.nodes[top as usize].state, kind) {
                if let Choice::Reduce(rule) = choice {
                    self.walk(tables, stack, rule, top, newest);
                }
            }
        }
    }

    /// Searches depth first for the paths of `rule` from `top`, with `path` as the search's own stack.
    #[inline(always)]
    fn walk(&mut self, tables: impl Handle, stack: Stack<'_>, rule: usize, top: u32, newest: u32) {
        let len = tables.lr.step(tables.step(rule)).len;
        if len == 0 {
            return;
        }
        self.path.clear();
        // Without empty edges the path can only begin with `newest`.
        let is_direct = !self.has_empty_edges;
        if is_direct && len == 1 {
            self.path.push(newest);
            return self.derive(tables, rule, self.edges[newest as usize].lower);
        }
        let mut candidate = if is_direct { newest } else { self.nodes[top as usize].edge };
        let mut uses_of_newest = 0;
        while !self.is_too_large() {
            if candidate == NONE {
                let Some(last) = self.path.pop().filter(|_| !(is_direct && self.path.is_empty())) else { return };
                uses_of_newest -= usize::from(last == newest);
                candidate = self.edges[last as usize].sibling;
                continue;
            }
            let Edge { lower, sibling, content, .. } = self.edges[candidate as usize];
            let is_newer = candidate > newest && !matches!(content, Content::Finished);
            let leaves_level_early = uses_of_newest == 0 && candidate != newest && !self.is_empty(candidate);
            if is_newer || leaves_level_early {
                candidate = sibling;
                continue;
            }
            uses_of_newest += usize::from(candidate == newest);
            self.path.push(candidate);
            candidate = if self.path.len() < len { self.first_edge(tables, stack, lower) } else { NONE };
            if self.path.len() == len && uses_of_newest > 0 {
                self.derive(tables, rule, lower);
            }
        }
    }

    /// Records that `rule` derives `path`, which ends in `lower`.
    #[inline(always)]
    fn derive(&mut self, tables: impl Handle, rule: usize, lower: u32) {
        let lhs = tables.lr.step(tables.step(rule)).lhs;
        let upper = self.node_for(tables.gotos.get(lhs, self.nodes[lower as usize].state), self.shifted);
        let first_child = self.children.len() as u32;
        // Paths are short, and a call to copy them costs more than a loop.
        self.path.iter().for_each(|&edge| self.children.push(edge));
        let (derivation, children) = (self.derivations.len() as u32, first_child..self.children.len() as u32);

        // Edges that enter `lower` from this level are the newest, and there are only a few.
        let first_of_level = self.work.first().copied().unwrap_or(0);
        let entering = core::iter::successors(Some(self.nodes[lower as usize].entering), |&edge| {
            Some(self.edges.get(edge as usize)?.next_entering)
        });
        let is_new = self.nodes[upper as usize].edge == NONE;
        let known = entering
            .take_while(|&edge| !is_new && edge != NONE && edge >= first_of_level)
            .find(|&edge| self.edges[edge as usize].upper == upper);
        let older = match known.map(|edge| &mut self.edges[edge as usize].content) {
            Some(Content::Derived(newest)) => core::mem::replace(newest, derivation),
            _ => {
                let spans = self.path.iter().map(|&edge| self.edges[edge as usize].span);
                let span = Span::new(spans.fold(self.end, |rest, span| span.start_or(rest)), self.end);
                let edge = self.add_edge(
                    upper,
                    lower,
                    tables.lr.vocabulary.names.len() + lhs,
                    span,
                    Content::Derived(derivation),
                );
                self.work.push(edge);
                self.has_empty_edges |= self.is_empty(edge);
                NONE
            }
        };
        self.derivations.push(Derivation { rule: rule as u32, children, older });
    }

    /// Tries every token at this level.
    pub fn diagnose(&mut self, tables: impl Handle, stack: Stack<'_>) -> Diagnosis {
        let mut expected = Vec::new();
        for kind in tables.lr.vocabulary.input_kinds() {
            let before = (self.work.len(), self.derivations.len(), self.children.len());
            if self.reduce_all(tables, stack, kind).is_some() || !self.shifts.is_empty() {
                let rows = self.shifts.iter().filter_map(|&(node, _)| tables.row(self.nodes[node as usize].state));
                expected.push((kind, rows.flat_map(|row| tables.lr.phrases.list(row)).collect()));
            }
            self.forget_reductions(before.0);
            self.derivations.truncate(before.1);
            self.children.truncate(before.2);
        }
        // Brackets pair up alike in every parse, so any stack will do. The oldest edges cannot loop.
        let mut node = self.frontier[0];
        let symbols = core::iter::from_fn(|| {
            let newest = self.first_edge(tables, stack, node);
            let edges =
                core::iter::successors(self.edges.get(newest as usize), |edge| self.edges.get(edge.sibling as usize));
            let oldest = edges.last()?;
            node = oldest.lower;
            Some((oldest.symbol, oldest.span))
        });
        Diagnosis { expected, situation: None, opened: tables.lr.vocabulary.open_bracket(symbols) }
    }
}
