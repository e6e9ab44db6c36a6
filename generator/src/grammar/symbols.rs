//! The table of names: which are tokens and which are rules, with their types and precedences.

use super::settings::{Overrides, REDECLARED, Settings};
use super::{Caption, Grammar, Precedence, Role, RustType, Token, TokenId, TokenSet};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, closest};
use crate::index::IdVec;
use crate::limits;
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast::{
    Declaration, Definition, Document, Name, Spelling, SymbolName, TokenDeclaration, TypedSymbol,
};
use std::collections::{BTreeMap, HashMap};

pub const UNDEFINED: Code = Code("undefined-symbol");
pub const WRONG_KIND: Code = Code("wrong-kind-of-symbol");

/// All that is said about one rule's name; yacc lets a rule be continued further down.
#[derive(Default)]
pub struct Family<'a> {
    /// Those that no `#[cfg]` switches off. Empty for a name that only `%nterm` declares.
    pub definitions: Vec<&'a Definition>,
    pub value_type: Option<&'a Name>,
}

impl Family<'_> {
    pub fn parameters(&self) -> &[Name] {
        self.definitions.first().map_or(&[], |definition| &definition.parameters)
    }
}

pub struct Symbols<'a> {
    pub sources: &'a Sources,
    pub overrides: &'a Overrides,
    pub tokens: IdVec<TokenId, Token>,
    pub families: BTreeMap<&'a str, Family<'a>>,
    pub library: BTreeMap<&'a str, Family<'a>>,
    spellings: HashMap<Spelling, TokenId>,
    document: &'a Document,
    suggestions_left: usize,
}

impl<'a> Symbols<'a> {
    pub fn declare(
        document: &'a Document,
        library: &'a Document,
        sources: &'a Sources,
        overrides: &'a Overrides,
        settings: &Settings,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let top_down = (!settings.inlines()).then(|| "$top-down".to_owned());
        let mut symbols = Self {
            sources,
            overrides,
            tokens: IdVec::default(),
            families: families(document, overrides, diagnostics),
            library: families(
                library,
                &Overrides { features: top_down.into_iter().collect(), ..Overrides::default() },
                diagnostics,
            ),
            spellings: HashMap::new(),
            document,
            suggestions_left: limits::SHOWN_DIAGNOSTICS,
        };
        symbols.declare_special_tokens(settings);
        // Aliases first: `%left "+"` may stand above `%token PLUS "+"`.
        for token in token_declarations(document) {
            diagnostics.check(symbols.declare_token(token));
        }
        for (level, declaration) in document.declarations.iter().enumerate() {
            let (Declaration::Precedence(_, list) | Declaration::Types(list) | Declaration::Nonterminals(list)) =
                &declaration.value
            else {
                continue;
            };
            for typed in list {
                diagnostics.check(symbols.declare_listed(&declaration.value, level, typed));
            }
        }
        for declaration in &document.declarations {
            if let Declaration::Types(list) | Declaration::Nonterminals(list) = &declaration.value {
                for typed in list {
                    diagnostics.check(symbols.declare_type(typed));
                }
            }
        }
        symbols
    }

    fn declare_special_tokens(&mut self, settings: &Settings) {
        let nowhere = Span::new(FileId::ROOT, 0..0);
        for (role, names) in [(Role::End, ["$end", "YYEOF"]), (Role::Error, ["error", "YYerror"])] {
            let token = self.add_token(names[0].to_owned(), role, nowhere);
            self.spellings.extend(names.map(|name| (Spelling::Identifier(name.to_owned()), token)));
        }
        self.add_token("$invalid".to_owned(), Role::Invalid, nowhere);
        self.tokens[TokenId::ERROR].value_type =
            RustType::of_value(&format!("__rt::Error<{}>", settings.action_error()));
    }

    pub fn add_token(&mut self, name: String, role: Role, span: Span) -> TokenId {
        let (value_type, precedence, variant, conversion, inserted_value) = (None, None, None, None, None);
        let caption = Caption::Name;
        self.tokens.push(Token {
            name,
            role,
            caption,
            span,
            value_type,
            precedence,
            variant,
            conversion,
            inserted_value,
        })
    }

    pub fn token(&self, spelling: &Spelling) -> Option<TokenId> {
        self.spellings.get(spelling).copied()
    }

    /// The token that `symbol` spells. It is declared by this use if it is new.
    pub fn intern(&mut self, symbol: &SymbolName) -> Result<TokenId, Diagnostic> {
        if let Some(token) = self.token(&symbol.value) {
            return Ok(token);
        }
        let caption = match &symbol.value {
            Spelling::Identifier(name) if self.families.contains_key(name.as_str()) => {
                return Err(self.rule_as_token(name, symbol.span));
            }
            Spelling::Identifier(_) => Caption::Name,
            Spelling::Character(character) => Caption::Text(character.to_string()),
            Spelling::String(text) => Caption::Text(text.clone()),
        };
        if self.tokens.len() >= limits::TOKENS {
            let message = format!("the grammar has more than the limit of {} tokens", limits::TOKENS);
            return Err(Diagnostic::error(limits::EXCEEDED, message));
        }
        let token = self.add_token(self.sources.text(symbol.span).to_owned(), Role::Input, symbol.span);
        self.tokens[token].caption = caption;
        self.spellings.insert(symbol.value.clone(), token);
        Ok(token)
    }

    /// The token that `symbol` spells. A name must be declared; quoted text declares itself.
    pub fn resolve_token(&mut self, symbol: &SymbolName) -> Result<TokenId, Diagnostic> {
        match &symbol.value {
            Spelling::Identifier(name)
                if self.token(&symbol.value).is_none()
                    && !self.families.contains_key(name.as_str())
                    && name != "YYUNDEF" =>
            {
                Err(self.undefined(name, symbol.span))
            }
            _ => self.intern(symbol),
        }
    }

    fn rule_as_token(&self, name: &str, span: Span) -> Diagnostic {
        let error =
            Diagnostic::error(WRONG_KIND, format!("`{name}` is a rule, but only a token can stand here")).at(span);
        match self.families[name].definitions.first() {
            Some(definition) => error.label(definition.name.span, "the rule is defined here"),
            None => error,
        }
    }

    pub fn undefined(&mut self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(UNDEFINED, format!("`{name}` is neither a token nor a rule")).at(span);
        // Each search reads every name, and only so many errors are shown.
        let Some(left) = self.suggestions_left.checked_sub(1) else { return error };
        self.suggestions_left = left;
        if let Some(disabled) = self.document.rules.iter().find(|definition| definition.name.value == name) {
            return error.label(disabled.name.span, "this rule is switched off by its `#[cfg]`");
        }
        let names = self.families.keys().copied().chain(self.tokens.iter().map(|token| token.name.as_str()));
        let built_in = || self.library.keys().copied().filter(|&known| known != super::OPEN_LIST);
        match closest(name, names.filter(|name| !name.starts_with(['"', '\''])).chain(built_in())) {
            None if built_in().any(|known| known == name) => {
                error.help(format!("the built-in `{name}(…)` takes arguments"))
            }
            None => error.help(format!("declare it with `%token {name}`, or write a rule for it")),
            suggestion => error.suggest(suggestion),
        }
    }

    fn declare_token(&mut self, declaration: &TokenDeclaration) -> Result<(), Diagnostic> {
        let TokenDeclaration { symbol, alias, .. } = declaration;
        if declaration.number == Some(0) && self.token(&symbol.value).is_none() {
            self.spellings.insert(symbol.value.clone(), TokenId::END);
            self.tokens[TokenId::END].name = self.sources.text(symbol.span).to_owned();
            self.tokens[TokenId::END].span = symbol.span;
        }
        let id = self.intern(symbol)?;
        let token = &mut self.tokens[id];
        if let Some(alias) = alias {
            self.spellings.entry(Spelling::String(alias.value.clone())).or_insert(id);
            let describes = !declaration.patterns.is_empty() || alias.value.contains(char::is_alphabetic);
            if token.caption == Caption::Name {
                token.caption = if describes { Caption::Description } else { Caption::Text }(alias.value.clone());
            }
        }
        token.variant = declaration.variant.clone().or(token.variant.take());
        token.conversion = declaration.conversion.or(token.conversion);
        token.inserted_value = declaration.inserted_value.or(token.inserted_value);
        self.set_token_type(id, declaration.value_type.as_ref())
    }

    /// Such a name is no token of the input, so the user's token type needs no variant for it.
    pub fn mark_precedence_names(&mut self, grammar: &Grammar) {
        let declared = token_declarations(self.document).filter_map(|token| self.token(&token.symbol.value));
        let used = grammar.rules.iter().flat_map(|rule| &rule.rhs).filter_map(|symbol| symbol.token());
        let real = TokenSet::of(self.tokens.len(), declared.chain(used));
        for id in self.tokens.ids().filter(|&id| !real.contains(id)) {
            let token = &mut self.tokens[id];
            if token.role == Role::Input && token.caption == Caption::Name {
                token.role = Role::Precedence;
            }
        }
    }

    /// An alias that a rule uses in quotes, such as `"while"`, is the token's text.
    pub fn note_quoted_use(&mut self, token: TokenId) {
        let token = &mut self.tokens[token];
        if let Caption::Description(alias) = &token.caption
            && !alias.contains(' ')
        {
            token.caption = Caption::Text(alias.clone());
        }
    }

    fn declare_listed(
        &mut self,
        declaration: &Declaration,
        level: usize,
        typed: &'a TypedSymbol,
    ) -> Result<(), Diagnostic> {
        let TypedSymbol { symbol, value_type } = typed;
        match (declaration, &symbol.value) {
            (&Declaration::Precedence(associativity, _), _) => {
                let id = self.intern(symbol)?;
                if let Some(earlier) = self.tokens[id].precedence {
                    let message = format!("`{}` already has a precedence", self.sources.text(symbol.span));
                    return Err(Diagnostic::error(REDECLARED, message)
                        .at(symbol.span)
                        .label(earlier.span, "given here"));
                }
                self.tokens[id].precedence = Some(Precedence { level, associativity, span: symbol.span });
                self.set_token_type(id, value_type.as_ref())
            }
            (Declaration::Nonterminals(_), Spelling::Identifier(name)) if self.token(&symbol.value).is_none() => {
                self.families.entry(name).or_default();
                Ok(())
            }
            (Declaration::Nonterminals(_), _) => {
                Err(Diagnostic::error(WRONG_KIND, "a token cannot be declared with `%nterm`").at(symbol.span))
            }
            _ => Ok(()),
        }
    }

    fn declare_type(&mut self, TypedSymbol { symbol, value_type }: &'a TypedSymbol) -> Result<(), Diagnostic> {
        if let Spelling::Identifier(name) = &symbol.value
            && self.token(&symbol.value).is_none()
        {
            if let Some(family) = self.families.get_mut(name.as_str()) {
                return set_family_type(family, value_type.as_ref());
            }
            if self.document.is_damaged() || self.document.rules.iter().any(|disabled| disabled.name.value == *name) {
                return Ok(());
            }
            return Err(Diagnostic {
                severity: crate::diagnostic::Severity::Warning,
                ..self.undefined(name, symbol.span)
            });
        }
        let id = self.intern(symbol)?;
        self.set_token_type(id, value_type.as_ref())
    }

    fn set_token_type(&mut self, id: TokenId, written: Option<&Name>) -> Result<(), Diagnostic> {
        let token = &mut self.tokens[id];
        let Some(written) = written.filter(|_| token.role == Role::Input) else { return Ok(()) };
        let value_type = RustType::of_value(&written.value);
        if let Some(earlier) = token.value_type.as_ref().filter(|&earlier| Some(earlier) != value_type.as_ref()) {
            let message = format!("`{}` already has the type `{earlier}`", token.name);
            return Err(Diagnostic::error(REDECLARED, message).at(written.span).label(token.span, "declared here"));
        }
        token.value_type = value_type;
        Ok(())
    }
}

pub fn token_declarations(document: &Document) -> impl Iterator<Item = &TokenDeclaration> {
    document.declarations.iter().flat_map(|declaration| match &declaration.value {
        Declaration::Tokens(tokens) => tokens.as_slice(),
        _ => &[],
    })
}

fn families<'a>(
    document: &'a Document,
    overrides: &Overrides,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<&'a str, Family<'a>> {
    let mut families: BTreeMap<&str, Family<'_>> = BTreeMap::new();
    for definition in document.rules.iter().filter(|definition| overrides.enables(definition.condition.as_ref())) {
        let Name { value: name, span } = &definition.name;
        if name == "error" || name == "$end" {
            diagnostics.push(
                Diagnostic::error(WRONG_KIND, format!("`{name}` is a built-in token and has no rules")).at(*span),
            );
            continue;
        }
        let family = families.entry(name).or_default();
        let names = |parameters: &'a [Name]| parameters.iter().map(|parameter| &parameter.value);
        match family.definitions.first() {
            Some(first) if !names(&first.parameters).eq(names(&definition.parameters)) => {
                let error = Diagnostic::error(REDECLARED, format!("`{name}` was defined with other parameters"));
                diagnostics.push(error.at(*span).label(first.name.span, "first defined here"));
            }
            _ => family.definitions.push(definition),
        }
        diagnostics.check(set_family_type(family, definition.value_type.as_ref()));
    }
    families
}

fn set_family_type<'a>(family: &mut Family<'a>, written: Option<&'a Name>) -> Result<(), Diagnostic> {
    let Some(written) = written else { return Ok(()) };
    let earlier = family.value_type.get_or_insert(written);
    if RustType::new(&earlier.value) == RustType::new(&written.value) {
        return Ok(());
    }
    let error = Diagnostic::error(REDECLARED, format!("this rule already has the type `{}`", earlier.value));
    Err(error.at(written.span).label(earlier.span, "declared here"))
}
