//! What the runtime needs to word a syntax error, whatever the parsing method.

use super::messages::Keyed;
use super::{Driven, symbol_number};
use crate::analysis::{Sets, Shortest};
use crate::grammar::lexicon::Substitution;
use crate::grammar::{Grammar, NonterminalId, Role, Rule, Symbol, Token, TokenId};
use crate::index::IdVec;

const BRACKET_PAIRS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub names: Vec<String>,
    /// Those with more first tokens come first, so that a message prefers the wider one.
    pub phrases: Vec<Phrase>,
    pub brackets: Vec<Bracket>,
    pub messages: Vec<Keyed>,
    /// By token; empty if there is none.
    pub substitutions: Vec<Option<Substitution>>,
    pub insertable: Vec<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Phrase {
    pub nonterminal: NonterminalId,
    pub name: String,
    pub first: Vec<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Bracket {
    pub symbol: usize,
    pub surplus: isize,
    pub closer: Option<TokenId>,
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, sets: &Sets, messages: &[Keyed], driven: Driven) -> Self {
        let phrases = grammar.nonterminals.entries().filter_map(|(nonterminal, declared)| {
            let first = sets.first[nonterminal].iter().filter(|&token| grammar.tokens[token].is_input()).collect();
            Some(Phrase { nonterminal, name: declared.display_name.clone()?, first })
        });
        let mut phrases: Vec<Phrase> = phrases.collect();
        phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.first.len()));

        let declared = grammar.lexicon.as_ref().map_or(&[][..], |lexicon| &lexicon.substitutions);
        let substitution = |token: TokenId| declared.iter().find(|found| found.token == token).copied();
        // `sarsen run --recover` needs no values, but follows a grammar that says which tokens have one.
        let needs_no_values = driven == Driven::Tree && grammar.settings.recover.is_none();
        let can_insert = |token: &Token| {
            token.role == Role::Input
                && (needs_no_values || token.value_type.is_none() || token.inserted_value.is_some())
        };
        Self {
            names: grammar.tokens.iter().map(Token::display_name).collect(),
            phrases,
            brackets: brackets(grammar),
            messages: messages.to_vec(),
            substitutions: grammar.tokens.ids().filter(|_| !declared.is_empty()).map(substitution).collect(),
            insertable: grammar.tokens.entries().filter(|(_, token)| can_insert(token)).map(|(id, _)| id).collect(),
        }
    }

    pub fn phrase_symbols(&self) -> Vec<NonterminalId> {
        self.phrases.iter().map(|phrase| phrase.nonterminal).collect()
    }
}

/// A kind of bracket counts only if every sentence has as many openers as closers. Then a stack
/// tells which are open, since each nonterminal has the same surplus in all its derivations.
fn brackets(grammar: &Grammar) -> Vec<Bracket> {
    let shortest = Shortest::new(grammar);
    let mut brackets: Vec<Bracket> = (0..grammar.tokens.len() + grammar.nonterminals.len())
        .map(|symbol| Bracket { symbol, surplus: 0, closer: None })
        .collect();
    for (opening, closing) in BRACKET_PAIRS {
        let sign = |token: &Token| {
            token.text().map_or(0, |text| isize::from(text.ends_with(opening)) - isize::from(text.starts_with(closing)))
        };
        let of_token: IdVec<TokenId, isize> = grammar.tokens.iter().map(sign).collect();
        let Some(closer) = grammar
            .tokens
            .ids()
            .filter(|&id| of_token[id] < 0)
            .min_by_key(|&id| grammar.tokens[id].text().map(str::len))
        else {
            continue;
        };
        let mut of_nonterminal: IdVec<NonterminalId, isize> = IdVec::filled(0, grammar.nonterminals.len());
        let sum = |rule: &Rule, of_nonterminal: &IdVec<NonterminalId, isize>| {
            rule.rhs.iter().fold(0, |sum: isize, &symbol| match symbol {
                Symbol::Token(token) => sum.saturating_add(of_token[token]),
                Symbol::Nonterminal(nonterminal) => {
                    sum.saturating_add(of_nonterminal[nonterminal]).clamp(-(1 << 20), 1 << 20)
                }
            })
        };
        for &nonterminal in &shortest.order {
            of_nonterminal[nonterminal] = sum(&grammar.rules[shortest.rule[nonterminal]], &of_nonterminal);
        }
        let fits = |rule: &Rule| {
            rule.rhs.contains(&Symbol::Token(TokenId::ERROR)) || sum(rule, &of_nonterminal) == of_nonterminal[rule.lhs]
        };
        if of_nonterminal[NonterminalId::ACCEPT] == 0 && grammar.rules.iter().all(fits) {
            let tokens = of_token.entries().map(|(id, &surplus)| (Symbol::Token(id), surplus));
            for (symbol, surplus) in
                tokens.chain(of_nonterminal.entries().map(|(id, &surplus)| (Symbol::Nonterminal(id), surplus)))
            {
                let bracket = &mut brackets[symbol_number(grammar, symbol)];
                bracket.surplus += surplus;
                bracket.closer = bracket.closer.or((surplus > 0 && symbol.token().is_some()).then_some(closer));
            }
        }
    }
    brackets.retain(|bracket| bracket.surplus != 0);
    brackets
}
