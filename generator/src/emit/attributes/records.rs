//! Evaluation while a table parses top-down.
//!
//! Before the parser enters a symbol, a record is pushed with its inherited attributes. Reducing the
//! symbol fills in the synthesized ones and pops the records of its children. So the records that a
//! rule needs are always on top, at distances that are known here.

use super::{Access, Evaluation, Strategy, failure, span_of};
use crate::attributes::{Input, Occurrence, Slot, children, symbol_at};
use crate::emit::stacks::{Stacks, on_stack};
use crate::emit::values::Site;
use crate::emit::{Plan, number, switch};
use crate::grammar::{NonterminalId, RuleId, RustType};
use crate::index::Id;
use crate::prediction::{Prediction, is_round};
use crate::tables::ll::{Instruction, Program};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(super) fn field(symbol: NonterminalId) -> Ident {
    format_ident!("records_{}", symbol.index())
}

/// The children of `rule` that have records of their own. In a loop, the shorter list shares the record of the whole.
fn recorded<'a>(plan: &Plan<'a>, rule: RuleId) -> impl Iterator<Item = (usize, NonterminalId)> + use<'a> {
    children(plan.grammar, rule).skip(usize::from(is_round(plan.grammar, rule)))
}

/// The attribute `slot` as a place, when the first `entered` operands of `rule` have their records.
fn place(plan: &Plan<'_>, rule: RuleId, entered: usize, slot: Slot) -> TokenStream {
    let symbol = symbol_at(plan.grammar, rule, slot.occurrence).unwrap_or(plan.grammar.rules[rule].lhs);
    let is_above = |&(index, other): &(usize, NonterminalId)| {
        other == symbol && index < entered && Occurrence::Operand(index) > slot.occurrence
    };
    let (records, distance, attribute) =
        (field(symbol), number(recorded(plan, rule).filter(is_above).count()), number(slot.attribute));
    quote!(__rt::last_mut(&mut self.context.store.#records, #distance).#attribute)
}

impl Evaluation<'_> {
    fn fill(
        &self,
        plan: &Plan<'_>,
        (rule, occurrence): (RuleId, Occurrence),
        entered: usize,
        value: &dyn Fn(usize, Access) -> TokenStream,
        site: &Site<'_>,
    ) -> TokenStream {
        let read = |input: Input, access: Access| match input {
            Input::Span(of) => span_of(plan, rule, of, site),
            Input::Value(index) => value(index, access),
            Input::Attribute(slot) => super::tree::read(place(plan, rule, entered, slot), access),
        };
        let statement = |equation| {
            let value = self.formula(plan, (rule, equation), quote!(self.context), &read, &|cause| {
                failure(plan, rule, occurrence, site, cause)
            });
            let target = place(plan, rule, entered, equation.target);
            quote!(let __value = #value; #target = __rt::Some(__value);)
        };
        self.equations_of(rule, occurrence).map(statement).collect()
    }

    pub(super) fn reduce_records(&self, plan: &Plan<'_>, rule: RuleId, site: &Site<'_>) -> TokenStream {
        let value = |index: usize, access: Access| {
            let value = (site.value)(index);
            if access == Access::Clone { quote!(::core::clone::Clone::clone(&#value)) } else { value }
        };
        let (equations, popped) = (
            self.fill(plan, (rule, Occurrence::Left), usize::MAX, &value, site),
            recorded(plan, rule).map(|child| field(child.1)),
        );
        quote!(#equations #(self.context.store.#popped.pop();)* ())
    }

    /// The method `descend` of the runtime's `Semantics`.
    pub fn descend(&self, plan: &Plan<'_>, prediction: &Prediction, stacks: &Stacks<'_>) -> Option<TokenStream> {
        let (grammar, program) =
            (plan.grammar, (self.strategy == Strategy::Records).then(|| Program::new(plan.grammar, prediction))?);
        let arms = grammar
            .rules
            .ids()
            .flat_map(|rule| recorded(plan, rule).map(move |child| (rule, child)))
            .filter_map(|(rule, (index, symbol))| {
                let mut entering = (program.rules[rule]..program.instructions.len())
                    .filter(|&at| program.instructions[at] == Instruction::Enter(symbol));
                let position = number(
                    entering.nth(recorded(plan, rule).filter(|child| child.1 == symbol && child.0 < index).count())?,
                );
                let types: Vec<Option<RustType>> =
                    grammar.rules[rule].rhs[..index].iter().map(|&symbol| plan.value_type(symbol)).collect();
                // The value must stay on its stack until the rule is reduced.
                let value = |index: usize, _: Access| {
                    let value = stacks.peek(&types, index);
                    quote!(::core::clone::Clone::clone(#value))
                };
                let site = Site {
                    value: &|_| TokenStream::new(),
                    landmark: &|landmark| on_stack(landmark, index),
                    fail: &|error| error,
                };
                let (records, blanks) = (field(symbol), self.attributes.of[symbol].iter().map(|_| quote!(__rt::None)));
                let equations = self.fill(plan, (rule, Occurrence::Operand(index)), index + 1, &value, &site);
                Some((quote!(#position), quote!(self.context.store.#records.push((#(#blanks,)*)); #equations)))
            });
        let (body, error) = (switch(quote!(__position), arms, quote!()), plan.error_type());
        Some(quote! {
            #[inline(always)]
            fn descend(&mut self, __position: usize, __spans: __rt::Spans<'_>) -> __rt::Result<(), #error> {
                #body
                __rt::Ok(())
            }
        })
    }
}
