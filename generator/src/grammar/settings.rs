//! The declarations that concern the grammar as a whole.

use super::RustType;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    Algorithm, AttributeDeclaration, Backend, Condition, ConflictKind, Declaration, Dialect, Document, Name,
};

pub const REDECLARED: Code = Code("redeclared");

/// What the command line or the build script decides, whatever the grammar says.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub algorithm: Option<Algorithm>,
    pub backend: Option<Backend>,
    /// The enabled cargo features. Case is ignored and `-` equals `_`, as cargo passes them so.
    pub features: Vec<String>,
}

impl Overrides {
    pub fn enables(&self, condition: Option<&Condition>) -> bool {
        let holds = |condition: &Condition| self.enables(Some(condition));
        let canonical = |feature: &str| feature.replace('-', "_").to_uppercase();
        condition.is_none_or(|condition| match condition {
            Condition::Feature(name) => self.features.iter().any(|feature| canonical(feature) == canonical(name)),
            Condition::Not(condition) => !holds(condition),
            Condition::All(conditions) => conditions.iter().all(holds),
            Condition::Any(conditions) => conditions.iter().any(holds),
        })
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub rust_type: Spanned<RustType>,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub algorithm: Algorithm,
    pub backend: Backend,
    pub stack_budget: Option<Spanned<usize>>,
    pub expected_shift_reduce: Option<Spanned<usize>>,
    pub expected_reduce_reduce: Option<Spanned<usize>>,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub needs_explicit_precedence: bool,
    pub keeps_unreachable_states: bool,
    /// Prologues and epilogues.
    pub code: Vec<Span>,
    pub parameters: Vec<Parameter>,
    pub generics: Vec<Name>,
    pub error_type: Option<Spanned<RustType>>,
    pub token_type: Option<Spanned<RustType>>,
    pub lexer_error_type: Option<Spanned<RustType>>,
    /// `%reread`: the iterator of tokens is `Clone`.
    pub rereads: bool,
    /// Where `%recover` stands.
    pub recover: Option<Span>,
    /// Where `%push-parser` stands.
    pub push_parser: Option<Span>,
    pub attributes: Vec<AttributeDeclaration>,
    pub dialect: Dialect,
    pub is_native: bool,
    /// Whether it has a `#[cfg]`, so that what is of no use now may be with other features.
    pub has_conditions: bool,
}

impl Settings {
    pub(super) fn collect(document: &Document, overrides: &Overrides, diagnostics: &mut Diagnostics) -> Self {
        let mut settings = Self {
            dialect: document.dialect,
            is_native: document.is_native,
            has_conditions: document.has_conditions,
            ..Self::default()
        };
        let (mut algorithm, mut backend) = (None, None);
        for &Spanned { ref value, span } in &document.declarations {
            let rust_type = |name: &Name| RustType::new(&name.value);
            let clash = match value {
                // Bison files say `%glr-parser` beside `%define lr.type`.
                Declaration::Algorithm(Algorithm::Glr) => {
                    settings.algorithm = Algorithm::Glr;
                    None
                }
                Declaration::Algorithm(choice) => set_once(&mut algorithm, *choice, span),
                Declaration::Backend(choice) => set_once(&mut backend, *choice, span),
                Declaration::StackBudget(bytes) => set_once(&mut settings.stack_budget, *bytes, span),
                Declaration::ErrorType(name) => set_once(&mut settings.error_type, rust_type(name), span),
                Declaration::TokenType(name) => set_once(&mut settings.token_type, rust_type(name), span),
                Declaration::LexerErrorType(name) => set_once(&mut settings.lexer_error_type, rust_type(name), span),
                Declaration::Parameter { name, rust_type: written } => {
                    let earlier = settings.parameters.iter().find(|earlier| earlier.name.value == name.value);
                    let clash = earlier.map(|earlier| earlier.name.span);
                    let rust_type = Spanned { value: rust_type(written), span: written.span };
                    settings.parameters.push(Parameter { name: name.clone(), rust_type });
                    clash
                }
                _ => {
                    settings.accumulate(value, span);
                    None
                }
            };
            if let Some(earlier) = clash {
                let error = Diagnostic::error(REDECLARED, "this contradicts an earlier declaration");
                diagnostics.push(error.at(span).label(earlier, "declared here"));
            }
        }
        let declared = algorithm.filter(|_| settings.algorithm != Algorithm::Glr).map(|declared| declared.value);
        settings.algorithm = overrides.algorithm.or(declared).unwrap_or(settings.algorithm);
        settings.backend = overrides.backend.or(backend.map(|declared| declared.value)).unwrap_or_default();
        settings
    }

    /// Takes in the declarations that may be repeated.
    fn accumulate(&mut self, declaration: &Declaration, span: Span) {
        match *declaration {
            Declaration::Expect(ConflictKind::ShiftReduce, value) => {
                self.expected_shift_reduce = Some(Spanned { value, span });
            }
            Declaration::Expect(ConflictKind::ReduceReduce, value) => {
                self.expected_reduce_reduce = Some(Spanned { value, span });
            }
            Declaration::DefaultPrecedence(applies) => self.needs_explicit_precedence = !applies,
            Declaration::KeepUnreachableStates => self.keeps_unreachable_states = true,
            Declaration::Code(code) => self.code.push(code),
            Declaration::Generics(ref generics) => self.generics.push(generics.clone()),
            Declaration::Recover => self.recover = Some(span),
            Declaration::Reread => self.rereads = true,
            Declaration::PushParser => self.push_parser = Some(span),
            Declaration::Attribute(ref attribute) => self.attributes.push(attribute.clone()),
            _ => {}
        }
    }

    /// Inlining spares an LR parser an early choice, but would give a top-down parser common prefixes.
    pub fn inlines(&self) -> bool {
        self.algorithm != Algorithm::Ll1
    }

    /// The type that a failed action puts into the parser's error.
    pub fn action_error(&self) -> &str {
        self.error_type.as_ref().map_or("__rt::String", |declared| declared.value.as_str())
    }
}

/// Returns the place of an earlier, different value.
fn set_once<T: PartialEq>(slot: &mut Option<Spanned<T>>, value: T, span: Span) -> Option<Span> {
    let clash = slot.as_ref().filter(|earlier| earlier.value != value).map(|earlier| earlier.span);
    slot.get_or_insert(Spanned { value, span });
    clash
}
