//! Writes the cheapest evaluator that fits an attribute grammar.

mod locals;
mod records;
mod tree;

use super::statics::Statics;
use super::values::Site;
use super::{Plan, api, ident, rust, user};
use crate::attributes::{Attributes, Class, Equation, Formula, Input, Occurrence, Slot, attributed_rules, symbol_at};
use crate::grammar::{Grammar, NonterminalId, RuleId, RustType};
use crate::prediction::is_round;
use crate::syntax::ast::{Algorithm, Backend, Direction};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// While parsing. A symbol's value is the tuple of its synthesized attributes, and in recursive
    /// descent its inherited ones are arguments.
    Locals,
    /// While a table parses top-down. Each symbol has a stack of records of its attributes.
    Records,
    /// After parsing, over a tree. A symbol's value is its node.
    Tree,
}

pub(super) struct Evaluation<'a> {
    pub attributes: &'a Attributes,
    pub strategy: Strategy,
    /// The attributes that are read in more than one rule of a tree, and so are never moved.
    shared: HashSet<(NonterminalId, usize)>,
}

/// How an equation gets an input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Move,
    Clone,
}

impl<'a> Evaluation<'a> {
    pub fn new(grammar: &Grammar, attributes: &'a Attributes) -> Self {
        let is_own_round = |rule: RuleId| is_round(grammar, rule) && !is_list_round(grammar, rule);
        // A user's round may give what came before it other attributes than its own, long after that was parsed.
        let descends = grammar.settings.algorithm == Algorithm::Ll1
            && attributes.fits_one_descent()
            && !attributed_rules(grammar).any(is_own_round);
        let strategy = match grammar.settings.backend {
            _ if attributes.class == Class::S => Strategy::Locals,
            Backend::Code if descends => Strategy::Locals,
            Backend::Table if descends => Strategy::Records,
            _ => Strategy::Tree,
        };
        let mut shared = HashSet::new();
        for rule in attributed_rules(grammar) {
            let equations = &attributes.equations[rule];
            let defined_here = equations
                .iter()
                .flat_map(Equation::reads)
                .filter(|slot| equations.iter().any(|other| other.target == *slot));
            shared.extend(
                defined_here.filter_map(|slot| Some((symbol_at(grammar, rule, slot.occurrence)?, slot.attribute))),
            );
            // Every round of a loop reads what the list inherits.
            let lhs = grammar.rules[rule].lhs;
            shared.extend(
                attributes
                    .flowing(lhs, Direction::Inherited)
                    .filter(|_| is_list_round(grammar, rule))
                    .map(|attribute| (lhs, attribute)),
            );
        }
        Self { attributes, strategy, shared }
    }

    pub fn value_type(&self, symbol: NonterminalId) -> Option<RustType> {
        match self.strategy {
            Strategy::Locals => RustType::of_value(&self.tuple(symbol, Some(Direction::Synthesized), "")),
            Strategy::Records => None,
            Strategy::Tree => Some(RustType::new("u32")),
        }
    }

    /// The tuple of the types of the attributes of `symbol`, or only of those in one direction.
    fn tuple(&self, symbol: NonterminalId, direction: Option<Direction>, wrapper: &str) -> String {
        let attributes = self.attributes.of[symbol]
            .iter()
            .filter(|attribute| direction.is_none_or(|only| attribute.direction == only));
        let field = |attribute: &crate::attributes::Attribute| match wrapper {
            "" => format!("{},", attribute.value_type),
            _ => format!("{wrapper}<{}>,", attribute.value_type),
        };
        format!("({})", attributes.map(field).collect::<String>())
    }

    pub fn rule_value(&self, plan: &Plan<'_>, rule: RuleId, site: &Site<'_>) -> TokenStream {
        match self.strategy {
            Strategy::Locals => self.reduce_locals(plan, rule, site),
            Strategy::Records => self.reduce_records(plan, rule, site),
            Strategy::Tree => self.add_node(plan, rule, site),
        }
    }

    /// The type `__Store`, and the methods of the context that use it.
    pub fn store(&self, plan: &Plan<'_>, statics: &mut Statics) -> (TokenStream, TokenStream) {
        let header = plan.header();
        let (declarations, names, marker) = (header.declarations, header.names, header.marker);
        let symbols = plan
            .grammar
            .nonterminals
            .entries()
            .filter(|(_, symbol)| symbol.is_attributed && self.strategy != Strategy::Locals);
        let records = symbols
            .map(|(id, _)| (records::field(id), rust(&format!("__rt::Vec<{}>", self.tuple(id, None, "__rt::Option")))));
        let (tree_fields, methods) =
            if self.strategy == Strategy::Tree { self.tree_store(plan, statics) } else { Default::default() };
        let (fields, types): (Vec<_>, Vec<_>) = records.chain(tree_fields).unzip();
        let store = quote! {
            struct __Store<#declarations> { #(#fields: #types,)* marker: #marker }

            impl<#declarations> ::core::default::Default for __Store<#names> {
                fn default() -> Self {
                    Self { #(#fields: ::core::default::Default::default(),)* marker: ::core::marker::PhantomData }
                }
            }
        };
        (store, methods)
    }

    fn access(&self, grammar: &Grammar, rule: RuleId, input: Input) -> Access {
        let readers =
            self.attributes.equations[rule].iter().filter(|equation| equation.inputs.contains(&input)).count();
        let is_shared = |slot: Slot| {
            symbol_at(grammar, rule, slot.occurrence)
                .is_some_and(|symbol| self.shared.contains(&(symbol, slot.attribute)))
        };
        if readers > 1 || matches!(input, Input::Attribute(slot) if is_shared(slot)) {
            Access::Clone
        } else {
            Access::Move
        }
    }

    /// An expression for the value of `equation`. `fail` is given the cause if it fails.
    fn formula(
        &self,
        plan: &Plan<'_>,
        (rule, equation): (RuleId, &Equation),
        context: TokenStream,
        read: &dyn Fn(Input, Access) -> TokenStream,
        fail: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let inputs: Vec<TokenStream> =
            equation.inputs.iter().map(|&input| read(input, self.access(plan.grammar, rule, input))).collect();
        match (&equation.formula, &inputs[..]) {
            (Formula::Written { expression, .. }, _) => plan.call(
                &plan.functions.equations[&(plan.grammar.rules[rule].value.production, *expression)],
                context,
                inputs,
                fail,
            ),
            (Formula::Optional, []) => quote!(__rt::None),
            (Formula::Optional, [value, ..]) => quote!(__rt::Some(#value)),
            (Formula::List { extends: true }, [list, element]) => {
                quote!({ let mut __list = #list; __list.push(#element); __list })
            }
            (Formula::List { extends: false }, [element]) => quote!(__rt::one(#element)),
            (_, [only]) => only.clone(),
            _ => quote!(__rt::Vec::new()),
        }
    }

    /// The equations of `rule` that define attributes of `occurrence`, in order.
    fn equations_of(&self, rule: RuleId, occurrence: Occurrence) -> impl Iterator<Item = &'a Equation> + use<'a> {
        self.attributes.equations[rule].iter().filter(move |equation| equation.target.occurrence == occurrence)
    }
}

/// Whether `rule` is a round of a built-in list, which hands on what it inherits as it is.
fn is_list_round(grammar: &Grammar, rule: RuleId) -> bool {
    is_round(grammar, rule) && grammar.nonterminals[grammar.rules[rule].lhs].definition().is_none()
}

/// The span of `occurrence` in `rule`.
fn span_of(plan: &Plan<'_>, rule: RuleId, occurrence: Occurrence, site: &Site<'_>) -> TokenStream {
    let construction = &plan.grammar.rules[rule].value;
    let covers = match occurrence {
        Occurrence::Left => construction.covers.clone(),
        Occurrence::Operand(index) => construction.operands[index].covers(),
    };
    plan.span_of(rule, covers, site)
}

/// What fails with `cause` while `occurrence` is being given its attributes. Before a symbol is
/// parsed, the place is where it will begin.
fn failure(plan: &Plan<'_>, rule: RuleId, occurrence: Occurrence, site: &Site<'_>, cause: TokenStream) -> TokenStream {
    let span = match occurrence {
        Occurrence::Left => span_of(plan, rule, occurrence, site),
        Occurrence::Operand(_) => {
            let end = (site.landmark)(super::values::Landmark::End);
            quote!(__rt::Span::at(#end))
        }
    };
    (site.fail)(quote!(__rt::Error::action(#cause, #span)))
}

impl Plan<'_> {
    /// Statements that end in the result of the start symbol with this index, whose parser's value is `value`.
    pub(super) fn finish(&self, index: usize, context: TokenStream, value: TokenStream) -> TokenStream {
        let symbol = self.grammar.starts[index].symbol;
        let Some(evaluation) = self.evaluation.as_ref().filter(|_| self.grammar.nonterminals[symbol].is_attributed)
        else {
            return quote!(__rt::Ok(#value));
        };
        let records = records::field(symbol);
        let record = match evaluation.strategy {
            Strategy::Locals => value,
            Strategy::Records => quote!(__rt::pop(&mut #context.store.#records)),
            Strategy::Tree => {
                let index = super::number(index);
                quote!({ let __slot = #context.evaluate(#index, #value)?; #context.store.#records.swap_remove(__slot) })
            }
        };
        let fields = evaluation.attributes.of[symbol].iter().enumerate().map(|(index, attribute)| {
            let (name, index) = (ident(&user::identifier(&attribute.name).unwrap_or_default()), super::number(index));
            if evaluation.strategy == Strategy::Locals {
                quote!(#name: __record.#index)
            } else {
                quote!(#name: __rt::taken(&mut __record.#index))
            }
        });
        let name = ident(&api::type_name(self, symbol, "Attributes"));
        quote!(let mut __record = #record; __rt::Ok(#name { #(#fields),* }))
    }
}
