//! Alternatives as they were written, and how a rule's value is made from them.

use super::{Grammar, Origin, RustType};
use crate::define_id;
use crate::diagnostic::Diagnostic;
use crate::index::Id;
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{Annotations, Block, Name};
use crate::syntax::code::mentions;
use crate::syntax::references::Target;
use std::ops::Range;

define_id!(pub ProductionId);

/// One alternative with its parameters filled in, but nothing inlined.
#[derive(Clone, Debug)]
pub struct Production {
    pub lhs_name: String,
    pub lhs_origin: Origin,
    pub value_type: Option<RustType>,
    /// Its symbols; for a mid-rule action, those before it.
    pub operands: Vec<Operand>,
    pub method: Method,
    pub annotations: Annotations,
    pub span: Span,
    pub expansion: Option<Expansion>,
}

#[derive(Clone, Debug)]
pub struct Operand {
    pub symbol_name: String,
    /// Of a nonterminal.
    pub origin: Option<Origin>,
    pub binder: Option<Name>,
    pub value_type: Option<RustType>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Method {
    Action(Block),
    /// It borrows its operands, which stay on the stack.
    MidRuleAction(Block),
    /// No action: the operands that have values, by position. One is passed on; in a group, several
    /// make a tuple.
    Implicit(Vec<usize>),
    /// The left side has attributes, or something below it has.
    Equations(Option<Block>),
}

/// One use of a rule with parameters.
#[derive(Clone, Debug)]
pub struct Expansion {
    /// The use, in the user's own text, that led to it.
    pub use_site: Span,
    /// Each parameter, with the type of its argument.
    pub arguments: Vec<(String, Option<RustType>)>,
}

/// A production applied to values. Without inlining, operand `i` is simply child `i`.
#[derive(Clone, Debug)]
pub struct Construction {
    pub production: ProductionId,
    pub operands: Vec<Value>,
    /// The part of the rule's right side that it spans.
    pub covers: Range<usize>,
}

#[derive(Clone, Debug)]
pub enum Value {
    /// The symbol at this index of the rule's right side.
    Child(usize),
    Inlined(Construction),
}

impl Value {
    pub fn covers(&self) -> Range<usize> {
        match self {
            Self::Child(index) => *index..index + 1,
            Self::Inlined(construction) => construction.covers.clone(),
        }
    }
}

impl Production {
    pub fn block(&self) -> Option<Block> {
        match self.method {
            Method::Action(block) | Method::MidRuleAction(block) => Some(block),
            Method::Equations(block) => block,
            Method::Implicit(_) => None,
        }
    }

    /// The operand that `$target` or `@target` means: by position, by binder, or by a symbol's own
    /// name if only one has it.
    pub fn operand_of(&self, target: Target<'_>) -> Option<usize> {
        match target {
            Target::Position(position) => position.checked_sub(1).filter(|&index| index < self.operands.len()),
            Target::Name(name) => {
                let is_bound = |operand: &Operand| operand.binder.as_ref().is_some_and(|binder| binder.value == name);
                let mut namesakes = (0..self.operands.len()).filter(|&index| self.operands[index].symbol_name == name);
                self.operands.iter().position(is_bound).or(namesakes.next().filter(|_| namesakes.next().is_none()))
            }
            Target::Whole | Target::Foreign => None,
        }
    }

    /// Whether the block uses the binder of operand `index` as a variable.
    pub fn mentions_binder(&self, index: usize, sources: &Sources) -> bool {
        let (Some(binder), Some(Block(block))) = (&self.operands[index].binder, self.block()) else { return false };
        mentions(sources.text(block), &binder.value)
    }

    /// Where to point the user: at the alternative, or at the use of a built-in one.
    pub fn place(&self) -> Span {
        match &self.expansion {
            Some(expansion) if self.span.file == FileId::LIBRARY => expansion.use_site,
            _ => self.span,
        }
    }

    /// Points `diagnostic` at `span` in this production and, first, at the use that expanded it.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        match &self.expansion {
            None => diagnostic.at(span),
            Some(expansion) if span.file == FileId::LIBRARY => diagnostic.at(expansion.use_site),
            Some(expansion) => diagnostic.label(expansion.use_site, "in this use").label(span, "of this rule"),
        }
    }
}

impl Construction {
    pub(super) fn plain(production: ProductionId, len: usize) -> Self {
        Self { production, operands: (0..len).map(Value::Child).collect(), covers: 0..len }
    }

    /// The same, with its symbols `offset` places further right.
    pub(super) fn shifted(&self, offset: usize) -> Self {
        let shift = |value: &Value| match value {
            Value::Child(index) => Value::Child(index + offset),
            Value::Inlined(construction) => Value::Inlined(construction.shifted(offset)),
        };
        let covers = self.covers.start + offset..self.covers.end + offset;
        Self { production: self.production, operands: self.operands.iter().map(shift).collect(), covers }
    }

    /// Calls `visit` on it and on all that is inlined into it, operands first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        for operand in &self.operands {
            if let Value::Inlined(inner) = operand {
                inner.visit(visit);
            }
        }
        visit(self);
    }
}

impl Grammar {
    /// The productions that some rule is made of, in the order they were written.
    pub fn used_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        let mut is_used = vec![false; self.productions.len()];
        for rule in self.rules.iter() {
            rule.value.visit(&mut |construction| is_used[construction.production.index()] = true);
        }
        self.productions.entries().filter(move |(id, _)| is_used[id.index()])
    }
}
