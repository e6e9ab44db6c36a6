//! Stage 4 under `ll1`: which alternative each token predicts.
//!
//! A rule is predicted by its FIRST set, and also by FOLLOW of its left side if it can be empty (Lewis
//! and Stearns 1968). A rule `%loop A: β | A α`, as the built-in lists are, is read as `β α*`. That makes two
//! choices: how to begin, and whether to go on.
//!
//! A trailing list is `T: A | A s` around the loop `A: x | A s x`. Its loop has a third choice, after `s`, and
//! the way in which it ends tells which rule of `T` was read.

mod left_recursion;

pub use left_recursion::{LeftRecursion, left_recursions};

use crate::analysis::Sets;
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, OPEN_LIST, Origin, RuleId, Symbol, TokenId, TokenSet};
use crate::index::{Id, IdVec};
use std::collections::BTreeMap;

define_id!(pub ChoiceId);

#[derive(Clone, Debug)]
pub struct Prediction {
    /// First one for each nonterminal, under its own number; then those of the loops.
    pub choices: IdVec<ChoiceId, Choice>,
    /// For a loop, the choice of whether to go on.
    pub repetition: IdVec<NonterminalId, Option<ChoiceId>>,
    /// By their loops.
    pub trailing_lists: BTreeMap<NonterminalId, TrailingList>,
}

#[derive(Clone, Copy, Debug)]
pub struct TrailingList {
    /// `T: A`, which is predicted before it is known to be the one.
    pub plain: RuleId,
    /// `T: A s`
    pub closed: RuleId,
    pub after_separator: ChoiceId,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub nonterminal: NonterminalId,
    pub stage: Stage,
    pub branches: Vec<Branch>,
}

/// Where a choice is made. The number is how many symbols of its rules are behind the parser then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Beginning = 0,
    Round = 1,
    Separator = 2,
}

#[derive(Clone, Debug)]
pub struct Branch {
    /// `None` ends a loop.
    pub rule: Option<RuleId>,
    pub first: TokenSet,
    /// What can follow, if the branch can be empty.
    pub follow: Option<TokenSet>,
}

/// A token that predicts several branches. The first of them wins.
#[derive(Clone, Debug)]
pub struct PredictConflict {
    pub choice: ChoiceId,
    pub token: TokenId,
    pub branches: Vec<usize>,
}

/// Whether `rule` is one more round of a loop.
pub fn is_round(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    grammar.nonterminals[rule.lhs].is_loop && rule.rhs.first() == Some(&Symbol::Nonterminal(rule.lhs))
}

/// The loop of the trailing list of which `rule` is the one with a last separator.
fn closed_loop(grammar: &Grammar, rule: RuleId) -> Option<NonterminalId> {
    let [Symbol::Nonterminal(first), _] = grammar.rules[rule].rhs[..] else { return None };
    matches!(&grammar.nonterminals[first].origin, Origin::Library(name) if name == OPEN_LIST).then_some(first)
}

/// The symbols that are left to read once `rule` is predicted.
pub fn unread(grammar: &Grammar, rule: RuleId) -> &[Symbol] {
    &grammar.rules[rule].rhs[usize::from(is_round(grammar, rule))..]
}

/// The nonterminals of `rule` with their places, but for a loop that is not yet over where it stands.
pub fn finished_operands(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = (usize, NonterminalId)> + '_ {
    let goes_on = is_round(grammar, rule) || closed_loop(grammar, rule).is_some();
    let symbols = grammar.rules[rule].rhs.iter().enumerate().skip(usize::from(goes_on));
    symbols.filter_map(|(index, symbol)| Some((index, symbol.nonterminal()?)))
}

impl Prediction {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let after = after_loops(grammar, sets);
        let choice = |nonterminal: NonterminalId, stage: Stage| {
            let is_again = stage != Stage::Beginning;
            let rules = grammar.nonterminals[nonterminal].rules.iter().copied();
            let rules =
                rules.filter(|&rule| is_round(grammar, rule) == is_again && closed_loop(grammar, rule).is_none());
            let branches = rules.map(|rule| {
                let (rest, mut first) = (&grammar.rules[rule].rhs[stage as usize..], grammar.no_tokens());
                sets.add_first(rest, &mut first);
                Branch {
                    rule: Some(rule),
                    first,
                    follow: sets.all_nullable(rest).then(|| sets.follow[nonterminal].clone()),
                }
            });
            let end = || Branch { rule: None, first: grammar.no_tokens(), follow: Some(after[nonterminal].clone()) };
            Choice { nonterminal, stage, branches: branches.chain(is_again.then(end)).collect() }
        };
        let mut choices: IdVec<ChoiceId, Choice> =
            grammar.nonterminals.ids().map(|nonterminal| choice(nonterminal, Stage::Beginning)).collect();
        let repetition = grammar.nonterminals.entries().map(|(id, symbol)| {
            symbol.rules.iter().any(|&rule| is_round(grammar, rule)).then(|| choices.push(choice(id, Stage::Round)))
        });
        let (repetition, mut trailing_lists): (IdVec<NonterminalId, Option<ChoiceId>>, _) =
            (repetition.collect(), BTreeMap::new());
        for (closed, inner) in grammar.rules.ids().filter_map(|rule| Some((rule, closed_loop(grammar, rule)?))) {
            // An empty separator can be all of a last round.
            if let Some(round) = repetition[inner].filter(|_| sets.is_nullable(grammar.rules[closed].rhs[1])) {
                choices[round].branches[0].follow = Some(after[inner].clone());
            }
            let plain = grammar.nonterminals[grammar.rules[closed].lhs].rules[0];
            let after_separator = choices.push(choice(inner, Stage::Separator));
            trailing_lists.insert(inner, TrailingList { plain, closed, after_separator });
        }
        Self { choices, repetition, trailing_lists }
    }

    /// The rule of a trailing list that is finished when `choice` ends its loop.
    pub fn finished_by(&self, choice: &Choice) -> Option<RuleId> {
        let list = self.trailing_lists.get(&choice.nonterminal)?;
        Some(if choice.stage == Stage::Separator { list.closed } else { list.plain })
    }

    /// Whether `rule` only enters the loop of its trailing list, which does the rest.
    pub fn hands_over(&self, grammar: &Grammar, rule: RuleId) -> bool {
        matches!(grammar.rules[rule].rhs[..], [Symbol::Nonterminal(only)] if self.trailing_lists.contains_key(&only))
    }

    pub fn beginning(nonterminal: NonterminalId) -> ChoiceId {
        ChoiceId::new(nonterminal.index())
    }

    pub fn conflicts(&self) -> Vec<PredictConflict> {
        let mut conflicts = Vec::new();
        for (id, choice) in self.choices.entries().filter(|(_, choice)| choice.branches.len() > 1) {
            let mut claims: Vec<TokenId> =
                choice.branches.iter().flat_map(|branch| branch.predict().iter().collect::<Vec<TokenId>>()).collect();
            claims.sort_unstable();
            for token in claims.chunk_by(PartialEq::eq).filter(|same| same.len() > 1).map(|same| same[0]) {
                conflicts.push(PredictConflict { choice: id, token, branches: choice.predicted(token).collect() });
            }
        }
        conflicts
    }
}

impl Branch {
    pub fn predict(&self) -> TokenSet {
        let mut tokens = self.first.clone();
        self.follow.iter().for_each(|follow| _ = tokens.union_with(follow));
        tokens
    }
}

impl Choice {
    /// The branches that `token` predicts: those that begin with it before those that would be empty.
    pub fn predicted(&self, token: TokenId) -> impl Iterator<Item = usize> + '_ {
        let begins = move |&index: &usize| self.branches[index].first.contains(token);
        let is_followed =
            move |&index: &usize| self.branches[index].follow.as_ref().is_some_and(|follow| follow.contains(token));
        let all = 0..self.branches.len();
        all.clone().filter(begins).chain(all.filter(move |index| is_followed(index) && !begins(index)))
    }

    /// The branch for any token that begins none: the first that can be empty.
    pub fn default(&self) -> Option<usize> {
        self.branches.iter().position(|branch| branch.follow.is_some())
    }

    /// The tokens that begin a branch, each with the first such branch, in the order of the tokens.
    pub fn cases(&self) -> Vec<(TokenId, usize)> {
        let claims = self
            .branches
            .iter()
            .enumerate()
            .flat_map(|(index, branch)| branch.first.iter().map(move |token| (token, index)));
        let mut cases: Vec<(TokenId, usize)> = claims.collect();
        cases.sort_unstable();
        cases.dedup_by_key(|&mut (token, _)| token);
        cases
    }
}

/// FOLLOW of each loop, without what its own next round puts there.
fn after_loops(grammar: &Grammar, sets: &Sets) -> IdVec<NonterminalId, TokenSet> {
    let mut after = IdVec::filled(grammar.no_tokens(), grammar.nonterminals.len());
    for (id, rule) in grammar.rules.entries() {
        for (index, used) in finished_operands(grammar, id).filter(|&(_, used)| grammar.nonterminals[used].is_loop) {
            sets.add_first(&rule.rhs[index + 1..], &mut after[used]);
            if sets.all_nullable(&rule.rhs[index + 1..]) {
                after[used].union_with(&sets.follow[rule.lhs]);
            }
        }
    }
    after
}
