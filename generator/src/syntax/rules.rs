//! Parses rules: their heads, alternatives, sugar and `#[cfg]` conditions.

use super::SYNTAX;
use super::ast::{
    Alternative, Annotations, Block, Condition, ConflictKind, Definition, Name, Part, Repetition, Term, TermKind,
};
use super::directive::{Annotation, Directive};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::{Span, Spanned};

/// How far a head is looked for. Without a bound, a long run of names would take quadratic time.
const LONGEST_HEAD: usize = 256;

impl Parser<'_> {
    /// Whether a rule's head stands here. A rule may omit its `;`, so only the `:` tells.
    pub fn at_definition(&self) -> bool {
        let kind = |ahead: usize| self.lexeme(ahead).kind;
        let past = |from: usize, closing: Kind, allowed: &dyn Fn(Kind) -> bool| {
            let stop = (from + 1..LONGEST_HEAD).find(|&ahead| kind(ahead) == closing || !allowed(kind(ahead)));
            stop.map_or(from, |ahead| ahead + 1)
        };
        let mut ahead = 0;
        if kind(0) == Kind::AttributeOpen {
            ahead = past(0, Kind::CloseBracket, &|kind| kind != Kind::End);
        }
        ahead += usize::from(matches!(self.text(self.lexeme(ahead).span), "%inline" | "%loop"));
        if kind(ahead) != Kind::Identifier {
            return false;
        }
        ahead += 1;
        for (opening, closing) in [(Kind::OpenBracket, Kind::CloseBracket), (Kind::OpenParen, Kind::CloseParen)] {
            if kind(ahead) == opening {
                ahead = past(ahead, closing, &|kind| matches!(kind, Kind::Identifier | Kind::Comma));
            }
        }
        ahead += usize::from(kind(ahead) == Kind::String);
        matches!(kind(ahead), Kind::Colon | Kind::RuleType)
    }

    pub fn definition(&mut self) -> Parsed<()> {
        let mut definition = self.head()?;
        let mut separator = self.expect(Kind::Colon, "`:`")?;
        loop {
            match self.alternative(separator, 0) {
                Ok(alternative) => definition.alternatives.push(alternative),
                Err(_) => {
                    while self.peek() != Kind::Bar && !self.at_item_boundary() {
                        self.bump();
                    }
                    self.document.skipped.push(separator.to(self.previous_span()));
                }
            }
            // Bison lets a rule go on after its `;`.
            while self.eat(Kind::Semicolon).is_some() {}
            match self.eat(Kind::Bar) {
                Some(bar) => separator = bar,
                None => break,
            }
        }
        definition.span = definition.span.to(self.previous_span());
        self.document.rules.push(definition);
        Ok(())
    }

    fn head(&mut self) -> Parsed<Definition> {
        let mut documentation = self.documentation();
        let condition = self.attribute()?;
        if condition.is_some() {
            documentation.extend(self.documentation());
        }
        let span = self.span();
        let prefix = if let Some(Directive::Prefix(prefix)) = self.directive() { Some(prefix) } else { None };
        self.eat(Kind::Directive);
        let name = self.name("the name of a rule")?;
        self.bracketed_name()?;
        let mut parameters = Vec::new();
        if self.eat(Kind::OpenParen).is_some() {
            parameters = self.names("the name of a parameter")?;
            self.expect(Kind::CloseParen, "`)`")?;
        }
        let display_name = (self.peek() == Kind::String).then(|| self.string("a display name")).transpose()?;
        let value_type = self.eat(Kind::RuleType).map(|span| self.inside(span, 2, 0));
        if let Some(missing) = value_type.as_ref().filter(|written| written.value.is_empty()) {
            return Err(self.fail(Diagnostic::error(SYNTAX, "expected a type after `->`").at(missing.span)));
        }
        self.document.is_native |= prefix.is_some() || !parameters.is_empty() || value_type.is_some();
        let alternatives = Vec::new();
        Ok(Definition {
            name,
            parameters,
            display_name,
            value_type,
            prefix,
            condition,
            documentation,
            alternatives,
            span,
        })
    }

    fn alternative(&mut self, separator: Span, depth: usize) -> Parsed<Alternative> {
        let (first, start) = (self.at, self.span());
        let condition = if self.at_definition() { None } else { self.attribute()? };
        let (mut parts, mut annotations, mut empty) = (Vec::<Part>::new(), Annotations::default(), None);
        loop {
            match self.directive() {
                Some(Directive::Annotation(Annotation::Empty)) => empty = Some(self.bump()),
                Some(directive @ (Directive::Annotation(_) | Directive::Expect(_))) => {
                    self.annotation(directive, &mut annotations)?;
                }
                None if self.peek() == Kind::Directive => return Err(self.unknown_directive()),
                _ if self.peek() == Kind::Bar || self.at_item_boundary() => break,
                _ if self.peek() == Kind::CloseParen && depth > 0 => break,
                _ => parts.push(self.part(depth)?),
            }
        }
        let action = match parts.last().map(|part| &part.term.value) {
            Some(&TermKind::MidRuleAction { action, .. }) => parts.pop().map(|_| action),
            _ => None,
        };
        if let Some(span) = empty.filter(|_| !parts.is_empty()) {
            self.diagnostics
                .push(Diagnostic::error(SYNTAX, "`%empty` stands in an alternative that is not empty").at(span));
        }
        let span = if self.at == first { separator } else { start.to(self.previous_span()) };
        Ok(Alternative { parts, action, annotations, condition, span })
    }

    fn annotation(&mut self, directive: Directive, annotations: &mut Annotations) -> Parsed<()> {
        let span = self.bump();
        let is_repeated = match directive {
            Directive::Annotation(Annotation::Prec) => annotations.precedence.replace(self.symbol()?).is_some(),
            Directive::Annotation(Annotation::ErrorOk) => std::mem::replace(&mut annotations.resumes_errors, true),
            Directive::Annotation(Annotation::Merge) => {
                let function = self.tag().ok_or_else(|| self.expected("a function, as in `<merge>`"))?;
                annotations.merge.replace(function).is_some()
            }
            Directive::Expect(ConflictKind::ShiftReduce) => {
                annotations.expected_shift_reduce.replace(self.number()?).is_some()
            }
            Directive::Expect(ConflictKind::ReduceReduce) => {
                annotations.expected_reduce_reduce.replace(self.number()?).is_some()
            }
            _ => annotations.dynamic_precedence.replace(self.number()?).is_some(),
        };
        if is_repeated {
            let message = format!("an alternative has at most one `{}`", self.text(span));
            self.diagnostics.push(Diagnostic::error(SYNTAX, message).at(span));
        }
        Ok(())
    }

    fn part(&mut self, depth: usize) -> Parsed<Part> {
        let mut binder = None;
        if self.peek() == Kind::Identifier && self.lexeme(1).kind == Kind::Equals {
            self.document.is_native = true;
            binder = Some(self.name("a name")?);
            self.bump();
        }
        let term = self.term(depth)?;
        Ok(Part { binder: self.bracketed_name()?.or(binder), term })
    }

    fn bracketed_name(&mut self) -> Parsed<Option<Name>> {
        if self.eat(Kind::OpenBracket).is_none() {
            return Ok(None);
        }
        let name = self.name("a name")?;
        self.expect(Kind::CloseBracket, "`]`")?;
        Ok(Some(name))
    }

    fn term(&mut self, mut depth: usize) -> Parsed<Term> {
        let start = self.span();
        let mut value = self.atom(depth)?;
        loop {
            let span = start.to(self.previous_span());
            let repetition = match self.peek() {
                _ if matches!(value, TermKind::MidRuleAction { .. }) => return Ok(Term { value, span }),
                Kind::Question => Repetition::Optional,
                Kind::Star => Repetition::ZeroOrMore,
                Kind::Plus => Repetition::OneOrMore,
                _ => return Ok(Term { value, span }),
            };
            depth = self.deeper(depth)?;
            self.bump();
            value = TermKind::Repetition(Box::new(Term { value, span }), repetition);
        }
    }

    fn atom(&mut self, depth: usize) -> Parsed<TermKind> {
        let value_type = self.tag();
        self.eat(Kind::Predicate);
        let next = self.lexeme(1);
        match self.peek() {
            Kind::Block => Ok(TermKind::MidRuleAction { action: Block(self.bump()), value_type }),
            Kind::OpenParen => {
                let depth = self.deeper(depth)?;
                let opening = self.bump();
                let mut alternatives = vec![self.alternative(opening, depth)?];
                while let Some(bar) = self.eat(Kind::Bar) {
                    alternatives.push(self.alternative(bar, depth)?);
                }
                self.expect(Kind::CloseParen, "`)` to close the group")?;
                Ok(TermKind::Group { alternatives, value_type })
            }
            _ if value_type.is_some() => Err(self.expected("an action or a group after the type")),
            // `f(x)` applies a rule; `f (x)` is a symbol and a group.
            Kind::Identifier if next.kind == Kind::OpenParen && next.span.start == self.span().end => {
                self.application(depth)
            }
            Kind::Identifier | Kind::Character | Kind::String => Ok(TermKind::Symbol(self.symbol()?.value)),
            Kind::Pattern => {
                let error = Diagnostic::error(SYNTAX, "a pattern cannot stand in a rule").at(self.span());
                Err(self.fail(error.help("give it a name among the declarations: `%token NAME r\"…\"`")))
            }
            _ => Err(self.expected("a symbol, an action, `|` or `;`")),
        }
    }

    fn application(&mut self, depth: usize) -> Parsed<TermKind> {
        let depth = self.deeper(depth)?;
        let name = self.name("the name of a rule")?;
        self.bump();
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.eat(Kind::Comma).is_some() {
            if !matches!(self.peek(), Kind::Identifier | Kind::Character | Kind::String | Kind::OpenParen | Kind::Tag) {
                return Err(self.expected("a symbol as an argument"));
            }
            arguments.push(self.term(depth)?);
        }
        self.expect(Kind::CloseParen, "`,` or `)`")?;
        Ok(TermKind::Application(name, arguments))
    }

    /// Called on entering any sugar, none of which Bison has.
    fn deeper(&mut self, depth: usize) -> Parsed<usize> {
        self.document.is_native = true;
        if depth >= limits::NESTING {
            let message = format!("this is nested deeper than the limit of {}", limits::NESTING);
            return Err(self.fail(Diagnostic::error(limits::EXCEEDED, message).at(self.span())));
        }
        Ok(depth + 1)
    }

    /// `#[cfg(condition)]`
    fn attribute(&mut self) -> Parsed<Option<Condition>> {
        if self.eat(Kind::AttributeOpen).is_none() {
            return Ok(None);
        }
        self.document.has_conditions = true;
        self.expect_word("cfg")?;
        self.expect(Kind::OpenParen, "`(`")?;
        let condition = self.condition(0)?;
        self.expect(Kind::CloseParen, "`)`")?;
        self.expect(Kind::CloseBracket, "`]`")?;
        Ok(Some(condition))
    }

    fn condition(&mut self, depth: usize) -> Parsed<Condition> {
        let depth = self.deeper(depth)?;
        if self.eat_word("feature").is_some() {
            self.expect(Kind::Equals, "`=`")?;
            return self.string("the quoted name of a feature").map(|Spanned { value, .. }| Condition::Feature(value));
        }
        let combine: fn(Vec<Condition>) -> Condition = match self.text(self.span()) {
            "all" => Condition::All,
            "any" => Condition::Any,
            "not" => |conditions| Condition::Not(Box::new(Condition::All(conditions))),
            _ => return Err(self.expected("`feature`, `not`, `all` or `any`")),
        };
        self.bump();
        self.expect(Kind::OpenParen, "`(`")?;
        let mut conditions = Vec::new();
        while self.skip_commas() != Kind::CloseParen {
            conditions.push(self.condition(depth)?);
        }
        self.bump();
        Ok(combine(conditions))
    }
}
