//! Orders the equations of an attribute grammar over a syntax tree. The values, and the equations
//! themselves, are in generated code. Nothing here recurses, so a tree can be of any depth.

use crate::packed::Cells;
use crate::semantics::unreachable;
use alloc::vec;
use alloc::vec::Vec;

/// The shape of the tree. It has only the symbols that carry attributes, and those above them.
#[derive(Default)]
pub struct Nodes {
    nodes: Vec<Node>,
    children: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    rule: u32,
    /// Where generated code keeps its attributes, and the values and spans of its other symbols.
    slot: u32,
    leaves: u32,
    first_child: u32,
}

/// A visit order that was fixed at generation.
pub struct Visits {
    /// By rule: which alternative of its nonterminal it is.
    pub alternatives: Cells,
    /// A visit is the index of as many cells as its nonterminal has alternatives: their places in `program`.
    pub entries: Cells,
    /// 0 returns. An odd cell runs the equation that is its half. Another visits a child: the cell is
    /// twice one more than the child's index, and the next cell is the visit.
    pub program: Cells,
}

/// The dependencies within each rule, from which those of a tree follow.
pub struct Dependencies {
    /// By rule: its first equation, and after the last rule the number of equations.
    pub equations: Cells,
    /// By equation: a list of pairs. Each is an occurrence (0 for the left side, else one more than a
    /// child's index) and twice an attribute's index, plus one if it is inherited.
    pub reads: Cells,
    /// By equation: the pair that it defines.
    pub targets: Cells,
}

fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("a syntax tree has fewer than 2^32 nodes")
}

impl Nodes {
    #[inline]
    pub fn add(&mut self, rule: u32, slot: usize, leaves: usize, children: &[u32]) -> u32 {
        self.nodes.push(Node {
            rule,
            slot: narrow(slot),
            leaves: narrow(leaves),
            first_child: narrow(self.children.len()),
        });
        self.children.extend_from_slice(children);
        narrow(self.nodes.len() - 1)
    }

    #[inline]
    pub fn slot(&self, node: u32) -> usize {
        self.nodes[node as usize].slot as usize
    }

    #[inline]
    pub fn leaves(&self, node: u32) -> usize {
        self.nodes[node as usize].leaves as usize
    }

    #[inline]
    pub fn child(&self, node: u32, index: usize) -> u32 {
        self.children[self.nodes[node as usize].first_child as usize + index]
    }

    fn rule(&self, node: u32) -> usize {
        self.nodes[node as usize].rule as usize
    }

    /// Makes `visit` to `root`, calling `run` with each equation and the node whose rule has it.
    pub fn visit<E>(
        &self,
        visits: &Visits,
        root: u32,
        visit: usize,
        mut run: impl FnMut(usize, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        let enter = |node: u32, visit: usize| {
            (node, visits.entries.get(visit + visits.alternatives.get(self.rule(node))) as u32)
        };
        let mut stack: Vec<(u32, u32)> = vec![enter(root, visit)];
        while let Some((node, at)) = stack.last_mut() {
            let instruction = visits.program.get(*at as usize);
            *at += 1;
            if instruction == 0 {
                stack.pop();
            } else if instruction & 1 == 1 {
                run(instruction >> 1, *node)?;
            } else {
                let entered = enter(self.child(*node, (instruction >> 1) - 1), visits.program.get(*at as usize));
                *at += 1;
                stack.push(entered);
            }
        }
        Ok(())
    }

    /// Runs every equation below `root` once, each after those that it reads: a depth-first
    /// topological sort of the tree's dependency graph, which is known to have no cycle.
    pub fn sort<E>(
        &self,
        tables: &Dependencies,
        root: u32,
        mut run: impl FnMut(usize, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        let equations = |node: u32| tables.equations.get(self.rule(node))..tables.equations.get(self.rule(node) + 1);
        // For each node: its parent, its occurrence there, and where its equations begin in `is_done`.
        let mut places: Vec<(u32, usize, usize)> = vec![(root, 0, 0); self.nodes.len()];
        let (mut members, mut count, mut next) = (vec![root], 0, 0);
        while let Some(&node) = members.get(next) {
            places[node as usize].2 = count;
            (count, next) = (count + equations(node).len(), next + 1);
            let end = self.nodes.get(node as usize + 1).map_or(self.children.len(), |next| next.first_child as usize);
            for (index, &child) in self.children[self.nodes[node as usize].first_child as usize..end].iter().enumerate()
            {
                places[child as usize] = (node, index + 1, 0);
                members.push(child);
            }
        }
        let definer = |node: u32, occurrence: usize, attribute: usize| {
            let (node, occurrence) = match (occurrence, attribute & 1 == 1) {
                (0, true) => (places[node as usize].0, places[node as usize].1),
                (1.., false) => (self.child(node, occurrence - 1), 0),
                _ => (node, occurrence),
            };
            let defines = |&equation: &usize| {
                (tables.targets.get(equation * 2), tables.targets.get(equation * 2 + 1)) == (occurrence, attribute)
            };
            (node, equations(node).find(defines).unwrap_or_else(|| unreachable()))
        };
        let flag = |(node, equation): (u32, usize)| places[node as usize].2 + equation - equations(node).start;
        let (mut is_done, mut stack) = (vec![false; count], Vec::new());
        for &node in members.iter().rev() {
            stack.extend(equations(node).rev().map(|equation| (node, equation)));
            while let Some(&(node, equation)) = stack.last() {
                let (waiting, mut reads) = (stack.len(), tables.reads.list(equation));
                while let Some((occurrence, attribute)) = reads.next().zip(reads.next()) {
                    stack.extend(Some(definer(node, occurrence, attribute)).filter(|&needed| !is_done[flag(needed)]));
                }
                if stack.len() == waiting {
                    stack.pop();
                    if !core::mem::replace(&mut is_done[flag((node, equation))], true) {
                        run(equation, node)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Pushes `value`, and returns its index.
#[inline]
pub fn append<T>(values: &mut Vec<T>, value: T) -> usize {
    values.push(value);
    values.len() - 1
}

/// The record `distance` below the top of `stack`.
#[inline]
pub fn last_mut<T>(stack: &mut [T], distance: usize) -> &mut T {
    &mut stack[stack.len() - 1 - distance]
}

/// The value of an attribute that one equation reads.
#[inline]
pub fn taken<T>(attribute: &mut Option<T>) -> T {
    attribute.take().unwrap_or_else(|| unreachable())
}

/// The value of an attribute that several equations read, which is why it must be `Clone`.
#[inline]
pub fn cloned<T: Clone>(attribute: &Option<T>) -> T {
    attribute.clone().unwrap_or_else(|| unreachable())
}
