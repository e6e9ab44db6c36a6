//! Random sentences of a grammar that its parser accepts.
//!
//! A sentence is derived from the left with a budget of tokens, while the parser reads along. Where
//! precedence makes it reject a token, the smallest enclosing symbol is derived anew. Each finished
//! sentence is parsed once more, as the text that is printed.

mod random;
mod text;

use crate::interpreter::{Form, Interpreter, Request, Visit};
use random::Random;
use sarsen::Algorithm;
use sarsen::analysis::digraph::{self, Relation};
use sarsen::analysis::{Contexts, Shortest};
use sarsen::bitset::IdSet;
use sarsen::grammar::{Grammar, NonterminalId, Role, RuleId, Symbol, TokenId};
use sarsen::index::IdVec;
use sarsen::pipeline::Analysis;
use sarsen::source::Sources;
use sarsen::tables::simulate::{Outcome, Simulator, Stack};

const ATTEMPTS_FOR_SENTENCE: usize = 200;
const ATTEMPTS_FOR_SYMBOL: usize = 3;
const ATTEMPTS_FOR_RULE: usize = 30;
/// Expansions for each token of the size that is asked for, and beside those.
const STEPS_FOR_TOKEN: usize = 400;
const STEPS: usize = 100_000;

pub struct Sampler<'a> {
    grammar: &'a Grammar,
    request: Request,
    interpreter: Interpreter<'a>,
    /// `None` under `glr`, where a conflict is no reason to give up.
    simulator: Option<Simulator<'a>>,
    shortest: Shortest,
    /// The length of each symbol's longest sentence. It saturates.
    longest: IdVec<NonterminalId, u64>,
    random: Random,
    /// The rules that are still to be covered, and those of them that the sentence in the making has.
    wanted: IdSet<RuleId>,
    taken: IdSet<RuleId>,
    tokens: Vec<TokenId>,
    steps_left: usize,
}

/// The rules that lead down to one that is wanted, each with the index of the symbol to go on in.
type Route = [(RuleId, usize)];

impl<'a> Sampler<'a> {
    pub fn new(analysis: &'a Analysis, sources: &Sources, (start, form): (usize, Form), seed: u64) -> Option<Self> {
        let grammar = &analysis.grammar;
        Some(Self {
            grammar,
            request: Request { start, form, recovers: false },
            interpreter: Interpreter::new(analysis, sources)?,
            simulator: analysis.simulator().filter(|_| grammar.settings.algorithm != Algorithm::Glr),
            shortest: Shortest::new(grammar),
            longest: longest(grammar),
            random: Random::new(seed),
            wanted: IdSet::new(grammar.rules.len()),
            taken: IdSet::new(grammar.rules.len()),
            tokens: Vec::new(),
            steps_left: 0,
        })
    }

    /// A sentence of about `size` tokens, or a shorter one if those keep being rejected.
    pub fn sentence(&mut self, size: usize) -> Option<String> {
        (0..ATTEMPTS_FOR_SENTENCE)
            .find_map(|attempt| self.attempt(size >> (attempt / 10), &[]).map(|(sentence, _)| sentence))
    }

    /// Sentences that together use every rule, and the rules for which none was found. Those that
    /// need the `error` token, or another start symbol, are not looked for.
    pub fn cover(&mut self, size: usize) -> (Vec<String>, Vec<RuleId>) {
        let grammar = self.grammar;
        let contexts = Contexts::from(grammar, &self.shortest, grammar.starts[self.request.start].symbol);
        let route = |rule: RuleId| {
            let mut route: Vec<(RuleId, usize)> =
                [(rule, usize::MAX)].into_iter().chain(contexts.path(grammar, grammar.rules[rule].lhs)).collect();
            route.reverse();
            route
        };
        let is_plain = |route: &Route| {
            route.iter().all(|step| self.shortest.cost_of(grammar, &grammar.rules[step.0].rhs) < Shortest::ERROR_COST)
        };
        let is_reached = |route: &Route| grammar.rules[route[0].0].lhs == grammar.starts[self.request.start].symbol;
        let mut routes: Vec<Vec<(RuleId, usize)>> =
            grammar.rules.ids().map(route).filter(|route| is_reached(route) && is_plain(route)).collect();
        // A long route covers the rules on its way.
        routes.sort_by_key(|route| std::cmp::Reverse(route.len()));
        self.wanted = IdSet::of(grammar.rules.len(), routes.iter().map(|route| route[route.len() - 1].0));
        let mut sentences = Vec::new();
        for route in &routes {
            for attempt in 0..ATTEMPTS_FOR_RULE {
                if !self.wanted.contains(route[route.len() - 1].0) {
                    break;
                }
                if let Some((sentence, used)) =
                    self.attempt(size >> (attempt % 4), route).filter(|(_, used)| used.intersects(&self.wanted))
                {
                    self.wanted.subtract(&used);
                    sentences.push(sentence);
                }
            }
        }
        (sentences, self.wanted.iter().collect())
    }

    /// An accepted sentence, with the rules of its parse.
    fn attempt(&mut self, size: usize, route: &Route) -> Option<(String, IdSet<RuleId>)> {
        self.tokens.clear();
        self.taken.clear();
        self.steps_left = STEPS + size * STEPS_FOR_TOKEN;
        let mut stack = self.simulator.as_ref().map_or(Stack::new(), |simulator| simulator.start(self.request.start));
        self.derive(self.grammar.starts[self.request.start].symbol, size as u64, route, &mut stack)?;
        let sentence = match self.interpreter.patterns.as_mut().filter(|_| self.request.form == Form::Text) {
            Some(patterns) => text::spell(patterns, &self.tokens, &mut self.random)?,
            None => self
                .tokens
                .iter()
                .map(|&token| self.grammar.tokens[token].name.as_str())
                .collect::<Vec<&str>>()
                .join(" "),
        };
        let parse = self.interpreter.parse(&sentence, self.request);
        let visits = parse.trees.first().map(|_| parse.trees.iter().flat_map(|tree| tree.walk()))?;
        let used = visits.filter_map(|visit| if let Visit::Enter(rule) = visit { Some(rule) } else { None });
        Some((sentence, IdSet::of(self.grammar.rules.len(), used)))
    }

    fn derive(&mut self, symbol: NonterminalId, budget: u64, route: &Route, stack: &mut Stack) -> Option<()> {
        let (len, before) = (self.tokens.len(), stack.clone());
        (0..ATTEMPTS_FOR_SYMBOL).find_map(|_| {
            self.steps_left = self.steps_left.checked_sub(1)?;
            self.tokens.truncate(len);
            stack.clone_from(&before);
            let rule = route.first().map_or_else(|| self.choose(symbol, budget), |step| step.0);
            self.taken.insert(rule);
            self.expand(rule, budget, route, stack)
        })
    }

    fn longest_of(&self, symbols: &[Symbol]) -> u64 {
        symbols.iter().map(|symbol| symbol.nonterminal().map_or(1, |id| self.longest[id])).fold(0, u64::saturating_add)
    }

    /// A rule that is still wanted; else one that can use up the budget; else one within it.
    fn choose(&mut self, symbol: NonterminalId, budget: u64) -> RuleId {
        let (grammar, least) = (self.grammar, self.shortest.cost[symbol]);
        let cost = |rule: RuleId| self.shortest.cost_of(grammar, &grammar.rules[rule].rhs);
        let merit = |rule: RuleId| match cost(rule) {
            ..Shortest::ERROR_COST
                if self.wanted.contains(rule) && !self.taken.contains(rule) && self.tokens.len() < 200 =>
            {
                3
            }
            cost if cost > budget.max(least) => 0,
            _ if self.longest_of(&grammar.rules[rule].rhs) >= budget => 2,
            _ => 1,
        };
        let rules = &grammar.nonterminals[symbol].rules;
        let best = rules.iter().map(|&rule| merit(rule)).max();
        let candidates: Vec<RuleId> = rules.iter().copied().filter(|&rule| Some(merit(rule)) == best).collect();
        candidates[self.random.below(candidates.len())]
    }

    fn expand(&mut self, rule: RuleId, budget: u64, route: &Route, stack: &mut Stack) -> Option<()> {
        let (grammar, first) = (self.grammar, self.tokens.len());
        let rhs = &grammar.rules[rule].rhs;
        for (index, &symbol) in rhs.iter().enumerate() {
            let inner = match symbol {
                Symbol::Nonterminal(inner) => inner,
                Symbol::Token(TokenId::END) => continue,
                Symbol::Token(token) => {
                    let is_taken = self
                        .simulator
                        .as_ref()
                        .is_none_or(|simulator| simulator.advance(stack, token) == Outcome::Taken);
                    self.tokens.push(Some(token).filter(|_| is_taken && grammar.tokens[token].role == Role::Input)?);
                    continue;
                }
            };
            // What is spare is shared at random with the later symbols, as far as those can use it.
            let (rest, later) = (&rhs[index + 1..], self.shortest.cost_of(grammar, &rhs[index + 1..]));
            let spare = budget
                .saturating_sub((self.tokens.len() - first) as u64)
                .saturating_sub(self.shortest.cost[inner])
                .saturating_sub(later);
            let left_over =
                (self.random.below(spare as usize + 1) as u64).min(self.longest_of(rest).saturating_sub(later));
            let onward = route.split_first().filter(|(step, _)| step.1 == index).map_or(&[][..], |(_, onward)| onward);
            self.derive(inner, self.shortest.cost[inner].min(u32::MAX.into()) + spare - left_over, onward, stack)?;
        }
        Some(())
    }
}

/// In a grammar without cycles, a symbol that uses itself has sentences of any length.
fn longest(grammar: &Grammar) -> IdVec<NonterminalId, u64> {
    let used = |rules: &[RuleId]| {
        rules.iter().flat_map(|&rule| &grammar.rules[rule].rhs).filter_map(|symbol| symbol.nonterminal()).collect()
    };
    let uses: Relation<NonterminalId> = grammar.nonterminals.iter().map(|symbol| used(&symbol.rules)).collect();
    let mut longest = IdVec::filled(u64::MAX, uses.len());
    for symbol in digraph::components(&uses).into_iter().flatten() {
        let len = |rule: &RuleId| {
            grammar.rules[*rule]
                .rhs
                .iter()
                .map(|used| used.nonterminal().map_or(1, |id| longest[id]))
                .fold(0, u64::saturating_add)
        };
        longest[symbol] = grammar.nonterminals[symbol].rules.iter().map(len).max().unwrap_or(0);
    }
    longest
}
