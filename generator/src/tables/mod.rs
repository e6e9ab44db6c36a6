//! Stage 5: the tables that the runtime's engines read. Generated code and `sarsen run` use the same.
//! Each type here has a namesake in the runtime, which documents the encoding of its fields.

pub mod decisions;
mod endless;
pub mod glr;
pub mod ll;
pub mod lr;
pub mod messages;
pub mod packed;
pub mod simulate;
pub mod vocabulary;

use crate::grammar::{Construction, Grammar, Method, RuleId, Symbol, TokenId, Value};
use crate::index::Id;

/// What is known of the code that will be driven by the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driven {
    /// Generated code: shifts and reductions that do nothing to values can be left out.
    Actions { uses_spans: bool },
    /// A tree builder, which must see every move.
    Tree,
}

/// What generated code must do for one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reduction {
    pub rule: RuleId,
    /// The token that is shifted in the same step.
    pub shifted: Option<TokenId>,
}

impl Driven {
    fn uses_spans(self) -> bool {
        self != Self::Actions { uses_spans: false }
    }

    fn has_value(self, grammar: &Grammar, token: TokenId) -> bool {
        self == Self::Tree || grammar.tokens[token].value_type.is_some()
    }

    /// Whether reducing `rule` leaves every stack of values as it is.
    fn is_inert(self, grammar: &Grammar, rule: RuleId) -> bool {
        self != Self::Tree && is_inert(grammar, rule)
    }
}

/// Whether the value of `rule` is that of one symbol of the same type, and no other symbol has one.
pub fn is_inert(grammar: &Grammar, rule: RuleId) -> bool {
    fn passes_on(grammar: &Grammar, construction: &Construction) -> bool {
        let production = &grammar.productions[construction.production];
        let mut types = production.operands.iter().filter_map(|operand| operand.value_type.as_ref());
        let is_plain = matches!(production.method, Method::Implicit(_)) && !production.annotations.resumes_errors;
        let inner_pass_on = |value: &Value| !matches!(value, Value::Inlined(inner) if !passes_on(grammar, inner));
        is_plain
            && types.next() == production.value_type.as_ref()
            && types.next().is_none()
            && construction.operands.iter().all(inner_pass_on)
    }
    passes_on(grammar, &grammar.rules[rule].value)
}

/// The number by which the runtime knows a symbol: tokens first.
pub fn symbol_number(grammar: &Grammar, symbol: Symbol) -> usize {
    match symbol {
        Symbol::Token(token) => token.index(),
        Symbol::Nonterminal(nonterminal) => grammar.tokens.len() + nonterminal.index(),
    }
}
