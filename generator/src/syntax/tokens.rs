//! Parses `%token` and `%skip`, with the clauses that steer the built-in lexer.

use super::SYNTAX;
use super::ast::{Block, Declaration, LexerClauses, Name, Spelling, TokenDeclaration, Transition};
use super::directive::{Clause, Directive};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::source::Spanned;

impl Parser<'_> {
    pub fn token_declarations(&mut self) -> Parsed<Vec<TokenDeclaration>> {
        let (mut tokens, mut value_type) = (Vec::new(), None);
        loop {
            if let Some(tag) = self.tag() {
                value_type = Some(tag);
            } else if self.at_symbol() {
                tokens.push(self.token_declaration(value_type.clone())?);
            } else if tokens.is_empty() {
                return Err(self.expected("the name of a token"));
            } else if self.peek() != Kind::Tag {
                return Ok(tokens);
            }
        }
    }

    fn token_declaration(&mut self, value_type: Option<Name>) -> Parsed<TokenDeclaration> {
        let symbol = self.symbol()?;
        let number = if self.peek() == Kind::Number { Some(self.number()?.value) } else { None };
        let alias = if matches!(symbol.value, Spelling::String(_)) { None } else { self.alias()? };
        let patterns: Vec<Name> = std::iter::from_fn(|| self.pattern()).collect();
        let variant = self.eat(Kind::Variant).map(|span| self.inside(span, 2, 0));
        let mut token = TokenDeclaration {
            symbol,
            value_type,
            number,
            alias,
            patterns,
            variant,
            conversion: None,
            inserted_value: None,
            clauses: LexerClauses::default(),
        };
        self.clauses(&mut token.clauses, &mut token.inserted_value)?;
        token.conversion = self.eat(Kind::Block).map(Block);
        self.clauses(&mut token.clauses, &mut token.inserted_value)?;
        Ok(token)
    }

    /// `"alias"`, or Bison's translatable `_("alias")`.
    fn alias(&mut self) -> Parsed<Option<Name>> {
        if self.lexeme(1).kind == Kind::OpenParen && self.eat_word("_").is_some() {
            self.bump();
            let alias = self.string("a quoted alias")?;
            self.expect(Kind::CloseParen, "`)`")?;
            return Ok(Some(alias));
        }
        (self.peek() == Kind::String).then(|| self.string("an alias")).transpose()
    }

    pub fn skip_declaration(&mut self) -> Parsed<Declaration> {
        let mut patterns: Vec<Name> = Vec::new();
        loop {
            if let Some(pattern) = self.pattern() {
                patterns.push(pattern);
            } else if self.peek() == Kind::String {
                let text = self.string("a pattern")?;
                patterns.push(Name { value: regex_syntax::escape(&text.value), ..text });
            } else if patterns.is_empty() {
                return Err(self.expected("a pattern, as in `r\"\\s+\"`"));
            } else {
                break;
            }
        }
        let (mut clauses, mut inserted_value) = (LexerClauses::default(), None);
        self.clauses(&mut clauses, &mut inserted_value)?;
        match inserted_value {
            Some(Block(span)) => Err(self.fail(Diagnostic::error(SYNTAX, "skipped text is never inserted").at(span))),
            None => Ok(Declaration::Skip(patterns, clauses)),
        }
    }

    fn clauses(&mut self, clauses: &mut LexerClauses, inserted_value: &mut Option<Block>) -> Parsed<()> {
        while let Some(Directive::Clause(clause)) = self.directive() {
            self.document.is_native = true;
            let span = self.bump();
            let is_repeated = match clause {
                Clause::In => !std::mem::replace(&mut clauses.modes, self.names("the name of a mode")?).is_empty(),
                Clause::Enter => {
                    let value = Transition::Enter(self.name("the name of a mode")?);
                    clauses.transition.replace(Spanned { value, span }).is_some()
                }
                Clause::Leave => clauses.transition.replace(Spanned { value: Transition::Leave, span }).is_some(),
                Clause::Extend => clauses.extension.replace(self.block()?).is_some(),
                Clause::Insert => inserted_value.replace(self.block()?).is_some(),
            };
            if is_repeated {
                let message = format!("`{}` contradicts an earlier clause of this declaration", self.text(span));
                self.diagnostics.push(Diagnostic::error(SYNTAX, message).at(span));
            }
        }
        Ok(())
    }
}
