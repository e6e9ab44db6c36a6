//! Warns of rules that nothing leads to, of tokens that nothing uses, and of loops that never repeat.
//! It reads the text as written, so what a disabled cargo feature uses still counts as used.

use super::prune::USELESS;
use super::symbols::{Symbols, token_declarations};
use super::{Grammar, NonterminalId, Role};
use crate::bitset::IdSet;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, closest};
use crate::syntax::ast::{
    Alternative, Declaration, Definition, Document, Prefix, Spelling, SymbolName, Term, TermKind,
};
use std::collections::{HashMap, HashSet};

const UNUSED_TOKEN: Code = Code("unused-token");
const NO_LOOP: Code = Code("no-loop");
const NO_PRECEDENCE: Code = Code("no-precedence");

/// What some alternatives mention.
#[derive(Default)]
struct Mentions<'a> {
    names: Vec<&'a str>,
    spellings: Vec<&'a Spelling>,
    precedences: Vec<&'a SymbolName>,
}

impl<'a> Mentions<'a> {
    fn alternatives(&mut self, alternatives: &'a [Alternative]) {
        for alternative in alternatives {
            alternative.parts.iter().for_each(|part| self.term(&part.term));
            self.precedences.extend(&alternative.annotations.precedence);
        }
    }

    fn term(&mut self, term: &'a Term) {
        match &term.value {
            TermKind::Symbol(spelling) => {
                self.spellings.push(spelling);
                if let Spelling::Identifier(name) = spelling {
                    self.names.push(name);
                }
            }
            TermKind::Application(name, arguments) => {
                self.names.push(&name.value);
                arguments.iter().for_each(|argument| self.term(argument));
            }
            TermKind::Repetition(inner, _) => self.term(inner),
            TermKind::Group { alternatives, .. } => self.alternatives(alternatives),
            TermKind::MidRuleAction { .. } => {}
        }
    }
}

/// Returns the nonterminals that it has called useless.
pub(super) fn warn(
    document: &Document,
    symbols: &Symbols<'_>,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> IdSet<NonterminalId> {
    let mut unreached: HashMap<&str, Vec<&Definition>> = HashMap::new();
    document.rules.iter().for_each(|definition| unreached.entry(&definition.name.value).or_default().push(definition));
    warn_of_loops(document, &unreached, diagnostics);
    let mut mentions = Mentions::default();
    mentions.names.extend(grammar.starts.iter().map(|start| grammar.nonterminals[start.symbol].name.as_str()));
    while let Some(name) = mentions.names.pop() {
        unreached
            .remove(name)
            .into_iter()
            .flatten()
            .for_each(|definition| mentions.alternatives(&definition.alternatives));
    }
    for definition in &document.rules {
        let Some(family) = unreached.get(definition.name.value.as_str()) else { continue };
        mentions.alternatives(&definition.alternatives);
        // An included file may be a library, of which a grammar uses what it needs.
        if definition.parameters.is_empty() || definition.name.span.file == crate::source::FileId::ROOT {
            let warning = Diagnostic::warning(USELESS, format!("the rule `{}` is useless", definition.name.value));
            diagnostics.push(warning.label(family[0].name.span, "no start symbol leads to it"));
        }
    }
    warn_of_tokens(document, symbols, &mentions, diagnostics);
    let reported =
        grammar.nonterminals.entries().filter(|(_, nonterminal)| unreached.contains_key(nonterminal.name.as_str()));
    IdSet::of(grammar.nonterminals.len(), reported.map(|(id, _)| id))
}

fn warn_of_loops(document: &Document, families: &HashMap<&str, Vec<&Definition>>, diagnostics: &mut Diagnostics) {
    let begins_with =
        |alternative: &Alternative, name: &str| match alternative.parts.first().map(|part| &part.term.value) {
            Some(TermKind::Symbol(Spelling::Identifier(first))) => first == name,
            Some(TermKind::Application(first, _)) => first.value == name,
            _ => false,
        };
    let mut seen: HashSet<&str> = HashSet::new();
    for Definition { name, .. } in document.rules.iter().filter(|definition| definition.prefix == Some(Prefix::Loop)) {
        let mut alternatives = families[name.value.as_str()].iter().flat_map(|definition| &definition.alternatives);
        if seen.insert(&name.value) && !alternatives.any(|alternative| begins_with(alternative, &name.value)) {
            let warning = Diagnostic::warning(NO_LOOP, format!("`%loop` has no effect on `{}`", name.value));
            diagnostics.push(warning.label(name.span, "none of its alternatives begins with it"));
        }
    }
}

fn warn_of_tokens(document: &Document, symbols: &Symbols<'_>, mentions: &Mentions<'_>, diagnostics: &mut Diagnostics) {
    let in_declarations = document.declarations.iter().flat_map(|declaration| match &declaration.value {
        Declaration::Fallback { from, .. } => from.as_slice(),
        Declaration::Split { whole: token, .. } | Declaration::Reclassify { from: token, .. } => {
            std::slice::from_ref(token)
        }
        _ => &[],
    });
    let elsewhere = mentions.precedences.iter().copied().chain(in_declarations).map(|symbol| &symbol.value);
    let mut settled: HashSet<_> =
        mentions.spellings.iter().copied().chain(elsewhere).filter_map(|spelling| symbols.token(spelling)).collect();
    for symbol in token_declarations(document).map(|declaration| &declaration.symbol) {
        if let Some(token) = symbols.token(&symbol.value).filter(|&token| settled.insert(token))
            && symbols.tokens[token].role == Role::Input
        {
            let message = format!("no rule uses the token `{}`", symbols.tokens[token].name);
            diagnostics.push(Diagnostic::warning(UNUSED_TOKEN, message).at(symbol.span));
        }
    }
    let lacking = mentions.precedences.iter().filter_map(|symbol| {
        Some((symbol.span, &symbols.tokens[symbols.token(&symbol.value)?]))
            .filter(|(_, token)| token.precedence.is_none())
    });
    for (span, token) in lacking.take(crate::limits::SHOWN_DIAGNOSTICS) {
        let ranked = symbols.tokens.iter().filter(|token| token.precedence.is_some()).map(|token| token.name.as_str());
        let warning =
            Diagnostic::warning(NO_PRECEDENCE, format!("`{}` has no precedence for `%prec` to give", token.name));
        diagnostics.push(warning.at(span).suggest(closest(&token.name, ranked)));
    }
}
