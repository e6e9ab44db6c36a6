//! Gives each symbol its attributes: those declared for it, or for sugar those of what it wraps.

use super::{ATTRIBUTE, Attribute, MOST_ATTRIBUTES, children};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, NonterminalId, Origin, RuleId, RustType};
use crate::index::IdVec;
use crate::limits;
use crate::syntax::ast::Direction;

/// What a built-in rule or a group makes of a synthesized attribute of the symbol inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapping {
    Plain,
    Optional,
    List,
    /// It is not passed up.
    Lost,
}

/// `None` for a rule of the user's.
pub fn wrapping(grammar: &Grammar, symbol: NonterminalId) -> Option<Wrapping> {
    Some(match &grammar.nonterminals[symbol].origin {
        Origin::Group => Wrapping::Plain,
        Origin::Library(name) => match name.as_str() {
            "option" | "ioption" => Wrapping::Optional,
            "delimited" | "preceded" | "terminated" => Wrapping::Plain,
            list if list.ends_with("list") => Wrapping::List,
            _ => Wrapping::Lost,
        },
        _ => return None,
    })
}

/// Whether this operand of a built-in list is a shorter or non-empty list rather than an element.
pub fn is_same_list(grammar: &Grammar, rule: RuleId, operand: usize) -> bool {
    let binder = grammar.production(rule).operands[operand].binder.as_ref();
    binder.map_or(grammar.rules[rule].rhs.len() == 1, |binder| binder.value == "xs")
}

/// The operands of a rule of sugar whose attributes it may pass up: not a separator or a delimiter.
pub fn contents(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = (usize, NonterminalId)> + '_ {
    let production = grammar.production(rule);
    let is_content = |index: usize| {
        production.lhs_origin == Origin::Group
            || production.operands.len() == 1
            || production.operands[index].binder.is_some()
    };
    children(grammar, rule).filter(move |&(index, _)| is_content(index))
}

pub fn declare(grammar: &Grammar, diagnostics: &mut Diagnostics) -> IdVec<NonterminalId, Vec<Attribute>> {
    let mut of: IdVec<NonterminalId, Vec<Attribute>> = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    let mut by_name: std::collections::HashMap<&str, Vec<NonterminalId>> = std::collections::HashMap::new();
    for (id, symbol) in grammar.nonterminals.entries() {
        symbol.definition().into_iter().for_each(|name| by_name.entry(name).or_default().push(id));
    }
    for declaration in &grammar.settings.attributes {
        let (name, direction) = (&declaration.name.value, declaration.direction);
        if syn::parse_str::<syn::Ident>(name).is_err() && syn::parse_str::<syn::Ident>(&format!("r#{name}")).is_err() {
            diagnostics.push(
                Diagnostic::error(ATTRIBUTE, "an attribute's name must be a Rust identifier").at(declaration.name.span),
            );
        }
        let value_type = RustType::of_value(&declaration.value_type.value).unwrap_or(RustType::new("()"));
        for written in &declaration.symbols {
            for &symbol in by_name.get(written.value.as_str()).into_iter().flatten() {
                let fault = if of[symbol].iter().any(|earlier| earlier.name == *name) {
                    format!("`{}` already has an attribute `{name}`", written.value)
                } else if direction == Direction::Inherited && grammar.starts.iter().any(|start| start.symbol == symbol)
                {
                    format!(
                        "`{}` is a start symbol, so nothing could give it the inherited attribute `{name}`",
                        written.value
                    )
                } else {
                    of[symbol].push(Attribute { name: name.clone(), direction, value_type: value_type.clone() });
                    continue;
                };
                diagnostics.push(Diagnostic::error(ATTRIBUTE, fault).at(written.span));
            }
        }
    }
    let mut is_done: IdVec<NonterminalId, bool> = IdVec::filled(false, of.len());
    for symbol in grammar.nonterminals.ids() {
        add_wrapped(grammar, symbol, &mut of, &mut is_done);
        if of[symbol].len() > MOST_ATTRIBUTES {
            let message = format!("this has more than the limit of {MOST_ATTRIBUTES} attributes");
            diagnostics.push(Diagnostic::error(limits::EXCEEDED, message).at(grammar.nonterminals[symbol].span));
        }
    }
    of
}

/// Sugar inherits all that anything in it inherits. It synthesizes what every alternative gets from
/// exactly one symbol, an empty alternative of a list or an option aside.
fn add_wrapped(
    grammar: &Grammar,
    symbol: NonterminalId,
    of: &mut IdVec<NonterminalId, Vec<Attribute>>,
    is_done: &mut IdVec<NonterminalId, bool>,
) {
    let Some(wrapping) = wrapping(grammar, symbol).filter(|_| !std::mem::replace(&mut is_done[symbol], true)) else {
        return;
    };
    let rules = &grammar.nonterminals[symbol].rules;
    let mut attributes: Vec<Attribute> = Vec::new();
    let mut inside: Vec<NonterminalId> = vec![symbol];

    let mut next = 0;
    while let Some(&outer) = inside.get(next) {
        next += 1;
        let is_sugar = self::wrapping(grammar, outer).is_some();
        for inherited in of[outer].iter().filter(|attribute| !is_sugar && attribute.direction == Direction::Inherited) {
            attributes.extend(attributes.iter().all(|known| known.name != inherited.name).then(|| inherited.clone()));
        }
        for (_, inner) in
            grammar.nonterminals[outer].rules.iter().filter(|_| is_sugar).flat_map(|&rule| children(grammar, rule))
        {
            inside.extend((!inside.contains(&inner)).then_some(inner));
        }
    }
    let mut offers: Vec<Vec<Attribute>> = Vec::new();
    for &rule in rules.iter().filter(|&&rule| wrapping == Wrapping::Plain || !grammar.rules[rule].rhs.is_empty()) {
        let mut offered: Vec<Attribute> = Vec::new();
        for (index, inner) in
            contents(grammar, rule).filter(|&(_, inner)| inner != symbol && wrapping != Wrapping::Lost)
        {
            add_wrapped(grammar, inner, of, is_done);
            let wrapper = match wrapping {
                Wrapping::Optional => "__rt::Option",
                Wrapping::List if !is_same_list(grammar, rule, index) => "__rt::Vec",
                _ => "",
            };
            offered.extend(of[inner].iter().filter(|attribute| attribute.direction == Direction::Synthesized).map(
                |attribute| {
                    let wrapped = || RustType::new(&format!("{wrapper}<{}>", attribute.value_type));
                    Attribute {
                        value_type: if wrapper.is_empty() { attribute.value_type.clone() } else { wrapped() },
                        ..attribute.clone()
                    }
                },
            ));
        }
        offers.push(offered);
    }
    for attribute in offers.first().into_iter().flatten() {
        let is_sole =
            |offered: &Vec<Attribute>| offered.iter().filter(|other| other.name == attribute.name).eq([attribute]);
        if offers.iter().all(is_sole) && attributes.iter().all(|known| known.name != attribute.name) {
            attributes.push(attribute.clone());
        }
    }
    of[symbol] = attributes;
}
