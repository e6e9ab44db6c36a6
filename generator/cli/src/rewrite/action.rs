//! Actions as text with holes, so that they can be moved to where their symbols have other numbers.

use sarsen::grammar::Production;
use sarsen::source::Sources;
use sarsen::syntax::ast::{Block, Dialect};
use sarsen::syntax::code::mentions;
use sarsen::syntax::references::{Aspect, Target, references};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hole {
    /// By index, from 0.
    Value(usize),
    Span(usize),
    WholeSpan,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Hole(Hole),
}

/// The inside of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Action(Vec<Piece>);

impl From<Hole> for Action {
    fn from(hole: Hole) -> Self {
        Self(vec![Piece::Hole(hole)])
    }
}

impl From<String> for Action {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Action {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Hole {
    pub fn index(self) -> Option<usize> {
        match self {
            Self::Value(index) | Self::Span(index) => Some(index),
            Self::WholeSpan => None,
        }
    }

    pub fn moved(self, index_of: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Value(index) => Self::Value(index_of(index)),
            Self::Span(index) => Self::Span(index_of(index)),
            Self::WholeSpan => self,
        }
    }
}

/// `let name = `, mutable if `body` might change it.
pub fn binding(name: &str, body: &str) -> String {
    let changes = body.match_indices(name).any(|(at, _)| {
        let after = body[at + name.len()..].trim_start();
        let assigns = after.trim_start_matches(['+', '-', '*', '/', '%', '|', '&', '^', '<', '>']).starts_with('=')
            && !after.starts_with("==");
        assigns || after.starts_with(['.', '[', '(']) || body[..at].trim_end().ends_with("mut")
    });
    if changes { format!("#[allow(unused_mut)] let mut {name} = ") } else { format!("let {name} = ") }
}

impl Action {
    /// The block of `production`, with a `let` for each name that it gives a symbol; `None` if it is not Rust.
    pub fn read(sources: &Sources, production: &Production, Block(block): Block) -> Option<Self> {
        let (text, mut action) = (&sources[block.file].text, Self::default());
        let named = |index: usize| {
            let binder = production.operands[index]
                .binder
                .as_ref()
                .filter(|binder| mentions(sources.text(block), &binder.value))?;
            sarsen::emit::identifier(&binder.value)
        };
        for (index, name) in (0..production.operands.len()).filter_map(|index| Some((index, named(index)?))) {
            action = action.then(binding(&name, sources.text(block))).then(Hole::Value(index)).then("; ");
        }
        let mut copied = block.end - 1 - text[block.start + 1..block.end - 1].trim_start().len();
        for reference in references(sources, Block(block), Dialect::Rust) {
            action = action.then(&text[copied..reference.span.start]);
            action = match (reference.aspect, production.operand_of(reference.target)) {
                (Aspect::Value, Some(index)) => action.then(named(index).map_or(Hole::Value(index).into(), Self::from)),
                (Aspect::Span, Some(index)) => action.then(Hole::Span(index)),
                (Aspect::Span, None) if reference.target == Target::Whole => action.then(Hole::WholeSpan),
                _ => return None,
            };
            copied = reference.span.end;
        }
        let rest = &text[copied..block.end - 1];
        // A comment on the last line needs its line ending.
        Some(action.then(if rest.contains("//") { rest } else { rest.trim_end() }))
    }

    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn joined(parts: impl IntoIterator<Item = impl Into<Self>>, separator: &str) -> Self {
        parts
            .into_iter()
            .enumerate()
            .fold(Self::default(), |all, (index, part)| all.then(if index == 0 { "" } else { separator }).then(part))
    }

    /// In order, and each once.
    pub fn holes(&self) -> Vec<Hole> {
        let holes = self.0.iter().filter_map(|piece| if let Piece::Hole(hole) = piece { Some(*hole) } else { None });
        holes.collect::<std::collections::BTreeSet<Hole>>().into_iter().collect()
    }

    pub fn filled(&self, fill: impl Fn(Hole) -> Self) -> Self {
        let pieces = self
            .0
            .iter()
            .flat_map(|piece| if let Piece::Hole(hole) = piece { fill(*hole).0 } else { vec![piece.clone()] });
        Self(pieces.collect())
    }

    pub fn text(&self) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Hole(Hole::Value(index)) => format!("${}", index + 1),
            Piece::Hole(Hole::Span(index)) => format!("@{}", index + 1),
            Piece::Hole(Hole::WholeSpan) => "@$".to_owned(),
        };
        self.0.iter().map(piece).collect()
    }
}
