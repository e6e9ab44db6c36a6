//! Turns definitions into rules, making one nonterminal for each distinct use of a rule with
//! parameters, of a group, and of `?`, `*` and `+`.
//!
//! Equal uses share their nonterminal, so recursion through parameters ends exactly when it meets
//! no new arguments. Written rules keep their order. The method is Menhir's (Pottier and
//! Régis-Gianas, "Menhir Reference Manual", parameterizing rules), with limits for its type check.

mod starts;
mod terms;

use super::settings::Settings;
use super::symbols::Symbols;
use super::{
    Construction, Expansion, Grammar, Method, Nonterminal, NonterminalId, Operand, Origin, Production, Rule, RustType,
    Symbol, TokenId,
};
use crate::bitset::IdSet;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::index::IdVec;
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::{Alternative, Annotations, Definition, Document, Name, Prefix};
use std::collections::HashMap;

/// The arguments of the expansion whose alternatives are being resolved.
#[derive(Clone, Default)]
struct Scope<'a> {
    arguments: Vec<(&'a str, Symbol)>,
    expansion: Option<Expansion>,
    /// The number of expansions that led here.
    depth: usize,
}

/// An expansion that has its nonterminal but no rules yet.
struct Pending<'a> {
    lhs: NonterminalId,
    definitions: Vec<&'a Definition>,
    scope: Scope<'a>,
}

/// An alternative whose symbols are resolved.
struct Draft {
    rhs: Vec<Symbol>,
    operands: Vec<Operand>,
    method: Method,
    explicit_precedence: Option<TokenId>,
    annotations: Annotations,
    span: Span,
}

#[derive(PartialEq, Eq, Hash)]
enum Instance<'a> {
    Written(&'a str),
    Template(&'a str, Vec<Symbol>),
    Library(&'a str, Vec<Symbol>),
    /// A group with no action, binder or annotation, by its alternatives.
    PlainGroup(Vec<Vec<Symbol>>),
}

struct Expander<'a, 'b> {
    symbols: &'b mut Symbols<'a>,
    diagnostics: &'b mut Diagnostics,
    grammar: Grammar,
    instances: HashMap<Instance<'a>, NonterminalId>,
    uses_of_name: HashMap<String, usize>,
    pending: Vec<Pending<'a>>,
    inlined: Vec<NonterminalId>,
    symbol_count: usize,
    document: &'a Document,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Sound,
    /// Some alternative is lost; the others are still checked.
    Faulty,
    /// A limit is passed.
    Stopped,
}

/// The grammar, still without its tokens, and the nonterminals that are to be inlined.
pub(super) fn expand<'a>(
    document: &'a Document,
    symbols: &mut Symbols<'a>,
    settings: Settings,
    diagnostics: &mut Diagnostics,
) -> Option<(Grammar, IdSet<NonterminalId>)> {
    let grammar = Grammar {
        tokens: IdVec::default(),
        nonterminals: IdVec::default(),
        rules: IdVec::default(),
        productions: IdVec::default(),
        starts: Vec::new(),
        settings,
        lexicon: None,
        messages: Vec::new(),
    };
    let mut expander = Expander {
        symbols,
        diagnostics,
        grammar,
        instances: HashMap::new(),
        uses_of_name: HashMap::new(),
        pending: Vec::new(),
        inlined: Vec::new(),
        symbol_count: 0,
        document,
        progress: Progress::Sound,
    };
    expander.add_nonterminal("$accept".to_owned(), Origin::Accept, None, Span::new(crate::source::FileId::ROOT, 0..0));
    let written = expander.declare_written(document);
    expander.add_starts(document, written.first().map(|&(lhs, _)| lhs));
    for (lhs, definition) in written {
        expander.add_definition(lhs, definition, &Scope::default());
    }
    // Last in, first out: an endless expansion then reaches the limit on depth before it branches.
    while let Some(Pending { lhs, definitions, scope }) = expander.pending.pop() {
        definitions.iter().for_each(|definition| expander.add_definition(lhs, definition, &scope));
    }
    let inlined = IdSet::of(expander.grammar.nonterminals.len(), expander.inlined);
    (expander.progress == Progress::Sound).then_some((expander.grammar, inlined))
}

impl<'a> Expander<'a, '_> {
    /// Gives each rule without parameters its nonterminal, and lists their definitions in order.
    fn declare_written(&mut self, document: &'a Document) -> Vec<(NonterminalId, &'a Definition)> {
        let mut written = Vec::new();
        for definition in &document.rules {
            if self.symbols.overrides.enables(definition.condition.as_ref())
                && definition.parameters.is_empty()
                && let Some(lhs) = self.written(&definition.name.value, definition.name.span)
            {
                written.push((lhs, definition));
            }
        }
        written
    }

    /// The nonterminal of the rule without parameters called `name`, if there is one.
    fn written(&mut self, name: &'a str, span: Span) -> Option<NonterminalId> {
        if let Some(&known) = self.instances.get(&Instance::Written(name)) {
            return Some(known);
        }
        let family = self.symbols.families.get(name).filter(|family| family.parameters().is_empty())?;
        let value_type = family.value_type.and_then(|written| RustType::of_value(&written.value));
        let definitions = family.definitions.clone();
        let id = self.add_nonterminal(name.to_owned(), Origin::Written, value_type, span);
        self.apply_heads(id, &definitions);
        self.instances.insert(Instance::Written(name), id);
        Some(id)
    }

    fn apply_heads(&mut self, id: NonterminalId, definitions: &[&Definition]) {
        let display_name = definitions.iter().find_map(|definition| definition.display_name.as_ref());
        self.grammar.nonterminals[id].display_name = display_name.map(|name| name.value.clone());
        let has = |prefix: Prefix| definitions.iter().any(|definition| definition.prefix == Some(prefix));
        self.grammar.nonterminals[id].is_loop = has(Prefix::Loop);
        if has(Prefix::Inline) {
            self.inlined.push(id);
        }
    }

    fn add_nonterminal(
        &mut self,
        mut name: String,
        origin: Origin,
        value_type: Option<RustType>,
        span: Span,
    ) -> NonterminalId {
        // Groups that differ only in their actions read alike.
        let uses = self.uses_of_name.entry(name.clone()).or_default();
        *uses += 1;
        if *uses > 1 {
            name = format!("{name}#{uses}");
        }
        self.grammar.nonterminals.push(Nonterminal {
            name,
            origin,
            display_name: None,
            is_attributed: false,
            is_loop: false,
            value_type,
            span,
            rules: Vec::new(),
        })
    }

    fn add_definition(&mut self, lhs: NonterminalId, definition: &'a Definition, scope: &Scope<'a>) {
        for draft in self.drafts(&definition.alternatives, scope) {
            self.add_rule(lhs, draft, scope);
        }
    }

    /// A mid-rule action's empty rule is numbered just before the rule that holds it, as in Bison.
    fn add_rule(&mut self, lhs: NonterminalId, draft: Draft, scope: &Scope<'a>) {
        let Draft { rhs, operands, method, explicit_precedence, annotations, span } = draft;
        for (index, symbol) in rhs.iter().enumerate() {
            let Some(inner) = symbol.nonterminal().filter(|_| operands[index].origin == Some(Origin::MidRuleAction))
            else {
                continue;
            };
            let span = self.grammar.nonterminals[inner].span;
            let method = Method::MidRuleAction(crate::syntax::ast::Block(span));
            let (operands, annotations) = (operands[..index].to_vec(), Annotations::default());
            self.add_rule(
                inner,
                Draft { rhs: Vec::new(), operands, method, explicit_precedence: None, annotations, span },
                scope,
            );
            if self.progress == Progress::Stopped {
                return;
            }
        }
        self.symbol_count += operands.len() + 1;
        if self.symbol_count > limits::SYMBOLS {
            let message = format!("the rules have more than the limit of {} symbols", limits::SYMBOLS);
            self.stop(
                Diagnostic::error(limits::EXCEEDED, message)
                    .at(scope.expansion.as_ref().map_or(span, |used| used.use_site)),
            );
        }
        let Nonterminal { name, origin, value_type, .. } = self.grammar.nonterminals[lhs].clone();
        let expansion = scope.expansion.clone();
        let production = Production {
            lhs_name: name,
            lhs_origin: origin,
            value_type,
            operands,
            method,
            annotations,
            span,
            expansion,
        };
        let value = Construction::plain(self.grammar.productions.push(production), rhs.len());
        let last_token = rhs.iter().rev().find_map(|symbol| symbol.token());
        let precedence_token =
            explicit_precedence.or(last_token.filter(|_| !self.grammar.settings.needs_explicit_precedence));
        self.grammar.rules.push(Rule { lhs, rhs, precedence_token, value });
    }

    fn drafts(&mut self, alternatives: &'a [Alternative], scope: &Scope<'a>) -> Vec<Draft> {
        let overrides = self.symbols.overrides;
        let enabled = alternatives.iter().filter(|alternative| overrides.enables(alternative.condition.as_ref()));
        enabled.filter_map(|alternative| self.draft(alternative, scope)).collect()
    }

    fn draft(&mut self, alternative: &'a Alternative, scope: &Scope<'a>) -> Option<Draft> {
        let Alternative { parts, action, annotations, span, .. } = alternative;
        let resolved: Vec<Option<Symbol>> = parts.iter().map(|part| self.term(&part.term, scope)).collect();
        let explicit_precedence = annotations.precedence.as_ref().map(|name| self.precedence_token(name, scope));
        let rhs: Vec<Symbol> = resolved.into_iter().collect::<Option<_>>()?;
        let operands: Vec<Operand> = parts
            .iter()
            .zip(&rhs)
            .map(|(part, &symbol)| self.operand(symbol, part.binder.clone(), part.term.span))
            .collect();
        let has_value =
            |&index: &usize| operands[index].value_type.is_some() && rhs[index] != Symbol::Token(TokenId::ERROR);
        let method =
            action.map_or_else(|| Method::Implicit((0..rhs.len()).filter(has_value).collect()), Method::Action);
        let explicit_precedence = explicit_precedence.flatten();
        Some(Draft { rhs, operands, method, explicit_precedence, annotations: annotations.clone(), span: *span })
    }

    fn operand(&self, symbol: Symbol, binder: Option<Name>, span: Span) -> Operand {
        let origin = symbol.nonterminal().map(|id| self.grammar.nonterminals[id].origin.clone());
        Operand {
            symbol_name: self.name(symbol).to_owned(),
            origin,
            binder,
            value_type: self.value_type(symbol).cloned(),
            span,
        }
    }

    fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.symbols.tokens[token].name,
            Symbol::Nonterminal(nonterminal) => &self.grammar.nonterminals[nonterminal].name,
        }
    }

    fn value_type(&self, symbol: Symbol) -> Option<&RustType> {
        match symbol {
            Symbol::Token(token) => self.symbols.tokens[token].value_type.as_ref(),
            Symbol::Nonterminal(nonterminal) => self.grammar.nonterminals[nonterminal].value_type.as_ref(),
        }
    }

    fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(error) if error.code == super::symbols::UNDEFINED && self.may_be_lost(&error) => {}
            Err(error) => self.diagnostics.push(error),
        }
        self.progress = self.progress.max(Progress::Faulty);
        None
    }

    /// Whether the undefined name may be declared in text that was skipped after a syntax error.
    fn may_be_lost(&self, error: &Diagnostic) -> bool {
        let (sources, name) = (self.symbols.sources, error.span().map(|span| self.symbols.sources.text(span)));
        self.document.lacks_include
            || self
                .document
                .skipped
                .iter()
                .take(limits::SHOWN_DIAGNOSTICS)
                .any(|&span| name.is_some_and(|name| sources.text(span).contains(name)))
    }

    fn stop(&mut self, error: Diagnostic) {
        if std::mem::replace(&mut self.progress, Progress::Stopped) != Progress::Stopped {
            self.diagnostics.push(error);
        }
        self.pending.clear();
    }
}
