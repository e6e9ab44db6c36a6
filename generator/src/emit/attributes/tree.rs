//! Evaluation over a compact tree: a vector of attribute records for each symbol, and for each rule a
//! vector of the token values and spans that its equations read. The runtime gives the order.

use super::records::field;
use super::{Access, Evaluation, span_of};
use crate::attributes::{Equation, Formula, Input, Instruction, Occurrence, Schedule, Slot, children, symbol_at};
use crate::emit::statics::Statics;
use crate::emit::values::Site;
use crate::emit::{Plan, number, rust, switch};
use crate::grammar::{Grammar, RuleId, RustType};
use crate::index::{Id, offsets};
use crate::syntax::ast::Direction;
use crate::tables::packed::Cells;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

const WHOLE_SPAN: Input = Input::Span(Occurrence::Left);

/// The value in `place`, an `Option` that is filled.
pub(super) fn read(place: TokenStream, access: Access) -> TokenStream {
    match access {
        Access::Move => quote!(__rt::taken(&mut #place)),
        Access::Clone => quote!(__rt::cloned(&#place)),
    }
}

fn leaves_field(rule: RuleId) -> Ident {
    format_ident!("leaves_{}", rule.index())
}

/// 0 for the left side, else one more than the index among the attributed children.
fn occurrence_number(grammar: &Grammar, rule: RuleId, occurrence: Occurrence) -> usize {
    children(grammar, rule).position(|child| Occurrence::Operand(child.0) == occurrence).map_or(0, |index| index + 1)
}

impl Evaluation<'_> {
    /// What a node of `rule` must keep for its equations, beside attributes.
    fn leaves(&self, plan: &Plan<'_>, rule: RuleId) -> Vec<Input> {
        let production = plan.grammar.rules[rule].value.production;
        let can_fail = |equation: &Equation| matches!(equation.formula, Formula::Written { expression, .. } if plan.functions.equations[&(production, expression)].is_fallible);
        let equations = &self.attributes.equations[rule];
        let inputs = equations
            .iter()
            .flat_map(|equation| &equation.inputs)
            .copied()
            .chain(equations.iter().any(can_fail).then_some(WHOLE_SPAN));
        Vec::from_iter(inputs.filter(|input| !matches!(input, Input::Attribute(_))).collect::<BTreeSet<Input>>())
    }

    pub(super) fn add_node(&self, plan: &Plan<'_>, rule: RuleId, site: &Site<'_>) -> TokenStream {
        let (mut statements, lhs) = (TokenStream::new(), plan.grammar.rules[rule].lhs);
        let operands = plan.operands(rule, &plan.grammar.rules[rule].value, site, &mut statements, &mut 0);
        let leaves = self.leaves(plan, rule).into_iter().map(|input| match input {
            Input::Value(index) => {
                let value = &operands[index];
                quote!(__rt::Some(#value))
            }
            Input::Span(of) | Input::Attribute(Slot { occurrence: of, .. }) => span_of(plan, rule, of, site),
        });
        let (leaves, kept): (Vec<TokenStream>, Ident) = (leaves.collect(), leaves_field(rule));
        let leaves = if leaves.is_empty() {
            quote!(0)
        } else {
            quote!(__rt::append(&mut self.context.store.#kept, (#(#leaves,)*)))
        };
        let (records, blanks) = (field(lhs), self.attributes.of[lhs].iter().map(|_| quote!(__rt::None)));
        let (number, nodes) = (number(rule.index()), children(plan.grammar, rule).map(|(index, _)| &operands[index]));
        quote! {
            #statements
            let __leaves = #leaves;
            let __slot = __rt::append(&mut self.context.store.#records, (#(#blanks,)*));
            self.context.store.nodes.add(#number, __slot, __leaves, &[#(#nodes),*])
        }
    }

    fn run(&self, plan: &Plan<'_>, rule: RuleId, equation: &Equation) -> TokenStream {
        let (grammar, leaves, kept) = (plan.grammar, self.leaves(plan, rule), leaves_field(rule));
        let place = |input: Input| match input {
            Input::Attribute(slot) => {
                let (records, attribute) = (
                    field(symbol_at(grammar, rule, slot.occurrence).unwrap_or(grammar.rules[rule].lhs)),
                    number(slot.attribute),
                );
                let child = occurrence_number(grammar, rule, slot.occurrence).checked_sub(1).map(number);
                let node = child.map_or(quote!(__node), |child| quote!(__nodes.child(__node, #child)));
                quote!(self.store.#records[__nodes.slot(#node)].#attribute)
            }
            _ => {
                let index = number(leaves.partition_point(|&leaf| leaf < input));
                quote!(self.store.#kept[__nodes.leaves(__node)].#index)
            }
        };
        let get = |input: Input, access: Access| {
            if matches!(input, Input::Span(_)) { place(input) } else { read(place(input), access) }
        };
        let value = self.formula(plan, (rule, equation), quote!(self), &get, &|cause| {
            let span = place(WHOLE_SPAN);
            quote!(__rt::Error::action(#cause, #span))
        });
        let target = place(Input::Attribute(equation.target));
        quote!(let __value = #value; #target = __rt::Some(__value);)
    }

    /// The fields that the store needs beside the records, and the method `evaluate`.
    pub(super) fn tree_store(
        &self,
        plan: &Plan<'_>,
        statics: &mut Statics,
    ) -> (Vec<(Ident, TokenStream)>, TokenStream) {
        let (grammar, error) = (plan.grammar, plan.error_type());
        let mut fields = vec![(format_ident!("nodes"), quote!(__rt::Nodes))];
        for (rule, leaves) in
            grammar.rules.ids().map(|rule| (rule, self.leaves(plan, rule))).filter(|(_, leaves)| !leaves.is_empty())
        {
            let types = leaves.iter().map(|input| match *input {
                Input::Value(index) => format!(
                    "__rt::Option<{}>,",
                    RustType::or_unit(grammar.production(rule).operands[index].value_type.as_ref())
                ),
                _ => "__rt::Span,".to_owned(),
            });
            fields.push((leaves_field(rule), rust(&format!("__rt::Vec<({})>", types.collect::<String>()))));
        }
        let all = self
            .attributes
            .equations
            .entries()
            .flat_map(|(rule, equations)| equations.iter().map(move |equation| (rule, equation)));
        let arms = all.enumerate().map(|(index, (rule, equation))| {
            (quote::ToTokens::into_token_stream(number(index)), self.run(plan, rule, equation))
        });
        let body = switch(quote!(__equation), arms, quote!());
        let firsts: Vec<usize> = offsets(self.attributes.equations.iter().map(Vec::len).chain([0])).collect();
        let order = match &self.attributes.schedule {
            Some(schedule) => visits(grammar, schedule, &firsts, statics),
            None => self.dependencies(grammar, &firsts, statics),
        };
        let method = quote! {
            /// Runs every equation of the tree, and returns where the root's record is.
            fn evaluate(&mut self, __start: usize, __root: u32) -> __rt::Result<usize, #error> {
                let __nodes = ::core::mem::take(&mut self.store.nodes);
                let __run = |__equation: usize, __node: u32| -> __rt::Result<(), #error> {
                    #body
                    __rt::Ok(())
                };
                #order?;
                __rt::Ok(__nodes.slot(__root))
            }
        };
        (fields, method)
    }

    fn dependencies(&self, grammar: &Grammar, firsts: &[usize], statics: &mut Statics) -> TokenStream {
        let pair = |rule: RuleId, slot: Slot| {
            let is_inherited = self.attributes.get(grammar, rule, slot).direction == Direction::Inherited;
            [occurrence_number(grammar, rule, slot.occurrence), slot.attribute * 2 + usize::from(is_inherited)]
        };
        let all = || {
            self.attributes
                .equations
                .entries()
                .flat_map(|(rule, equations)| equations.iter().map(move |equation| (rule, equation)))
        };
        let reads: Vec<Vec<usize>> =
            all().map(|(rule, equation)| equation.reads().flat_map(|slot| pair(rule, slot)).collect()).collect();
        let targets = Cells::of(all().flat_map(|(rule, equation)| pair(rule, equation.target)));
        let fields = statics.fields([
            ("equations", &Cells::new(firsts)),
            ("reads", &Cells::lists(&reads)),
            ("targets", &targets),
        ]);
        quote!(__nodes.sort(&__rt::Dependencies { #fields }, __root, __run))
    }
}

/// `firsts` has the number of each rule's first equation.
fn visits(grammar: &Grammar, schedule: &Schedule, firsts: &[usize], statics: &mut Statics) -> TokenStream {
    let offsets: Vec<usize> = offsets(schedule.visits.iter().map(Vec::len)).collect();
    let (mut entries, mut program) = (Vec::new(), Vec::new());
    for (rule, instructions) in schedule.visits.iter().flatten() {
        entries.push(program.len());
        for instruction in instructions {
            match *instruction {
                Instruction::Run(index) => program.push((firsts[rule.index()] + index) * 2 + 1),
                Instruction::Visit { child, visit } => program.extend([(child + 1) * 2, offsets[visit]]),
            }
        }
        program.push(0);
    }
    let alternatives = grammar
        .rules
        .entries()
        .map(|(id, rule)| grammar.nonterminals[rule.lhs].rules.partition_point(|&other| other < id));
    let fields = statics.fields([
        ("alternatives", &Cells::of(alternatives)),
        ("entries", &Cells::new(&entries)),
        ("program", &Cells::new(&program)),
    ]);
    let starts = schedule.starts.iter().map(|visit| number(visit.map_or(0, |visit| offsets[visit])));
    quote!(__nodes.visit(&__rt::Visits { #fields }, __root, [#(#starts),*][__start], __run))
}
