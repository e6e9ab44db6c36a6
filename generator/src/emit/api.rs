//! The items that users read: entry points, the error and token types, and the structs of attributes.

use super::user::{deepen, identifier};
use super::{Driver, Plan, direct, push, tokens};
use crate::grammar::{Grammar, NonterminalId, RustType, Start, TokenId};
use crate::index::IdVec;
use crate::source::Sources;
use crate::syntax::ast::{Backend, Direction};
use codegen::{Function, Scope};

/// The names of the interface's types inside the machinery. There, each must not hide one of the user's.
pub struct Names {
    pub token: String,
    pub error: String,
    pub variants: IdVec<TokenId, String>,
}

impl Names {
    pub fn new(sources: &Sources, grammar: &Grammar) -> Self {
        Self {
            token: inner_name(sources, "Token"),
            error: inner_name(sources, "Error"),
            variants: tokens::variant_names(grammar),
        }
    }
}

pub fn inner_name(sources: &Sources, name: &str) -> String {
    let has_word = |text: &str| {
        text.split(|character| !crate::syntax::code::is_word_character(character)).any(|word| word == name)
    };
    let is_taken = sources.files.iter().any(|file| file.text.contains(name) && has_word(&file.text));
    format!("{}{name}", if is_taken { "__" } else { "" })
}

/// The crate codegen takes types apart at `<`, which goes wrong for those with `->` or nested lists.
pub fn opaque(text: &str) -> String {
    deepen(text, 2).replace('<', "\u{e000}")
}

/// The interface as it is being written.
pub(super) struct Api<'a> {
    pub plan: &'a Plan<'a>,
    pub driver: &'a Driver,
    pub scope: Scope,
    exports: Vec<String>,
}

/// The items, and what to re-export of them.
pub(super) fn emit(plan: &Plan<'_>, driver: &Driver) -> (String, Vec<String>) {
    let (mut api, settings) = (Api { plan, driver, scope: Scope::new(), exports: Vec::new() }, &plan.grammar.settings);
    let alias =
        api.scope.new_type_alias(&plan.names.error, opaque(&format!("__rt::Error<{}>", settings.action_error())));
    alias.vis("pub").doc("Why a parse failed, and where.");
    plan.generics.used_by([settings.action_error()]).names().into_iter().for_each(|name| _ = alias.generic(name));
    api.export(&plan.names.error);
    if plan.grammar.lexicon.is_none() && settings.token_type.is_none() {
        tokens::declare_enum(plan, &mut api.scope);
        api.export(&plan.names.token);
    }
    for (index, start) in plan.grammar.starts.iter().enumerate() {
        if plan.grammar.nonterminals[start.symbol].is_attributed {
            api.declare_attributes(start.symbol);
        }
        api.parse(index, start);
        if settings.recover.is_some() {
            api.recover(index, start);
        }
        if let Some(&entry) = driver.forest_entries.get(index) {
            api.forest(entry, start);
        }
        if settings.push_parser.is_some() {
            push::declare(&mut api, index, start);
        }
    }
    (api.scope.to_string().replace('\u{e000}', "<"), api.exports)
}

/// A start symbol's name as part of a function's.
pub fn snake_case(grammar: &Grammar, symbol: NonterminalId) -> String {
    grammar.nonterminals[symbol].name.replace(['.', '-'], "_")
}

pub fn type_name(plan: &Plan<'_>, symbol: NonterminalId, suffix: &str) -> String {
    inner_name(plan.sources, &(tokens::camel_case(&snake_case(plan.grammar, symbol)) + suffix))
}

fn synthesized<'a>(plan: &Plan<'a>, symbol: NonterminalId) -> Vec<&'a crate::attributes::Attribute> {
    let attributes = plan.evaluation.iter().flat_map(|evaluation| &evaluation.attributes.of[symbol]);
    attributes.filter(|attribute| attribute.direction == Direction::Synthesized).collect()
}

/// What the entry points of `symbol` give.
pub fn result_type(plan: &Plan<'_>, symbol: NonterminalId) -> String {
    if !plan.grammar.nonterminals[symbol].is_attributed {
        return RustType::or_unit(plan.grammar.nonterminals[symbol].value_type.as_ref()).to_owned();
    }
    let generics =
        plan.generics.used_by(synthesized(plan, symbol).iter().map(|attribute| attribute.value_type.as_str()));
    applied(&type_name(plan, symbol, "Attributes"), &generics.names())
}

pub fn applied(name: &str, generics: &[&str]) -> String {
    if generics.is_empty() { name.to_owned() } else { format!("{name}<{}>", generics.join(", ")) }
}

impl Api<'_> {
    pub fn export(&mut self, inner: &str) {
        self.exports.push(inner.strip_prefix("__").map_or(inner.to_owned(), |name| format!("{inner} as {name}")));
    }

    pub fn error_type(&self) -> String {
        applied(
            &self.plan.names.error,
            &self.plan.generics.used_by([self.plan.grammar.settings.action_error()]).names(),
        )
    }

    pub fn result_of(&self, value: &str) -> String {
        opaque(&format!("__rt::Result<{value}, {}>", self.error_type()))
    }

    /// The name of the argument that holds the input.
    pub fn input(&self) -> &'static str {
        if self.plan.grammar.settings.parameters.iter().any(|parameter| parameter.name.value == "input") {
            "__input"
        } else {
            "input"
        }
    }

    fn is_text(&self) -> bool {
        self.plan.grammar.lexicon.is_some()
    }

    /// Adds the `%param`s to the arguments of `function`, and returns them as a tuple.
    pub fn add_parameters(&self, function: &mut Function) -> String {
        let parameters = self.plan.grammar.settings.parameters.iter().zip(&self.plan.generics.parameters).map(
            |(parameter, rust_type)| {
                let name = identifier(&parameter.name.value).unwrap_or_default();
                function.arg(&name, opaque(rust_type));
                name + ","
            },
        );
        format!("({})", parameters.collect::<String>())
    }

    /// Explicit generic arguments, then `last`.
    pub fn turbofish(&self, last: &[&str]) -> String {
        let arguments = [&self.plan.generics.explicit(), last].concat();
        if arguments.is_empty() { String::new() } else { format!("::<{}>", arguments.join(", ")) }
    }

    /// A function of the input.
    fn function(&self, name: &str) -> Function {
        let mut function = Function::new(name);
        self.plan.generics.declarations().into_iter().for_each(|generic| _ = function.generic(opaque(generic)));
        let input = if self.is_text() {
            "&'input str".to_owned()
        } else {
            let clone = if self.plan.grammar.settings.rereads { ", IntoIter: ::core::clone::Clone" } else { "" };
            format!("impl ::core::iter::IntoIterator<Item: {}{clone}>", tokens::item_bound(self.plan))
        };
        function.arg(self.input(), opaque(&input));
        function
    }

    fn entry_point(&mut self, verb: &str, start: &Start, summary: &str) -> Function {
        let name = format!("{verb}_{}", snake_case(self.plan.grammar, start.symbol));
        let own = start.documentation.join("\n");
        let summary = summary.replace("{}", &format!("`{}`", self.plan.grammar.nonterminals[start.symbol].name));
        let mut function = self.function(&name);
        function.vis("pub").doc(format!("{own}\n\n{summary}").trim());
        self.export(&name);
        function
    }

    /// Expressions for the source of tokens, for the text, and for what adds lines and columns to an error.
    fn source(&self) -> (String, &'static str, String) {
        let (input, explicit) = (self.input(), self.turbofish(&[]));
        if self.is_text() {
            (format!("__source{explicit}({input})"), input, format!(".located({input})"))
        } else {
            (format!("__source{explicit}({input}, 0)"), "\"\"", String::new())
        }
    }

    fn parse(&mut self, index: usize, start: &Start) {
        let summary = "Parses all of the input as {}.\n\n# Errors\n\nThe first syntax error that no `error` rule takes, or the failure of an action.";
        let mut function = self.entry_point("parse", start, summary);
        let (parameters, entry, (source, text, located)) =
            (self.add_parameters(&mut function), self.driver.entries[index], self.source());
        function.ret(self.result_of(&result_type(self.plan, start.symbol)));
        if self.plan.grammar.settings.backend == Backend::Table {
            function
                .line(format!("let __semantics = __Semantics{}::new({text}, {parameters});", self.turbofish(&["_"])));
            function.line(format!(
                "let __outcome = __semantics.parse({entry}, {source}).and_then(|__done| __done.result_{index}());"
            ));
        } else {
            let rereads = direct::can_reread(self.plan.grammar);
            if rereads {
                let input = self.input();
                if self.is_text() {
                    function.line(format!("let __again = || {source};"));
                } else {
                    function.line(format!("let {input} = ::core::iter::IntoIterator::into_iter({input});"));
                    function.line(format!("let __copy = ::core::clone::Clone::clone(&{input});"));
                    function.line(format!("let __again = || __source{}(__copy, 0);", self.turbofish(&[])));
                }
            }
            function.line(format!(
                "let mut __parser = __Parser{}::new({source}, {text}, {parameters});",
                self.turbofish(&["_", "_"])
            ));
            let again = if rereads { ", __again" } else { "" };
            function.line(format!("let __outcome = __parser.start_{index}({entry}{again});"));
        }
        function.line(format!("__outcome.map_err(|__error| __error{located})"));
        self.scope.push_fn(function);
    }

    fn recover(&mut self, index: usize, start: &Start) {
        let mut function = self.entry_point(
            "recover",
            start,
            "Parses all of the input as {}, going on past syntax errors and returning them all.",
        );
        let (parameters, entry, (source, text, located)) =
            (self.add_parameters(&mut function), self.driver.entries[index], self.source());
        let cause = self.plan.grammar.settings.action_error();
        function.ret(opaque(&format!("__rt::Recovered<{}, {cause}>", result_type(self.plan, start.symbol))));
        function
            .line(format!("let mut __semantics = __Semantics{}::new({text}, {parameters});", self.turbofish(&["_"])));
        function.line(format!(
            "let (__is_accepted, mut errors) = __rt::lr::recover(__TABLES, {entry}, &mut {source}, &mut __semantics);"
        ));
        function.line(format!("let __result = __is_accepted.then(|| __semantics.result_{index}());"));
        function
            .line("let value = __result.and_then(|__result| __result.map_err(|__error| errors.push(__error)).ok());");
        function.line(format!("__rt::Recovered {{ value, errors }}{located}"));
        self.scope.push_fn(function);
    }

    fn forest(&mut self, entry: usize, start: &Start) {
        let summary = "Finds every parse of the input as {}, without running actions.\n\n# Errors\n\nA syntax error, or a forest that is too large.";
        let (mut function, (source, _, located)) = (self.entry_point("forest", start, summary), self.source());
        function.ret(self.result_of("__rt::glr::Forest"));
        function.line(format!(
            "__rt::glr::forest(__GLR_TABLES, {entry}, &mut {source}).map_err(|__error| __error{located})"
        ));
        self.scope.push_fn(function);
    }

    fn declare_attributes(&mut self, symbol: NonterminalId) {
        let (name, fields) = (type_name(self.plan, symbol, "Attributes"), synthesized(self.plan, symbol));
        let generics = self.plan.generics.used_by(fields.iter().map(|attribute| attribute.value_type.as_str()));
        let declared = self.scope.new_struct(&name).vis("pub");
        declared.doc(format!("The synthesized attributes of `{}`.", self.plan.grammar.nonterminals[symbol].name));
        generics.declarations().into_iter().for_each(|generic| _ = declared.generic(opaque(generic)));
        if tokens::are_plain(fields.iter().map(|attribute| attribute.value_type.as_str())) {
            tokens::PLAIN_TRAITS.into_iter().for_each(|name| _ = declared.derive(name));
        }
        for attribute in fields {
            let field = declared
                .new_field(identifier(&attribute.name).unwrap_or_default(), opaque(attribute.value_type.as_str()));
            field.vis("pub").doc(format!("The attribute `{}`.", attribute.name));
        }
        self.export(&name);
    }
}
