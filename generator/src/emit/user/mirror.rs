//! Lays the user's code out on the lines, and where possible the columns, that it has in the grammar.
//!
//! Rust has no `#line`, so this is how rustc, clippy and panics come to name the grammar's line. A
//! function's signature goes at the end of the line before its block. The block of a rule with
//! parameters is written once, in a macro that is called on the line of each use.

use super::functions::Function;
use super::{deepen, identifier};
use crate::emit::{OutputFile, Plan};
use crate::grammar::RustType;
use crate::index::Id;
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::code::{PieceKind, rust_pieces};
use std::collections::BTreeMap;

/// `text` goes where `place` starts, `opening` as late as it can before that, and `closing` right after.
struct Entry {
    place: Span,
    opening: String,
    text: String,
    closing: String,
}

/// The mirror of the root file, followed by what has no place in it; and the mirrors of included files.
pub fn mirror(plan: &Plan<'_>, file_name: &str) -> (String, Vec<OutputFile>) {
    let verbatim = |&place: &Span| Entry {
        place,
        opening: String::new(),
        text: deepen(plan.sources.text(place), 1),
        closing: String::new(),
    };
    let mut entries: Vec<Entry> = plan.grammar.settings.code.iter().map(verbatim).collect();
    let mut templates: BTreeMap<Span, Vec<&Function>> = BTreeMap::new();
    let mut after = String::new();
    for function in &plan.functions.all {
        let types: Vec<&str> = function.variables.iter().map(|(_, rust_type)| rust_type.as_str()).collect();
        let entry = || entry(plan, function, &function.call.name, &types, &function.returns);
        match &function.expansion {
            _ if function.place.file == FileId::LIBRARY => {
                let Entry { opening, text, closing, .. } = entry();
                after += &format!("{opening} {text}{closing}\n");
            }
            Some(_) => templates.entry(function.place).or_default().push(function),
            None => entries.push(entry()),
        }
    }
    for (number, uses) in templates.into_values().enumerate() {
        add_template(plan, number, &uses, &mut entries);
    }
    entries.sort_by_key(|entry| entry.place.at_start());

    let (mut root, mut files) = (String::new(), Vec::new());
    for entries in entries.chunk_by(|left, right| left.place.file == right.place.file) {
        let (id, source) = (entries[0].place.file, &plan.sources[entries[0].place.file]);
        if id == FileId::ROOT {
            root = lay_out(source, entries);
        } else {
            let name = source.path.file_name().unwrap_or_default().to_string_lossy();
            let path = format!("{}.d/{}/{name}.rs", file_name.trim_end_matches(".rs"), id.index() - 1);
            after += &format!("::core::include!({path:?});\n");
            files.push(OutputFile { path: path.into(), text: lay_out(source, entries) + "\n" });
        }
    }
    (format!("{root}\n\n{after}"), files)
}

fn entry(plan: &Plan<'_>, function: &Function, name: &str, types: &[&str], returns: &str) -> Entry {
    let settings = &plan.grammar.settings;
    let parameters = function.call.parameters.iter().map(|&index| {
        let name = identifier(&settings.parameters[index].name.value).unwrap_or_default();
        format!("{name}: {}", reborrowed(&plan.generics.parameters[index]))
    });
    let variables = function.variables.iter().zip(types).map(|((name, _), rust_type)| format!("{name}: {rust_type}"));
    let error = settings.error_type.as_ref().map_or("__rt::Failure", |declared| declared.value.as_str());
    let signature = format!(
        "{name} [{}] ({}) ({}) -> {returns}{}",
        plan.generics.declarations().join(", "),
        parameters.collect::<Vec<String>>().join(", "),
        variables.collect::<Vec<String>>().join(", "),
        if function.call.is_fallible { format!(", {error}") } else { String::new() },
    );
    let (brace, closing) = if function.is_block { ("", " }") } else { (" {", " } }") };
    let opening = format!(" __rt::action! {{ {}{brace}", deepen(&signature, 1));
    Entry { place: function.place, opening, text: deepen(&function.text, 1), closing: closing.to_owned() }
}

/// An action borrows a `&'a mut` parameter only while it runs.
fn reborrowed(rust_type: &str) -> String {
    let mut pieces = rust_pieces(rust_type);
    match (pieces.next(), pieces.next(), pieces.next()) {
        (Some(sign), Some(lifetime), Some(word))
            if sign.is('&') && lifetime.kind == PieceKind::Lifetime && word.is_word("mut") =>
        {
            format!("&{}", &rust_type[word.range.start..])
        }
        _ => rust_type.to_owned(),
    }
}

/// Uses differ in types alone, except in equations, where a name can be a value in one and not in another.
fn add_template(plan: &Plan<'_>, number: usize, uses: &[&Function], entries: &mut Vec<Entry>) {
    let mut shapes: BTreeMap<(&str, Vec<&str>), Vec<&Function>> = BTreeMap::new();
    for function in uses {
        let names = function.variables.iter().map(|(name, _)| name.as_str());
        shapes.entry((&function.text, names.collect())).or_default().push(function);
    }
    for (shape, uses) in shapes.into_values().enumerate() {
        let (name, first) = (format!("__template_{number}_{shape}"), uses[0]);
        let rule_parameters: Vec<&str> =
            first.expansion.iter().flat_map(|found| &found.arguments).map(|(name, _)| name.as_str()).collect();
        let holes: Vec<String> =
            (0..first.variables.len() + rule_parameters.len() + 1).map(|index| format!("$t{index}")).collect();
        let holes: Vec<&str> = holes.iter().map(String::as_str).collect();
        let mut entry = entry(plan, first, "$name", &holes[1..], holes[0]);
        let hole_of = |word: &str| {
            let index = rule_parameters
                .iter()
                .position(|&parameter| parameter == word && word.starts_with(char::is_uppercase))?;
            Some(holes[1 + first.variables.len() + index])
                .filter(|_| first.variables.iter().all(|(own, _)| own != word))
        };
        entry.text = with_type_holes(&entry.text, hole_of);
        entry.opening =
            format!(" macro_rules! {name} {{ ($name:ident, {}:ty) => {{{}", holes.join(":ty, "), entry.opening);
        // With the import, a use can stand before the definition.
        entry.closing += &format!(" }} }} use {name};");
        entries.push(entry);
        for (function, expansion) in uses.iter().filter_map(|function| Some((function, function.expansion.as_ref()?))) {
            let own = [&function.returns]
                .into_iter()
                .chain(function.variables.iter().map(|(_, rust_type)| rust_type))
                .map(String::as_str);
            let types: Vec<&str> = own
                .chain(expansion.arguments.iter().map(|(_, argument)| RustType::or_unit(argument.as_ref())))
                .collect();
            let text = format!(" self::{name}! {{ {}, {} }}", function.call.name, deepen(&types.join(", "), 1));
            let line_end = plan.sources[expansion.use_site.file].line_range(expansion.use_site.start).end;
            entries.push(Entry {
                place: Span::new(expansion.use_site.file, line_end..line_end),
                opening: String::new(),
                text,
                closing: String::new(),
            });
        }
    }
}

/// Lets a parameter such as `T` stand for its argument's type inside the block too.
fn with_type_holes<'a>(text: &str, hole_of: impl Fn(&str) -> Option<&'a str>) -> String {
    let (mut filled, mut copied) = (String::new(), 0);
    for piece in rust_pieces(text).filter(|piece| piece.kind == PieceKind::Word) {
        let (before, after) = (&text[copied..piece.range.start], &text[piece.range.end..]);
        if let Some(hole) = hole_of(piece.text).filter(|_| !before.ends_with("::") && !before.ends_with('.')) {
            filled += &if after.starts_with("::") { format!("{before}<{hole}>") } else { format!("{before}{hole}") };
            copied = piece.range.end;
        }
    }
    filled + &text[copied..]
}

fn lay_out(source: &SourceFile, entries: &[Entry]) -> String {
    let (mut text, mut line, mut line_start) = (String::new(), 1, 0);
    for entry in entries {
        let target = source.line(entry.place.start);
        let mut write = |piece: &str, line: &mut usize| {
            if let Some(last) = piece.rfind('\n') {
                (*line, line_start) = (*line + piece.matches('\n').count(), text.len() + last + 1);
            }
            text += piece;
            text.len() - line_start
        };
        write(&"\n".repeat(target.saturating_sub(line + 1)), &mut line);
        write(&entry.opening, &mut line);
        // Bytes stand in for characters on a line that has text already; it is then too long anyway.
        let used = write(&"\n".repeat(target.saturating_sub(line)), &mut line);
        let indent = if used == 0 || used < entry.place.start - source.line_range(entry.place.start).start {
            source.position(entry.place.start).column - 1
        } else {
            0
        };
        write(&" ".repeat(indent.saturating_sub(used).max(usize::from(used > 0))), &mut line);
        write(&entry.text, &mut line);
        write(&entry.closing, &mut line);
    }
    text
}
