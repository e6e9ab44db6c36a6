//! Works out which values and spans an action uses, and what its `$1` and `@name` become.

use super::identifier;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, closest};
use crate::grammar::actions::{ACTION, assigned_result};
use crate::grammar::{Origin, Production};
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{Block, Dialect};
use crate::syntax::code::{PieceKind, rust_pieces};
use crate::syntax::references::{Aspect, Reference, Target, references};
use std::collections::BTreeMap;

const UNUSED_NAME: Code = Code("unused-name");

/// What an action is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    Value(usize),
    Span(usize),
    WholeSpan,
    /// `$text`, in the blocks of a token.
    Text,
    /// `$rest`, in `%extend`.
    Rest,
}

/// The variables of a block, and the places that are rewritten to them.
#[derive(Default)]
pub struct Binding {
    pub variables: BTreeMap<Argument, String>,
    pub renames: Vec<(Span, String)>,
}

/// Makes names as short as `$1` that no word of the block has.
pub struct Namer {
    pub value: char,
    pub span: char,
}

impl Namer {
    pub fn new(text: &str) -> Self {
        let is_numbered = |word: &str| word.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
        let words = text.split(|character| !crate::syntax::code::is_word_character(character));
        let taken: Vec<char> = words.filter(|word| is_numbered(word)).filter_map(|word| word.chars().next()).collect();
        let free = |letters: &str| letters.chars().find(|letter| !taken.contains(letter)).unwrap_or('_');
        Self { value: free("vwxyzabcdeghj"), span: free("stpqrklmno") }
    }

    pub fn name(&self, argument: Argument) -> String {
        match argument {
            Argument::Value(index) => format!("{}{}", self.value, index + 1),
            Argument::Span(index) => format!("{}{}", self.span, index + 1),
            Argument::WholeSpan => format!("{}0", self.span),
            Argument::Text => format!("{}0txt", self.value),
            Argument::Rest => format!("{}1txt", self.value),
        }
    }
}

impl Binding {
    fn bind(&mut self, namer: &Namer, argument: Argument, span: Span) {
        let name = self.variables.entry(argument).or_insert_with(|| namer.name(argument));
        self.renames.push((span, name.clone()));
    }
}

/// In a macro of the user's own, `$name` is the macro's.
fn defines_macro(text: &str) -> bool {
    rust_pieces(text).any(|piece| piece.kind == PieceKind::Word && piece.text == "macro_rules")
}

pub fn of_action(sources: &Sources, production: &Production, block: Block, diagnostics: &mut Diagnostics) -> Binding {
    let text = sources.text(block.0);
    let (namer, mut binding) = (Namer::new(text), Binding::default());
    let fault = |message: String, span: Span| production.locate(Diagnostic::error(ACTION, message), span);
    let mut value_uses: Vec<(usize, Span)> = Vec::new();
    for (index, binder) in
        production.operands.iter().enumerate().filter_map(|(index, operand)| Some((index, operand.binder.as_ref()?)))
    {
        if production.operand_of(Target::Name(&binder.value)) != Some(index) {
            diagnostics
                .push(fault(format!("the name `{}` is given twice in this alternative", binder.value), binder.span));
        } else if production.mentions_binder(index, sources) {
            match identifier(&binder.value) {
                Some(name) => drop(binding.variables.insert(Argument::Value(index), name)),
                None => diagnostics
                    .push(fault(format!("`{}` cannot be the name of a Rust variable", binder.value), binder.span)),
            }
            value_uses.push((index, binder.span));
        }
    }
    for reference in references(sources, block, Dialect::Rust) {
        match (reference.aspect, production.operand_of(reference.target), reference.target) {
            (Aspect::Value, Some(index), _) => {
                binding.bind(&namer, Argument::Value(index), reference.span);
                value_uses.push((index, reference.span));
            }
            (Aspect::Span, Some(index), _) => binding.bind(&namer, Argument::Span(index), reference.span),
            (Aspect::Span, None, Target::Whole) => binding.bind(&namer, Argument::WholeSpan, reference.span),
            // Reported with the grammar, since it is wrong in any language.
            (_, None, Target::Position(1..)) => {}
            (_, None, Target::Name(_) | Target::Foreign) if defines_macro(text) => {}
            _ => diagnostics.push(unresolved(sources, production, reference)),
        }
    }
    // A parameter may stand for a symbol without a value, which is then `()`.
    for (index, span) in value_uses
        .into_iter()
        .filter(|&(index, _)| production.operands[index].value_type.is_none() && production.expansion.is_none())
    {
        let (operand, name) = (&production.operands[index], &production.operands[index].symbol_name);
        let help = match operand.origin {
            None => format!("give the token a type, as in `%token <&'input str> {name}`"),
            Some(Origin::Group) => {
                "its alternatives must have values of one type, or it needs a type: `<Type>(…)`".to_owned()
            }
            Some(Origin::MidRuleAction) => "give the action a type: `<Type>{ … }`".to_owned(),
            Some(_) => format!("give the rule a type, as in `{name} -> Type : …`"),
        };
        diagnostics.push(fault(format!("`{name}` has no value"), span).help(help));
    }
    binding
}

fn unresolved(sources: &Sources, production: &Production, Reference { target, span, .. }: Reference<'_>) -> Diagnostic {
    let fault = |message: String| production.locate(Diagnostic::error(ACTION, message), span);
    match target {
        Target::Whole => assigned_result(span),
        Target::Name(name) => {
            let names = production
                .operands
                .iter()
                .map(|operand| operand.binder.as_ref().map_or(&operand.symbol_name, |binder| &binder.value));
            fault(format!("`{}` does not name exactly one symbol of this alternative", sources.text(span)))
                .suggest(closest(name, names.map(String::as_str)))
        }
        Target::Position(_) | Target::Foreign => fault("only Bison has this kind of reference".to_owned())
            .help("types come from declarations, and context from `%param` or inherited attributes"),
    }
}

/// Warns of a name that no action of its alternative uses.
pub fn warn_of_unused_names(sources: &Sources, production: &Production, diagnostics: &mut Diagnostics) {
    let mid_rule = production
        .operands
        .iter()
        .filter(|operand| operand.origin == Some(Origin::MidRuleAction))
        .map(|operand| operand.span);
    let blocks: Vec<&str> =
        production.block().map(|block| block.0).into_iter().chain(mid_rule).map(|span| sources.text(span)).collect();
    for binder in production.operands.iter().filter_map(|operand| operand.binder.as_ref()) {
        let is_used = |text: &&str| {
            crate::syntax::code::mentions(text, &binder.value)
                || rust_pieces(text).any(|piece| piece.is_word(&binder.value))
        };
        if !binder.value.starts_with('_') && binder.span.file != FileId::LIBRARY && !blocks.iter().any(is_used) {
            diagnostics.push(
                Diagnostic::warning(UNUSED_NAME, format!("no action uses the name `{}`", binder.value)).at(binder.span),
            );
        }
    }
}

/// For a block among the declarations, which may use only `allowed`.
pub fn of_token_block(sources: &Sources, block: Block, allowed: &[Argument], diagnostics: &mut Diagnostics) -> Binding {
    const SPELLINGS: [(&str, Argument); 3] =
        [("$text", Argument::Text), ("$rest", Argument::Rest), ("@$", Argument::WholeSpan)];
    let (text, mut binding) = (sources.text(block.0), Binding::default());
    let available = || SPELLINGS.into_iter().filter(|(_, argument)| allowed.contains(argument));
    for Reference { span, .. } in references(sources, block, Dialect::Rust) {
        match available().find(|&(spelling, _)| spelling == sources.text(span)) {
            Some((_, argument)) => binding.bind(&Namer::new(text), argument, span),
            None if defines_macro(text) => {}
            None => {
                let known: Vec<String> = available().map(|(spelling, _)| format!("`{spelling}`")).collect();
                let error = Diagnostic::error(ACTION, format!("`{}` has no meaning in this block", sources.text(span)));
                diagnostics.push(error.at(span).note(format!("it can use {}", known.join(" and "))));
            }
        }
    }
    binding
}
