//! Writes the rules that have changed back into the grammar's text.

use super::action::Hole;
use super::model::{Alternative, Model, Rule};
use sarsen::source::{Edit, Sources, Span};
use sarsen::syntax::ast::{Definition, Dialect, Prefix};
use sarsen::syntax::code::{PieceKind, pieces};

pub fn edits(model: &Model, sources: &Sources) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (owner, written) in model.written.iter().enumerate().filter(|&(owner, _)| model.rules[owner].is_changed) {
        let family: Vec<&Rule> = model.rules.iter().filter(|rule| rule.owner == owner).collect();
        let kept: Vec<Span> =
            family.iter().flat_map(|rule| &rule.alternatives).filter_map(|alternative| alternative.written).collect();
        let mut text: String =
            written.definitions.iter().flat_map(|definition| comments(sources, definition, &kept)).collect();
        text += &print(sources, &head(sources, &written.definitions, family[0]), family[0]);
        for rule in &family[1..] {
            let prologue =
                if rule.prologue.is_empty() { String::new() } else { format!("%{{ {} %}}\n", rule.prologue) };
            let value_type = rule.value_type.as_ref().map_or(String::new(), |value_type| format!(" -> {value_type}"));
            text += &format!("\n{prologue}{}", print(sources, &format!("{}{value_type}", rule.name), rule));
        }
        edits.extend(
            written
                .definitions
                .iter()
                .map(|definition| Edit { span: definition.span, replacement: std::mem::take(&mut text) }),
        );
    }
    edits
}

/// The comments of `definition` that are neither in an action nor in an alternative that is `kept`, a line for each.
fn comments<'a>(
    sources: &'a Sources,
    definition: &'a Definition,
    kept: &'a [Span],
) -> impl Iterator<Item = String> + 'a {
    let moved = move |at: usize| {
        let blocks = definition.alternatives.iter().filter_map(|alternative| Some(alternative.action?.0));
        blocks.chain(kept.iter().copied()).any(|span| span.range().contains(&at))
    };
    let found = pieces(sources.text(definition.span), Dialect::Rust).filter(|piece| piece.kind == PieceKind::Comment);
    found
        .filter(move |piece| !moved(definition.span.start + piece.range.start))
        .map(|piece| format!("{}\n", piece.text))
}

fn head(sources: &Sources, definitions: &[Definition], rule: &Rule) -> String {
    let prefix = match definitions.iter().find_map(|definition| definition.prefix) {
        Some(Prefix::Loop) if rule.alternatives.iter().any(|alternative| rule.is_round(alternative)) => "%loop ",
        Some(Prefix::Inline) => "%inline ",
        _ => "",
    };
    let display_name = definitions
        .iter()
        .find_map(|definition| Some(format!(" {}", sources.text(definition.display_name.as_ref()?.span))));
    let value_type =
        definitions.iter().find_map(|definition| Some(format!(" -> {}", definition.value_type.as_ref()?.value)));
    format!(
        "{prefix}{}{}{}",
        definitions[0].name.value,
        display_name.unwrap_or_default(),
        value_type.unwrap_or_default()
    )
}

fn print(sources: &Sources, head: &str, rule: &Rule) -> String {
    let alternative = |alternative: &Alternative| {
        if let Some(span) = alternative.written.filter(|&span| !matches!(sources.text(span), ":" | "|")) {
            return sources.text(span).to_owned();
        }
        let symbols: Vec<&str> = alternative.symbols.iter().map(|symbol| symbol.text.as_str()).collect();
        let is_implied = |action: &&super::action::Action| symbols.len() == 1 && **action == Hole::Value(0).into();
        let action =
            alternative.action.as_ref().filter(|action| !is_implied(action)).map(|action| action.text()).map(|text| {
                if text.contains('\n') { format!(" {{\n        {text}\n    }}") } else { format!(" {{ {text} }}") }
            });
        format!(
            "{}{}",
            if symbols.is_empty() { "%empty".to_owned() } else { symbols.join(" ") },
            action.unwrap_or_default()
        )
    };
    format!(
        "{head}\n    : {}\n    ;",
        rule.alternatives.iter().map(alternative).collect::<Vec<String>>().join("\n    | ")
    )
}
