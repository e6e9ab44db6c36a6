//! Evaluation while parsing, with every attribute in a local variable.

use super::{Access, Evaluation, failure, span_of};
use crate::attributes::{Input, Occurrence, Slot, children};
use crate::emit::values::Site;
use crate::emit::{Plan, rust};
use crate::grammar::{NonterminalId, RuleId};
use crate::syntax::ast::Direction;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn variable(slot: Slot) -> Ident {
    match slot.occurrence {
        Occurrence::Left => format_ident!("__own_{}", slot.attribute),
        Occurrence::Operand(index) => format_ident!("__child{index}_{}", slot.attribute),
    }
}

impl Evaluation<'_> {
    fn variables(
        &self,
        symbol: NonterminalId,
        occurrence: Occurrence,
        direction: Direction,
    ) -> impl Iterator<Item = Ident> {
        self.attributes.flowing(symbol, direction).map(move |attribute| variable(Slot { occurrence, attribute }))
    }

    /// Statements that define the attributes of `occurrence`. `operands` has the values of those before it.
    fn define(
        &self,
        plan: &Plan<'_>,
        rule: RuleId,
        occurrence: Occurrence,
        operands: &dyn Fn(usize) -> TokenStream,
        site: &Site<'_>,
    ) -> TokenStream {
        let symbols: Vec<(usize, NonterminalId)> = children(plan.grammar, rule).collect();
        let read = |input: Input, access: Access| {
            let value = match input {
                Input::Span(of) => return span_of(plan, rule, of, site),
                Input::Value(index) => operands(index),
                Input::Attribute(slot) => {
                    let child = symbols.iter().find(|child| Occurrence::Operand(child.0) == slot.occurrence);
                    let field = child.and_then(|child| {
                        self.attributes.flowing(child.1, Direction::Synthesized).position(|own| own == slot.attribute)
                    });
                    match child.zip(field) {
                        Some((child, field)) => {
                            let (tuple, field) = (operands(child.0), crate::emit::number(field));
                            quote!(#tuple.#field)
                        }
                        None => quote::ToTokens::into_token_stream(variable(slot)),
                    }
                }
            };
            if access == Access::Clone { quote!(::core::clone::Clone::clone(&#value)) } else { value }
        };
        let statement = |equation| {
            let value = self.formula(plan, (rule, equation), quote!(self.context), &read, &|cause| {
                failure(plan, rule, occurrence, site, cause)
            });
            let name = variable(equation.target);
            quote!(let #name = #value;)
        };
        self.equations_of(rule, occurrence).map(statement).collect()
    }

    pub(super) fn reduce_locals(&self, plan: &Plan<'_>, rule: RuleId, site: &Site<'_>) -> TokenStream {
        let mut statements = TokenStream::new();
        let operands = plan.operands(rule, &plan.grammar.rules[rule].value, site, &mut statements, &mut 0);
        let equations = self.define(plan, rule, Occurrence::Left, &|index| operands[index].clone(), site);
        let results = self.variables(plan.grammar.rules[rule].lhs, Occurrence::Left, Direction::Synthesized);
        quote!(#statements #equations (#(#results,)*))
    }

    /// In recursive descent: the parameters that the function of `symbol` takes.
    pub fn inherited_parameters(&self, symbol: NonterminalId) -> Vec<TokenStream> {
        let inherited =
            self.attributes.flowing(symbol, Direction::Inherited).filter(|_| self.strategy == super::Strategy::Locals);
        let parameter = |attribute: usize| {
            let (name, value_type) = (
                variable(Slot { occurrence: Occurrence::Left, attribute }),
                rust(self.attributes.of[symbol][attribute].value_type.as_str()),
            );
            quote!(#name: #value_type)
        };
        inherited.map(parameter).collect()
    }

    /// In recursive descent: the statements to run before `symbol`, operand `index` of `rule`, and its arguments.
    pub fn inherited_arguments(
        &self,
        plan: &Plan<'_>,
        rule: RuleId,
        index: usize,
        symbol: NonterminalId,
        site: &Site<'_>,
    ) -> (TokenStream, Vec<TokenStream>) {
        if self.strategy != super::Strategy::Locals {
            return Default::default();
        }
        let occurrence = Occurrence::Operand(index);
        let argument = |attribute: usize| {
            let name = variable(Slot { occurrence, attribute });
            if self.shared.contains(&(symbol, attribute)) {
                quote!(::core::clone::Clone::clone(&#name))
            } else {
                quote!(#name)
            }
        };
        (
            self.define(plan, rule, occurrence, site.value, site),
            self.attributes.flowing(symbol, Direction::Inherited).map(argument).collect(),
        )
    }
}
