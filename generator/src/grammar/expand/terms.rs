//! Resolves one term of an alternative to a symbol, making the nonterminal that its sugar stands for.

use super::{Draft, Expander, Instance, Pending, Progress, Scope};
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::grammar::symbols::WRONG_KIND;
use crate::grammar::{Expansion, Method, Origin, RustType, Symbol, TokenId};
use crate::limits;
use crate::source::{FileId, Span};
use crate::syntax::ast::{Alternative, Name, Repetition, Spelling, SymbolName, Term, TermKind};

const ARGUMENTS: Code = Code("wrong-arguments");
const ENDLESS: Code = Code("endless-expansion");

/// A use of a rule with parameters.
struct Use<'a> {
    template: &'a str,
    is_built_in: bool,
    arguments: Vec<Symbol>,
    /// How it reads, with its own parameters filled in.
    name: String,
    span: Span,
}

impl<'a> Scope<'a> {
    fn argument(&self, name: &str) -> Option<Symbol> {
        self.arguments.iter().find(|&&(parameter, _)| parameter == name).map(|&(_, symbol)| symbol)
    }

    /// The type `written`, where a parameter stands for the type of its argument.
    fn value_type(&self, written: Option<&Name>) -> Option<RustType> {
        let arguments = self.expansion.iter().flat_map(|expansion| &expansion.arguments);
        let replacement = |name: &str| {
            let (_, argument) = arguments.clone().find(|(parameter, _)| parameter == name)?;
            Some(RustType::or_unit(argument.as_ref()).to_owned())
        };
        RustType::of_value(RustType::substituted(&written?.value, replacement).as_str())
    }

    /// `span`, unless it lies in the library, which the user cannot see.
    fn visible(&self, span: Span) -> Span {
        self.expansion.as_ref().filter(|_| span.file == FileId::LIBRARY).map_or(span, |expansion| expansion.use_site)
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn term(&mut self, term: &'a Term, scope: &Scope<'a>) -> Option<Symbol> {
        let span = term.span;
        match &term.value {
            _ if self.progress == Progress::Stopped => None,
            TermKind::Symbol(spelling) => {
                let symbol = self.symbol(spelling, span, scope);
                self.check(symbol)
            }
            TermKind::Application(name, arguments) => {
                let resolved: Vec<Option<Symbol>> =
                    arguments.iter().map(|argument| self.term(argument, scope)).collect();
                let is_built_in = self.find_template(name, arguments.len(), scope);
                let is_built_in = self.check(is_built_in)?;
                let arguments: Vec<Symbol> = resolved.into_iter().collect::<Option<_>>()?;
                let shown = format!("{}({})", name.value, self.names(&arguments).join(", "));
                self.instantiate(Use { template: &name.value, is_built_in, arguments, name: shown, span }, scope)
            }
            TermKind::Repetition(inner, repetition) => {
                let inner = self.term(inner, scope)?;
                let (template, suffix) = match repetition {
                    Repetition::Optional => ("option", '?'),
                    Repetition::ZeroOrMore => ("list", '*'),
                    Repetition::OneOrMore => ("nonempty_list", '+'),
                };
                let name = format!("{}{suffix}", self.name(inner));
                self.instantiate(Use { template, is_built_in: true, arguments: vec![inner], name, span }, scope)
            }
            TermKind::Group { alternatives, value_type } => self.group(alternatives, value_type.as_ref(), span, scope),
            TermKind::MidRuleAction { action, value_type } => {
                let name = format!("{{action on line {}}}", self.symbols.sources[span.file].line(span.start));
                let value_type = scope.value_type(value_type.as_ref());
                Some(Symbol::Nonterminal(self.add_nonterminal(name, Origin::MidRuleAction, value_type, action.0)))
            }
        }
    }

    fn names(&self, symbols: &[Symbol]) -> Vec<&str> {
        symbols.iter().map(|&symbol| self.name(symbol)).collect()
    }

    fn symbol(&mut self, spelling: &'a Spelling, span: Span, scope: &Scope<'a>) -> Result<Symbol, Diagnostic> {
        if let Spelling::Identifier(name) = spelling {
            if let Some(symbol) = scope.argument(name).or_else(|| self.written(name, span).map(Symbol::Nonterminal)) {
                return Ok(symbol);
            }
            if let Some(family) = self.symbols.families.get(name.as_str()) {
                return Err(wrong_count(name, family.parameters().len(), 0, span));
            }
        }
        let token = self.symbols.resolve_token(&SymbolName { value: spelling.clone(), span })?;
        if matches!(spelling, Spelling::String(_)) {
            self.symbols.note_quoted_use(token);
        }
        Ok(Symbol::Token(token))
    }

    pub(super) fn precedence_token(&mut self, name: &SymbolName, scope: &Scope<'a>) -> Option<TokenId> {
        let argument = match &name.value {
            Spelling::Identifier(parameter) => scope.argument(parameter),
            _ => None,
        };
        let token = match argument {
            None => self.symbols.intern(name),
            Some(argument) => argument.token().ok_or_else(|| {
                let message = format!("`%prec` needs a token, but is given the rule `{}`", self.name(argument));
                let use_site = scope.expansion.as_ref().map_or(name.span, |expansion| expansion.use_site);
                Diagnostic::error(WRONG_KIND, message)
                    .label(use_site, "in this use")
                    .label(name.span, "of this parameter")
            }),
        };
        self.check(token)
    }

    /// Returns whether `name` is built in. A rule of the user's hides it only if it has parameters too.
    fn find_template(
        &mut self,
        Name { value: name, span }: &Name,
        count: usize,
        scope: &Scope<'a>,
    ) -> Result<bool, Diagnostic> {
        let own = self.symbols.families.get(name.as_str()).filter(|_| span.file != FileId::LIBRARY);
        let is_visible = name != crate::grammar::OPEN_LIST || span.file == FileId::LIBRARY;
        let (expected, is_built_in) = match (own, self.symbols.library.get(name.as_str()).filter(|_| is_visible)) {
            _ if scope.argument(name).is_some() => (0, false),
            (Some(own), built_in) if !own.parameters().is_empty() || built_in.is_none() => {
                (own.parameters().len(), false)
            }
            (_, Some(built_in)) => (built_in.parameters().len(), true),
            _ if self.symbols.token(&Spelling::Identifier(name.clone())).is_some() => (0, false),
            _ => return Err(self.symbols.undefined(name, *span)),
        };
        if expected == count { Ok(is_built_in) } else { Err(wrong_count(name, expected, count, *span)) }
    }

    fn instantiate(&mut self, used: Use<'a>, outer: &Scope<'a>) -> Option<Symbol> {
        let Use { template, is_built_in, arguments, name, span } = used;
        let (key, origin, families) = if is_built_in {
            (
                Instance::Library(template, arguments.clone()),
                Origin::Library(template.to_owned()),
                &self.symbols.library,
            )
        } else {
            (
                Instance::Template(template, arguments.clone()),
                Origin::Template(template.to_owned()),
                &self.symbols.families,
            )
        };
        if let Some(&known) = self.instances.get(&key) {
            return Some(Symbol::Nonterminal(known));
        }
        let (definitions, written_type) = (families[template].definitions.clone(), families[template].value_type);
        let parameters = definitions[0].parameters.iter().map(|parameter| parameter.value.as_str());
        let arguments: Vec<(&str, Symbol)> = parameters.zip(arguments).collect();
        let types =
            arguments.iter().map(|&(parameter, symbol)| (parameter.to_owned(), self.value_type(symbol).cloned()));
        let use_site = outer.expansion.as_ref().map_or(span, |expansion| expansion.use_site);
        let expansion = Some(Expansion { use_site, arguments: types.collect() });
        let scope = Scope { arguments, expansion, depth: outer.depth + 1 };
        let value_type = scope.value_type(written_type);
        self.check_growth(&name, value_type.as_ref(), outer.visible(span), &scope)?;

        let lhs = self.add_nonterminal(name, origin, value_type, outer.visible(span));
        self.apply_heads(lhs, &definitions);
        self.instances.insert(key, lhs);
        self.pending.push(Pending { lhs, definitions, scope });
        Some(Symbol::Nonterminal(lhs))
    }

    fn check_growth(&mut self, name: &str, value_type: Option<&RustType>, span: Span, scope: &Scope<'a>) -> Option<()> {
        let use_site = scope.expansion.as_ref().map_or(span, |expansion| expansion.use_site);
        let is_too_long = name.len().max(RustType::or_unit(value_type).len()) > limits::EXPANSION_BYTES;
        let error = if scope.depth > limits::NESTING || (is_too_long && scope.depth > 2) {
            let error = Diagnostic::error(ENDLESS, "expanding this rule never ends").at(use_site);
            let (depth, bytes) = (limits::NESTING, limits::EXPANSION_BYTES);
            error
                .label(span, "each round gives this new arguments")
                .note(format!("the limits are {depth} rounds and {bytes} bytes"))
        } else if is_too_long {
            let message =
                format!("the name or type of this is longer than the limit of {} bytes", limits::EXPANSION_BYTES);
            Diagnostic::error(limits::EXCEEDED, message).at(span)
        } else if self.instances.len() > self.symbols.families.len() + limits::EXPANSIONS {
            let message = format!("the grammar needs more than the limit of {} expansions", limits::EXPANSIONS);
            Diagnostic::error(limits::EXCEEDED, message).at(use_site)
        } else {
            return Some(());
        };
        self.stop(error);
        None
    }

    fn group(
        &mut self,
        alternatives: &'a [Alternative],
        written: Option<&Name>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Option<Symbol> {
        let drafts = self.drafts(alternatives, scope);
        let is_plain = |draft: &Draft| {
            let is_named = draft.operands.iter().any(|operand| operand.binder.is_some());
            matches!(draft.method, Method::Implicit(_)) && draft.explicit_precedence.is_none() && !is_named
        };
        let key = (written.is_none() && drafts.iter().all(is_plain))
            .then(|| Instance::PlainGroup(drafts.iter().map(|draft| draft.rhs.clone()).collect()));
        if let Some(&known) = key.as_ref().and_then(|key| self.instances.get(key)) {
            return Some(Symbol::Nonterminal(known));
        }
        let mut natural_types = drafts.iter().map(natural_type);
        let shared_type =
            natural_types.next().flatten().filter(|first| natural_types.all(|other| other.as_ref() == Some(first)));
        let value_type = if written.is_some() { scope.value_type(written) } else { shared_type };
        let shown: Vec<String> = drafts.iter().map(|draft| self.names(&draft.rhs).join(" ")).collect();
        let name = format!("({})", shown.join(" | "));
        if scope.expansion.is_some() {
            self.check_growth(&name, value_type.as_ref(), span, scope)?;
        }
        let name = if name.len() > limits::EXPANSION_BYTES / 4 { "(…)".to_owned() } else { name };

        let lhs = self.add_nonterminal(name, Origin::Group, value_type, span);
        self.instances.extend(key.map(|key| (key, lhs)));
        self.inlined.push(lhs);
        drafts.into_iter().for_each(|draft| self.add_rule(lhs, draft, scope));
        Some(Symbol::Nonterminal(lhs))
    }
}

/// The type of a group's alternative without an action: that of its one value, or a tuple of several.
fn natural_type(draft: &Draft) -> Option<RustType> {
    let Method::Implicit(valued) = &draft.method else { return None };
    let types: Vec<&str> =
        valued.iter().map(|&index| RustType::or_unit(draft.operands[index].value_type.as_ref())).collect();
    match types[..] {
        [only] => RustType::of_value(only),
        _ => RustType::of_value(&format!("({})", types.join(", "))),
    }
}

fn wrong_count(name: &str, expected: usize, given: usize, span: Span) -> Diagnostic {
    let message = format!("`{name}` takes {}, but is given {given}", counted(expected, "argument"));
    let error = Diagnostic::error(ARGUMENTS, message).at(span);
    match (expected, given) {
        (0, _) => error.help("if a group was meant, put a space before the `(`"),
        (_, 0) => error.help("arguments follow in parentheses, with no space before the `(`"),
        _ => error,
    }
}
