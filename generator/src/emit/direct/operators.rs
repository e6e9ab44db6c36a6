//! Joins the rounds of a left-recursive loop that are the same code but for their actions, as `+` and `-` are.
//! The parser is smaller for it, and need not guess which of them it has until it builds the value.

use super::flow::Arm;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

/// What stands for action `index` in a round of the knot `number`.
pub(super) fn gap(number: usize, index: usize) -> TokenStream {
    let name = format_ident!("__gap{number}_{index}");
    quote!(#name)
}

struct Round<'a> {
    arm: &'a Arm,
    pattern: TokenStream,
    actions: Vec<TokenStream>,
}

pub(super) struct Operators<'a> {
    number: usize,
    /// Code with gaps, and the rounds that have it.
    levels: Vec<(TokenStream, Vec<Round<'a>>)>,
    by_text: BTreeMap<String, usize>,
}

impl<'a> Operators<'a> {
    pub fn new(number: usize) -> Self {
        Self { number, levels: Vec::new(), by_text: BTreeMap::new() }
    }

    pub fn add(&mut self, arm: &'a Arm, pattern: TokenStream, code: TokenStream, actions: Vec<TokenStream>) {
        let level = *self.by_text.entry(code.to_string()).or_insert(self.levels.len());
        self.levels.extend((level == self.levels.len()).then_some((code, Vec::new())));
        self.levels[level].1.push(Round { arm, pattern, actions });
    }

    pub fn cases(self) -> Vec<(Vec<&'a Arm>, TokenStream)> {
        let (number, operator) = (self.number, format_ident!("__operator{}", self.number));
        let case = |(code, rounds): (TokenStream, Vec<Round<'a>>)| {
            let (first, others) = (&rounds[0], &rounds[1..]);
            let filling = first.actions.iter().enumerate().map(|(index, action)| {
                let arms = others.iter().map(|Round { pattern, actions, .. }| {
                    let action = &actions[index];
                    quote!(#pattern => #action,)
                });
                let chosen =
                    if others.is_empty() { action.clone() } else { quote!(match #operator { #(#arms)* _ => #action }) };
                (gap(number, index).to_string(), chosen)
            });
            let noted = (!others.is_empty()).then(|| quote!(let #operator = self.kind();));
            let code = filled(code, &filling.collect());
            (rounds.iter().map(|round| round.arm).collect(), quote!(#noted #code))
        };
        self.levels.into_iter().map(case).collect()
    }
}

fn filled(code: TokenStream, filling: &BTreeMap<String, TokenStream>) -> TokenStream {
    let fill = |tree: TokenTree| match &tree {
        TokenTree::Group(group) => {
            TokenTree::from(Group::new(group.delimiter(), filled(group.stream(), filling))).into()
        }
        TokenTree::Ident(name) => filling.get(&name.to_string()).cloned().unwrap_or_else(|| tree.into()),
        _ => TokenStream::from(tree),
    };
    code.into_iter().map(fill).collect()
}
