//! The push parser of a start symbol: a struct that is fed its input.

use super::api::{Api, applied, opaque, result_type, type_name};
use super::tokens;
use crate::grammar::Start;
use codegen::Function;

pub(super) fn declare(api: &mut Api<'_>, index: usize, start: &Start) {
    let (plan, is_text) = (api.plan, api.plan.grammar.lexicon.is_some());
    let (name, names) = (type_name(plan, start.symbol, "Parser"), plan.generics.names());
    let declared = api.scope.new_struct(&name).vis("pub");
    declared.doc(format!(
        "A parser of `{}` that is fed its input bit by bit.",
        plan.grammar.nonterminals[start.symbol].name
    ));
    plan.generics.declarations().into_iter().for_each(|generic| _ = declared.generic(opaque(generic)));
    declared.field("pushed", "__rt::lr::Pushed");
    declared.field("stacks", opaque(&applied("__Stacks", &names))).field("store", opaque(&applied("__Store", &names)));
    if is_text {
        let scanner = applied("__Scanner", &names);
        declared.field(
            "source",
            opaque(&format!("__rt::Text<'input, {scanner}, {}>", plan.grammar.settings.action_error())),
        );
    }

    let mut new = Function::new("new");
    let source = if is_text { format!("source: __source{}(\"\"), ", api.turbofish(&[])) } else { String::new() };
    new.doc("A parser that has seen no input.").vis("pub").attr("must_use").ret("Self");
    new.line(format!("let pushed = __rt::lr::Pushed::new({});", api.driver.entries[index]));
    new.line(format!("Self {{ pushed, {source}stacks: ::core::default::Default::default(), store: ::core::default::Default::default() }}"));
    let mut expected = Function::new("expected");
    expected
        .doc("Exactly the tokens that could come next, by the names that messages give them.")
        .vis("pub")
        .attr("must_use");
    expected.arg_ref_self().ret(opaque("__rt::Vec<&'static str>")).line("self.pushed.expected(__TABLES)");
    let mut is_complete = Function::new("is_complete");
    is_complete.doc("Whether the input could end here.").vis("pub").attr("must_use");
    is_complete.arg_ref_self().ret("bool").line("self.pushed.is_complete(__TABLES)");

    let methods = [new, feed(api), finish(api, index, start), expected, is_complete];
    let own = api.scope.new_impl(opaque(&applied(&name, &names)));
    plan.generics.declarations().into_iter().for_each(|generic| _ = own.generic(opaque(generic)));
    methods.into_iter().for_each(|method| _ = own.push_fn(method));
    let default = api.scope.new_impl(opaque(&applied(&name, &names))).impl_trait("::core::default::Default");
    plan.generics.declarations().into_iter().for_each(|generic| _ = default.generic(opaque(generic)));
    default.new_fn("default").ret("Self").line("Self::new()");
    api.export(&name);
}

/// Lines that run the engine on `input`, an `Option` of a piece of text or of a token.
fn run(api: &Api<'_>, function: &mut Function, input: &str, finishes: bool) {
    let parameters = api.add_parameters(function);
    let is_text = api.plan.grammar.lexicon.is_some();
    let text = if is_text && !finishes { api.input() } else { "\"\"" };
    function.line(format!("let mut __semantics = __Semantics{}::new({text}, {parameters});", api.turbofish(&["_"])));
    function.line("::core::mem::swap(&mut __semantics.stacks, &mut self.stacks);");
    function.line("::core::mem::swap(&mut __semantics.context.store, &mut self.store);");
    if is_text {
        function.line(format!("__semantics.context.base = self.source.continue_with({input});"));
    }
    let source = if is_text {
        "self.source".to_owned()
    } else {
        format!("__source{}({input}, self.pushed.end())", api.turbofish(&[]))
    };
    function.line(format!("let mut __source = &mut {source};"));
    function.line(format!("let __outcome = self.pushed.feed(__TABLES, __source, &mut __semantics, {finishes});"));
}

fn feed(api: &Api<'_>) -> Function {
    let (mut feed, input) = (Function::new("feed"), api.input());
    let (summary, input_type) = match api.plan.grammar.lexicon {
        Some(_) => (
            "Takes a piece of text that ends between two tokens. Spans count from the first piece.",
            "&'input str".to_owned(),
        ),
        None => ("Takes one token.", format!("impl {}", tokens::item_bound(api.plan))),
    };
    let errors = "A wrong token, which is then left out with all that follows it here; or the failure of an action, which is final.";
    feed.doc(format!("{summary}\n\n# Errors\n\n{errors}"))
        .vis("pub")
        .arg_mut_self()
        .arg(input, opaque(&input_type))
        .ret(api.result_of("()"));
    run(api, &mut feed, &format!("__rt::Some({input})"), false);
    feed.line("(self.stacks, self.store) = (__semantics.stacks, __semantics.context.store);").line("__outcome");
    feed
}

fn finish(api: &Api<'_>, index: usize, start: &Start) -> Function {
    let mut finish = Function::new("finish");
    finish
        .doc("Ends the input and returns the value.\n\n# Errors\n\nIf the input is not complete, or an action fails.");
    finish.vis("pub").arg("mut self", "Self").ret(api.result_of(&result_type(api.plan, start.symbol)));
    let none = match (&api.plan.grammar.lexicon, &api.plan.grammar.settings.lexer_error_type) {
        (Some(_), _) => "__rt::None".to_owned(),
        (None, error) => {
            let error = error.as_ref().map_or("()", |declared| declared.value.as_str());
            opaque(&format!("__rt::None::<__rt::Result<{}, {error}>>", tokens::token_type(api.plan)))
        }
    };
    run(api, &mut finish, &none, true);
    finish.line(format!("__outcome.and_then(|()| __semantics.result_{index}())"));
    finish
}
