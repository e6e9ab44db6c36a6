//! IELR(1): splits only those LALR states whose merging changes what the parser does.
//!
//! Every conflict, settled by precedence or not, is traced back through the automaton. An *annotation*
//! on a state says which of its kernel items could bring each of the conflict's reductions into play.
//! States are then built as in canonical LR(1), but two are merged if, for every annotation, they lead
//! to the same winner or one leads to none (Denny and Malloy 2010, "The IELR(1) algorithm").

use super::flow::Flows;
use super::precedence::{self, Verdict};
use super::{Automaton, Item, StateId};
use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::index::IdVec;
use crate::limits;
use std::collections::BTreeSet;

/// With more uncertain reductions than this, an annotation is kept without trying all their subsets.
const MOST_TRIED: usize = 8;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Annotation {
    token: TokenId,
    can_shift: bool,
    /// The reductions that can come into play: always, or if the token follows one of these kernel items.
    reductions: Vec<(RuleId, Option<Vec<usize>>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce(RuleId),
    Error,
}

impl Annotation {
    /// What the parser does when the reductions with the `present` indices are in play.
    fn winner(&self, grammar: &Grammar, present: impl Fn(usize) -> bool) -> Option<Winner> {
        let (mut can_shift, mut earliest) = (self.can_shift, None);
        for (_, &(rule, _)) in
            self.reductions.iter().enumerate().filter(|&(index, (_, items))| items.is_none() || present(index))
        {
            match precedence::verdict(grammar, rule, self.token).filter(|_| can_shift) {
                Some(Verdict::Shift) => continue,
                Some(Verdict::Error) => return Some(Winner::Error),
                Some(Verdict::Reduce) => can_shift = false,
                None => {}
            }
            earliest.get_or_insert(rule);
        }
        if can_shift { Some(Winner::Shift) } else { earliest.map(Winner::Reduce) }
    }

    fn winner_with(&self, grammar: &Grammar, kernels: &[&[TokenSet]]) -> Option<Winner> {
        let has_token = |&item: &usize| kernels.iter().any(|kernel| kernel[item].contains(self.token));
        self.winner(grammar, |index| self.reductions[index].1.iter().flatten().any(has_token))
    }

    /// Whether the winner, or that there is one, depends on the kernel's lookaheads.
    fn matters(&self, grammar: &Grammar) -> bool {
        let uncertain: Vec<usize> =
            (0..self.reductions.len()).filter(|&index| self.reductions[index].1.is_some()).collect();
        let winner = |subset: usize| {
            self.winner(grammar, |index| uncertain.binary_search(&index).is_ok_and(|bit| subset >> bit & 1 == 1))
        };
        let mut winners = (0..1 << uncertain.len().min(MOST_TRIED)).map(winner);
        uncertain.len() > MOST_TRIED || winners.next().is_some_and(|first| winners.any(|other| other != first))
    }
}

struct Splitter<'a> {
    flows: Flows<'a>,
    annotations: IdVec<StateId, BTreeSet<Annotation>>,
    steps: usize,
}

/// A state in the making: its core, the lookaheads that annotations ask about, and its targets.
struct Isocore {
    core: StateId,
    kernel: Vec<TokenSet>,
    targets: Vec<StateId>,
}

/// The split automaton, without lookaheads; `None` if LALR's needs no splitting.
pub fn split(lalr: &Automaton, grammar: &Grammar, sets: &Sets) -> Result<Option<Automaton>, Diagnostic> {
    let annotations = IdVec::filled(BTreeSet::new(), lalr.states.len());
    let mut splitter = Splitter { flows: Flows::new(grammar, sets, lalr), annotations, steps: 0 };
    splitter.annotate()?;
    if splitter.annotations.iter().all(BTreeSet::is_empty) {
        return Ok(None);
    }
    let isocores = splitter.build()?;
    let states = isocores.iter().map(|state| lalr.states[state.core].with_targets(&state.targets)).collect();
    let mut automaton = Automaton { items: lalr.items.clone(), states };
    precedence::drop_unreachable(&mut automaton);
    Ok(Some(automaton))
}

impl Splitter<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.steps += steps;
        if self.steps <= limits::IELR_STEPS {
            return Ok(());
        }
        let message = format!("splitting states for `ielr` takes more than the limit of {} steps", limits::IELR_STEPS);
        Err(Diagnostic::error(limits::EXCEEDED, message).help("remove some conflicts under `lalr` first"))
    }

    fn annotate(&mut self) -> Result<(), Diagnostic> {
        let (grammar, automaton) = (self.flows.grammar, self.flows.automaton);
        let conflicts = automaton.conflicts();
        if conflicts.is_empty() {
            return Ok(());
        }
        let (predecessors, lookaheads) = (automaton.predecessors(), self.flows.kernel_lookaheads());
        // For each reduction of a conflict, the items of a state that bring it.
        type Bringers = Vec<(RuleId, Option<Vec<Item>>)>;
        let mut pending: Vec<(StateId, TokenId, bool, Bringers)> = (conflicts.into_iter())
            .map(|conflict| {
                let reductions =
                    conflict.rules.iter().map(|&rule| (rule, Some(vec![automaton.items.last(grammar, rule)])));
                (conflict.state, conflict.token, conflict.can_shift, reductions.collect())
            })
            .collect();
        while let Some((state, token, can_shift, reductions)) = pending.pop() {
            self.spend(reductions.len() * 8)?;
            let in_kernel = |items: Vec<Item>| {
                let mut inherited: BTreeSet<usize> = BTreeSet::new();
                for supply in items.into_iter().map(|item| self.flows.supply(state, item)) {
                    (!supply.spontaneous.contains(token)).then_some(())?;
                    inherited
                        .extend(supply.inherited.iter().filter(|&&index| lookaheads[state][index].contains(token)));
                }
                Some(Vec::from_iter(inherited))
            };
            let reductions = reductions.into_iter().map(|(rule, items)| (rule, items.and_then(in_kernel)));
            let reductions =
                reductions.filter(|(_, items)| items.as_ref().is_none_or(|items| !items.is_empty())).collect();
            let annotation = Annotation { token, can_shift, reductions };
            if !self.annotations[state].contains(&annotation) && annotation.matters(grammar) {
                let retreated = |indices: &Vec<usize>| {
                    indices.iter().map(|&index| automaton.states[state].kernel[index].retreated()).collect()
                };
                let earlier: Vec<_> = annotation
                    .reductions
                    .iter()
                    .map(|(rule, indices)| (*rule, indices.as_ref().map(retreated)))
                    .collect();
                pending.extend(
                    predecessors[state].iter().map(|&predecessor| (predecessor, token, can_shift, earlier.clone())),
                );
                self.annotations[state].insert(annotation);
            }
        }
        Ok(())
    }

    /// For each kernel item of `core`, the tokens that its annotations ask about.
    fn filter(&self, core: StateId) -> Vec<TokenSet> {
        let count = if self.annotations[core].is_empty() { 0 } else { self.flows.automaton.states[core].kernel.len() };
        let mut filter = vec![self.flows.grammar.no_tokens(); count];
        for annotation in &self.annotations[core] {
            annotation
                .reductions
                .iter()
                .flat_map(|(_, items)| items)
                .flatten()
                .for_each(|&item| _ = filter[item].insert(annotation.token));
        }
        filter
    }

    fn can_merge(&self, core: StateId, known: &[TokenSet], new: &[TokenSet]) -> bool {
        self.annotations[core].iter().all(|annotation| {
            let winner = |kernels: &[&[TokenSet]]| annotation.winner_with(self.flows.grammar, kernels);
            let merged = winner(&[known, new]);
            [winner(&[known]), winner(&[new])].into_iter().all(|own| own.is_none() || own == merged)
        })
    }

    fn build(&mut self) -> Result<IdVec<StateId, Isocore>, Diagnostic> {
        let (cores, none) = (&self.flows.automaton.states, self.flows.grammar.no_tokens());
        let filters: IdVec<StateId, Vec<TokenSet>> = cores.ids().map(|core| self.filter(core)).collect();
        let mut states: IdVec<StateId, Isocore> =
            vec![Isocore { core: StateId::INITIAL, kernel: Vec::new(), targets: Vec::new() }].into();
        let mut isocores: IdVec<StateId, Vec<StateId>> = IdVec::filled(Vec::new(), cores.len());
        // The first state of each core is done before any split one, so the usual context keeps the usual state.
        let mut queue: BTreeSet<(bool, StateId, StateId)> =
            BTreeSet::from([(false, StateId::INITIAL, StateId::INITIAL)]);
        while let Some((.., source)) = queue.pop_first() {
            let (core, mut targets) = (states[source].core, Vec::new());
            for (edge, (_, next)) in cores[core].transitions().enumerate() {
                let arriving = filters[next].iter().zip(&cores[next].kernel).map(|(filter, item)| {
                    let mut tokens = self
                        .flows
                        .supply(core, item.retreated())
                        .tokens(|index| states[source].kernel.get(index).unwrap_or(&none));
                    tokens.intersect_with(filter);
                    tokens
                });
                let kernel: Vec<TokenSet> = arriving.collect();
                self.spend(1 + self.annotations[next].len() * isocores[next].len())?;
                let mut candidates = states[source].targets.get(edge).into_iter().chain(&isocores[next]).copied();
                let (target, has_grown) =
                    match candidates.find(|&known| self.can_merge(next, &states[known].kernel, &kernel)) {
                        Some(known) => (
                            known,
                            states[known]
                                .kernel
                                .iter_mut()
                                .zip(&kernel)
                                .filter_map(|(old, new)| old.union_with(new).then_some(()))
                                .count()
                                > 0,
                        ),
                        None => {
                            isocores[next].push(states.next_id());
                            (states.push(Isocore { core: next, kernel, targets: Vec::new() }), true)
                        }
                    };
                let is_split = isocores[next][0] != target;
                queue.extend(has_grown.then_some((is_split, if is_split { target } else { next }, target)));
                targets.push(target);
            }
            states[source].targets = targets;
            self.spend(if states.len() > limits::STATES { limits::IELR_STEPS } else { 0 })?;
        }
        Ok(states)
    }
}
