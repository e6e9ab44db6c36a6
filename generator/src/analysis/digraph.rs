//! Strongly connected components, and the one solver for set equations over a relation.
//!
//! [`close`] finds the least sets with `set(x) ⊇ set(y)` for every edge from `x` to `y`. A component
//! is finished after all that it reaches, and its members share one set, so each edge costs one
//! union (DeRemer and Pennello 1982, on Tarjan's 1972 search). Nothing recurses.

use crate::bitset::IdSet;
use crate::index::{Id, IdVec};

pub type Relation<N> = IdVec<N, Vec<N>>;

/// The components, each after every component that it has an edge to.
pub fn components<N: Id>(edges: &Relation<N>) -> Vec<Vec<N>> {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    let mut low: IdVec<N, usize> = IdVec::filled(UNSEEN, edges.len());
    let (mut open, mut components): (Vec<N>, Vec<Vec<N>>) = (Vec::new(), Vec::new());
    // Each node on the path, with its height in `open` and the number of edges followed.
    let mut path: Vec<(N, usize, usize)> = Vec::new();
    for root in edges.ids() {
        let mut entered = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entered.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some(&mut (node, height, ref mut followed)) = path.last_mut() else { break };
            match edges[node].get(*followed) {
                Some(&next) if low[next] == UNSEEN => entered = Some(next),
                Some(&next) => {
                    low[node] = low[node].min(low[next]);
                    *followed += 1;
                }
                None => {
                    path.pop();
                    if low[node] == height {
                        let component = open.split_off(height - 1);
                        component.iter().for_each(|&member| low[member] = FINISHED);
                        components.push(component);
                    }
                }
            }
        }
    }
    components
}

/// Adds to each set those of all nodes that its own reaches.
pub fn close<N: Id, T: Id>(edges: &Relation<N>, sets: &mut IdVec<N, IdSet<T>>) {
    for component in components(edges) {
        let (leader, others) = (component[0], &component[1..]);
        let mut whole = std::mem::replace(&mut sets[leader], IdSet::new(0));
        for &member in &component {
            for &next in &edges[member] {
                if next != leader {
                    whole.union_with(&sets[next]);
                }
            }
        }
        others.iter().for_each(|&member| sets[member].clone_from(&whole));
        sets[leader] = whole;
    }
}

/// A shortest cycle through `start`, as the nodes in order from it, if there is one.
pub fn shortest_cycle<N: Id>(edges: &Relation<N>, start: N) -> Option<Vec<N>> {
    let mut parents: std::collections::BTreeMap<N, N> = std::collections::BTreeMap::new();
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        if edges[node].contains(&start) {
            let mut cycle: Vec<N> = std::iter::successors(Some(node), |node| parents.get(node).copied()).collect();
            cycle.reverse();
            return Some(cycle);
        }
        for &next in &edges[node] {
            parents.entry(next).or_insert_with(|| {
                queue.push_back(next);
                node
            });
        }
    }
    None
}
