//! A parser of C11, after preprocessing.

pub mod ast;

use ast::{Declarator, External, Keyword, Parameters, Specifier};
use std::collections::HashMap;

sarsen_runtime::include_parser!(mod c);

pub use c::Error;

/// `types` are the typedef names that the compiler has built in.
pub fn parse<'a>(text: &'a str, types: &[&'a str]) -> Result<Vec<External<'a>>, Error> {
    let outermost = types.iter().map(|&name| (name, Meaning::Type)).collect();
    c::parse_unit(text, &mut Scopes { nested: vec![outermost], declaring: Meaning::Value })
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Type,
    Value,
}

/// What each ordinary identifier means where the parser stands.
pub struct Scopes<'a> {
    nested: Vec<HashMap<&'a str, Meaning>>,
    /// What the current declaration makes of its names.
    declaring: Meaning,
}

impl<'a> Scopes<'a> {
    fn is_type(&self, name: &str) -> bool {
        self.nested.iter().rev().find_map(|scope| scope.get(name)) == Some(&Meaning::Type)
    }

    fn enter(&mut self) {
        self.nested.push(HashMap::new());
    }

    fn leave(&mut self) {
        self.nested.pop();
    }

    /// The parameters went out of scope with their list, and come back for the body.
    fn enter_function(&mut self, declarator: &Declarator<'a>) {
        self.enter();
        match declarator.parameters() {
            Some(Parameters::Typed { list, .. }) => list
                .iter()
                .filter_map(|parameter| parameter.declarator.name())
                .for_each(|name| self.declare_value(name)),
            Some(Parameters::Names(names)) => names.iter().for_each(|name| self.declare_value(name.text)),
            None => {}
        }
    }

    fn begin_declaration(&mut self, specifiers: &[Specifier<'a>]) {
        let is_typedef = specifiers.contains(&Specifier::Keyword(Keyword::Typedef));
        self.declaring = if is_typedef { Meaning::Type } else { Meaning::Value };
    }

    fn declare(&mut self, declarator: &Declarator<'a>) {
        self.bind(declarator.name(), self.declaring);
    }

    fn declare_value(&mut self, name: &'a str) {
        self.bind(Some(name), Meaning::Value);
    }

    fn bind(&mut self, name: Option<&'a str>, meaning: Meaning) {
        if let (Some(scope), Some(name)) = (self.nested.last_mut(), name) {
            scope.insert(name, meaning);
        }
    }
}
