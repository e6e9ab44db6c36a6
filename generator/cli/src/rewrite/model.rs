//! The user's rules in a form that can be changed: symbols as they were written, and actions with holes.

use super::NOT_REWRITTEN;
use super::action::{Action, Hole};
use sarsen::diagnostic::Diagnostic;
use sarsen::grammar::{Method, Origin, Production, RustType};
use sarsen::pipeline::{Analysis, Compilation, Machine};
use sarsen::source::{FileId, Sources, Span};
use sarsen::syntax::ast::Definition;
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Clone, Debug)]
pub struct Symbol {
    /// Equal symbols have equal names.
    pub name: String,
    pub text: String,
    pub value_type: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    /// `None` if there is nothing to do.
    pub action: Option<Action>,
    /// Where it stands, as long as it is unchanged.
    pub written: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub value_type: Option<String>,
    pub alternatives: Vec<Alternative>,
    /// The index of the user's rule that it is, or that it was made for.
    pub owner: usize,
    pub is_changed: bool,
    pub is_loop: bool,
    /// Rust to put before it.
    pub prologue: String,
}

impl Rule {
    pub fn is_round(&self, alternative: &Alternative) -> bool {
        alternative.symbols.first().is_some_and(|first| first.name == self.name)
    }

    /// How many symbols of `alternative` are behind a top-down parser when it chooses that.
    pub fn read_before(&self, alternative: &Alternative) -> usize {
        usize::from(self.is_loop && self.is_round(alternative))
    }
}

/// What is known of one of the user's rules beside its alternatives.
pub struct Written {
    pub definitions: Vec<Definition>,
    /// Why its alternatives cannot be moved.
    pub obstacle: Option<&'static str>,
}

pub struct Model {
    /// The user's first, as in `written`.
    pub rules: Vec<Rule>,
    pub written: Vec<Written>,
    pub warnings: Vec<Diagnostic>,
    /// The symbols of sugar that can be empty.
    pub nullable_sugar: HashSet<String>,
    words: HashSet<String>,
    /// By name. No symbol names a rule that was taken back.
    indices: HashMap<String, usize>,
}

impl Model {
    pub fn new(plain: &Compilation, bottom_up: &Analysis) -> Option<Self> {
        let (sources, analysis) = (&plain.sources, plain.analysis.as_ref()?);
        let grammar = &analysis.grammar;
        let Machine::BottomUp(machine) = &bottom_up.machine else { return None };
        let settled = machine
            .automaton
            .states
            .iter()
            .flat_map(|state| state.settlements.iter().map(move |settlement| (state, settlement)));
        let involved = settled.flat_map(|(state, settlement)| {
            let items = &machine.automaton.items;
            let shifting = state
                .kernel
                .iter()
                .filter(|&&item| items.next(item) == Some(sarsen::grammar::Symbol::Token(settlement.token)));
            shifting.map(|&item| items.rule(item)).chain([settlement.rule])
        });
        let ranked: HashSet<&str> = involved.map(|rule| bottom_up.grammar.production(rule).lhs_name.as_str()).collect();

        let words = sources
            .files
            .iter()
            .flat_map(|file| file.text.split(|character: char| !character.is_alphanumeric() && character != '_'));
        let sugar = analysis
            .sets
            .nullable
            .iter()
            .map(|symbol| &grammar.nonterminals[symbol])
            .filter(|symbol| symbol.origin != Origin::Written);
        let (words, nullable_sugar) =
            (words.map(str::to_owned).collect(), sugar.map(|symbol| symbol.name.clone()).collect());
        let mut model = Self {
            rules: Vec::new(),
            written: Vec::new(),
            warnings: Vec::new(),
            nullable_sugar,
            words,
            indices: HashMap::new(),
        };
        let mut productions: BTreeMap<&str, Vec<&Production>> = BTreeMap::new();
        grammar
            .used_productions()
            .for_each(|(_, production)| productions.entry(&production.lhs_name).or_default().push(production));
        let mut by_name: BTreeMap<&str, Vec<Definition>> = BTreeMap::new();
        plain.document.rules.iter().for_each(|rule| by_name.entry(&rule.name.value).or_default().push(rule.clone()));
        for symbol in grammar.nonterminals.iter().filter(|symbol| symbol.origin == Origin::Written) {
            let definitions: Vec<Definition> = by_name.remove(symbol.name.as_str()).unwrap_or_default();
            let alternatives: Vec<Result<Alternative, &str>> =
                productions[symbol.name.as_str()].iter().map(|own| read(sources, own)).collect();
            let has_conditions = |definition: &Definition| {
                definition.condition.is_some() || definition.alternatives.iter().any(|own| own.condition.is_some())
            };
            let obstacle = [
                ranked.contains(symbol.name.as_str()).then_some(
                    "precedence decides how it is parsed, and that cannot be carried; write a rule for each level",
                ),
                definitions
                    .iter()
                    .any(|definition| definition.span.file != FileId::ROOT)
                    .then_some("it is in an included file; rewrite that file"),
                definitions.iter().any(has_conditions).then_some("it depends on a `#[cfg]`"),
            ];
            let obstacle = obstacle
                .into_iter()
                .flatten()
                .chain(alternatives.iter().filter_map(|found| found.as_ref().err().copied()))
                .next();
            let bare = |production: &Production| Alternative {
                symbols: symbols(sources, production),
                action: None,
                written: Some(production.span),
            };
            let alternatives = alternatives
                .into_iter()
                .zip(&productions[symbol.name.as_str()])
                .map(|(found, own)| found.unwrap_or_else(|_| bare(own)));
            let (name, value_type, owner) =
                (symbol.name.clone(), symbol.value_type.as_ref().map(RustType::shown), model.rules.len());
            model.indices.insert(name.clone(), owner);
            model.rules.push(Rule {
                name,
                value_type,
                alternatives: alternatives.collect(),
                owner,
                is_changed: false,
                is_loop: symbol.is_loop,
                prologue: String::new(),
            });
            model.written.push(Written { definitions, obstacle });
        }
        Some(model)
    }

    pub fn find(&self, symbol: &Symbol) -> Option<usize> {
        self.indices.get(&symbol.name).copied()
    }

    pub fn obstacle(&self, rule: usize) -> Option<&'static str> {
        self.written.get(rule)?.obstacle
    }

    pub fn warn(&mut self, rule: usize, state: &str, reason: &str) {
        let name = &self.written[self.rules[rule].owner].definitions[0].name;
        self.warnings
            .push(Diagnostic::warning(NOT_REWRITTEN, format!("`{}` {state}", name.value)).at(name.span).note(reason));
    }

    /// A word that the grammar does not have yet.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let numbered =
            (1..).map(|number: usize| if number == 1 { wanted.to_owned() } else { format!("{wanted}{number}") });
        numbered.into_iter().find(|word| self.words.insert(word.clone())).unwrap_or_default()
    }

    /// Adds a rule that is named after `parent`, and returns it as a symbol.
    pub fn add(
        &mut self,
        parent: usize,
        suffix: &str,
        value_type: Option<String>,
        alternatives: Vec<Alternative>,
    ) -> Symbol {
        let owner = self.rules[parent].owner;
        let name = self.fresh(&format!("{}_{suffix}", self.rules[owner].name.replace(['.', '-'], "_")));
        self.indices.insert(name.clone(), self.rules.len());
        self.rules.push(Rule {
            name: name.clone(),
            value_type: value_type.clone(),
            alternatives,
            owner,
            is_changed: true,
            is_loop: false,
            prologue: String::new(),
        });
        Symbol { text: name.clone(), name, value_type }
    }

    pub fn replace(&mut self, rule: usize, alternatives: Vec<Alternative>) {
        (self.rules[rule].alternatives, self.rules[rule].is_changed) = (alternatives, true);
    }

    /// Makes a rule of what follows the first `skipped` symbols of `alternatives`. Its value carries
    /// what their actions need of those symbols. Returns it, and a `match` on `subject` that runs the
    /// actions, in which `outer` fills the other holes.
    pub fn defer(
        &mut self,
        parent: usize,
        suffix: &str,
        (alternatives, skipped): (&[Alternative], usize),
        subject: Action,
        outer: &dyn Fn(Hole) -> Action,
    ) -> (Symbol, Action) {
        let enum_name = self.fresh(&sarsen::emit::camel_case(&format!(
            "{}_{suffix}",
            self.rules[self.rules[parent].owner].name.replace(['.', '-'], "_")
        )));
        let (mut types, mut rests, mut arms, local) = (Vec::new(), Vec::new(), Vec::new(), self.fresh("part"));
        for (number, alternative) in (1..).zip(alternatives) {
            let action = alternative.action.clone().unwrap_or_default();
            let carried: Vec<Hole> =
                action.holes().into_iter().filter(|hole| hole.index().is_some_and(|index| index >= skipped)).collect();
            let name = |hole: Hole| format!("{local}_{}", carried.partition_point(|&other| other < hole) + 1);
            let type_of = |hole: &Hole| match *hole {
                Hole::Value(index) => alternative.symbols[index].value_type.clone().unwrap_or("()".to_owned()),
                _ => "sarsen_runtime::Span".to_owned(),
            };
            let tuple =
                |parts: Vec<String>| if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) };
            types.push(tuple(carried.iter().map(type_of).collect()));
            let packed = Action::joined(carried.iter().map(|hole| hole.moved(|index| index - skipped)), ", ");
            let packed = if carried.len() == 1 { packed } else { Action::from("(").then(packed).then(")") };
            let value = Action::from(format!("{enum_name}::Alt{number}(")).then(packed).then(")");
            rests.push(Alternative {
                symbols: alternative.symbols[skipped..].to_vec(),
                action: Some(value),
                written: None,
            });
            let body = action.filled(|hole| if carried.contains(&hole) { name(hole).into() } else { outer(hole) });
            let variables = carried.iter().map(|&hole| {
                let is_mutable = super::action::binding(&name(hole), &body.text()).contains("mut");
                if is_mutable { format!("mut {}", name(hole)) } else { name(hole) }
            });
            let pattern = tuple(variables.collect());
            let allowance = if pattern.contains("mut ") { "#[allow(unused_mut)] " } else { "" };
            arms.push(
                Action::from(format!("{allowance}{enum_name}::Alt{number}({pattern}) => {{ ")).then(body).then(" }"),
            );
        }
        let symbol = self.add(parent, suffix, Some(format!("{enum_name}<{}>", types.join(", "))), rests);
        let list = |item: &dyn Fn(usize) -> String| (1..=types.len()).map(item).collect::<Vec<String>>().join(", ");
        let prologue = format!(
            "enum {enum_name}<{}> {{ {} }}",
            list(&|number| format!("T{number}")),
            list(&|number| format!("Alt{number}(T{number})"))
        );
        self.rules.last_mut().into_iter().for_each(|rule| rule.prologue.clone_from(&prologue));
        (
            symbol,
            Action::from("match ")
                .then(subject)
                .then(" {\n            ")
                .then(Action::joined(arms, "\n            "))
                .then("\n        }"),
        )
    }
}

fn symbols(sources: &Sources, production: &Production) -> Vec<Symbol> {
    let symbol = |operand: &sarsen::grammar::Operand| Symbol {
        name: operand.symbol_name.clone(),
        text: sources.text(operand.span).to_owned(),
        value_type: operand.value_type.as_ref().map(RustType::shown),
    };
    production.operands.iter().map(symbol).collect()
}

fn read(sources: &Sources, production: &Production) -> Result<Alternative, &'static str> {
    let annotations = &production.annotations;
    if annotations.precedence.is_some()
        || annotations.dynamic_precedence.is_some()
        || annotations.merge.is_some()
        || annotations.resumes_errors
    {
        return Err("it has a `%prec`, `%dprec`, `%merge` or `%errok`, which belongs to an alternative as it stands");
    }
    if production.operands.iter().any(|operand| operand.origin == Some(Origin::MidRuleAction)) {
        return Err("it has a mid-rule action, which must run at its place in the input");
    }
    let action = match &production.method {
        &Method::Action(block) => Some(
            Action::read(sources, production, block).ok_or("its actions are not Rust, so they cannot be carried")?,
        ),
        Method::Implicit(valued) => {
            valued.first().filter(|_| production.value_type.is_some()).map(|&index| Hole::Value(index).into())
        }
        Method::Equations(_) | Method::MidRuleAction(_) => {
            return Err("its attributes depend on the shape of the tree");
        }
    };
    Ok(Alternative { symbols: symbols(sources, production), action, written: Some(production.span) })
}
