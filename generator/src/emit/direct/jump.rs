//! How recursive ascent hands a finished nonterminal to its goto.

use super::Held;
use crate::emit::rust;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// One of several outcomes: its index, and how many there are.
pub(super) type Variant = (usize, usize);

/// Where a knot finds its symbol.
#[derive(Clone)]
pub(super) enum Landing {
    /// A knot of one symbol has the variables of that place and type, which other knots share. A value that is
    /// only handed on, from one level of operators to the next, so stays where it is.
    Slot(Held),
    /// A knot of several has an enum of its own.
    Variant(Variant),
}

/// A number is that of a knot in the function.
#[derive(Clone)]
pub(super) enum Jump {
    Break(usize, Landing),
    Continue(usize, Landing),
    Return(Variant),
    /// Into the loop of a region's rounds, and round again. Both read the next token first.
    FirstRound(usize, Landing),
    NextRound(usize, Landing),
}

/// The enum of a knot, the label of the block that ends in it, and the label of its loop.
pub(super) fn knot_names(number: usize) -> (Ident, TokenStream, TokenStream) {
    (format_ident!("__goto{number}"), rust(&format!("'goto{number}")), rust(&format!("'again{number}")))
}

/// `value` as one of several outcomes; also as a pattern.
pub(super) fn variant((index, arity): Variant, value: TokenStream) -> TokenStream {
    let (name, variant) = (format_ident!("__OneOf{arity}"), format_ident!("V{index}"));
    if arity == 1 { value } else { quote!(#name::#variant(#value)) }
}

impl Jump {
    /// Evaluates `value`, runs the statements `between`, and jumps.
    pub fn with(&self, value: TokenStream, between: TokenStream) -> TokenStream {
        let (number, landing) = match self {
            Self::Return(which) if between.is_empty() => {
                let value = variant(*which, value);
                return quote!(return __rt::Ok(#value););
            }
            Self::Return(_) => {
                let onward = self.with(quote!(__value), TokenStream::new());
                return quote!(let __value = #value; #between #onward);
            }
            Self::Break(number, landing)
            | Self::Continue(number, landing)
            | Self::FirstRound(number, landing)
            | Self::NextRound(number, landing) => (*number, landing),
        };
        let (variable, block, repeat) = knot_names(number);
        let (target, value) = match landing {
            Landing::Slot(held) => (held.tuple(), value),
            Landing::Variant(which) => (quote!(#variable), variant(*which, value)),
        };
        let assignment = (target.to_string() != value.to_string()).then(|| quote!(#target = #value;));
        let is_forward = matches!(self, Self::Break(..) | Self::FirstRound(..));
        let onward = if is_forward { quote!(break #block;) } else { quote!(continue #repeat;) };
        quote!(#assignment #between #onward)
    }
}
