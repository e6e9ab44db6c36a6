//! The flow of control within each LR state, cut into regions that states can share.
//!
//! In a state, a token leads to a nonterminal, whose goto leads to a larger one, and so on until a
//! kernel item is finished. Left recursion makes loops in that graph; each is one *knot*. All that can
//! only end in some knot is that knot's *region*: it needs nothing of the state, so equal regions of
//! different states are one function. A region also takes in the loop of its knot, as far as that is plain
//! left recursion, so all the places that want an expression share its operators too. Regions are subtrees of the post-dominator tree.

use crate::analysis::digraph::{self, Relation};
use crate::automaton::{Automaton, Item, StateId};
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, Symbol, TokenId};
use crate::index::{Id, IdVec, Interner};
use crate::tables::decisions::{Decisions, Move};
use std::collections::{BTreeMap, BTreeSet};

define_id!(pub RegionId);
define_id!(GotoIndex);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    /// Empty for the default.
    pub tokens: Vec<TokenId>,
    pub action: Move,
}

/// A state, or what is left of it when a region has done its rounds of left recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub state: StateId,
    pub has_rounds: bool,
}

impl From<StateId> for Target {
    fn from(state: StateId) -> Self {
        Self { state, has_rounds: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Knot {
    pub gotos: Vec<(NonterminalId, Target)>,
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
    /// Shifts that make the one symbol of `ends_in` longer, to be repeated before the region ends.
    pub rounds: Vec<Arm>,
}

/// What can be a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    State(Target),
    Region(RegionId),
}

pub struct Flow<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    decisions: &'a Decisions,
    states: BTreeMap<Target, Region>,
    regions: Interner<RegionId, Region>,
    /// How many places lead to each unit.
    uses: BTreeMap<Unit, usize>,
}

/// A state is copied to each place that needs it if it has no more moves than this, and no loop.
const COPIED_MOVES: usize = 8;
/// The most arms in all copies of a switchboard.
const SWITCHBOARD_ARMS: usize = 100;

impl Region {
    fn units(&self) -> impl Iterator<Item = Unit> + '_ {
        let shifted = self
            .arms
            .iter()
            .chain(&self.rounds)
            .filter_map(|arm| if let Move::Shift(state) = arm.action { Some(state.into()) } else { None });
        let targets = shifted.chain(self.knots.iter().flat_map(|knot| &knot.gotos).map(|goto| goto.1));
        targets.map(Unit::State).chain(self.knots.iter().filter_map(|knot| knot.region).map(Unit::Region))
    }
}

impl<'a> Flow<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, decisions: &'a Decisions, entries: &[StateId]) -> Self {
        let mut flow = Self {
            grammar,
            automaton,
            decisions,
            states: BTreeMap::new(),
            regions: Interner::default(),
            uses: BTreeMap::new(),
        };
        let entries = entries.iter().map(|&entry| Unit::State(entry.into()));
        let (mut pending, mut seen): (Vec<Unit>, BTreeSet<Unit>) = (entries.clone().collect(), BTreeSet::new());
        while let Some(unit) = pending.pop() {
            if let (Unit::State(target), false) = (unit, seen.contains(&unit)) {
                let whole = flow.divide(target);
                flow.states.insert(target, whole);
            }
            pending.extend(seen.insert(unit).then(|| flow.get(unit).units()).into_iter().flatten());
        }
        let mut pending: Vec<(Unit, Unit)> = entries.flat_map(|entry| [(entry, entry); 2]).collect();
        while let Some((user, unit)) = pending.pop() {
            if !flow.is_copied(user, unit) {
                *flow.uses.entry(unit).or_default() += 1;
            }
            if flow.is_copied(user, unit) || flow.uses[&unit] == 1 {
                pending.extend(flow.get(unit).units().map(|inner| (unit, inner)));
            }
        }
        flow
    }

    pub fn get(&self, unit: Unit) -> &Region {
        match unit {
            Unit::State(target) => &self.states[&target],
            Unit::Region(region) => &self.regions.values[region],
        }
    }

    /// Whether `unit` is written into `user` and not called.
    pub fn is_inlined(&self, user: Unit, unit: Unit) -> bool {
        let is_kept_out = self.is_switchboard(user) && !self.is_leaf(unit);
        !is_kept_out && (self.is_copied(user, unit) || self.uses.get(&unit) == Some(&1))
    }

    /// Whether `unit` is a small shared region that ends at once for some tokens, as a JSON value does for a number.
    /// It makes a call for each of the others, and the compiler inlines it, so that the simple cases cost none.
    pub fn is_switchboard(&self, unit: Unit) -> bool {
        let (Unit::Region(_), Some(uses)) = (unit, self.uses.get(&unit)) else { return false };
        let region = self.get(unit);
        let is_small = *uses > 1 && uses * region.arms.len() <= SWITCHBOARD_ARMS;
        is_small
            && region.knots.is_empty()
            && region.rounds.is_empty()
            && region.units().any(|inner| self.is_leaf(inner))
    }

    fn is_leaf(&self, unit: Unit) -> bool {
        self.get(unit).units().next().is_none()
    }

    /// Small states are copied. So is a region that only hands on another's value, when a third wants
    /// it: a chain of levels then costs one call, and the compiler joins its tests.
    fn is_copied(&self, user: Unit, unit: Unit) -> bool {
        match (user, unit) {
            _ if user == unit => false,
            (Unit::Region(_), Unit::Region(_)) => self.get(unit).arms.is_empty() && self.get(unit).knots.len() == 1,
            (Unit::State(_), Unit::Region(_)) => false,
            (_, Unit::State(_)) => self.moves(unit, COPIED_MOVES).is_some(),
        }
    }

    /// How many moves the state `unit` and those after it make, if that is at most `most`. A region is one call.
    fn moves(&self, unit: Unit, most: usize) -> Option<usize> {
        let mut count = Some(1).filter(|_| most > 0)?;
        if let Unit::State(_) = unit {
            let whole = Some(self.get(unit)).filter(|whole| whole.knots.iter().all(|knot| !knot.is_loop))?;
            for inner in whole.units() {
                count += self.moves(inner, most - count)?;
            }
        }
        Some(count)
    }

    /// The arms of the state after `symbol` that only make `symbol` longer; none unless that is all its left recursion.
    fn rounds(&self, symbol: NonterminalId, state: StateId) -> Vec<Arm> {
        let items = &self.automaton.items;
        let is_round = |&item: &Item| items.dot(item) == 2 && self.grammar.rules[items.rule(item)].lhs == symbol;
        let kernel = |arm: &Arm| {
            if let Move::Shift(target) = arm.action { self.automaton.states[target].kernel.as_slice() } else { &[] }
        };
        let mut rounds = arms(self.decisions, state);
        rounds.retain(|arm| kernel(arm).iter().any(is_round));
        let is_plain = self.automaton.states[state].gotos.is_empty() && rounds.iter().flat_map(kernel).all(is_round);
        if is_plain { rounds } else { Vec::new() }
    }

    fn divide(&mut self, Target { state: id, has_rounds }: Target) -> Region {
        let (grammar, automaton) = (self.grammar, self.automaton);
        let mut own_arms = arms(self.decisions, id);
        if let (Some(Symbol::Nonterminal(symbol)), false) = (automaton.accessing_symbol(grammar, id), has_rounds) {
            let rounds = self.rounds(symbol, id);
            own_arms.retain(|arm| !rounds.contains(arm));
        }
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
        // A region that can be entered in its middle cannot be a function, and is dissolved in the one around it.
        let mut is_dissolved: Vec<bool> = vec![false; components.len() + 1];
        let mut is_entered_from_outside = is_dissolved.clone();
        let mut place = |successors: Vec<usize>, dominator: &[usize]| {
            let home = common(&mut successors.iter().copied(), dominator);
            for next in successors.into_iter().filter(|&next| next != home) {
                is_entered_from_outside[next] = true;
                let around = std::iter::successors(Some(dominator[next]), |&knot| Some(dominator[knot]));
                around.take_while(|&knot| knot != home).for_each(|knot| is_dissolved[knot] = true);
            }
            home
        };
        for members in &components {
            let number = dominator.len();
            members.iter().for_each(|&member| knot_of[member] = number);
            let successors = members
                .iter()
                .flat_map(|member| after(gotos[member.index()].1))
                .map(|next| next.map_or(0, |next| knot_of[next]));
            dominator.push(place(successors.filter(|&next| next != number).collect(), &dominator));
        }
        let placed = own_arms.into_iter().map(|arm| {
            let successors = match arm.action {
                Move::Shift(target) => after(target),
                Move::Reduce(rule) if grammar.rules[rule].rhs.is_empty() => vec![goto_of(grammar.rules[rule].lhs)],
                _ => vec![None],
            };
            (place(successors.into_iter().map(|next| next.map_or(0, |next| knot_of[next])).collect(), &dominator), arm)
        });
        let placed: Vec<(usize, Arm)> = placed.collect();

        let whole_around = |knot: usize| {
            std::iter::successors(Some(knot), |&knot| Some(dominator[knot]))
                .find(|&knot| !is_dissolved[knot])
                .unwrap_or(0)
        };
        let mut regions: Vec<Region> = vec![Region::default(); dominator.len()];
        placed.into_iter().for_each(|(home, arm)| regions[whole_around(home)].arms.push(arm));
        for (index, members) in components.iter().enumerate().rev() {
            let mut gotos: Vec<(NonterminalId, Target)> =
                members.iter().map(|member| gotos[member.index()]).map(|goto| (goto.0, goto.1.into())).collect();
            let mut region = Region {
                ends_in: gotos.iter().map(|goto| goto.0).collect(),
                ..std::mem::take(&mut regions[index + 1])
            };
            let is_empty = region.arms.is_empty() && region.knots.is_empty();
            if let ([(symbol, target)], false) = (&mut gotos[..], is_empty || is_entered_from_outside[index + 1]) {
                region.rounds = self.rounds(*symbol, target.state);
                target.has_rounds = region.rounds.is_empty();
            }
            let can_repeat =
                |goto: &(NonterminalId, Target)| goto.1.has_rounds && self.can_lengthen(goto.0, goto.1.state);
            let is_loop = members.len() > 1 || can_repeat(&gotos[0]);
            let region = (!is_empty).then(|| self.regions.intern(region));
            regions[whole_around(dominator[index + 1])].knots.push(Knot { gotos, is_loop, region });
        }
        regions.swap_remove(0)
    }

    /// Whether the state after `symbol` has a move that goes on with a left-recursive rule of it.
    fn can_lengthen(&self, symbol: NonterminalId, state: StateId) -> bool {
        let (items, state) = (&self.automaton.items, &self.automaton.states[state]);
        let is_round = |&&item: &&Item| items.dot(item) == 1 && self.grammar.rules[items.rule(item)].lhs == symbol;
        state
            .kernel
            .iter()
            .filter(is_round)
            .any(|&item| items.next(item).is_some_and(|next| state.transition(next).is_some()))
    }

    /// The arms of `region` and of all regions within it.
    pub fn all_arms(&self, region: RegionId) -> Vec<&Arm> {
        let (mut arms, mut pending) = (Vec::new(), vec![region]);
        while let Some(region) = pending.pop() {
            arms.extend(&self.regions.values[region].arms);
            pending.extend(self.regions.values[region].knots.iter().filter_map(|knot| knot.region));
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
