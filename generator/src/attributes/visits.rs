//! Fixes the order of evaluation of a strongly noncircular grammar.
//!
//! A *plan* for a symbol says which inherited attributes each visit to it brings. Every visit must
//! leave behind all synthesized attributes that need no more than has been brought. Ordering a rule's
//! equations under its left side's plan gives the plans of its children (Kennedy and Warren 1976;
//! Engelfriet and Filé 1982). A child is visited once if that is possible, so an L-attributed grammar
//! gets one pass from left to right.

use super::graph::Needs;
use super::{Attributes, Occurrence, Slot, children};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::index::IdVec;
use crate::syntax::ast::Direction;
use std::collections::{HashMap, HashSet};

/// The plans of a symbol can be exponentially many. Past this size, each tree is sorted instead.
const MOST_INSTRUCTIONS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// Runs the rule's equation with this index.
    Run(usize),
    /// Makes a visit, by its index in the schedule, to the attributed child with this index.
    Visit { child: usize, visit: usize },
}

#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// For each visit, what to do in each alternative of its symbol.
    pub visits: Vec<Vec<(RuleId, Vec<Instruction>)>>,
    /// The one visit to each start symbol, if it has attributes.
    pub starts: Vec<Option<usize>>,
}

/// A symbol, and for each visit the inherited attributes that are known by then.
type Plan = (NonterminalId, Vec<u64>);

struct Scheduler<'a> {
    grammar: &'a Grammar,
    attributes: &'a Attributes,
    needs: &'a IdVec<NonterminalId, Needs>,
    first_visits: HashMap<Plan, usize>,
    pending: Vec<Plan>,
    schedule: Schedule,
}

pub fn schedule(grammar: &Grammar, attributes: &Attributes, needs: &IdVec<NonterminalId, Needs>) -> Option<Schedule> {
    let mut scheduler = Scheduler {
        grammar,
        attributes,
        needs,
        first_visits: HashMap::new(),
        pending: Vec::new(),
        schedule: Schedule::default(),
    };
    for start in &grammar.starts {
        let visit =
            grammar.nonterminals[start.symbol].is_attributed.then(|| scheduler.first_visit((start.symbol, vec![0])));
        scheduler.schedule.starts.push(visit);
    }
    let mut size = 0;
    while let Some(plan) = scheduler.pending.pop() {
        let first = scheduler.first_visits[&plan];
        for &rule in &grammar.nonterminals[plan.0].rules {
            for (visit, instructions) in scheduler.order(rule, &plan.1).into_iter().enumerate() {
                size += instructions.len() + 1;
                scheduler.schedule.visits[first + visit].push((rule, instructions));
            }
        }
        if size > MOST_INSTRUCTIONS {
            return None;
        }
    }
    Some(scheduler.schedule)
}

impl Scheduler<'_> {
    fn first_visit(&mut self, plan: Plan) -> usize {
        *self.first_visits.entry(plan).or_insert_with_key(|plan| {
            let first = self.schedule.visits.len();
            self.schedule.visits.resize(first + plan.1.len(), Vec::new());
            self.pending.push(plan.clone());
            first
        })
    }

    fn bits(&self, symbol: NonterminalId, is_known: impl Fn(usize) -> bool) -> u64 {
        self.attributes
            .flowing(symbol, Direction::Inherited)
            .filter(|&attribute| is_known(attribute))
            .map(|attribute| 1 << attribute)
            .sum()
    }

    /// The synthesized attributes of `symbol` that a visit with `brought` leaves behind.
    fn yielded(&self, symbol: NonterminalId, occurrence: Occurrence, brought: u64) -> impl Iterator<Item = Slot> + '_ {
        let synthesized = self.attributes.flowing(symbol, Direction::Synthesized);
        synthesized
            .filter(move |&attribute| self.needs[symbol][attribute] & !brought == 0)
            .map(move |attribute| Slot { occurrence, attribute })
    }

    /// The instructions of `rule` for each visit of its left side's plan.
    fn order(&mut self, rule: RuleId, brought: &[u64]) -> Vec<Vec<Instruction>> {
        let (lhs, equations) = (self.grammar.rules[rule].lhs, &self.attributes.equations[rule]);
        let operands: Vec<(usize, NonterminalId)> = children(self.grammar, rule).collect();
        let mut plans: Vec<Vec<u64>> = vec![Vec::new(); operands.len()];
        let mut known: HashSet<Slot> = HashSet::new();
        let mut visits: Vec<Vec<Instruction>> = Vec::new();
        for &bits in brought {
            let inherited =
                self.attributes.flowing(lhs, Direction::Inherited).filter(|attribute| bits >> attribute & 1 == 1);
            known.extend(inherited.map(|attribute| Slot { occurrence: Occurrence::Left, attribute }));
            let mut instructions = Vec::new();
            loop {
                let is_ready = |equation: &super::Equation| {
                    !known.contains(&equation.target) && equation.reads().all(|slot| known.contains(&slot))
                };
                if let Some(index) = equations.iter().position(is_ready) {
                    known.insert(equations[index].target);
                    instructions.push(Instruction::Run(index));
                    continue;
                }
                let offer = |child: usize| {
                    let (occurrence, symbol) = (Occurrence::Operand(operands[child].0), operands[child].1);
                    (occurrence, symbol, self.bits(symbol, |attribute| known.contains(&Slot { occurrence, attribute })))
                };
                let can_finish = |&child: &usize| {
                    let (_, symbol, bits) = offer(child);
                    bits == self.bits(symbol, |_| true) && plans[child].last() != Some(&bits)
                };
                let can_yield = |&child: &usize| {
                    let (occurrence, symbol, bits) = offer(child);
                    self.yielded(symbol, occurrence, bits).any(|slot| !known.contains(&slot))
                };
                let is_owing = bits == self.bits(lhs, |_| true)
                    || self.yielded(lhs, Occurrence::Left, bits).any(|slot| !known.contains(&slot));
                let Some(child) = (0..operands.len())
                    .find(can_finish)
                    .or_else(|| (0..operands.len()).find(can_yield).filter(|_| is_owing))
                else {
                    break;
                };
                let (occurrence, symbol, bits) = offer(child);
                known.extend(self.yielded(symbol, occurrence, bits));
                instructions.push(Instruction::Visit { child, visit: plans[child].len() });
                plans[child].push(bits);
            }
            visits.push(instructions);
        }
        let firsts: Vec<usize> =
            operands.iter().zip(plans).map(|(&(_, symbol), plan)| self.first_visit((symbol, plan))).collect();
        for instruction in visits.iter_mut().flatten() {
            if let Instruction::Visit { child, visit } = instruction {
                *visit += firsts[*child];
            }
        }
        visits
    }
}
