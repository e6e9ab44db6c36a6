//! Part of stage 3: reads the equations of an attribute grammar, checks and classifies them, and
//! fixes the order in which they run (Knuth 1968, "Semantics of context-free languages").

mod circularity;
mod complete;
mod declare;
mod equations;
mod graph;
mod visits;
mod witness;

pub use visits::{Instruction, Schedule};

use crate::analysis::patterns::Samples;
use crate::diagnostic::{Code, Diagnostics};
use crate::grammar::{Grammar, NonterminalId, RuleId, RustType, Symbol};
use crate::index::IdVec;
use crate::source::{Sources, Span};
use crate::syntax::ast::Direction;

const ATTRIBUTE: Code = Code("attribute");
/// The dependencies of one symbol's attributes are rows of bits.
const MOST_ATTRIBUTES: usize = 64;

#[derive(Clone, Debug)]
pub struct Attributes {
    pub of: IdVec<NonterminalId, Vec<Attribute>>,
    /// Of each rule, in an order in which each follows those of the same rule that it reads.
    pub equations: IdVec<RuleId, Vec<Equation>>,
    pub class: Class,
    /// A fixed order of visits, if there is one of a reasonable size.
    pub schedule: Option<Schedule>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    pub name: String,
    pub direction: Direction,
    pub value_type: RustType,
}

/// Each class contains those before it, except the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    S,
    L,
    StronglyNoncircular,
    Noncircular,
    Circular,
}

/// A symbol of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Occurrence {
    Left,
    /// By its index among the operands as written.
    Operand(usize),
}

/// An attribute, by its index, of a symbol of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub occurrence: Occurrence,
    pub attribute: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Input {
    Attribute(Slot),
    /// The value of a token, or of a rule without attributes.
    Value(usize),
    Span(Occurrence),
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub target: Slot,
    /// Without repeats.
    pub inputs: Vec<Input>,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub enum Formula {
    /// `mentions` are the places in the expression that stand for inputs.
    Written { whole: Span, expression: Span, mentions: Vec<(Span, Input)> },
    /// Its one input.
    Copy,
    /// `Some` of its input, or `None` if it has none.
    Optional,
    /// A `Vec`: the first input if `extends`, else an empty one, with the remaining input pushed.
    List { extends: bool },
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Self::S => "s",
            Self::L => "l",
            Self::StronglyNoncircular => "strongly-noncircular",
            Self::Noncircular => "noncircular",
            Self::Circular => "circular",
        }
    }
}

impl Equation {
    pub fn reads(&self) -> impl Iterator<Item = Slot> + '_ {
        self.inputs.iter().filter_map(|input| match input {
            Input::Attribute(slot) => Some(*slot),
            _ => None,
        })
    }
}

/// The attributed symbol at `occurrence` in `rule`, if that is one.
pub fn symbol_at(grammar: &Grammar, rule: RuleId, occurrence: Occurrence) -> Option<NonterminalId> {
    let rule = &grammar.rules[rule];
    let symbol = match occurrence {
        Occurrence::Left => Symbol::Nonterminal(rule.lhs),
        Occurrence::Operand(index) => match rule.value.operands[index] {
            crate::grammar::Value::Child(child) => rule.rhs[child],
            crate::grammar::Value::Inlined(_) => return None,
        },
    };
    symbol.nonterminal().filter(|&id| grammar.nonterminals[id].is_attributed)
}

/// The attributed operands of `rule`, by index.
pub fn children(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = (usize, NonterminalId)> + '_ {
    let operands = 0..grammar.rules[rule].value.operands.len();
    operands.filter_map(move |index| Some((index, symbol_at(grammar, rule, Occurrence::Operand(index))?)))
}

pub fn attributed_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> + '_ {
    grammar.rules.ids().filter(|&rule| grammar.nonterminals[grammar.rules[rule].lhs].is_attributed)
}

/// `None` if the grammar has no attributes, or their equations are faulty.
pub fn analyse(
    grammar: &Grammar,
    sources: &Sources,
    samples: &Samples,
    diagnostics: &mut Diagnostics,
) -> Option<Attributes> {
    attributed_rules(grammar).next()?;
    let errors = diagnostics.error_count();
    let of = declare::declare(grammar, diagnostics);
    let mut equations: IdVec<RuleId, Vec<Equation>> = IdVec::filled(Vec::new(), grammar.rules.len());
    for rule in attributed_rules(grammar).take_while(|_| of.iter().all(|list| list.len() <= MOST_ATTRIBUTES)) {
        let scope = equations::Scope { grammar, sources, of: &of, rule };
        if let Some(written) = equations::read(scope, diagnostics) {
            equations[rule] = complete::complete(scope, written, diagnostics);
        }
    }
    if diagnostics.error_count() > errors {
        return None;
    }
    let mut attributes = Attributes { of, equations, class: Class::Circular, schedule: None };
    if let Some(induced) = circularity::strong_test(grammar, &attributes) {
        attributes.equations.iter_mut().for_each(graph::sort_locally);
        attributes.schedule = visits::schedule(grammar, &attributes, &induced);
        attributes.class = attributes.simplest_class(grammar);
        return Some(attributes);
    }
    match diagnostics.check(circularity::exact_test(grammar, &attributes))? {
        None => attributes.class = Class::Noncircular,
        Some(tree) => diagnostics.push(witness::describe(grammar, sources, samples, &attributes, &tree)),
    }
    Some(attributes)
}

impl Attributes {
    pub fn get(&self, grammar: &Grammar, rule: RuleId, slot: Slot) -> &Attribute {
        &self.of[symbol_at(grammar, rule, slot.occurrence).unwrap_or(grammar.rules[rule].lhs)][slot.attribute]
    }

    /// The indices of the attributes of `symbol` that flow in `direction`.
    pub fn flowing(&self, symbol: NonterminalId, direction: Direction) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.of[symbol].len()).filter(move |&index| self.of[symbol][index].direction == direction)
    }

    /// For a grammar that is strongly noncircular.
    fn simplest_class(&self, grammar: &Grammar) -> Class {
        let looks_only_left = |rule: RuleId, equation: &Equation| {
            let Occurrence::Operand(own) = equation.target.occurrence else { return true };
            equation.inputs.iter().all(|input| match *input {
                Input::Attribute(Slot { occurrence: Occurrence::Operand(index), .. }) | Input::Value(index)
                    if index != own =>
                {
                    index < own
                }
                Input::Attribute(slot) => self.get(grammar, rule, slot).direction == Direction::Inherited,
                Input::Value(_) | Input::Span(_) => true,
            })
        };
        if self.of.iter().flatten().all(|attribute| attribute.direction == Direction::Synthesized) {
            Class::S
        } else if self
            .equations
            .entries()
            .all(|(rule, equations)| equations.iter().all(|equation| looks_only_left(rule, equation)))
        {
            Class::L
        } else {
            Class::StronglyNoncircular
        }
    }

    /// Whether every inherited attribute is known by the time a top-down parser reaches its symbol.
    pub fn fits_one_descent(&self) -> bool {
        let has_its_spans = |equation: &Equation| {
            let is_known = |input: &Input| !matches!(*input, Input::Span(of) if of == Occurrence::Left || of >= equation.target.occurrence);
            equation.target.occurrence == Occurrence::Left || equation.inputs.iter().all(is_known)
        };
        self.class <= Class::L && self.equations.iter().flatten().all(has_its_spans)
    }
}
