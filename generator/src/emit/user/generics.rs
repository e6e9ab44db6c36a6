//! The lifetimes and type parameters of a parser. Every generated item that needs any takes them all.

use crate::attributes::Attributes;
use crate::grammar::{Grammar, RustType};
use crate::syntax::code::{Piece, PieceKind, rust_pieces, type_len};

#[derive(Clone, Debug)]
struct Generic {
    name: String,
    /// With its bounds.
    declaration: String,
}

#[derive(Clone, Debug)]
pub struct Generics {
    /// Lifetimes first.
    all: Vec<Generic>,
    /// The type of each `%param`, with a type parameter in place of each `impl Trait`.
    pub parameters: Vec<String>,
}

impl Generics {
    pub fn new(grammar: &Grammar, attributes: Option<&Attributes>) -> Self {
        let settings = &grammar.settings;
        let mut generics = Self { all: Vec::new(), parameters: Vec::new() };
        for list in &settings.generics {
            generics.add_list(RustType::new(&list.value).as_str());
        }
        for parameter in &settings.parameters {
            let named = generics.name_impl_traits(parameter.rust_type.value.as_str());
            generics.parameters.push(named);
        }
        let declared = [&settings.error_type, &settings.token_type, &settings.lexer_error_type]
            .into_iter()
            .flatten()
            .map(|found| &found.value);
        let of_parameters = settings.parameters.iter().map(|parameter| &parameter.rust_type.value);
        let of_tokens = grammar.tokens.iter().filter_map(|token| token.value_type.as_ref());
        let of_rules = grammar.productions.iter().filter_map(|production| production.value_type.as_ref());
        let of_attributes =
            attributes.into_iter().flat_map(|attributes| attributes.of.iter().flatten()).map(|found| &found.value_type);
        generics.add("'input", "'input");
        for rust_type in declared.chain(of_parameters).chain(of_tokens).chain(of_rules).chain(of_attributes) {
            generics.add_lifetimes(rust_type.as_str());
        }
        generics.all.sort_by_key(|generic| !generic.name.starts_with('\''));
        generics
    }

    fn add(&mut self, name: &str, declaration: &str) {
        if self.all.iter().all(|known| known.name != name) {
            self.all.push(Generic { name: name.to_owned(), declaration: declaration.to_owned() });
        }
    }

    fn add_list(&mut self, list: &str) {
        let mut rest = list.trim();
        while let Some(name) = rust_pieces(rest).find(|piece| !piece.is_word("const")) {
            let len = type_len(rest, |piece, _| piece.is(',')).max(name.range.end);
            self.add(name.text, &rest[..len]);
            rest = rest[len..].trim_start_matches([',', ' ']);
        }
        self.add_lifetimes(list);
    }

    fn add_lifetimes(&mut self, text: &str) {
        if !text.contains('\'') {
            return;
        }
        let (mut bound, mut in_binder): (Vec<&str>, bool) = (vec!["'static", "'_"], false);
        for piece in rust_pieces(text) {
            in_binder = piece.is_word("for") || (in_binder && !piece.is('>'));
            match piece.kind {
                PieceKind::Lifetime if in_binder => bound.push(piece.text),
                PieceKind::Lifetime if !bound.contains(&piece.text) => self.add(piece.text, piece.text),
                _ => {}
            }
        }
    }

    /// `impl Trait` cannot stand where the machinery needs the type.
    fn name_impl_traits(&mut self, text: &str) -> String {
        let mut text = text.to_owned();
        while let Some(keyword) =
            rust_pieces(&text).filter(|piece| piece.is_word("impl")).last().map(|piece| piece.range)
        {
            let end = keyword.end + type_len(&text[keyword.end..], |piece, _| piece.is(',') || piece.is(';'));
            let name = format!("__Impl{}", self.all.len());
            self.add(&name, &format!("{name}:{}", &text[keyword.end..end]));
            text.replace_range(keyword.start..end, &name);
        }
        text
    }

    pub fn declarations(&self) -> Vec<&str> {
        self.all.iter().map(|generic| generic.declaration.as_str()).collect()
    }

    pub fn names(&self) -> Vec<&str> {
        self.all.iter().map(|generic| generic.name.as_str()).collect()
    }

    /// The names that a call must spell out: all but the lifetimes.
    pub fn explicit(&self) -> Vec<&str> {
        self.names().into_iter().filter(|name| !name.starts_with('\'')).collect()
    }

    /// Only those that `types` mention.
    pub fn used_by<'a>(&self, types: impl IntoIterator<Item = &'a str>) -> Self {
        let pieces: Vec<Piece<'_>> = types.into_iter().flat_map(rust_pieces).collect();
        let is_used = |name: &str| pieces.iter().any(|piece| piece.text == name);
        let kept = self.all.iter().filter(|generic| is_used(&generic.name)).map(|generic| {
            let needs_others = rust_pieces(&generic.declaration)
                .any(|piece| self.names().contains(&piece.text) && !is_used(piece.text));
            if needs_others {
                Generic { name: generic.name.clone(), declaration: generic.name.clone() }
            } else {
                generic.clone()
            }
        });
        Self { all: kept.collect(), parameters: Vec::new() }
    }

    /// A type that mentions every lifetime and type parameter, and owns nothing.
    pub fn marker(&self) -> String {
        let mentions = self.all.iter().filter(|generic| !generic.declaration.starts_with("const ")).map(
            |Generic { name, .. }| {
                if name.starts_with('\'') { format!("&{name} (),") } else { format!("*const {name},") }
            },
        );
        format!("::core::marker::PhantomData<fn() -> ({})>", mentions.collect::<String>())
    }
}
