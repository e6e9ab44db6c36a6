//! Typed recursive ascent (Pennello 1986; Roberts 1988), in safe Rust.
//!
//! The function of a state returns which of its kernel items was finished, with the values after that
//! item's dot. A rule is reduced where it began, and its goto is a jump to a labelled block. Each item
//! is finished in exactly one place, so a state that only one place leads to is written into that
//! place at no cost in size. What is left reads much like recursive descent with precedence climbing.

use super::flow::{Arm, Flow, Knot, Region, RegionId, Target, Unit};
use super::jump::{Jump, Landing, Variant, knot_names, variant};
use super::operators::{self, Operators};
use super::reading::Reading;
use super::{Functions, Held, Holder, Next, Writer, tuple};
use crate::automaton::{Automaton, Item, StateId};
use crate::diagnostic::Diagnostic;
use crate::emit::rust;
use crate::grammar::{Grammar, NonterminalId, RuleId, RustType, Symbol, TokenId};
use crate::index::Id;
use crate::limits;
use crate::tables::decisions::{Decisions, Move};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, BTreeSet};

/// The most symbols that one function holds before it calls another.
const DEEPEST_INLINING: usize = 16;

/// What happens when an item is finished.
#[derive(Clone)]
enum Then {
    Return(Variant),
    /// `base` is the number of symbols that the function held when the rule began.
    Reduce {
        rule: RuleId,
        base: usize,
        jump: Jump,
    },
}

/// A place in a function.
#[derive(Clone)]
struct Place {
    unit: Unit,
    next: Next,
    held: Vec<Held>,
    kernel: BTreeMap<Item, Then>,
    jumps: BTreeMap<NonterminalId, Jump>,
}

struct Ascent<'a> {
    writer: &'a Writer<'a>,
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    flow: &'a Flow<'a>,
    reading: Reading<'a>,
    /// A region is written once for each way in which it can find the next token.
    requested: BTreeSet<(Unit, Next)>,
    pending: Vec<(Unit, Next)>,
    arities: BTreeSet<usize>,
    /// Numbers the types of slots.
    types: BTreeMap<RustType, usize>,
    /// In the function that is being written.
    knots: usize,
    slots: BTreeMap<Ident, TokenStream>,
    makes_calls: bool,
    /// By knot: what fills the gaps in the round that is being written.
    round_actions: BTreeMap<usize, Vec<TokenStream>>,
}

pub(super) fn emit(writer: &Writer<'_>, automaton: &Automaton, decisions: &Decisions) -> Result<Functions, Diagnostic> {
    let grammar = writer.plan.grammar;
    check_size(grammar, automaton)?;
    let entries: Vec<StateId> = grammar.starts.iter().map(|start| automaton.entry(start)).collect();
    let (flow, reading) = (
        &Flow::new(grammar, automaton, decisions, &entries),
        Reading::new(grammar, automaton, decisions, writer.reads_ahead()),
    );
    let (requested, pending, arities, round_actions, types, slots) = Default::default();
    let mut ascent = Ascent {
        writer,
        grammar,
        automaton,
        flow,
        reading,
        requested,
        pending,
        arities,
        knots: 0,
        makes_calls: false,
        types,
        slots,
        round_actions,
    };
    let starts = entries.iter().map(|&entry| {
        let next = ascent.reading.in_state(entry);
        let (read, call) = (Next::Unread.turn_into(next), ascent.call(Unit::State(entry.into()), next));
        quote!({ #read #call })
    });
    let (starts, mut methods) = (starts.collect(), TokenStream::new());
    while let Some((unit, next)) = ascent.pending.pop() {
        methods.extend(ascent.function(unit, next));
    }
    let enums = ascent.arities.iter().map(|&arity| {
        let (name, types) = (
            format_ident!("__OneOf{arity}"),
            (0..arity).map(|index| format_ident!("__T{index}")).collect::<Vec<Ident>>(),
        );
        let variants = (0..arity).map(|index| format_ident!("V{index}"));
        quote!(enum #name<#(#types),*> { #(#variants(#types)),* })
    });
    Ok(Functions { items: enums.collect(), methods, starts })
}

fn check_size(grammar: &Grammar, automaton: &Automaton) -> Result<(), Diagnostic> {
    let fault = if automaton.states.len() > limits::CODE_STATES {
        format!("{} states", limits::CODE_STATES)
    } else if automaton.states.iter().any(|state| state.gotos.len().max(state.kernel.len()) > limits::CODE_WIDTH) {
        format!("{} gotos or kernel items in a state", limits::CODE_WIDTH)
    } else if grammar.rules.iter().any(|rule| rule.rhs.len() > limits::CODE_WIDTH) {
        format!("{} symbols in a rule", limits::CODE_WIDTH)
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(limits::EXCEEDED, format!("`%backend code` has a limit of {fault}"))
        .help("use `%backend table`"))
}

fn before(base: usize) -> Ident {
    format_ident!("__before{base}")
}

fn function_name(unit: Unit, next: Next) -> Ident {
    match unit {
        Unit::State(Target { state, has_rounds }) => {
            format_ident!("state_{}{}", state.index(), if has_rounds { "" } else { "_rest" })
        }
        Unit::Region(region) => format_ident!("region_{}_{}", region.index(), format!("{next:?}").to_lowercase()),
    }
}

fn stop() -> TokenStream {
    quote!(return __rt::Err(__rt::Stop);)
}

impl<'a> Ascent<'a> {
    fn call(&mut self, unit: Unit, next: Next) -> TokenStream {
        self.pending.extend(self.requested.insert((unit, next)).then_some((unit, next)));
        self.makes_calls = true;
        let name = function_name(unit, next);
        quote!(self.#name())
    }

    fn one_of(&mut self, types: Vec<TokenStream>) -> TokenStream {
        if types.len() == 1 {
            return tuple(types);
        }
        self.arities.insert(types.len());
        let name = format_ident!("__OneOf{}", types.len());
        quote!(#name<#(#types),*>)
    }

    fn type_of(&mut self, symbols: impl Iterator<Item = NonterminalId>) -> TokenStream {
        let types = symbols.map(|symbol| self.writer.held_type(Symbol::Nonterminal(symbol))).collect();
        self.one_of(types)
    }

    /// The symbols after the dot of `item`. Accepting leaves the end of input where it is.
    fn remaining(&self, item: Item) -> &'a [Symbol] {
        let rest = self.automaton.items.rest(self.grammar, item);
        &rest[..rest.len().saturating_sub(usize::from(self.grammar.is_accept(self.automaton.items.rule(item))))]
    }

    /// The variables for `symbol` at this place among those that the function holds.
    fn slot(&mut self, symbol: NonterminalId, place: usize) -> Held {
        let (symbol, count) = (Symbol::Nonterminal(symbol), self.types.len());
        let value = self.writer.plan.value_type(symbol).map(|value_type| {
            let declared = rust(value_type.as_str());
            (format_ident!("__slot{place}_{}", *self.types.entry(value_type).or_insert(count)), declared)
        });
        let span = self.writer.has_span(symbol).then(|| (format_ident!("__span{place}"), quote!(__rt::Span)));
        self.slots.extend(value.iter().chain(&span).cloned());
        Held { value: value.map(|value| value.0), span: span.map(|span| span.0) }
    }

    fn landings(&mut self, knot: &Knot, place: &Place) -> Vec<Landing> {
        match knot.gotos[..] {
            [(symbol, _)] => vec![Landing::Slot(self.slot(symbol, place.held.len()))],
            _ => (0..knot.gotos.len()).map(|index| Landing::Variant((index, knot.gotos.len()))).collect(),
        }
    }

    fn function(&mut self, unit: Unit, next: Next) -> TokenStream {
        (self.knots, self.makes_calls) = (0, false);
        let mut place = Place { unit, next, held: Vec::new(), kernel: BTreeMap::new(), jumps: BTreeMap::new() };
        let (result, documentation): (TokenStream, Vec<String>) = match unit {
            Unit::State(target) => {
                let kernel = &self.automaton.states[target.state].kernel;
                place.kernel.extend(
                    kernel.iter().enumerate().map(|(index, &item)| (item, Then::Return((index, kernel.len())))),
                );
                let types = kernel.iter().map(|&item| {
                    tuple(self.remaining(item).iter().map(|&symbol| self.writer.held_type(symbol)).collect())
                });
                (
                    self.one_of(types.collect()),
                    kernel.iter().map(|&item| self.automaton.items.text(self.grammar, item)).collect(),
                )
            }
            Unit::Region(_) => {
                let symbols = &self.flow.get(unit).ends_in;
                place.jumps.extend(
                    symbols.iter().enumerate().map(|(index, &symbol)| (symbol, Jump::Return((index, symbols.len())))),
                );
                (
                    self.type_of(symbols.iter().copied()),
                    symbols.iter().map(|&symbol| self.grammar.nonterminals[symbol].name.clone()).collect(),
                )
            }
        };
        let (name, body) = (function_name(unit, next), self.unit(place));
        let is_switchboard = self.flow.is_switchboard(unit);
        let check = (self.makes_calls && !is_switchboard).then(|| quote!(self.cursor.check_stack()?;));
        let inlining = if is_switchboard { crate::emit::inlined_in_release() } else { quote!(#[inline]) };
        let documentation = documentation.iter().map(|line| format!(" `` {} ``", line.replace(char::is_control, " ")));
        let (slots, types): (Vec<Ident>, Vec<TokenStream>) = std::mem::take(&mut self.slots).into_iter().unzip();
        quote! {
            #(#[doc = #documentation])*
            #inlining
            fn #name(&mut self) -> __rt::Result<#result, __rt::Stop> { #check #(let mut #slots: #types;)* #body }
        }
    }

    /// The code of the unit that `place` is the start of. Like all that follows, it never runs to its end.
    fn unit(&mut self, mut place: Place) -> TokenStream {
        let region = self.flow.get(place.unit);
        let is_noted = self.writer.needs_before && !(region.knots.is_empty() && region.ends_in.is_empty());
        let before = is_noted.then(|| before(place.held.len())).map(|before| quote!(let #before = self.cursor.end;));
        let (Some(&symbol), false) = (region.ends_in.first(), region.rounds.is_empty()) else {
            let code = self.region(region, place);
            return quote!(#before #code);
        };
        let (number, exit, held) =
            (self.new_knots(1), place.jumps[&symbol].clone(), self.slot(symbol, place.held.len()));
        place.jumps.insert(symbol, Jump::FirstRound(number, Landing::Slot(held.clone())));
        let first = self.region(region, place.clone());

        place.jumps.insert(symbol, Jump::NextRound(number, Landing::Slot(held.clone())));
        let mut rounds = place.clone();
        let items = self.grammar.nonterminals[symbol].rules.iter().map(|&rule| self.automaton.items.first(rule));
        let items = items.filter(|&item| self.automaton.items.next(item) == Some(Symbol::Nonterminal(symbol)));
        rounds.kernel = items
            .filter_map(|item| Some((item.advanced(), self.beginning(self.automaton.items.rule(item), &place)?)))
            .collect();
        (rounds.next, rounds.held) = (Next::Read, [&place.held[..], std::slice::from_ref(&held)].concat());
        let cases = self.rounds(&region.rounds, number, &rounds);
        let (dispatch, (_, block, repeat)) =
            (self.switch(Holder::Cursor, cases, exit.with(held.tuple(), TokenStream::new())), knot_names(number));
        quote!(#before #block: { #first } #repeat: loop { #dispatch })
    }

    /// Operators of one level differ only in their actions, so they share the code of their operand.
    fn rounds(&mut self, arms: &'a [Arm], number: usize, place: &Place) -> Vec<(Vec<&'a Arm>, TokenStream)> {
        let (knots, mut operators) = (self.knots, Operators::new(number));
        for arm in arms {
            self.knots = knots;
            let code = self.arm(arm, Holder::Cursor, place);
            operators.add(
                arm,
                self.writer.kinds(&arm.tokens),
                code,
                self.round_actions.remove(&number).unwrap_or_default(),
            );
        }
        operators.cases()
    }

    /// Returns the number of the first.
    fn new_knots(&mut self, count: usize) -> usize {
        self.knots += count;
        self.knots - count
    }

    fn region(&mut self, region: &'a Region, mut place: Place) -> TokenStream {
        let first = self.new_knots(region.knots.len());
        for (number, knot) in (first..).zip(&region.knots) {
            let jumps = self.landings(knot, &place).into_iter().map(|landing| Jump::Break(number, landing));
            place.jumps.extend(knot.gotos.iter().map(|goto| goto.0).zip(jumps));
        }
        let inner: Vec<(RegionId, usize)> =
            (first..).zip(&region.knots).filter_map(|(number, knot)| Some((knot.region?, number))).collect();
        let mut code = self.dispatch(&region.arms, &inner, &place);
        for (number, knot) in (first..).zip(&region.knots) {
            let ((variable, block, _), onward) = (knot_names(number), self.knot(knot, number, place.clone()));
            let value_type =
                (knot.gotos.len() > 1).then(|| self.type_of(knot.gotos.iter().map(|goto| goto.0))).into_iter();
            code = quote!(#(let mut #variable: #value_type;)* #block: { #code } #onward);
        }
        code
    }

    fn knot(&mut self, knot: &Knot, number: usize, mut place: Place) -> TokenStream {
        let ((variable, _, repeat), landings) = (knot_names(number), self.landings(knot, &place));
        for (&(symbol, _), landing) in knot.gotos.iter().zip(&landings) {
            place.jumps.remove(&symbol);
            place.jumps.extend(knot.is_loop.then(|| (symbol, Jump::Continue(number, landing.clone()))));
        }
        let arms = knot.gotos.iter().zip(landings).map(|(&(symbol, target), landing)| {
            let next = if target.has_rounds { self.reading.after(symbol) } else { Next::Read };
            let place = Place { next, ..place.clone() };
            match landing {
                Landing::Slot(held) => self.enter(target, held, &place),
                Landing::Variant(which) => {
                    let held = self.writer.held(Symbol::Nonterminal(symbol), place.held.len());
                    let (pattern, body) = (variant(which, held.tuple()), self.enter(target, held, &place));
                    quote!(#pattern => { #body })
                }
            }
        });
        let arms: TokenStream = arms.collect();
        let onward = if knot.gotos.len() == 1 { arms } else { quote!(match #variable { #arms }) };
        if knot.is_loop { quote!(#repeat: loop { #onward }) } else { onward }
    }

    /// `inner` are regions, each with the number of the knot that it ends in.
    fn dispatch(&mut self, arms: &'a [Arm], inner: &[(RegionId, usize)], place: &Place) -> TokenStream {
        let only_shifts =
            inner.is_empty() && arms.iter().all(|arm| matches!(arm.action, Move::Shift(_)) && !arm.tokens.is_empty());
        let holder = if only_shifts && arms.len() > 1 {
            self.writer.holder_for(arms.iter().flat_map(|arm| arm.tokens.iter().copied()))
        } else {
            Holder::Cursor
        };
        let mut cases: Vec<(Vec<&Arm>, TokenStream)> =
            arms.iter().map(|arm| (vec![arm], self.arm(arm, holder, place))).collect();
        for &(region, number) in inner {
            let unit = Unit::Region(region);
            let code = if self.flow.is_inlined(place.unit, unit) {
                self.unit(Place { unit, ..place.clone() })
            } else {
                let (call, symbols) = (self.call(unit, place.next), &self.flow.get(unit).ends_in);
                // With several symbols, the function returns the knot's own enum.
                let jump = if let [symbol] = symbols[..] {
                    place.jumps[&symbol].clone()
                } else {
                    Jump::Break(number, Landing::Variant((0, 1)))
                };
                let onward = jump.with(quote!(__value), TokenStream::new());
                quote!(let __rt::Ok(__value) = #call else { return __rt::Err(__rt::Stop) }; #onward)
            };
            cases.push((self.flow.all_arms(region), code));
        }
        // Without a default, the largest region gets the wrong tokens too: it rejects them itself.
        let default = cases.iter().position(|(arms, _)| arms.iter().any(|arm| arm.tokens.is_empty()));
        let default = default.or((arms.len()..cases.len()).max_by_key(|&index| cases[index].0.len()));
        let otherwise = default.map_or(stop(), |index| cases.remove(index).1);
        self.switch(holder, cases, otherwise)
    }

    fn switch(&self, holder: Holder, cases: Vec<(Vec<&Arm>, TokenStream)>, otherwise: TokenStream) -> TokenStream {
        let cases = cases.into_iter().filter(|(arms, _)| !arms.is_empty());
        let cases: Vec<(Vec<TokenId>, TokenStream)> = cases
            .map(|(arms, body)| (arms.iter().flat_map(|arm| arm.tokens.iter().copied()).collect(), quote!({ #body })))
            .collect();
        if cases.is_empty() { otherwise } else { self.writer.switch(holder, cases, quote!({ #otherwise })) }
    }

    fn arm(&mut self, arm: &Arm, holder: Holder, place: &Place) -> TokenStream {
        let items = &self.automaton.items;
        let then = match arm.action {
            Move::Shift(target) => {
                let held = self.writer.held(Symbol::Token(arm.tokens[0]), place.held.len());
                let shift = self.writer.shift(holder, arm.tokens[0], &held);
                let onward =
                    self.enter(target.into(), held, &Place { next: self.writer.after_shift(), ..place.clone() });
                return quote!(#shift #onward);
            }
            Move::Reduce(rule) if self.grammar.rules[rule].rhs.is_empty() => self.beginning(rule, place),
            Move::Reduce(rule) => place.kernel.get(&items.last(self.grammar, rule)).cloned(),
            Move::Accept => place
                .kernel
                .iter()
                .find(|&(&item, _)| self.grammar.is_accept(items.rule(item)))
                .map(|(_, then)| then.clone()),
            Move::Reject => None,
        };
        self.finish(then, &place.held, place.next)
    }

    fn beginning(&self, rule: RuleId, place: &Place) -> Option<Then> {
        Some(Then::Reduce {
            rule,
            base: place.held.len(),
            jump: place.jumps.get(&self.grammar.rules[rule].lhs)?.clone(),
        })
    }

    fn finish(&mut self, then: Option<Then>, held: &[Held], next: Next) -> TokenStream {
        match then {
            None => stop(),
            Some(Then::Return(which)) => {
                Jump::Return(which).with(tuple(held.iter().map(Held::tuple).collect()), TokenStream::new())
            }
            Some(Then::Reduce { rule, base, jump }) => {
                let mut value = self.writer.reduce(rule, &held[base..], &before(base));
                if let Jump::NextRound(number, _) = jump {
                    let actions = self.round_actions.entry(number).or_default();
                    actions.push(std::mem::replace(&mut value, operators::gap(number, actions.len())));
                }
                let is_round = matches!(jump, Jump::FirstRound(..) | Jump::NextRound(..));
                let read = next.turn_into(if is_round {
                    Next::Read
                } else {
                    self.reading.after(self.grammar.rules[rule].lhs)
                });
                jump.with(value, read)
            }
        }
    }

    /// Goes on in `target`, after the symbol that is in `held`.
    fn enter(&mut self, target: Target, held: Held, place: &Place) -> TokenStream {
        let (items, kernel, unit) =
            (&self.automaton.items, &self.automaton.states[target.state].kernel, Unit::State(target));
        let then = |item: Item| {
            place
                .kernel
                .get(&item.retreated())
                .cloned()
                .or_else(|| self.beginning(items.rule(item), place).filter(|_| items.dot(item) == 1))
        };
        let thens: BTreeMap<Item, Then> = kernel.iter().filter_map(|&item| Some((item, then(item)?))).collect();
        let (held, next): (Vec<Held>, Next) =
            ([&place.held[..], &[held]].concat(), self.reading.in_state(target.state));
        let read = place.next.turn_into(next);
        if self.flow.is_inlined(place.unit, unit) && held.len() < DEEPEST_INLINING {
            let code = self.unit(Place { unit, next, held, kernel: thens, jumps: BTreeMap::new() });
            return quote!(#read #code);
        }
        let call = self.call(unit, next);
        let arms = kernel.iter().enumerate().filter(|(_, item)| thens.contains_key(item)).map(|(index, &item)| {
            let rest =
                (held.len()..).zip(self.remaining(item)).map(|(number, &symbol)| self.writer.held(symbol, number));
            let all: Vec<Held> = held.iter().cloned().chain(rest).collect();
            let pattern = variant((index, kernel.len()), tuple(all[held.len()..].iter().map(Held::tuple).collect()));
            let body = self.finish(thens.get(&item).cloned(), &all, self.reading.at_end_of(target.state, item));
            quote!(__rt::Ok(#pattern) => { #body })
        });
        quote!(#read match #call { #(#arms)* _ => return __rt::Err(__rt::Stop) })
    }
}
