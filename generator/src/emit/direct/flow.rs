//! The flow of control within each LR state, cut into regions that states can share.
//!
//! In a state, a token leads to a nonterminal, whose goto leads to a larger one, and so on until a
//! kernel item is finished. Left recursion makes loops in that graph; each is one *knot*. All that can
//! only end in some knot is that knot's *region*: it needs nothing of the state, so equal regions of
//! different states are one function. Regions are the subtrees of the post-dominator tree.

use crate::analysis::digraph::{self, Relation};
use crate::automaton::{Automaton, StateId};
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, TokenId};
use crate::index::{Id, IdVec};
use crate::tables::decisions::{Decisions, Move};
use std::collections::{BTreeMap, HashMap};

define_id!(pub RegionId);
define_id!(GotoIndex);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    /// Empty for the default.
    pub tokens: Vec<TokenId>,
    pub action: Move,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Knot {
    pub gotos: Vec<(NonterminalId, StateId)>,
    pub is_loop: bool,
    pub region: Option<RegionId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Region {
    /// The symbols of the knot that it ends in. Empty for the whole of a state.
    pub ends_in: Vec<NonterminalId>,
    pub arms: Vec<Arm>,
    /// Each before all that it leads to.
    pub knots: Vec<Knot>,
}

#[derive(Default)]
pub struct Flow {
    pub states: HashMap<StateId, Region>,
    pub regions: IdVec<RegionId, Region>,
    /// How many places lead to each state and region, if each of them is written once.
    pub state_uses: BTreeMap<StateId, usize>,
    pub region_uses: IdVec<RegionId, usize>,
    interned: HashMap<Region, RegionId>,
}

impl Flow {
    pub fn new(grammar: &Grammar, automaton: &Automaton, decisions: &Decisions, entries: &[StateId]) -> Self {
        let (mut flow, mut pending) = (Self::default(), entries.to_vec());
        flow.state_uses.extend(entries.iter().map(|&entry| (entry, 2)));
        while let Some(state) = pending.pop() {
            let whole = flow.divide(grammar, automaton, decisions, state);
            let mut unseen = vec![whole.clone()];
            while let Some(region) = unseen.pop() {
                let shifted = region
                    .arms
                    .iter()
                    .filter_map(|arm| if let Move::Shift(target) = arm.action { Some(target) } else { None });
                for target in shifted.chain(region.knots.iter().flat_map(|knot| &knot.gotos).map(|goto| goto.1)) {
                    let uses = flow.state_uses.entry(target).or_default();
                    *uses += 1;
                    pending.extend((*uses == 1).then_some(target));
                }
                for inner in region.knots.iter().filter_map(|knot| knot.region) {
                    flow.region_uses[inner] += 1;
                    unseen.extend((flow.region_uses[inner] == 1).then(|| flow.regions[inner].clone()));
                }
            }
            flow.states.insert(state, whole);
        }
        flow
    }

    fn divide(&mut self, grammar: &Grammar, automaton: &Automaton, decisions: &Decisions, id: StateId) -> Region {
        let (gotos, items) = (&automaton.states[id].gotos, &automaton.items);
        let goto_of =
            |symbol: NonterminalId| gotos.binary_search_by_key(&symbol, |goto| goto.0).ok().map(GotoIndex::new);
        // Where control goes when the items of `target` are finished; `None` is out of the state.
        let after = |target: StateId| -> Vec<Option<GotoIndex>> {
            let began_here =
                |&item| (items.dot(item) == 1).then(|| goto_of(grammar.rules[items.rule(item)].lhs)).flatten();
            automaton.states[target].kernel.iter().map(began_here).collect()
        };
        let edges: Relation<GotoIndex> =
            gotos.iter().map(|goto| after(goto.1).into_iter().flatten().collect()).collect();
        let mut components = digraph::components(&edges);
        components.iter_mut().for_each(|members| members.sort_unstable());

        // Knots are numbered from 1, each after all that it leads to; 0 is the way out.
        let mut knot_of: IdVec<GotoIndex, usize> = IdVec::filled(0, gotos.len());
        let mut dominator: Vec<usize> = vec![0];
        let common = |successors: &mut dyn Iterator<Item = usize>, dominator: &[usize]| {
            let meet = |mut left: usize, mut right: usize| {
                while left != right {
                    if left > right { left = dominator[left] } else { right = dominator[right] }
                }
                left
            };
            successors.reduce(meet).unwrap_or(0)
        };
        for members in &components {
            let number = dominator.len();
            members.iter().for_each(|&member| knot_of[member] = number);
            let successors = members
                .iter()
                .flat_map(|member| after(gotos[member.index()].1))
                .map(|next| next.map_or(0, |next| knot_of[next]));
            dominator.push(common(&mut successors.filter(|&next| next != number), &dominator));
        }

        let mut regions: Vec<Region> = vec![Region::default(); dominator.len()];
        for arm in arms(decisions, id) {
            let successors = match arm.action {
                Move::Shift(target) => after(target),
                Move::Reduce(rule) if grammar.rules[rule].rhs.is_empty() => vec![goto_of(grammar.rules[rule].lhs)],
                _ => vec![None],
            };
            regions[common(&mut successors.into_iter().map(|next| next.map_or(0, |next| knot_of[next])), &dominator)]
                .arms
                .push(arm);
        }
        for (index, members) in components.iter().enumerate().rev() {
            let gotos: Vec<(NonterminalId, StateId)> = members.iter().map(|member| gotos[member.index()]).collect();
            let region = Region {
                ends_in: gotos.iter().map(|goto| goto.0).collect(),
                ..std::mem::take(&mut regions[index + 1])
            };
            let region = (!region.arms.is_empty() || !region.knots.is_empty()).then(|| self.intern(region));
            let is_loop = members.len() > 1 || edges[members[0]].contains(&members[0]);
            regions[dominator[index + 1]].knots.push(Knot { gotos, is_loop, region });
        }
        regions.swap_remove(0)
    }

    fn intern(&mut self, region: Region) -> RegionId {
        *self.interned.entry(region).or_insert_with_key(|region| {
            self.region_uses.push(0);
            self.regions.push(region.clone())
        })
    }

    /// The arms of `region` and of all regions within it.
    pub fn all_arms(&self, region: RegionId) -> Vec<&Arm> {
        let (mut arms, mut pending) = (Vec::new(), vec![region]);
        while let Some(region) = pending.pop() {
            arms.extend(&self.regions[region].arms);
            pending.extend(self.regions[region].knots.iter().filter_map(|knot| knot.region));
        }
        arms
    }
}

/// Rejecting by default takes no arm.
fn arms(decisions: &Decisions, state: StateId) -> Vec<Arm> {
    let mut tokens: BTreeMap<Move, Vec<TokenId>> = BTreeMap::new();
    decisions[state].cases.iter().for_each(|&(token, action)| tokens.entry(action).or_default().push(token));
    let default =
        Some(decisions[state].default).filter(|&action| action != Move::Reject).map(|action| (action, Vec::new()));
    tokens.into_iter().chain(default).map(|(action, tokens)| Arm { tokens, action }).collect()
}
