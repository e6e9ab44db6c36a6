//! Encodes the LR tables.
//!
//! A state that only reduces gets no row: the shift or goto that leads to it is a *step* that also
//! makes the reduction. Steps that do the same to the stack and nothing to the values are one step.

mod bypass;

use super::decisions::{Decisions, Move};
use super::packed::{Cells, Matrix, Row};
use super::{Driven, Reduction, symbol_number};
use crate::analysis::Sets;
use crate::automaton::{Automaton, StateId};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::syntax::ast::Algorithm;
use bypass::{Graph, NodeId};
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Tables {
    pub actions: Matrix,
    pub gotos: Matrix,
    pub rows: usize,
    pub first_valued_row: usize,
    pub steps: Cells,
    pub symbols: Cells,
    pub situations: Cells,
    pub phrases: Cells,
    pub tracks_spans: bool,
    pub has_empty_rules: bool,
    pub has_error_rules: bool,
    /// The code to begin with, for each start symbol.
    pub entries: Vec<usize>,
    /// By step; `None` if there is nothing to do.
    pub reductions: Vec<Option<Reduction>>,
    /// By row: the first state that it stands for.
    pub states: Vec<StateId>,
    /// Under GLR, by rule: the step that only reduces it.
    pub plain_steps: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    /// As in the runtime's table, but for the goto.
    cells: [usize; 4],
    work: Option<Reduction>,
}

/// Codes as they are before the number of steps is known.
const ACCEPT: u32 = u32::MAX - 1;
const REJECT: u32 = u32::MAX;

struct Encoder<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    driven: Driven,
    graph: &'a Graph<'a>,
    row_of: IdVec<NodeId, Option<usize>>,
    rows: usize,
    steps: Vec<Step>,
    step_numbers: HashMap<Step, usize>,
    /// Codes that are known already, of entering a node and of reducing a rule.
    entering: IdVec<NodeId, Option<u32>>,
    reducing: IdVec<RuleId, Option<u32>>,
}

pub fn build(
    grammar: &Grammar,
    sets: &Sets,
    automaton: &Automaton,
    decisions: &Decisions,
    phrases: &[NonterminalId],
    driven: Driven,
) -> Tables {
    let is_glr = grammar.settings.algorithm == Algorithm::Glr;
    let may_bypass = !is_glr || automaton.conflicts().is_empty();
    let graph = bypass::build(grammar, automaton, decisions, |rule| may_bypass && driven.is_inert(grammar, rule));
    let entries: Vec<NodeId> = grammar.starts.iter().map(|start| automaton.entry(start).into()).collect();
    let accessing = |node: NodeId| automaton.accessing_symbol(grammar, graph.nodes[node].chain[0]);
    let is_valued =
        |node: NodeId| accessing(node).and_then(Symbol::token).is_some_and(|token| driven.has_value(grammar, token));

    let mut rows: Vec<NodeId> = if may_bypass { reachable(&graph, &entries) } else { graph.nodes.ids().collect() };
    rows.retain(|&node| graph.nodes[node].decision.immediate().is_none_or(|rule| grammar.rules[rule].rhs.is_empty()));
    rows.sort_by_key(|&node| (is_valued(node), node));
    let mut encoder = Encoder::new(grammar, sets, driven, &graph, &rows);
    let mut actions: Vec<Row> = rows.iter().map(|&node| encoder.action_row(node)).collect();
    let mut gotos: Vec<Vec<(u32, u32)>> = vec![Vec::new(); grammar.nonterminals.len()];
    for (row, &node) in rows.iter().enumerate() {
        for &(symbol, target) in graph.nodes[node].chain.iter().flat_map(|&state| &graph.gotos[state]) {
            gotos[symbol.index()].push((row as u32, encoder.enter(target, None)));
        }
    }
    let entries = entries.iter().map(|&node| encoder.enter(node, None) as usize).collect();
    let plain_steps =
        grammar.rules.ids().filter(|_| is_glr).map(|rule| encoder.reduce(rule) as usize - rows.len()).collect();
    encoder.finish(&mut actions);
    let gotos: Vec<Row> = gotos.into_iter().map(Row::with_any_default).collect();
    let sole_goto = |symbol: usize| if gotos[symbol].cells.is_empty() { gotos[symbol].default + 1 } else { 0 };

    let chain = |node: &NodeId| graph.nodes[*node].chain.as_slice();
    let phrases_of = |node: &NodeId| {
        let is_sought =
            |&index: &usize| chain(node).iter().any(|&state| automaton.states[state].goto(phrases[index]).is_some());
        (0..phrases.len()).filter(is_sought).collect()
    };
    let has_error_rules = grammar.uses_error_token() && !is_glr;
    Tables {
        actions: Matrix::new(&actions, grammar.tokens.len()),
        gotos: Matrix::new(&gotos, rows.len()),
        rows: rows.len(),
        first_valued_row: rows.partition_point(|&node| !is_valued(node)),
        steps: Cells::of(
            encoder.steps.iter().flat_map(|step| step.cells.into_iter().chain([sole_goto(step.cells[1])])),
        ),
        symbols: Cells::of(rows.iter().map(|&node| accessing(node).map_or(0, |symbol| symbol_number(grammar, symbol)))),
        situations: Cells::of(
            rows.iter().filter(|_| !grammar.messages.is_empty()).filter_map(|node| Some(chain(node).last()?.index())),
        ),
        phrases: Cells::lists(&rows.iter().map(phrases_of).collect::<Vec<Vec<usize>>>()),
        // Recovery and GLR place their own spans after those of the stack.
        tracks_spans: driven.uses_spans() || has_error_rules || grammar.settings.recover.is_some() || !may_bypass,
        has_empty_rules: grammar.rules.iter().any(|rule| rule.rhs.is_empty()),
        has_error_rules,
        entries,
        reductions: encoder.steps.iter().map(|step| step.work).collect(),
        states: rows.iter().map(|node| chain(node)[0]).collect(),
        plain_steps,
    }
}

fn reachable(graph: &Graph<'_>, entries: &[NodeId]) -> Vec<NodeId> {
    let mut is_found: IdVec<NodeId, bool> = IdVec::filled(false, graph.nodes.len());
    entries.iter().for_each(|&entry| is_found[entry] = true);
    let (mut found, mut done) = (entries.to_vec(), 0);
    while let Some(&node) = found.get(done) {
        done += 1;
        let mut reach = |target: NodeId| {
            if !is_found[target] {
                is_found[target] = true;
                found.push(target);
            }
        };
        for case in &graph.nodes[node].decision.cases {
            if let Move::Shift(target) = case.1 {
                reach(target.into());
            }
        }
        graph.nodes[node].chain.iter().flat_map(|&state| &graph.gotos[state]).for_each(|goto| reach(goto.1));
    }
    found
}

impl<'a> Encoder<'a> {
    fn new(grammar: &'a Grammar, sets: &'a Sets, driven: Driven, graph: &'a Graph<'a>, rows: &[NodeId]) -> Self {
        let mut row_of = IdVec::filled(None, graph.nodes.len());
        rows.iter().enumerate().for_each(|(row, &node)| row_of[node] = Some(row));
        let (entering, reducing) = (IdVec::filled(None, graph.nodes.len()), IdVec::filled(None, grammar.rules.len()));
        Self {
            grammar,
            sets,
            driven,
            graph,
            row_of,
            rows: rows.len(),
            steps: Vec::new(),
            step_numbers: HashMap::new(),
            entering,
            reducing,
        }
    }

    fn action_row(&mut self, node: NodeId) -> Row {
        let decision = &self.graph.nodes[node].decision;
        let cells =
            decision.cases.iter().map(|&(token, action)| (token.index() as u32, self.code(action, token))).collect();
        Row { cells, default: self.code(decision.default, TokenId::INVALID) as usize }
    }

    fn code(&mut self, action: Move, token: TokenId) -> u32 {
        match action {
            Move::Shift(target) => self.enter(target.into(), Some(token)),
            Move::Reduce(rule) => self.reduce(rule),
            Move::Accept => ACCEPT,
            Move::Reject => REJECT,
        }
    }

    fn enter(&mut self, node: NodeId, shifted: Option<TokenId>) -> u32 {
        if let Some(known) = self.entering[node] {
            return known;
        }
        let code = match (self.graph.nodes[node].decision.immediate(), self.row_of[node]) {
            (Some(rule), row) => self.step(Reduction { rule, shifted }, row),
            (None, row) => row.map_or(REJECT, |row| row as u32),
        };
        *self.entering[node].insert(code)
    }

    fn reduce(&mut self, rule: RuleId) -> u32 {
        let code = self.reducing[rule].unwrap_or_else(|| self.step(Reduction { rule, shifted: None }, None));
        *self.reducing[rule].insert(code)
    }

    fn step(&mut self, reduction: Reduction, row: Option<usize>) -> u32 {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[reduction.rule]);
        let nullable = rule.rhs.iter().take_while(|&&symbol| self.sets.is_nullable(symbol)).count();
        let mut resumes_errors = false;
        rule.value.visit(&mut |part| resumes_errors |= grammar.productions[part.production].annotations.resumes_errors);
        let cells = [
            rule.rhs.len() * 2 + usize::from(reduction.shifted.is_some()),
            rule.lhs.index(),
            nullable * 2 + usize::from(resumes_errors),
            row.map_or(0, |row| row + 1),
        ];
        let has_work = !self.driven.is_inert(grammar, reduction.rule)
            || reduction.shifted.is_some_and(|token| self.driven.has_value(grammar, token));
        let step = Step { cells, work: has_work.then_some(reduction) };
        let number = *self.step_numbers.entry(step).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() - 1
        });
        (self.rows + number) as u32
    }

    /// Gives accepting and rejecting the two codes after the last step.
    fn finish(&self, actions: &mut [Row]) {
        let shift = ACCEPT - (self.rows + self.steps.len()) as u32;
        for row in actions {
            row.default -= if row.default >= ACCEPT as usize { shift as usize } else { 0 };
            for cell in &mut row.cells {
                cell.1 -= if cell.1 >= ACCEPT { shift } else { 0 };
            }
        }
    }
}
