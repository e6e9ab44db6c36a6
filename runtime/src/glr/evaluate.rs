//! Runs the actions of the one stack that survived, in the order in which an LR parser would have.
//!
//! Where an edge has several derivations, `%dprec` and `%merge` decide as in Bison. Only a merge
//! evaluates more than one of them; the values that they share are computed once and cloned.

use super::graph::{Content, Graph, NONE};
use super::tables::Handle;
use crate::error::{Error, ErrorKind};
use crate::input::Kind;
use crate::lr::Stack;
use crate::semantics::{Frame, Semantics, Spans, pop, unreachable};
use crate::span::Span;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// What `%merge` needs of the values. A grammar without it needs none of these.
pub trait Sharing: Semantics {
    /// The value of any symbol.
    type Value;

    /// Takes the value of the topmost symbol off its stack.
    fn take(&mut self, _symbol: usize) -> Self::Value {
        unreachable()
    }

    fn put(&mut self, _value: Self::Value) {}

    fn copy(_value: &Self::Value) -> Self::Value {
        unreachable()
    }

    /// Replaces the two topmost values by what the function of `rule` makes of them.
    fn merge(&mut self, _rule: usize) {}
}

enum Task {
    Enter(u32),
    Reduce(u32),
    Merge(u32),
    /// Sets a copy of the edge's value aside, if it is shared.
    Keep(u32),
}

/// An edge that merged derivations may both contain.
struct Shared<V> {
    uses_left: usize,
    value: Option<V>,
}

pub(super) struct Evaluator<A: Sharing> {
    /// By level.
    pub tokens: Vec<Option<A::Token>>,
    /// The symbols that replace the top of the LR stack, after one that stays.
    pub frames: Vec<Frame>,
    spine: Vec<u32>,
    pending: Vec<u32>,
    tasks: Vec<Task>,
    chosen: Vec<u32>,
    shared: BTreeMap<u32, Shared<A::Value>>,
}

impl<A: Sharing> Evaluator<A> {
    pub fn new() -> Self {
        Self {
            tokens: Vec::new(),
            frames: Vec::new(),
            spine: Vec::new(),
            pending: Vec::new(),
            tasks: Vec::new(),
            chosen: Vec::new(),
            shared: BTreeMap::new(),
        }
    }

    /// Evaluates the stack under `top`. Returns the depth from which `frames` replace the LR stack's.
    pub fn run(
        &mut self,
        tables: impl Handle,
        graph: &Graph,
        stack: Stack<'_>,
        top: usize,
        semantics: &mut A,
    ) -> Result<usize, Error<A::Error>> {
        self.spine.clear();
        let mut node = &graph.nodes[top];
        while node.depth == 0 {
            self.spine.push(node.edge);
            node = &graph.nodes[graph.edges[node.edge as usize].lower as usize];
        }
        let merges = self.check_choices(tables, graph)?;
        self.frames.clear();
        // A mid-rule action looks at the spans before its own, however far down they lie.
        let context = node.depth.min(tables.context + 1);
        self.frames.extend(&stack.frames[node.depth - context..if merges { node.depth } else { stack.depth }]);
        if merges {
            self.share(graph, semantics);
        }
        self.tasks.clear();
        self.tasks.extend(self.spine.iter().map(|&edge| Task::Enter(edge)));
        while let Some(task) = self.tasks.pop() {
            self.perform(task, tables, graph, semantics)?;
        }
        self.frames.drain(..context - 1);
        for (frame, &edge) in self.frames[1..].iter_mut().zip(self.spine.iter().rev()) {
            let lower = &graph.nodes[graph.edges[edge as usize].lower as usize];
            frame.mark =
                if lower.depth > 0 { stack.row_at(lower.depth) } else { tables.row(lower.state).unwrap_or(0) } as u32;
        }
        Ok(node.depth)
    }

    /// Fails before any action runs if an ambiguity is left. Returns whether anything is merged.
    fn check_choices(&mut self, tables: impl Handle, graph: &Graph) -> Result<bool, Error<A::Error>> {
        if !self.shared.is_empty() {
            self.shared.clear();
        }
        if graph.derivations.iter().all(|derivation| derivation.older == NONE) {
            return Ok(false);
        }
        // Up to the first merge the choices make a tree, in which nothing is shared.
        self.pending.clone_from(&self.spine);
        while let Some(edge) = self.pending.pop() {
            choose(tables, graph, edge, &mut self.chosen).map_err(|rivals| ambiguity(tables, graph, edge, rivals))?;
            match self.chosen[..] {
                [] => {}
                [only] => self.pending.extend_from_slice(graph.children(only)),
                _ => return self.count_uses(tables, graph).map(|()| true),
            }
        }
        Ok(false)
    }

    fn count_uses(&mut self, tables: impl Handle, graph: &Graph) -> Result<(), Error<A::Error>> {
        self.pending.clone_from(&self.spine);
        while let Some(edge) = self.pending.pop() {
            let shared = self.shared.entry(edge).or_insert(Shared { uses_left: 0, value: None });
            shared.uses_left += 1;
            if shared.uses_left == 1 {
                choose(tables, graph, edge, &mut self.chosen)
                    .map_err(|rivals| ambiguity(tables, graph, edge, rivals))?;
                self.pending.extend(self.chosen.iter().flat_map(|&derivation| graph.children(derivation)));
            }
        }
        // An empty symbol may stand twice in one tree, so it is evaluated each time instead.
        let is_finished = |edge: u32| matches!(graph.edges[edge as usize].content, Content::Finished);
        self.shared.retain(|&edge, shared| is_finished(edge) || (shared.uses_left > 1 && !graph.is_empty(edge)));
        Ok(())
    }

    /// Sets the values of the LR stack aside. Their edges were made from the top down.
    fn share(&mut self, graph: &Graph, semantics: &mut A) {
        for (&edge, shared) in &mut self.shared {
            let edge = &graph.edges[edge as usize];
            if matches!(edge.content, Content::Finished) {
                shared.value = Some(semantics.take(edge.symbol));
            }
        }
    }

    fn push_frame(&mut self, span: Span) {
        self.frames.push(Frame { span, mark: 0 });
    }

    fn perform(
        &mut self,
        task: Task,
        tables: impl Handle,
        graph: &Graph,
        semantics: &mut A,
    ) -> Result<(), Error<A::Error>> {
        match task {
            Task::Enter(edge) => self.enter(edge, tables, graph, semantics)?,
            Task::Reduce(derivation) => {
                let index = tables.step(graph.derivations[derivation as usize].rule as usize);
                let (step, spans) = (tables.lr.step(index), Spans::of(&self.frames));
                semantics.reduce(index, &mut None, spans)?;
                let span = spans.of_rule(step.len, step.nullable);
                self.frames.truncate(self.frames.len() - step.len);
                self.push_frame(span);
            }
            Task::Merge(derivation) => {
                semantics.merge(graph.derivations[derivation as usize].rule as usize);
                pop(&mut self.frames);
            }
            Task::Keep(edge) => {
                if let Some(shared) = self.shared.get_mut(&edge) {
                    let value = semantics.take(graph.edges[edge as usize].symbol);
                    *shared = Shared { uses_left: shared.uses_left - 1, value: Some(A::copy(&value)) };
                    semantics.put(value);
                }
            }
        }
        Ok(())
    }

    fn enter(
        &mut self,
        index: u32,
        tables: impl Handle,
        graph: &Graph,
        semantics: &mut A,
    ) -> Result<(), Error<A::Error>> {
        let edge = &graph.edges[index as usize];
        if let Some(shared) = self.shared.get_mut(&index) {
            if let Some(value) = shared.value.take() {
                shared.uses_left -= 1;
                shared.value = (shared.uses_left > 0).then(|| A::copy(&value));
                semantics.put(value);
                self.push_frame(edge.span);
                return Ok(());
            }
            self.tasks.push(Task::Keep(index));
        }
        match edge.content {
            Content::Finished => {}
            Content::Token(level) => {
                semantics.shift(Kind(edge.symbol as u32), self.tokens[level as usize].take(), edge.span)?;
                self.push_frame(edge.span);
            }
            Content::Derived(only) if graph.derivations[only as usize].older == NONE => self.schedule(graph, only),
            Content::Derived(_) => {
                choose(tables, graph, index, &mut self.chosen)
                    .map_err(|rivals| ambiguity(tables, graph, index, rivals))?;
                for position in (0..self.chosen.len()).rev() {
                    self.tasks.extend((position > 0).then_some(Task::Merge(self.chosen[position])));
                    self.schedule(graph, self.chosen[position]);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn schedule(&mut self, graph: &Graph, derivation: u32) {
        self.tasks.push(Task::Reduce(derivation));
        for &child in graph.children(derivation) {
            if !matches!(graph.edges[child as usize].content, Content::Finished) || !self.shared.is_empty() {
                self.tasks.push(Task::Enter(child));
            }
        }
    }
}

/// Leaves the derivations to evaluate in `chosen`, in rule order; or returns two that nothing chooses between.
#[inline(always)]
fn choose(tables: impl Handle, graph: &Graph, edge: u32, chosen: &mut Vec<u32>) -> Result<(), [u32; 2]> {
    chosen.clear();
    graph.derivations(edge).for_each(|derivation| chosen.push(derivation));
    if chosen.len() < 2 { Ok(()) } else { choose_among(tables, graph, chosen) }
}

fn choose_among(tables: impl Handle, graph: &Graph, chosen: &mut Vec<u32>) -> Result<(), [u32; 2]> {
    let rule = |derivation: u32| graph.derivations[derivation as usize].rule as usize;
    let rank = |derivation: u32| tables.dynamic_precedence(rule(derivation));
    let highest = chosen.iter().map(|&derivation| rank(derivation)).max().unwrap_or(0);
    chosen.retain(|&derivation| rank(derivation) == highest || rank(derivation) == 0);
    chosen.sort_unstable_by_key(|&derivation| (rule(derivation), derivation));
    let merge = tables.merge(rule(chosen[0]));
    match chosen[1..].iter().find(|&&other| merge == 0 || tables.merge(rule(other)) != merge) {
        Some(&rival) => Err([chosen[0], rival]),
        None => Ok(()),
    }
}

#[cold]
fn ambiguity<E>(tables: impl Handle, graph: &Graph, edge: u32, rivals: [u32; 2]) -> Error<E> {
    let edge = &graph.edges[edge as usize];
    let [first, second] = rivals.map(|derivation| reading(tables, graph, derivation, rivals));
    let text = format!("this `{}` is ambiguous: it can be `{first}` or `{second}`", tables.names[edge.symbol]);
    Error::with_text(ErrorKind::Ambiguous, edge.span, text)
}

/// The symbols of `derivation`, with those that its rival lacks opened up in brackets.
fn reading(tables: impl Handle, graph: &Graph, derivation: u32, rivals: [u32; 2]) -> String {
    let key = |edge: u32| (graph.edges[edge as usize].symbol, graph.edges[edge as usize].span);
    let name = |&edge: &u32| tables.names[key(edge).0];
    let show = |&edge: &u32| {
        let is_common = rivals.iter().all(|&rival| graph.children(rival).iter().any(|&other| key(other) == key(edge)));
        match graph.derivations(edge).last().filter(|_| !is_common) {
            Some(inner) => format!(
                "{}[{}]",
                name(&edge),
                graph.children(inner).iter().rev().map(name).collect::<Vec<&str>>().join(" ")
            ),
            None => name(&edge).into(),
        }
    };
    graph.children(derivation).iter().rev().map(show).collect::<Vec<String>>().join(" ")
}
