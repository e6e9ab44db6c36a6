//! Parses declarations. Those of tokens are in [`super::tokens`].

use super::SYNTAX;
use super::ast::{Algorithm, AttributeDeclaration, Backend, Declaration, Name, Prefix, TypedSymbol};
use super::directive::{Directive, Native};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::Spanned;

impl Parser<'_> {
    pub fn declaration(&mut self) -> Parsed<()> {
        let Some(directive) = self.directive() else { return Err(self.unknown_directive()) };
        let documentation = self.documentation();
        let start = self.bump();
        let value = match directive {
            Directive::Token => Declaration::Tokens(self.token_declarations()?),
            Directive::Type => Declaration::Types(self.typed_symbols()?),
            Directive::Nonterminal => Declaration::Nonterminals(self.typed_symbols()?),
            Directive::Precedence(associativity) => Declaration::Precedence(associativity, self.typed_symbols()?),
            Directive::Start => Declaration::Start { names: self.names("the name of a rule")?, documentation },
            Directive::Expect(kind) => Declaration::Expect(kind, self.number()?.value),
            Directive::GlrParser => Declaration::Algorithm(Algorithm::Glr),
            Directive::DefaultPrecedence(applies) => Declaration::DefaultPrecedence(applies),
            Directive::Define => match self.define()? {
                Some(declaration) => declaration,
                None => return Ok(()),
            },
            Directive::Parameter if self.peek() == Kind::RustLine => self.parameter()?,
            Directive::Parameter | Directive::Foreign => return self.skip_foreign_arguments(),
            Directive::Native(native) => {
                self.document.is_native = true;
                self.native_declaration(native)?
            }
            Directive::Prefix(Prefix::Inline) => return Err(self.expected("a rule after `%inline`")),
            Directive::Prefix(Prefix::Loop) => return Err(self.expected("a rule after `%loop`")),
            Directive::Annotation(_) | Directive::Clause(_) => {
                let in_rule = matches!(directive, Directive::Annotation(_));
                let place = if in_rule { "in an alternative of a rule" } else { "after a token in `%token`" };
                let message = format!("`{}` belongs {place}", self.text(start));
                return Err(self.fail(Diagnostic::error(SYNTAX, message).at(start)));
            }
        };
        self.document.declarations.push(Spanned { value, span: start.to(self.previous_span()) });
        Ok(())
    }

    fn native_declaration(&mut self, native: Native) -> Parsed<Declaration> {
        Ok(match native {
            Native::Algorithm => Declaration::Algorithm(self.choice("algorithm", &Algorithm::ALL, Algorithm::name)?),
            Native::Backend => Declaration::Backend(self.choice("back end", &Backend::ALL, Backend::name)?),
            Native::StackBudget => Declaration::StackBudget(self.number()?.value),
            Native::ErrorType => Declaration::ErrorType(self.rust_line()?),
            Native::TokenType => Declaration::TokenType(self.rust_line()?),
            Native::LexerErrorType => Declaration::LexerErrorType(self.rust_line()?),
            Native::Generics => Declaration::Generics(self.required_tag("generic parameters, as in `<T: Clone>`")?),
            Native::Include => Declaration::Include(self.string("a quoted path")?),
            Native::Recover => Declaration::Recover,
            Native::Reread => Declaration::Reread,
            Native::PushParser => Declaration::PushParser,
            Native::Skip => self.skip_declaration()?,
            Native::IgnoreCase => Declaration::IgnoreCase(self.symbols()?),
            Native::Fallback => Declaration::Fallback { to: self.symbol()?, from: self.symbols()? },
            Native::Split => {
                let whole = self.symbol()?;
                self.expect_word("as")?;
                Declaration::Split { whole, first: self.symbol()?, rest: self.symbol()? }
            }
            Native::Reclassify => {
                let from = self.symbol()?;
                self.expect_word("as")?;
                Declaration::Reclassify { from, to: self.symbol()?, condition: self.block()? }
            }
            Native::Message => self.message()?,
            Native::Attribute(direction) => {
                let value_type = self.required_tag("the attribute's type, as in `<f64>`")?;
                let name = self.name("the attribute's name")?;
                self.expect_word("for")?;
                let symbols = self.names("the name of a rule")?;
                Declaration::Attribute(AttributeDeclaration { direction, value_type, name, symbols })
            }
        })
    }

    fn required_tag(&mut self, what: &str) -> Parsed<Name> {
        self.tag().ok_or_else(|| self.expected(what))
    }

    fn typed_symbols(&mut self) -> Parsed<Vec<TypedSymbol>> {
        let (mut symbols, mut value_type) = (Vec::new(), None);
        loop {
            if let Some(tag) = self.tag() {
                value_type = Some(tag);
            } else if self.at_symbol() {
                symbols.push(TypedSymbol { symbol: self.symbol()?, value_type: value_type.clone() });
                self.eat(Kind::Number);
            } else if symbols.is_empty() {
                return Err(self.expected("a symbol"));
            } else if self.peek() != Kind::Tag {
                return Ok(symbols);
            }
        }
    }

    fn choice<T: Copy>(&mut self, what: &str, all: &[T], name_of: fn(T) -> &'static str) -> Parsed<T> {
        let name = self.name(&format!("the name of the {what}"))?;
        all.iter().copied().find(|&choice| name_of(choice) == name.value).ok_or_else(|| {
            let names: Vec<&str> = all.iter().copied().map(name_of).collect();
            let error = Diagnostic::error(SYNTAX, format!("unknown {what} `{}`", name.value)).at(name.span);
            let error = error.note(format!("the choices are {}", names.join(", ")));
            self.fail(error.suggest(closest(&name.value, names)))
        })
    }

    fn rust_line(&mut self) -> Parsed<Name> {
        let line = self.expect(Kind::RustLine, "a Rust type").map(|span| self.inside(span, 0, 0))?;
        if line.value.is_empty() {
            return Err(self.fail(Diagnostic::error(SYNTAX, "expected a Rust type on this line").at(line.span)));
        }
        Ok(line)
    }

    fn parameter(&mut self) -> Parsed<Declaration> {
        self.document.is_native = true;
        let line = self.bump();
        let text = self.text(line);
        match text.split_once(':').filter(|(name, rust_type)| !name.is_empty() && !rust_type.trim().is_empty()) {
            Some((name, _)) => Ok(Declaration::Parameter {
                name: self.inside(line, 0, text.len() - name.len()),
                rust_type: self.inside(line, name.len() + 1, 0),
            }),
            None => Err(self.fail(Diagnostic::error(SYNTAX, "expected `name: Type` after `%param`").at(line))),
        }
    }

    /// `%message "text" for start : example | example`
    fn message(&mut self) -> Parsed<Declaration> {
        let text = self.string("the quoted text of the message")?;
        let start = self.eat_word("for").map(|_| self.name("a start symbol")).transpose()?;
        self.expect(Kind::Colon, "`:` and an example of wrong input")?;
        let mut examples = Vec::new();
        loop {
            let first = self.span();
            let value = self.symbols()?;
            if value.is_empty() {
                return Err(self.expected("the tokens of an example"));
            }
            examples.push(Spanned { value, span: first.to(self.previous_span()) });
            if self.eat(Kind::Bar).is_none() {
                return Ok(Declaration::Message { text, start, examples });
            }
        }
    }

    /// Of Bison's variables, only those that change the automaton or the interface have a meaning here.
    fn define(&mut self) -> Parsed<Option<Declaration>> {
        let variable = match self.peek() {
            Kind::String => self.string("a variable")?,
            _ => self.name("the name of a variable")?,
        };
        let value = match self.peek() {
            Kind::String | Kind::Block => self.bump(),
            Kind::Identifier | Kind::Number if !self.at_definition() => self.bump(),
            _ => variable.span.at_end(),
        };
        let word = self.text(value).trim_matches(['"', '{', '}', ' ']);
        Ok(match (variable.value.replace('_', "-").as_str(), word) {
            ("lr.type", "canonical-lr") => Some(Declaration::Algorithm(Algorithm::Canonical)),
            ("lr.type", _) => {
                let known = Algorithm::ALL.into_iter().find(|algorithm| algorithm.name() == word);
                let error = Diagnostic::error(SYNTAX, "`lr.type` is `lalr`, `ielr` or `canonical-lr`").at(value);
                Some(Declaration::Algorithm(known.ok_or_else(|| self.fail(error))?))
            }
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", "" | "true") => {
                Some(Declaration::KeepUnreachableStates)
            }
            ("api.push-pull", "push" | "both") => Some(Declaration::PushParser),
            _ => None,
        })
    }

    fn skip_foreign_arguments(&mut self) -> Parsed<()> {
        while self.at_symbol() || matches!(self.peek(), Kind::Block | Kind::Tag | Kind::Equals | Kind::Number) {
            self.bump();
        }
        Ok(())
    }
}
