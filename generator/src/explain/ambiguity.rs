//! Searches for one sentential form with two derivations that part at a conflict.
//!
//! Two parsers take the conflict's two actions and then read the same symbols, nonterminals included,
//! until their stacks are equal. The stack below the conflict is not chosen beforehand: it is a *set* of
//! states that grows downwards when a reduction reaches into it, and is narrowed by each goto. The
//! search is best first, towards stacks that have little left to finish. It follows Isradisaikul and
//! Myers (2015), but moves whole LR states and sets of contexts where they move single items.

use super::derivation::Move;
use super::example::Paths;
use super::{Cell, Choice, Side};
use crate::automaton::{State, StateId};
use crate::define_id;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use crate::index::{IdVec, Interner};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

define_id!(PairId);
define_id!(ContextId);
define_id!(TokensId);

/// The cells of a choice that the search starts from.
const MOST_CELLS: usize = 16;
const SYMBOL_COST: usize = 8;
const EMPTY_COST: usize = 2;
const ERROR_COST: usize = 200;
/// For a symbol with which both parsers begin the same rules. Reading the whole of such a rule as one
/// nonterminal nearly always does as well, and without this the search is lost in subexpressions.
const DETOUR_COST: usize = 40;
/// What is left to finish weighs more than what is done. The example may then not be the very
/// shortest, but it is found far sooner.
const DEBT_COST: usize = 12;

pub struct Ambiguity {
    /// The index of its cell.
    pub cell: usize,
    pub prefix: Vec<Symbol>,
    pub moves: [Vec<Move>; 2],
}

/// The part of the stack that both parsers had at the conflict and that one of them still has.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    /// The states that may be at its bottom.
    bottoms: Vec<StateId>,
    symbols: Vec<Symbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Stack {
    /// How many symbols of the context it has.
    kept: usize,
    pushed: Vec<StateId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    context: ContextId,
    stacks: [Stack; 2],
    /// Between two symbols, the first parser makes all its reductions before the second.
    turn: usize,
    /// The tokens that the next symbol may begin with.
    next: TokensId,
    /// Whether the conflict's token has been read.
    is_past: bool,
}

#[derive(Clone, Copy)]
enum Step {
    Start(usize),
    Reduce(usize, RuleId),
    Shift(Symbol),
    Yield,
}

struct Search<'a> {
    paths: &'a Paths<'a>,
    grammar: &'a Grammar,
    states: &'a IdVec<StateId, State>,
    contexts: Interner<ContextId, Context>,
    /// For each context, the length of the shortest stack below it.
    distances: IdVec<ContextId, usize>,
    token_sets: Interner<TokensId, TokenSet>,
    pairs: Interner<PairId, Pair>,
    /// For each pair: its cost, and how it was first reached.
    history: IdVec<PairId, (usize, PairId, Step)>,
    queue: BinaryHeap<Reverse<(usize, PairId)>>,
    steps: usize,
}

pub fn search(paths: &Paths<'_>, choice: Choice, cells: &[Cell], steps: &mut usize) -> Option<Ambiguity> {
    let (grammar, states) = (paths.flows.grammar, &paths.automaton().states);
    let (contexts, distances, token_sets, pairs, history, queue) = Default::default();
    let mut search =
        Search { paths, grammar, states, contexts, distances, token_sets, pairs, history, queue, steps: 0 };
    for (index, &cell) in cells.iter().enumerate().take(MOST_CELLS) {
        search.start(index, cell, choice);
    }
    let mut found = None;
    while let Some(Reverse((_, id))) = search.queue.pop().filter(|_| search.steps < *steps && found.is_none()) {
        let pair = search.pairs.values[id].clone();
        if pair.is_past && pair.stacks[0] == pair.stacks[1] {
            found = Some(search.trace(id));
        } else {
            search.expand(id, &pair, choice);
        }
    }
    *steps = steps.saturating_sub(search.steps);
    found
}

impl Search<'_> {
    fn start(&mut self, index: usize, (state, token): Cell, choice: Choice) {
        let context = self.context(Context { bottoms: vec![state], symbols: Vec::new() });
        let next = self.token_sets.intern(TokenSet::of(self.grammar.tokens.len(), [token]));
        let stack = Stack { kept: 0, pushed: Vec::new() };
        let pair = Pair {
            context,
            stacks: [stack.clone(), stack],
            turn: usize::from(choice[0] == Side::Shift),
            next,
            is_past: false,
        };
        // Later cells have longer prefixes, and most often the same answer.
        self.add(pair, self.history.next_id(), Step::Start(index), index * SYMBOL_COST / 2);
    }

    fn context(&mut self, context: Context) -> ContextId {
        let distance = context.bottoms.iter().map(|&state| self.paths.distance(state)).min().unwrap_or(0);
        let id = self.contexts.intern(context);
        if id == self.distances.next_id() {
            self.distances.push(distance);
        }
        id
    }

    fn add(&mut self, pair: Pair, parent: PairId, step: Step, added: usize) {
        self.steps += 1 + pair.stacks.iter().map(|stack| stack.pushed.len()).sum::<usize>() / 16;
        let debt = pair.stacks.iter().map(|stack| self.debt(&pair, stack)).max().unwrap_or(0);
        let gap = pair.stacks[0].kept.abs_diff(pair.stacks[1].kept);
        let prefix = self.distances[pair.context].min(ERROR_COST) * SYMBOL_COST / 2;
        let id = self.pairs.intern(pair);
        if id == self.history.next_id() {
            let cost = if parent == id { added } else { self.history[parent].0 + added };
            self.history.push((cost, parent, step));
            self.queue.push(Reverse((cost + prefix + debt * DEBT_COST + gap * SYMBOL_COST / 2, id)));
        }
    }

    /// An estimate of the symbols that `stack` must read to finish the rules that it began since the conflict.
    fn debt(&self, pair: &Pair, stack: &Stack) -> usize {
        let (items, sets) = (&self.paths.automaton().items, self.paths.flows.sets);
        let shared =
            pair.stacks[0].pushed.iter().zip(&pair.stacks[1].pushed).take_while(|(left, right)| left == right).count();
        let floor = if pair.stacks[0].kept == pair.stacks[1].kept { shared } else { 0 };
        // The stacks may meet at a nonterminal that lies right on the context.
        let first =
            stack.pushed.first().and_then(|&state| self.paths.automaton().accessing_symbol(self.grammar, state));
        let floor = floor.max(usize::from(matches!(first, Some(Symbol::Nonterminal(_)))));
        let (mut height, mut debt, mut is_top) = (stack.pushed.len(), 0, true);
        while height > floor {
            // Below the top, an item waits for the nonterminal that is being read.
            let waiting = self.states[stack.pushed[height - 1]]
                .kernel
                .iter()
                .filter(|&&item| is_top || matches!(items.next(item), Some(Symbol::Nonterminal(_))));
            let owed = |&item| {
                items
                    .rest(self.grammar, item)
                    .iter()
                    .skip(usize::from(!is_top))
                    .filter(|&&symbol| !sets.is_nullable(symbol))
                    .count()
            };
            let (least, Reverse(dot)) =
                waiting.map(|item| (owed(item), Reverse(items.dot(*item)))).min().unwrap_or((0, Reverse(1)));
            (height, debt, is_top) = (height.saturating_sub(dot.max(1)), debt + least, false);
        }
        debt
    }

    fn after(&self, bottom: StateId, symbols: &[Symbol]) -> Option<StateId> {
        symbols.iter().try_fold(bottom, |state, &symbol| self.states[state].transition(symbol))
    }

    /// A stack that has pushed nothing is still in the conflict's state.
    fn top(&self, pair: &Pair, side: usize) -> StateId {
        let context = &self.contexts.values[pair.context];
        pair.stacks[side]
            .pushed
            .last()
            .copied()
            .or_else(|| self.after(context.bottoms[0], &context.symbols))
            .unwrap_or(StateId::INITIAL)
    }

    fn expand(&mut self, id: PairId, pair: &Pair, choice: Choice) {
        let (side, states) = (pair.turn, self.states);
        let top = &states[self.top(pair, side)];
        if let (Side::Reduce(rule), true) = (choice[side], pair.stacks[side].pushed.is_empty()) {
            return self.reduce(id, pair, rule, pair.next);
        }
        let next = self.token_sets.values[pair.next].clone();
        for reduction in top.reductions.iter().filter(|reduction| reduction.lookaheads.intersects(&next)) {
            let mut narrowed = next.clone();
            narrowed.intersect_with(&reduction.lookaheads);
            let narrowed = self.token_sets.intern(narrowed);
            self.reduce(id, pair, reduction.rule, narrowed);
        }
        if side == 0 {
            let shiftable = TokenSet::of(
                self.grammar.tokens.len(),
                top.shifts.iter().map(|shift| shift.0).filter(|&token| next.contains(token)),
            );
            if !shiftable.is_empty() {
                let next = self.token_sets.intern(shiftable);
                self.add(Pair { turn: 1, next, ..pair.clone() }, id, Step::Yield, 0);
            }
        } else {
            self.shift_all(id, pair, &next);
        }
    }

    fn shift_all(&mut self, id: PairId, pair: &Pair, next: &TokenSet) {
        let (states, first_sets) = (self.states, &self.paths.flows.sets.first);
        let all = self.token_sets.intern(TokenSet::of(self.grammar.tokens.len(), self.grammar.tokens.ids()));
        let other = &states[self.top(pair, 1)];
        for (symbol, target) in states[self.top(pair, 0)].transitions() {
            let (fits, cost) = match symbol {
                Symbol::Token(token) => {
                    (next.contains(token), if token == TokenId::ERROR { ERROR_COST } else { SYMBOL_COST })
                }
                Symbol::Nonterminal(nonterminal) => {
                    (pair.is_past && first_sets[nonterminal].intersects(next), SYMBOL_COST)
                }
            };
            if let Some(other_target) = fits.then(|| other.transition(symbol)).flatten() {
                let is_detour = target == other_target
                    && states[target].kernel.iter().all(|&item| self.paths.automaton().items.dot(item) == 1);
                let (mut stacks, cost) = (pair.stacks.clone(), cost + usize::from(is_detour) * DETOUR_COST);
                stacks[0].pushed.push(target);
                stacks[1].pushed.push(other_target);
                self.add(
                    Pair { context: pair.context, stacks, turn: 0, next: all, is_past: true },
                    id,
                    Step::Shift(symbol),
                    cost,
                );
            }
        }
    }

    fn reduce(&mut self, id: PairId, pair: &Pair, rule: RuleId, next: TokensId) {
        let (side, lhs, rhs) = (pair.turn, self.grammar.rules[rule].lhs, &self.grammar.rules[rule].rhs);
        // Other reductions are free, or a long chain of unit rules would hide an example that is near.
        let (mut pair, cost) = (Pair { next, ..pair.clone() }, if rhs.is_empty() { EMPTY_COST } else { 0 });
        let from_context = rhs.len().saturating_sub(pair.stacks[side].pushed.len());
        let pushed = &mut pair.stacks[side].pushed;
        pushed.truncate(pushed.len().saturating_sub(rhs.len()));
        if let Some(&origin) = pushed.last() {
            pushed.extend(self.states[origin].goto(lhs));
            return self.add(pair, id, Step::Reduce(side, rule), cost);
        }
        let Context { mut bottoms, mut symbols } = self.contexts.values[pair.context].clone();
        let missing = from_context.saturating_sub(pair.stacks[side].kept);
        for _ in 0..missing {
            bottoms = Vec::from_iter(
                bottoms
                    .iter()
                    .flat_map(|&state| &self.paths.predecessors[state])
                    .copied()
                    .collect::<BTreeSet<StateId>>(),
            );
        }
        symbols.splice(0..0, rhs[..missing].iter().copied());
        pair.stacks.iter_mut().for_each(|stack| stack.kept += missing);
        pair.stacks[side].kept -= from_context;
        self.steps += bottoms.len() / 16;

        let mut by_target: BTreeMap<StateId, Vec<StateId>> = BTreeMap::new();
        for bottom in bottoms {
            let target =
                self.after(bottom, &symbols[..pair.stacks[side].kept]).and_then(|origin| self.states[origin].goto(lhs));
            target.into_iter().for_each(|target| by_target.entry(target).or_default().push(bottom));
        }
        symbols.truncate(pair.stacks[0].kept.max(pair.stacks[1].kept));
        let errors = rhs[..missing].iter().filter(|&&symbol| symbol == Symbol::Token(TokenId::ERROR)).count();
        for (target, bottoms) in by_target {
            let mut pair =
                Pair { context: self.context(Context { bottoms, symbols: symbols.clone() }), ..pair.clone() };
            pair.stacks[side].pushed.push(target);
            self.add(pair, id, Step::Reduce(side, rule), cost + missing * SYMBOL_COST + errors * ERROR_COST);
        }
    }

    fn trace(&self, goal: PairId) -> Ambiguity {
        let earlier = |&id: &PairId| Some(self.history[id].1).filter(|&parent| parent != id);
        let steps: Vec<Step> = std::iter::successors(Some(goal), earlier).map(|id| self.history[id].2).collect();
        let (mut cell, mut moves, mut heights, mut below): (usize, [Vec<Move>; 2], [usize; 2], Vec<Symbol>) =
            Default::default();
        for step in steps.into_iter().rev() {
            match step {
                Step::Start(index) => cell = index,
                Step::Yield => {}
                Step::Shift(symbol) => {
                    moves.iter_mut().for_each(|moves| moves.push(Move::Shift(symbol)));
                    heights = heights.map(|height| height + 1);
                }
                Step::Reduce(side, rule) => {
                    let rhs = &self.grammar.rules[rule].rhs;
                    let missing = rhs.len().saturating_sub(heights[side]);
                    below.splice(0..0, rhs[..missing].iter().copied());
                    heights = heights.map(|height| height + missing);
                    heights[side] = heights[side] + 1 - rhs.len();
                    moves[side].push(Move::Reduce(rule));
                }
            }
        }
        let bottoms = &self.contexts.values[self.pairs.values[goal].context].bottoms;
        let bottom =
            bottoms.iter().copied().min_by_key(|&state| self.paths.distance(state)).unwrap_or(StateId::INITIAL);
        Ambiguity { cell, prefix: [self.paths.shortest_to(bottom), below].concat(), moves }
    }
}
