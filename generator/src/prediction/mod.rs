//! Stage 4 under `ll1`: which alternative each token predicts.
//!
//! A rule is predicted by its FIRST set, and also by FOLLOW of its left side if it can be empty (Lewis
//! and Stearns 1968). A rule `%loop A: β | A α`, as the built-in lists are, is read as `β α*`. That makes two
//! choices: how to begin, and whether to go on.

mod left_recursion;

pub use left_recursion::{LeftRecursion, left_recursions};

use crate::analysis::Sets;
use crate::define_id;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TokenId, TokenSet};
use crate::index::{Id, IdVec};

define_id!(pub ChoiceId);

#[derive(Clone, Debug)]
pub struct Prediction {
    /// First one for each nonterminal, under its own number; then those of the loops.
    pub choices: IdVec<ChoiceId, Choice>,
    /// For a list, the choice of whether to go on.
    pub repetition: IdVec<NonterminalId, Option<ChoiceId>>,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub nonterminal: NonterminalId,
    pub branches: Vec<Branch>,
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

/// The symbols that are left to read once `rule` is predicted.
pub fn unread(grammar: &Grammar, rule: RuleId) -> &[Symbol] {
    &grammar.rules[rule].rhs[usize::from(is_round(grammar, rule))..]
}

impl Prediction {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let branch = |rule: RuleId| {
            let mut first = grammar.no_tokens();
            sets.add_first(unread(grammar, rule), &mut first);
            let follow = sets.all_nullable(unread(grammar, rule)).then(|| sets.follow[grammar.rules[rule].lhs].clone());
            Branch { rule: Some(rule), first, follow }
        };
        let branches = |nonterminal: NonterminalId, rounds: bool| -> Vec<Branch> {
            let rules = grammar.nonterminals[nonterminal].rules.iter().copied();
            rules.filter(|&rule| is_round(grammar, rule) == rounds).map(branch).collect()
        };
        let mut choices: IdVec<ChoiceId, Choice> = grammar
            .nonterminals
            .ids()
            .map(|nonterminal| Choice { nonterminal, branches: branches(nonterminal, false) })
            .collect();
        let repetition =
            after_loops(grammar, sets).into_iter().zip(grammar.nonterminals.ids()).map(|(follow, nonterminal)| {
                let mut branches = Some(branches(nonterminal, true)).filter(|rounds| !rounds.is_empty())?;
                branches.push(Branch { rule: None, first: grammar.no_tokens(), follow: Some(follow) });
                Some(choices.push(Choice { nonterminal, branches }))
            });
        Self { repetition: repetition.collect(), choices }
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
        let symbols = unread(grammar, id);
        for (index, symbol) in symbols.iter().enumerate() {
            if let Some(used) = symbol.nonterminal().filter(|&used| grammar.nonterminals[used].is_loop) {
                sets.add_first(&symbols[index + 1..], &mut after[used]);
                if sets.all_nullable(&symbols[index + 1..]) {
                    after[used].union_with(&sets.follow[rule.lhs]);
                }
            }
        }
    }
    after
}
