//! Makes a function of each block of the grammar. It takes only what the block uses.

pub use super::binding::Argument;
use super::binding::{self, Binding, Namer};
use super::identifier;
use crate::attributes::{Attributes, Formula, Input, Occurrence};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::grammar::{
    Expansion, Grammar, Method, NonterminalId, Origin, Production, ProductionId, RuleId, RustType, TokenId,
};
use crate::index::Id;
use crate::source::{Sources, Span};
use crate::syntax::ast::Block;
use crate::syntax::code::{Piece, PieceKind, mentions, rust_pieces};
use std::collections::{BTreeMap, HashMap};

const NO_VALUE: Code = Code("missing-value");
/// Macros that are known not to return from the function that they are in.
const PLAIN_MACROS: [&str; 12] = [
    "assert",
    "assert_eq",
    "debug_assert",
    "eprintln",
    "format",
    "matches",
    "panic",
    "print",
    "println",
    "unreachable",
    "vec",
    "write",
];

/// How the machinery calls a function.
#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    /// The `%param`s that it takes, by index.
    pub parameters: Vec<usize>,
    /// What it takes after them. For an equation, these are its inputs instead.
    pub arguments: Vec<Argument>,
    pub is_fallible: bool,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub call: Call,
    /// Where `text` stands in the grammar.
    pub place: Span,
    /// A block, or else an expression.
    pub text: String,
    pub is_block: bool,
    /// Names and types.
    pub variables: Vec<(String, String)>,
    pub returns: String,
    pub expansion: Option<Expansion>,
}

#[derive(Default)]
pub struct Functions {
    pub all: Vec<Function>,
    pub productions: HashMap<ProductionId, Call>,
    /// By the production and the equation's place in it.
    pub equations: HashMap<(ProductionId, Span), Call>,
    pub conversions: HashMap<TokenId, Call>,
    pub insertions: HashMap<TokenId, Call>,
    /// Those of `%reclassify` and `%extend`.
    pub hooks: HashMap<Block, Call>,
    /// By the merged symbol and the name after `%merge`.
    pub merges: HashMap<(NonterminalId, String), Call>,
}

struct Collector<'a> {
    sources: &'a Sources,
    grammar: &'a Grammar,
    diagnostics: &'a mut Diagnostics,
    functions: Functions,
}

/// Whether a block's function may take the `%param`s, and may fail.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Power {
    Alone,
    Parameters,
    Failure,
}

impl Functions {
    pub fn collect(
        sources: &Sources,
        grammar: &Grammar,
        attributes: Option<&Attributes>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut collector = Collector { sources, grammar, diagnostics, functions: Self::default() };
        collector.add_token_blocks();
        grammar.used_productions().for_each(|(id, production)| collector.add_production(id, production));
        for rule in grammar.rules.ids() {
            collector.add_merge(rule);
            attributes.into_iter().for_each(|attributes| collector.add_equations(attributes, rule));
        }
        collector.functions
    }
}

/// Whether a block might return an error, by `?`, by `return` or from within a macro.
fn may_fail(text: &str) -> bool {
    let pieces: Vec<Piece<'_>> = rust_pieces(text).collect();
    let is_macro = |call: &[Piece<'_>]| {
        call[0].kind == PieceKind::Word
            && call[0].range.end == call[1].range.start
            && call[1].is('!')
            && !call[2].is('=')
    };
    pieces.iter().any(|piece| piece.is('?') || piece.is_word("return"))
        || pieces.windows(3).any(|call| is_macro(call) && !PLAIN_MACROS.contains(&call[0].text))
}

/// The text at `place` with `renames` made, each padded to the width of what it replaces.
fn rewritten(sources: &Sources, place: Span, renames: &[(Span, String)]) -> String {
    let (whole, mut text, mut copied) = (&sources[place.file].text, String::new(), place.start);
    for (span, name) in renames {
        let old = &whole[span.range()];
        text +=
            &format!("{}{name:1$}{2}", &whole[copied..span.start], old.len(), "\n".repeat(old.matches('\n').count()));
        copied = span.end;
    }
    text + &whole[copied..place.end]
}

impl Collector<'_> {
    /// Completes `function`, whose call is known only by name and arguments, and keeps it.
    fn add(&mut self, mut function: Function, power: Power) -> Call {
        let is_seen = |name: &str| {
            mentions(&function.text, name)
                && function.variables.iter().all(|(own, _)| own.trim_start_matches("r#") != name)
        };
        let parameters = self.grammar.settings.parameters.iter().enumerate();
        let is_users = function.place.file != crate::source::FileId::LIBRARY && power != Power::Alone;
        function.call.parameters = parameters
            .filter(|(_, parameter)| is_users && is_seen(&parameter.name.value))
            .map(|(index, _)| index)
            .collect();
        function.call.is_fallible = power == Power::Failure && may_fail(&function.text);
        self.functions.all.push(function.clone());
        function.call
    }

    fn function(
        &self,
        name: String,
        place: Span,
        binding: Binding,
        type_of: impl Fn(usize) -> String,
        returns: &str,
    ) -> Function {
        let variable = |(&argument, name): (&Argument, &String)| {
            let rust_type = match argument {
                Argument::Value(index) => type_of(index),
                Argument::Span(_) | Argument::WholeSpan => "__rt::Span".to_owned(),
                Argument::Text | Argument::Rest => RustType::input_text().to_string(),
            };
            (name.clone(), rust_type)
        };
        Function {
            call: Call {
                name,
                parameters: Vec::new(),
                arguments: binding.variables.keys().copied().collect(),
                is_fallible: false,
            },
            place,
            text: rewritten(self.sources, place, &binding.renames),
            is_block: true,
            variables: binding.variables.iter().map(variable).collect(),
            returns: returns.to_owned(),
            expansion: None,
        }
    }

    fn add_token_block(
        &mut self,
        name: String,
        block: Block,
        allowed: &[Argument],
        returns: &str,
        power: Power,
    ) -> Call {
        let binding = binding::of_token_block(self.sources, block, allowed, self.diagnostics);
        self.add(self.function(name, block.0, binding, |_| String::new(), returns), power)
    }

    fn add_token_blocks(&mut self) {
        use Argument::{Rest, Text, WholeSpan};
        for (id, token) in self.grammar.tokens.entries() {
            let returns = RustType::or_unit(token.value_type.as_ref());
            if let Some(Block(span)) = token.conversion.or(token.inserted_value).filter(|_| token.value_type.is_none())
            {
                let error =
                    Diagnostic::error(NO_VALUE, format!("this makes a value, but `{}` has no type", token.name))
                        .at(span);
                self.diagnostics.push(error.help(format!("declare it as `%token <Type> {}`", token.name)));
            }
            if let Some(block) = token.conversion {
                let call = self.add_token_block(
                    format!("__convert_{}", id.index()),
                    block,
                    &[Text, WholeSpan],
                    returns,
                    Power::Failure,
                );
                self.functions.conversions.insert(id, call);
            }
            if let Some(block) = token.inserted_value {
                let call = self.add_token_block(
                    format!("__insert_{}", id.index()),
                    block,
                    &[WholeSpan],
                    returns,
                    Power::Failure,
                );
                self.functions.insertions.insert(id, call);
            }
        }
        let Some(lexicon) = &self.grammar.lexicon else { return };
        let conditions =
            lexicon.reclassifications.iter().map(|hook| (hook.condition, [Text, WholeSpan], "bool", Power::Parameters));
        let extensions = lexicon.modes.iter().flat_map(|mode| &mode.rules).filter_map(|rule| rule.extension);
        for (block, allowed, returns, power) in
            conditions.chain(extensions.map(|block| (block, [Text, Rest], "__rt::Option<usize>", Power::Alone)))
        {
            if !self.functions.hooks.contains_key(&block) {
                let call = self.add_token_block(
                    format!("__hook_{}", self.functions.hooks.len()),
                    block,
                    &allowed,
                    returns,
                    power,
                );
                self.functions.hooks.insert(block, call);
            }
        }
    }

    fn add_production(&mut self, id: ProductionId, production: &Production) {
        let (name, returns) = (format!("__action_{}", id.index()), RustType::or_unit(production.value_type.as_ref()));
        let type_of = |index: usize| RustType::or_unit(production.operands[index].value_type.as_ref()).to_owned();
        if !matches!(production.method, Method::MidRuleAction(_) | Method::Equations(_)) {
            binding::warn_of_unused_names(self.sources, production, self.diagnostics);
        }
        let function = match &production.method {
            &Method::Action(block) | &Method::MidRuleAction(block) => {
                let binding = binding::of_action(self.sources, production, block, self.diagnostics);
                let borrow = if production.method == Method::Action(block) { "" } else { "&" };
                self.function(name, block.0, binding, |index| format!("{borrow}{}", type_of(index)), returns)
            }
            Method::Implicit(valued) if production.value_type.is_some() => match valued[..] {
                [only] if type_of(only) == returns => return,
                // The types may still be the same to rustc. If not, it will point at the symbol.
                [only] => {
                    let binding = Binding {
                        variables: BTreeMap::from([(Argument::Value(only), "v".to_owned())]),
                        renames: Vec::new(),
                    };
                    Function {
                        text: "v".to_owned(),
                        is_block: false,
                        ..self.function(name, production.operands[only].span, binding, type_of, returns)
                    }
                }
                [_, _, ..] if production.lhs_origin == Origin::Group => return,
                _ => return self.diagnostics.push(no_value(production, valued.len())),
            },
            Method::Implicit(_) | Method::Equations(_) => return,
        };
        let call = self.add(Function { expansion: production.expansion.clone(), ..function }, Power::Failure);
        self.functions.productions.insert(id, call);
    }

    fn add_merge(&mut self, rule: RuleId) {
        let (production, lhs) = (self.grammar.production(rule), self.grammar.rules[rule].lhs);
        let (Some(merge), Some(value_type)) = (&production.annotations.merge, &production.value_type) else { return };
        if !self.functions.merges.contains_key(&(lhs, merge.value.clone())) {
            let variables =
                BTreeMap::from([(Argument::Value(0), "v1".to_owned()), (Argument::Value(1), "v2".to_owned())]);
            let (name, binding) = (format!("__merge_{}", rule.index()), Binding { variables, renames: Vec::new() });
            let function = self.function(name, merge.span, binding, |_| value_type.to_string(), value_type.as_str());
            let text = format!("{}(v1, v2)", merge.value);
            let call = self.add(
                Function { text, is_block: false, expansion: production.expansion.clone(), ..function },
                Power::Alone,
            );
            self.functions.merges.insert((lhs, merge.value.clone()), call);
        }
    }

    fn add_equations(&mut self, attributes: &Attributes, rule: RuleId) {
        let (grammar, id, production) =
            (self.grammar, self.grammar.rules[rule].value.production, self.grammar.production(rule));
        for equation in &attributes.equations[rule] {
            let Formula::Written { expression, mentions, .. } = &equation.formula else { continue };
            if self.functions.equations.contains_key(&(id, *expression)) {
                continue;
            }
            let namer = Namer::new(self.sources.text(*expression));
            let variable = |input: Input| match input {
                Input::Attribute(slot) => {
                    let number = if let Occurrence::Operand(index) = slot.occurrence { index + 1 } else { 0 };
                    let attribute = attributes.get(grammar, rule, slot);
                    (format!("{}{number}{}", namer.value, attribute.name), attribute.value_type.to_string())
                }
                Input::Value(index) => {
                    let binder =
                        production.operands[index].binder.as_ref().and_then(|binder| identifier(&binder.value));
                    (
                        binder.unwrap_or(namer.name(Argument::Value(index))),
                        RustType::or_unit(production.operands[index].value_type.as_ref()).to_owned(),
                    )
                }
                Input::Span(Occurrence::Left) => (namer.name(Argument::WholeSpan), "__rt::Span".to_owned()),
                Input::Span(Occurrence::Operand(index)) => (namer.name(Argument::Span(index)), "__rt::Span".to_owned()),
            };
            let renames = mentions.iter().map(|&(span, input)| (span, variable(input).0)).collect();
            let (name, returns) = (
                format!("__equation_{}", self.functions.equations.len()),
                &attributes.get(grammar, rule, equation.target).value_type,
            );
            let function = self.function(
                name,
                *expression,
                Binding { renames, ..Binding::default() },
                |_| String::new(),
                returns.as_str(),
            );
            let variables = equation.inputs.iter().map(|&input| variable(input)).collect();
            let call = self.add(
                Function { variables, is_block: false, expansion: production.expansion.clone(), ..function },
                Power::Failure,
            );
            self.functions.equations.insert((id, *expression), call);
        }
    }
}

fn no_value(production: &Production, valued: usize) -> Diagnostic {
    let shown = production.value_type.as_ref().map(RustType::shown).unwrap_or_default();
    let error =
        Diagnostic::error(NO_VALUE, format!("this alternative needs an action to make its value of type `{shown}`"));
    let reason = if valued == 0 {
        "none of its symbols has a value to pass on".to_owned()
    } else {
        format!("{valued} of its symbols have a value")
    };
    production.locate(error, production.span).note(reason)
}
