//! Reads a rule's block as equations, `symbol.attribute = expression;`, and finds what each reads.

use super::{ATTRIBUTE, Attribute, Equation, Formula, Input, Occurrence, Slot, symbol_at};
use crate::diagnostic::{Diagnostic, Diagnostics, closest};
use crate::grammar::{Grammar, NonterminalId, Production, RuleId};
use crate::index::IdVec;
use crate::source::{Sources, Span};
use crate::syntax::ast::{Block, Dialect};
use crate::syntax::code::{Piece, PieceKind, mentions, rust_pieces};
use crate::syntax::references::{Aspect, Reference, Target, references};

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub grammar: &'a Grammar,
    pub sources: &'a Sources,
    pub of: &'a IdVec<NonterminalId, Vec<Attribute>>,
    pub rule: RuleId,
}

impl<'a> Scope<'a> {
    pub fn production(self) -> &'a Production {
        self.grammar.production(self.rule)
    }

    pub fn attributes(self, occurrence: Occurrence) -> &'a [Attribute] {
        symbol_at(self.grammar, self.rule, occurrence).map_or(&[], |symbol| &self.of[symbol])
    }

    pub fn attribute(self, slot: Slot) -> &'a Attribute {
        &self.attributes(slot.occurrence)[slot.attribute]
    }

    /// As an equation would write it.
    pub fn spell(self, slot: Slot) -> String {
        let owner = match slot.occurrence {
            Occurrence::Left => "$$".to_owned(),
            Occurrence::Operand(index) => self.production().operands[index]
                .binder
                .as_ref()
                .map_or(format!("${}", index + 1), |binder| binder.value.clone()),
        };
        format!("{owner}.{}", self.attribute(slot).name)
    }

    pub fn error(self, message: impl Into<String>, span: Span) -> Diagnostic {
        self.production().locate(Diagnostic::error(ATTRIBUTE, message), span)
    }
}

struct Reader<'a> {
    scope: Scope<'a>,
    block: Span,
    references: Vec<Reference<'a>>,
}

/// `None` if one of them is faulty.
pub fn read(scope: Scope<'_>, diagnostics: &mut Diagnostics) -> Option<Vec<Equation>> {
    let Some(Block(block)) = scope.production().block() else { return Some(Vec::new()) };
    let reader = Reader { scope, block, references: references(scope.sources, Block(block), Dialect::Rust) };
    let pieces: Vec<Piece<'_>> = rust_pieces(scope.sources.text(block)).collect();
    let mut depth: usize = 0;
    let statements = pieces.get(1..pieces.len() - 1).unwrap_or_default().split(|piece| {
        depth += usize::from(piece.is('(') || piece.is('[') || piece.is('{'));
        depth = depth.saturating_sub(usize::from(piece.is(')') || piece.is(']') || piece.is('}')));
        depth == 0 && piece.is(';')
    });
    let equations =
        statements.filter(|pieces| !pieces.is_empty()).map(|pieces| diagnostics.check(reader.equation(pieces)));
    equations.collect::<Vec<Option<Equation>>>().into_iter().collect()
}

impl Reader<'_> {
    fn span(&self, pieces: &[Piece<'_>]) -> Span {
        Span::new(
            self.block.file,
            self.block.start + pieces[0].range.start..self.block.start + pieces[pieces.len() - 1].range.end,
        )
    }

    fn equation(&self, pieces: &[Piece<'_>]) -> Result<Equation, Diagnostic> {
        let whole = self.span(pieces);
        let (target, right) = match self.mention(pieces, 0)? {
            Some((Input::Attribute(target), len))
                if pieces.len() > len + 1 && pieces[len].is('=') && !pieces[len + 1].is('=') =>
            {
                (target, len + 1)
            }
            _ => {
                let error = self.scope.error("expected an equation, as in `$$.value = left.value + 1;`", whole);
                return Err(error.note(
                    "this rule has attributes, or contains a symbol that has, so its block is a list of equations",
                ));
            }
        };
        let (mut found, mut at) = (Vec::new(), right);
        while at < pieces.len() {
            let mention = self.mention(pieces, at)?;
            found.extend(mention.map(|(input, len)| (self.span(&pieces[at..at + len]), input)));
            at += mention.map_or(1, |(_, len)| len);
        }
        let expression = self.span(&pieces[right..]);
        // A value may be named in a format string alone.
        let in_text = self.scope.production().operands.iter().enumerate().filter(|(_, operand)| {
            operand.value_type.is_some()
                && operand
                    .binder
                    .as_ref()
                    .is_some_and(|binder| mentions(self.scope.sources.text(expression), &binder.value))
        });
        let mut inputs: Vec<Input> =
            found.iter().map(|&(_, input)| input).chain(in_text.map(|(index, _)| Input::Value(index))).collect();
        inputs.sort_unstable();
        inputs.dedup();
        Ok(Equation { target, inputs, formula: Formula::Written { whole, expression, mentions: found } })
    }

    /// The input that is written from piece `at` on, and how many pieces that takes.
    fn mention(&self, pieces: &[Piece<'_>], at: usize) -> Result<Option<(Input, usize)>, Diagnostic> {
        let (production, span) = (self.scope.production(), self.span(&pieces[at..=at]));
        let (occurrence, len) = match self.references.iter().find(|reference| reference.span.start == span.start) {
            Some(reference) => {
                let occurrence = match reference.target {
                    Target::Whole => Some(Occurrence::Left),
                    target => production.operand_of(target).map(Occurrence::Operand),
                };
                let occurrence =
                    occurrence.ok_or_else(|| self.scope.error("this names no symbol of the rule", reference.span))?;
                if reference.aspect == Aspect::Span {
                    return Ok(Some((Input::Span(occurrence), 2)));
                }
                (occurrence, 2)
            }
            None => {
                let is_member = at >= 2 && pieces[at - 1].is('.') && !pieces[at - 2].is('.');
                let is_bound = |index: &usize| {
                    production.operands[*index].binder.as_ref().is_some_and(|binder| pieces[at].is_word(&binder.value))
                };
                let has_dot = pieces.get(at + 1).is_some_and(|next| next.is('.'));
                match (0..production.operands.len()).find(is_bound).filter(|_| !is_member && has_dot) {
                    Some(index) if production.operands[index].value_type.is_none() => (Occurrence::Operand(index), 1),
                    _ => return Ok(None),
                }
            }
        };
        match occurrence {
            Occurrence::Operand(index) if production.operands[index].value_type.is_some() => {
                Ok(Some((Input::Value(index), len)))
            }
            _ => self.attribute(occurrence, &pieces[at..], len).map(|slot| Some((Input::Attribute(slot), len + 2))),
        }
    }

    /// The attribute that is named after the first `len` of `pieces`.
    fn attribute(&self, occurrence: Occurrence, pieces: &[Piece<'_>], len: usize) -> Result<Slot, Diagnostic> {
        let (attributes, production) = (self.scope.attributes(occurrence), self.scope.production());
        let (owner, is_sugar) = match occurrence {
            Occurrence::Left => (&production.lhs_name, false),
            Occurrence::Operand(index) => {
                let symbol = symbol_at(self.scope.grammar, self.scope.rule, occurrence);
                (
                    &production.operands[index].symbol_name,
                    symbol.and_then(|symbol| super::declare::wrapping(self.scope.grammar, symbol)).is_some(),
                )
            }
        };
        let Some([_, name]) =
            pieces.get(len..len + 2).filter(|pair| pair[0].is('.') && pair[1].kind == PieceKind::Word)
        else {
            return Err(self
                .scope
                .error(format!("`{owner}` has no value; name one of its attributes"), self.span(&pieces[..len])));
        };
        let attribute = attributes.iter().position(|attribute| attribute.name == name.text).ok_or_else(|| {
            let error =
                self.scope.error(format!("`{owner}` has no attribute `{}`", name.text), self.span(&pieces[..len + 2]));
            match closest(name.text, attributes.iter().map(|attribute| attribute.name.as_str())) {
                None if is_sugar => error
                    .note("sugar passes an attribute up only if each alternative has exactly one symbol with it")
                    .help(format!("write `{owner}` as a rule of its own, with `%syn` and equations")),
                suggestion => error.suggest(suggestion),
            }
        })?;
        Ok(Slot { occurrence, attribute })
    }
}
