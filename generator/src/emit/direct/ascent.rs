//! Typed recursive ascent (Pennello 1986; Roberts 1988), in safe Rust.
//!
//! The function of a state returns which of its kernel items was finished, with the values after that
//! item's dot. A rule is reduced where it began, and its goto is a jump to a labelled block. Each item
//! is finished in exactly one place, so a state that only one place leads to is written into that
//! place at no cost in size. What is left reads much like recursive descent with precedence climbing.

use super::flow::{Arm, Flow, Knot, Region, RegionId};
use super::{Functions, Held, Writer, tuple};
use crate::automaton::{Automaton, Item, StateId};
use crate::diagnostic::Diagnostic;
use crate::emit::merged_arms;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::index::Id;
use crate::limits;
use crate::tables::decisions::{Decisions, Move};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, BTreeSet};

/// The most symbols that one function holds before it calls another.
const DEEPEST_INLINING: usize = 16;
/// A state without gotos is copied to each place that needs it if it makes no more moves than this.
const COPIED_MOVES: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unit {
    State(StateId),
    Region(RegionId),
}

/// One of several outcomes: its index, and how many there are.
type Variant = (usize, usize);

/// Where a finished nonterminal goes.
#[derive(Clone)]
enum Jump {
    Break(TokenStream, Variant),
    /// Back to the start of the loop with this number.
    Continue(usize, Variant),
    Return(Variant),
}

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
#[derive(Clone, Default)]
struct Place {
    held: Vec<Held>,
    kernel: BTreeMap<Item, Then>,
    jumps: BTreeMap<NonterminalId, Jump>,
}

struct Ascent<'a> {
    writer: &'a Writer<'a>,
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    decisions: &'a Decisions,
    flow: &'a Flow,
    requested: BTreeSet<Unit>,
    pending: Vec<Unit>,
    arities: BTreeSet<usize>,
    /// In the function that is being written.
    labels: usize,
    makes_calls: bool,
}

pub(super) fn emit(writer: &Writer<'_>, automaton: &Automaton, decisions: &Decisions) -> Result<Functions, Diagnostic> {
    let grammar = writer.plan.grammar;
    check_size(grammar, automaton)?;
    let entries: Vec<StateId> = grammar.starts.iter().map(|start| automaton.entry(start)).collect();
    let flow = &Flow::new(grammar, automaton, decisions, &entries);
    let (requested, pending, arities) = Default::default();
    let mut ascent = Ascent {
        writer,
        grammar,
        automaton,
        decisions,
        flow,
        requested,
        pending,
        arities,
        labels: 0,
        makes_calls: false,
    };
    let starts = entries.iter().map(|&entry| ascent.call(Unit::State(entry))).collect();
    let mut methods = TokenStream::new();
    while let Some(unit) = ascent.pending.pop() {
        methods.extend(ascent.function(unit));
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

fn label(kind: &str, number: usize) -> TokenStream {
    crate::emit::rust(&format!("'{kind}{number}"))
}

impl<'a> Ascent<'a> {
    fn name(unit: Unit) -> Ident {
        match unit {
            Unit::State(state) => format_ident!("state_{}", state.index()),
            Unit::Region(region) => format_ident!("region_{}", region.index()),
        }
    }

    fn call(&mut self, unit: Unit) -> TokenStream {
        self.pending.extend(self.requested.insert(unit).then_some(unit));
        self.makes_calls = true;
        let name = Self::name(unit);
        quote!(self.#name())
    }

    /// `value` as one of several outcomes; also as a pattern.
    fn variant((index, arity): Variant, value: TokenStream) -> TokenStream {
        if arity == 1 {
            return value;
        }
        let (name, variant) = (format_ident!("__OneOf{arity}"), format_ident!("V{index}"));
        quote!(#name::#variant(#value))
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
        let (rule, dot) = (self.automaton.items.rule(item), self.automaton.items.dot(item));
        let rhs = &self.grammar.rules[rule].rhs;
        &rhs[dot..(rhs.len() - usize::from(self.grammar.is_accept(rule))).max(dot)]
    }

    fn function(&mut self, unit: Unit) -> TokenStream {
        (self.labels, self.makes_calls) = (0, false);
        let mut place = Place::default();
        let (region, result, documentation) = match unit {
            Unit::State(state) => {
                let kernel = &self.automaton.states[state].kernel;
                place.kernel.extend(
                    kernel.iter().enumerate().map(|(index, &item)| (item, Then::Return((index, kernel.len())))),
                );
                let types = kernel.iter().map(|&item| {
                    tuple(self.remaining(item).iter().map(|&symbol| self.writer.held_type(symbol)).collect())
                });
                let items: Vec<String> =
                    kernel.iter().map(|&item| self.automaton.items.text(self.grammar, item)).collect();
                (&self.flow.states[&state], self.one_of(types.collect()), items)
            }
            Unit::Region(region) => {
                let region = &self.flow.regions[region];
                place.jumps.extend(
                    region
                        .ends_in
                        .iter()
                        .enumerate()
                        .map(|(index, &symbol)| (symbol, Jump::Return((index, region.ends_in.len())))),
                );
                let names = region
                    .ends_in
                    .iter()
                    .map(|&symbol| format!("the first {}", self.grammar.nonterminals[symbol].name));
                (region, self.type_of(region.ends_in.iter().copied()), names.collect())
            }
        };
        let (name, body) = (Self::name(unit), self.region(region, place));
        let check = self.makes_calls.then(|| quote!(self.cursor.check_stack()?;));
        let documentation = documentation.iter().map(|line| format!(" `` {} ``", line.replace(char::is_control, " ")));
        quote! {
            #(#[doc = #documentation])*
            fn #name(&mut self) -> __rt::Result<#result, __rt::Stop> { #check #body }
        }
    }

    /// The arms and knots of `region`, with those of the regions in it that no other place needs.
    /// A knot keeps its region only if that is to be called.
    fn flatten(&self, region: &'a Region, arms: &mut Vec<&'a Arm>, knots: &mut Vec<Knot>) {
        arms.extend(&region.arms);
        for knot in &region.knots {
            let own = knot.region.filter(|&inner| self.flow.region_uses[inner] == 1);
            own.into_iter().for_each(|inner| self.flatten(&self.flow.regions[inner], arms, knots));
            knots.push(Knot { region: knot.region.filter(|_| own.is_none()), ..knot.clone() });
        }
    }

    /// Statements that never run to their end.
    fn region(&mut self, region: &'a Region, mut place: Place) -> TokenStream {
        let (mut arms, mut knots) = (Vec::new(), Vec::new());
        self.flatten(region, &mut arms, &mut knots);
        let first = self.labels;
        self.labels += knots.len();
        for (number, knot) in (first..).zip(&knots) {
            let jump = |(index, goto): (usize, &(NonterminalId, StateId))| {
                (goto.0, Jump::Break(label("goto", number), (index, knot.gotos.len())))
            };
            place.jumps.extend(knot.gotos.iter().enumerate().map(jump));
        }
        let calls: Vec<(RegionId, usize)> =
            (first..).zip(&knots).filter_map(|(number, knot)| Some((knot.region?, number))).collect();
        let mut code = self.dispatch(&arms, &calls, &place);
        for (number, knot) in (first..).zip(&knots) {
            let (block, variable) = (label("goto", number), format_ident!("__goto{number}"));
            let (value_type, onward) =
                (self.type_of(knot.gotos.iter().map(|goto| goto.0)), self.knot(knot, number, place.clone()));
            code = quote!(let mut #variable: #value_type = #block: { #code }; #onward);
        }
        let before = (self.writer.needs_before && !(knots.is_empty() && region.ends_in.is_empty()))
            .then(|| before(place.held.len()))
            .into_iter();
        quote!(#(let #before = self.cursor.end;)* #code)
    }

    fn knot(&mut self, knot: &Knot, number: usize, mut place: Place) -> TokenStream {
        let (variable, arity) = (format_ident!("__goto{number}"), knot.gotos.len());
        place.jumps.extend(
            knot.gotos.iter().enumerate().map(|(index, goto)| (goto.0, Jump::Continue(number, (index, arity)))),
        );
        let mut arms = knot.gotos.iter().enumerate().map(|(index, &(symbol, target))| {
            let held = self.writer.held(Symbol::Nonterminal(symbol), place.held.len());
            (Self::variant((index, arity), held.tuple()), self.enter(target, held, &place))
        });
        let onward = match (arity, arms.next()) {
            (1, Some((pattern, body))) => quote!(let #pattern = #variable; #body),
            (_, first) => {
                let arms = first.into_iter().chain(arms).map(|(pattern, body)| quote!(#pattern => { #body }));
                quote!(match #variable { #(#arms)* })
            }
        };
        let repeat = label("again", number);
        if knot.is_loop { quote!(#repeat: loop { #onward }) } else { onward }
    }

    /// `calls` are the shared regions, each with the number of the knot that it ends in.
    fn dispatch(&mut self, arms: &[&Arm], calls: &[(RegionId, usize)], place: &Place) -> TokenStream {
        let mut cases: Vec<(Vec<&Arm>, TokenStream)> =
            arms.iter().map(|&arm| (vec![arm], self.arm(arm, place))).collect();
        for &(region, number) in calls {
            let (block, call) = (label("goto", number), self.call(Unit::Region(region)));
            cases.push((self.flow.all_arms(region), quote!(break #block #call?;)));
        }
        // Without a default, the largest region gets the wrong tokens too: it rejects them itself.
        let default = cases.iter().position(|(arms, _)| arms.iter().any(|arm| arm.tokens.is_empty()));
        let default = default.or((arms.len()..cases.len()).max_by_key(|&index| cases[index].0.len()));
        let otherwise = default.map_or(quote!(return __rt::Err(__rt::Stop);), |index| cases.remove(index).1);
        if cases.is_empty() && default.is_some() {
            return otherwise;
        }
        let cases = cases.into_iter().filter(|(arms, _)| !arms.is_empty()).map(|(arms, body)| {
            let kinds = arms.iter().flat_map(|arm| &arm.tokens).map(|&token| self.writer.kind(token));
            (quote!(#(#kinds)|*), body)
        });
        let cases = merged_arms(cases).into_iter().map(|(pattern, body)| quote!(#pattern => { #body }));
        quote!(match self.peek() { #(#cases)* _ => { #otherwise } })
    }

    fn arm(&mut self, arm: &Arm, place: &Place) -> TokenStream {
        let items = &self.automaton.items;
        let kernel_item = |is_it: &dyn Fn(Item) -> bool| {
            place.kernel.iter().find(|&(&item, _)| is_it(item)).map(|(_, then)| then.clone())
        };
        let then = match arm.action {
            Move::Shift(target) => {
                let held = self.writer.held(Symbol::Token(arm.tokens[0]), place.held.len());
                let (shift, onward) = (self.writer.shift(arm.tokens[0], &held), self.enter(target, held, place));
                return quote!(#shift #onward);
            }
            Move::Reduce(rule) if self.grammar.rules[rule].rhs.is_empty() => self.beginning(rule, place),
            Move::Reduce(rule) => kernel_item(&|item| items.rule(item) == rule && items.next(item).is_none()),
            Move::Accept => kernel_item(&|item| self.grammar.is_accept(items.rule(item))),
            Move::Reject => None,
        };
        self.finish(then.as_ref(), &place.held)
    }

    fn beginning(&self, rule: RuleId, place: &Place) -> Option<Then> {
        Some(Then::Reduce {
            rule,
            base: place.held.len(),
            jump: place.jumps.get(&self.grammar.rules[rule].lhs)?.clone(),
        })
    }

    fn finish(&mut self, then: Option<&Then>, held: &[Held]) -> TokenStream {
        let (value, jump) = match then {
            None => return quote!(return __rt::Err(__rt::Stop);),
            Some(&Then::Return(variant)) => (tuple(held.iter().map(Held::tuple).collect()), Jump::Return(variant)),
            Some(Then::Reduce { rule, base, jump }) => {
                (self.writer.reduce(*rule, &held[*base..], &before(*base)), jump.clone())
            }
        };
        let (Jump::Break(_, variant) | Jump::Continue(_, variant) | Jump::Return(variant)) = jump;
        let value = Self::variant(variant, value);
        let value = quote!(let __result = #value;);
        match jump {
            Jump::Break(block, _) => quote!(#value break #block __result;),
            Jump::Return(_) => quote!(#value return __rt::Ok(__result);),
            Jump::Continue(number, _) => {
                let (variable, repeat) = (format_ident!("__goto{number}"), label("again", number));
                quote!(#value #variable = __result; continue #repeat;)
            }
        }
    }

    /// Goes on in `target`, after the symbol that is in `held`.
    fn enter(&mut self, target: StateId, held: Held, place: &Place) -> TokenStream {
        let (items, kernel) = (&self.automaton.items, &self.automaton.states[target].kernel);
        let then = |item: Item| {
            place.kernel.get(&item.retreated()).cloned().or_else(|| self.beginning(items.rule(item), place))
        };
        let thens: BTreeMap<Item, Then> = kernel.iter().filter_map(|&item| Some((item, then(item)?))).collect();
        let held: Vec<Held> = place.held.iter().cloned().chain([held]).collect();
        if (self.flow.state_uses[&target] == 1 && held.len() < DEEPEST_INLINING)
            || self.moves(target, COPIED_MOVES).is_some()
        {
            return self.region(&self.flow.states[&target], Place { held, kernel: thens, jumps: BTreeMap::new() });
        }
        let call = self.call(Unit::State(target));
        let arms = kernel.iter().enumerate().map(|(index, &item)| {
            let rest =
                (held.len()..).zip(self.remaining(item)).map(|(number, &symbol)| self.writer.held(symbol, number));
            let all: Vec<Held> = held.iter().cloned().chain(rest).collect();
            let pattern =
                Self::variant((index, kernel.len()), tuple(all[held.len()..].iter().map(Held::tuple).collect()));
            let body = self.finish(thens.get(&item), &all);
            quote!(#pattern => { #body })
        });
        quote!(match #call? { #(#arms)* })
    }

    /// How many moves `state` and those after it make, if they have no gotos and it is at most `most`.
    fn moves(&self, state: StateId, most: usize) -> Option<usize> {
        let mut count = Some(1).filter(|_| most > 0 && self.automaton.states[state].gotos.is_empty())?;
        for &(_, action) in &self.decisions[state].cases {
            if let Move::Shift(target) = action {
                count += self.moves(target, most - count)?;
            }
        }
        Some(count)
    }
}
