//! Recursive descent: a function for each nonterminal, with a loop in it for a list or a `%loop`.

use super::{Functions, Held, Holder, Next, Writer, fail, landmark};
use crate::bitset::IdSet;
use crate::emit::tokens::camel_case;
use crate::emit::values::Site;
use crate::grammar::{Grammar, NonterminalId, Origin, RuleId, Symbol, TokenId};
use crate::index::{Id, IdVec};
use crate::prediction::{Branch, Choice, Prediction, Stage};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

/// The one rule of `symbol`, if it is a mid-rule action.
pub(super) fn mid_rule_action(grammar: &Grammar, symbol: NonterminalId) -> Option<RuleId> {
    let symbol = &grammar.nonterminals[symbol];
    symbol.rules.first().copied().filter(|_| symbol.origin == Origin::MidRuleAction)
}

struct Descent<'a> {
    writer: &'a Writer<'a>,
    grammar: &'a Grammar,
    prediction: &'a Prediction,
    names: IdVec<NonterminalId, Ident>,
    /// How each function leaves the next token.
    after: IdVec<NonterminalId, Next>,
    switchboards: IdSet<NonterminalId>,
}

pub(super) fn emit(writer: &Writer<'_>, prediction: &Prediction) -> Functions {
    let grammar = writer.plan.grammar;
    let mut taken: HashSet<String> = HashSet::new();
    let names = grammar.nonterminals.entries().map(|(id, symbol)| {
        let readable = if symbol.origin == Origin::Written {
            symbol.name.replace(['.', '-'], "_")
        } else {
            camel_case(&symbol.name)
        };
        let name: String = readable.chars().take(40).collect();
        if taken.insert(name.clone()) {
            format_ident!("parse_{name}")
        } else {
            format_ident!("parse{}_{name}", id.index())
        }
    });
    let descent = Descent {
        writer,
        grammar,
        prediction,
        names: names.collect(),
        after: if writer.reads_ahead() {
            IdVec::filled(Next::Read, grammar.nonterminals.len())
        } else {
            after(grammar, prediction)
        },
        switchboards: switchboards(grammar),
    };
    let symbols = grammar.nonterminals.ids().skip(1).filter(|&symbol| mid_rule_action(grammar, symbol).is_none());
    let (methods, end) = (symbols.map(|symbol| descent.function(symbol)), writer.kinds(&[TokenId::END]));
    let starts = grammar.starts.iter().map(|start| {
        let (name, first) = (&descent.names[start.symbol], Next::Unread.turn_into(descent.before(start.symbol)));
        let last = descent.after[start.symbol].turn_into(Next::Read);
        quote!({ #first self.#name().and_then(|__whole| { #last if self.kind() == #end { __rt::Ok(__whole) } else { __rt::Err(__rt::Stop) } }) })
    });
    Functions { items: TokenStream::new(), methods: methods.collect(), starts: starts.collect() }
}

/// A list ends on a token that it has read, and so does an empty alternative among several.
fn after(grammar: &Grammar, prediction: &Prediction) -> IdVec<NonterminalId, Next> {
    let mut after: IdVec<NonterminalId, Option<Next>> =
        prediction.repetition.iter().map(|choice| choice.map(|_| Next::Read)).collect();
    let choices = prediction.choices.iter().filter(|choice| prediction.repetition[choice.nonterminal].is_none());
    let predicted: Vec<RuleId> = choices.flat_map(|choice| &choice.branches).filter_map(|branch| branch.rule).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in predicted.iter().rev().map(|&rule| &grammar.rules[rule]) {
            let is_action =
                |symbol: &&Symbol| symbol.nonterminal().is_some_and(|inner| mid_rule_action(grammar, inner).is_some());
            let at_end = match rule.rhs.iter().rev().find(|symbol| !is_action(symbol)) {
                Some(Symbol::Token(_)) => Some(Next::Unread),
                Some(&Symbol::Nonterminal(last)) => after[last],
                None => Some(if grammar.nonterminals[rule.lhs].rules.len() > 1 { Next::Read } else { Next::Either }),
            };
            let joined = after[rule.lhs].into_iter().chain(at_end).reduce(Next::or);
            has_changed |= std::mem::replace(&mut after[rule.lhs], joined) != joined;
        }
    }
    after.into_iter().map(|next| next.unwrap_or(Next::Either)).collect()
}

/// Short choices with single tokens among their alternatives. Inlining one spares those cases a call. None of
/// them calls another, so the code stays small and every recursion passes a check of the stack.
fn switchboards(grammar: &Grammar) -> IdSet<NonterminalId> {
    let bodies =
        |symbol: NonterminalId| grammar.nonterminals[symbol].rules.iter().map(|&rule| &grammar.rules[rule].rhs);
    let tokens = |symbol: NonterminalId| bodies(symbol).filter(|body| matches!(body[..], [Symbol::Token(_)])).count();
    let is_short = |symbol: NonterminalId| bodies(symbol).len() <= 12 && bodies(symbol).all(|body| body.len() <= 2);
    let mut candidates: Vec<NonterminalId> =
        grammar.nonterminals.ids().filter(|&symbol| is_short(symbol) && tokens(symbol) > 0).collect();
    candidates.sort_by_key(|&symbol| std::cmp::Reverse(tokens(symbol)));
    let [mut chosen, mut called] = [(); 2].map(|()| IdSet::new(grammar.nonterminals.len()));
    for symbol in candidates {
        let callees = || bodies(symbol).flatten().filter_map(|used| used.nonterminal());
        if !called.contains(symbol) && callees().all(|callee| callee != symbol && !chosen.contains(callee)) {
            chosen.insert(symbol);
            callees().for_each(|callee| _ = called.insert(callee));
        }
    }
    chosen
}

impl Descent<'_> {
    /// How the function of `symbol` wants the next token: read, if the first thing that it does is look at it.
    fn before(&self, symbol: NonterminalId) -> Next {
        match &self.prediction.choices[Prediction::beginning(symbol)].branches[..] {
            [only] if !self.writer.reads_ahead() && !self.begins_with_token(only, 0) => Next::Either,
            _ => Next::Read,
        }
    }

    /// Whether `branch` goes on with a token, once so many symbols of its rule are `behind` the parser.
    fn begins_with_token(&self, branch: &Branch, behind: usize) -> bool {
        branch.rule.is_some_and(|rule| matches!(self.grammar.rules[rule].rhs[behind..], [Symbol::Token(_), ..]))
    }

    fn function(&self, symbol: NonterminalId) -> TokenStream {
        let (writer, rules) = (self.writer, &self.grammar.nonterminals[symbol].rules);
        let list = self.prediction.trailing_lists.get(&symbol).map(|list| self.grammar.rules[list.plain].lhs);
        let (name, result) = (&self.names[symbol], writer.held_type(Symbol::Nonterminal(list.unwrap_or(symbol))));
        let documentation =
            rules.iter().map(|&rule| format!(" `` {} ``", self.grammar.rule_text(rule).replace(char::is_control, " ")));
        let inherited = writer.plan.evaluation.iter().flat_map(|evaluation| evaluation.inherited_parameters(symbol));
        let calls_others =
            rules.iter().flat_map(|&rule| &self.grammar.rules[rule].rhs).any(|used| used.nonterminal().is_some());
        let inlining = self.switchboards.contains(symbol).then(crate::emit::inlined_in_release);
        let check = (calls_others && inlining.is_none()).then(|| quote!(self.cursor.check_stack()?;));
        let before = writer.needs_before.then(|| quote!(let __before = self.cursor.end;));
        let beginning = self.choose(&self.prediction.choices[Prediction::beginning(symbol)], &[]);
        let body = match self.prediction.repetition[symbol] {
            None => quote!(__rt::Ok(#beginning)),
            Some(choice) => {
                let held = [writer.held(Symbol::Nonterminal(symbol), 0)];
                let (pattern, round) = (held[0].tuple(), self.choose(&self.prediction.choices[choice], &held));
                quote!(let mut __list = #beginning; loop { let #pattern = __list; __list = #round; })
            }
        };
        quote! {
            #(#[doc = #documentation])*
            #inlining
            fn #name(&mut self, #(#inherited),*) -> __rt::Result<#result, __rt::Stop> { #check #before #body }
        }
    }

    /// An expression for the rest of a rule, of which `held` has been read.
    fn choose(&self, choice: &Choice, held: &[Held]) -> TokenStream {
        let branch = |index: usize, seen: Option<Holder>, next: Next| match choice.branches[index].rule {
            Some(rule) => self.branch(rule, held.to_vec(), seen, next),
            None => self.end_of_loop(choice, held),
        };
        if choice.branches.len() == 1 {
            return branch(0, None, self.before(choice.nonterminal));
        }
        let (cases, default) = (choice.cases(), choice.default());
        let holder = if choice.branches.iter().all(|branch| self.begins_with_token(branch, held.len())) {
            self.writer.holder_for(cases.iter().map(|case| case.0))
        } else {
            Holder::Cursor
        };
        let arms = (0..choice.branches.len()).filter(|&index| Some(index) != default).filter_map(|index| {
            let tokens: Vec<TokenId> = cases.iter().filter(|case| case.1 == index).map(|case| case.0).collect();
            (!tokens.is_empty()).then(|| (tokens, branch(index, Some(holder), Next::Read)))
        });
        let otherwise = default.map_or(quote!(return __rt::Err(__rt::Stop)), |index| branch(index, None, Next::Read));
        self.writer.switch(holder, arms.collect(), otherwise)
    }

    fn end_of_loop(&self, choice: &Choice, held: &[Held]) -> TokenStream {
        let value = match self.prediction.finished_by(choice) {
            Some(rule) => self.writer.reduce(rule, held, &end_before()),
            None => held[0].tuple(),
        };
        quote!(return __rt::Ok(#value))
    }

    /// `seen` has the token that predicted the branch. If the branch begins with a token, it is that one.
    fn branch(&self, rule: RuleId, mut held: Vec<Held>, mut seen: Option<Holder>, mut next: Next) -> TokenStream {
        let (writer, lhs, mut code) = (self.writer, self.grammar.rules[rule].lhs, TokenStream::new());
        let trailing_list = self.prediction.trailing_lists.get(&lhs).filter(|_| held.len() == Stage::Round as usize);
        for &symbol in &self.grammar.rules[rule].rhs[held.len()..] {
            let (own, seen) = (writer.held(symbol, held.len()), seen.take());
            let (wanted, left) = match symbol {
                Symbol::Token(_) => (Next::Read, writer.after_shift()),
                Symbol::Nonterminal(inner) if mid_rule_action(self.grammar, inner).is_some() => (next, next),
                Symbol::Nonterminal(inner) => (self.before(inner), self.after[inner]),
            };
            code.extend(std::mem::replace(&mut next, left).turn_into(wanted));
            match symbol {
                Symbol::Token(token) => {
                    code.extend(seen.is_none().then(|| writer.expect(token)));
                    code.extend(writer.shift(seen.unwrap_or(Holder::Cursor), token, &own));
                }
                Symbol::Nonterminal(inner) => {
                    let (pattern, (statements, value)) = (own.tuple(), self.call(rule, inner, &held));
                    if self.prediction.hands_over(self.grammar, rule) {
                        return quote!({ #code #statements #value });
                    }
                    code.extend(quote!(#statements let #pattern = #value;));
                }
            }
            held.push(own);
            if let Some(list) = trailing_list {
                let (read, rest) =
                    (next.turn_into(Next::Read), self.choose(&self.prediction.choices[list.after_separator], &held));
                return quote!({ #code #read #rest });
            }
        }
        let (value, read) = (writer.reduce(rule, &held, &end_before()), next.turn_into(self.after[lhs]));
        match (code.is_empty(), read.is_empty()) {
            (true, true) => value,
            (false, true) => quote!({ #code #value }),
            (_, false) => quote!({ #code let __value = #value; #read __value }),
        }
    }

    /// Statements, and then an expression for `symbol`, which follows what is `held` in `rule`.
    fn call(&self, rule: RuleId, symbol: NonterminalId, held: &[Held]) -> (TokenStream, TokenStream) {
        let (plan, before) = (self.writer.plan, end_before());
        if let Some(action) = mid_rule_action(self.grammar, symbol) {
            return (TokenStream::new(), self.writer.reduce(action, held, &before));
        }
        let site = Site {
            value: &|index| held[index].value(),
            landmark: &|wanted| landmark(wanted, held, &before),
            fail: &fail,
        };
        let inherited =
            plan.evaluation.as_ref().map(|found| found.inherited_arguments(plan, rule, held.len(), symbol, &site));
        let (name, (statements, arguments)) = (&self.names[symbol], inherited.unwrap_or_default());
        (statements, quote!(self.#name(#(#arguments),*)?))
    }
}

/// The variable for where the input ended before the function began.
fn end_before() -> Ident {
    format_ident!("__before")
}
