//! Writes a Sarsen grammar in the syntax of each peer. The actions of the benchmark's grammars are
//! calls that read the same in Rust and in C.

use anyhow::{Context, ensure};
use sarsen::grammar::{Grammar, Method, Role, RuleId, Symbol, Token};
use sarsen::index::Id;
use sarsen::pipeline::{self, Compilation, Options, Purpose};
use sarsen::syntax::ast::Associativity;
use std::collections::BTreeMap;
use std::path::Path;

pub const FIRST_BISON_TOKEN: usize = 258;

pub struct Source {
    compilation: Compilation,
    grammar: Grammar,
}

impl Source {
    pub fn read(path: &str) -> anyhow::Result<Self> {
        let mut load = |path: &Path| sarsen::files::read(path).map_err(|cause| cause.to_string());
        let mut compilation = pipeline::compile(
            sarsen::files::read(path.as_ref())?,
            &mut load,
            &Options::new(Purpose::Check),
            &mut |_, _| {},
        );
        ensure!(!compilation.diagnostics.has_errors(), compilation.failure());
        Ok(Self { grammar: compilation.analysis.take().context("no grammar")?.grammar, compilation })
    }

    /// Those that can stand in the input.
    fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.grammar.tokens.iter().filter(|token| token.role == Role::Input)
    }

    fn prologue(&self) -> String {
        self.grammar.settings.code.iter().map(|&span| self.compilation.sources.text(span)).collect()
    }

    fn start(&self) -> &str {
        &self.grammar.nonterminals[self.grammar.starts[0].symbol].name
    }

    /// The value of `rule` as an expression, with `value` for each `$n`; `None` if it has none.
    fn action(&self, rule: RuleId, value: impl Fn(usize, Symbol) -> String) -> Option<String> {
        let (production, rhs) = (self.grammar.production(rule), &self.grammar.rules[rule].rhs);
        let text = match &production.method {
            Method::Action(block) => self.compilation.sources.text(block.0).trim_matches(['{', '}', ' ']).to_owned(),
            Method::Implicit(valued) => format!("${}", valued.first().filter(|_| production.value_type.is_some())? + 1),
            _ => return None,
        };
        let mut parts = text.split('$');
        let first = parts.next().unwrap_or_default().to_owned();
        Some(parts.fold(first, |all, part| {
            let position = usize::from(part.as_bytes()[0] - b'0');
            all + &value(position, rhs[position - 1]) + &part[1..]
        }))
    }

    /// Rules in yacc's syntax. `head` writes a left side, and `action` a rule's block.
    fn yacc_rules(
        &self,
        quote: &str,
        head: impl Fn(&str, bool) -> String,
        action: impl Fn(RuleId) -> String,
    ) -> String {
        let grammar = &self.grammar;
        let alternative = |&rule: &RuleId| {
            let spell = |&symbol: &Symbol| {
                if symbol.token().is_some() {
                    format!("{quote}{}{quote}", grammar.name(symbol))
                } else {
                    grammar.name(symbol).to_owned()
                }
            };
            let annotations = &grammar.production(rule).annotations;
            let precedence = annotations
                .precedence
                .as_ref()
                .and(grammar.rules[rule].precedence_token)
                .map(|token| format!(" %prec {}", spell(&Symbol::Token(token))));
            let rank = annotations.dynamic_precedence.as_ref().map(|rank| format!(" %dprec {}", rank.value));
            let symbols: Vec<String> = grammar.rules[rule].rhs.iter().map(spell).collect();
            format!(
                "{}{}{} {}",
                symbols.join(" "),
                precedence.unwrap_or_default(),
                rank.unwrap_or_default(),
                action(rule)
            )
        };
        let rules = grammar.nonterminals.iter().skip(1).map(|symbol| {
            let alternatives: Vec<String> = symbol.rules.iter().map(alternative).collect();
            format!("{}:\n    {}\n  ;\n", head(&symbol.name, symbol.value_type.is_some()), alternatives.join("\n  | "))
        });
        rules.collect()
    }

    fn precedence_lines(&self, quote: &str) -> String {
        let mut lines: BTreeMap<usize, String> = BTreeMap::new();
        for (token, precedence) in self.grammar.tokens.iter().filter_map(|token| Some((token, token.precedence?))) {
            let directive = if precedence.associativity == Associativity::Left { "%left" } else { "%right" };
            *lines.entry(precedence.level).or_insert(format!("\n{directive}")) +=
                &format!(" {quote}{}{quote}", token.name);
        }
        lines.into_values().collect()
    }

    pub fn bison(&self) -> String {
        let tokens: String = self
            .tokens()
            .zip(FIRST_BISON_TOKEN..)
            .map(|(token, number)| format!("%token {} {number}\n", token.name))
            .collect();
        let action = |rule: RuleId| match self.action(rule, |position, _| format!("${position}")) {
            Some(value) if value != "$1" => format!("{{ $$ = {value}; }}"),
            _ => String::new(),
        };
        let glr = if self.grammar.settings.algorithm == sarsen::Algorithm::Glr { "%glr-parser\n" } else { "" };
        format!(
            "%{{\n{}%}}\n{glr}%define api.value.type {{uint64_t}}\n{tokens}{}\n%%\nwhole: {} {{ result = $1; }} ;\n{}%%\n{}",
            include_str!("prologue.c"),
            self.precedence_lines(""),
            self.start(),
            self.yacc_rules("", |name, _| name.to_owned(), action),
            include_str!("driver.c"),
        )
    }

    /// A token's payload travels as the length of its lexeme.
    pub fn lrpar(&self) -> String {
        let value = |position: usize, symbol: Symbol| match symbol {
            Symbol::Token(_) => format!("${position}.map_or(0, |lexeme| lexeme.span().len() as u32)"),
            Symbol::Nonterminal(_) => format!("${position}"),
        };
        let head = |name: &str, has_value: bool| format!("{name} -> {}", if has_value { "u64" } else { "()" });
        let rules =
            self.yacc_rules("'", head, |rule| format!("{{ {} }}", self.action(rule, value).unwrap_or_default()));
        format!("%start {}{}\n%%\n{rules}%%\n{}", self.start(), self.precedence_lines("'"), self.prologue())
    }

    /// Precedence becomes LALRPOP's own annotations, which it expands into a rule for each level.
    pub fn lalrpop(&self) -> String {
        let grammar = &self.grammar;
        let level = |rule: RuleId| grammar.precedence(rule).map_or(0, |own| 100 - own.level);
        let rules = grammar.nonterminals.iter().skip(1).map(|symbol| {
            let is_ranked = symbol.rules.iter().any(|&rule| level(rule) > 0);
            let alternatives = symbol.rules.iter().map(|&rule| {
                let value = self.action(rule, |position, _| format!("v{position}")).unwrap_or("()".to_owned());
                let part = |(position, &used): (usize, &Symbol)| {
                    // Inside an atom's brackets, every level is allowed again.
                    let is_reset =
                        is_ranked && level(rule) == 0 && used == Symbol::Nonterminal(grammar.rules[rule].lhs);
                    let name = if is_reset { "Any".to_owned() } else { lalrpop_name(grammar, used) };
                    if value.contains(&format!("v{position}")) {
                        format!("<v{position}:{name}> ")
                    } else {
                        format!("{name} ")
                    }
                };
                let side = if grammar.precedence(rule).is_some_and(|own| own.associativity == Associativity::Left) {
                    " #[assoc(side=\"left\")]"
                } else {
                    ""
                };
                let annotation =
                    if is_ranked { format!("#[precedence(level=\"{}\")]{side} ", level(rule)) } else { String::new() };
                format!(
                    "    {annotation}{}=> {value},\n",
                    (1..).zip(&grammar.rules[rule].rhs).map(part).collect::<String>()
                )
            });
            let reset = if is_ranked { format!("#[inline] Any: V = N{};\n", symbol.name) } else { String::new() };
            let (visibility, value_type) = (
                if symbol.name == self.start() { "pub " } else { "" },
                if symbol.value_type.is_some() { "V" } else { "()" },
            );
            format!("{visibility}N{}: {value_type} = {{\n{}}};\n{reset}", symbol.name, alternatives.collect::<String>())
        });
        let tokens = self.tokens().map(|token| {
            format!("\"{0}\" => Token::{0}{1},\n", token.name, if token.value_type.is_some() { "(<u32>)" } else { "" })
        });
        format!(
            "{}\ngrammar<V> where V: Value;\nextern {{ enum Token {{\n{}}} }}\n{}",
            self.prologue(),
            tokens.collect::<String>(),
            rules.collect::<String>()
        )
    }

    /// A closure from a `Token` to its number, given by its name and its index, and its payload.
    pub fn numbering(&self, number: impl Fn(&str, usize) -> usize) -> String {
        let arms = self.tokens().enumerate().map(|(index, token)| match token.value_type {
            Some(_) => format!("Token::{}(payload) => ({}, payload),\n", token.name, number(&token.name, index)),
            None => format!("Token::{} => ({}, 0),\n", token.name, number(&token.name, index)),
        });
        format!("|token: Token| match token {{\n{}_ => (1, 0) }}", arms.collect::<String>())
    }

    /// The expanded rules for Sarsen and for LALRPOP, each with an action that counts its nodes.
    /// LALRPOP cannot settle the dangling `else`, so both go without the rule that has a `%prec`.
    pub fn with_plain_actions(&self) -> (String, String) {
        let grammar = &self.grammar;
        let is_kept = |rule: &&RuleId| {
            grammar.precedence(**rule).is_none_or(|_| {
                grammar.rules[**rule].precedence_token.is_some_and(|token| grammar.tokens[token].text().is_some())
            })
        };
        let ids = || grammar.tokens.entries().filter(|(_, token)| token.role == Role::Input).map(|(id, _)| id.index());
        let variants: String = ids().map(|id| format!("T{id}, ")).collect();
        let mut ours = format!("%{{ use crate::Token; %}}\n%tokentype Token\n%token {variants}\n%%\n");
        let patterns: String = ids().map(|id| format!("\"T{id}\" => Token::T{id},\n")).collect();
        let mut theirs =
            format!("// {variants}\nuse crate::Token;\ngrammar;\nextern {{ enum Token {{\n{patterns}}} }}\n");
        for (id, symbol) in grammar.nonterminals.entries().skip(1) {
            let (mut own, mut other) = (Vec::new(), String::new());
            for &rule in symbol.rules.iter().filter(is_kept) {
                let (mut sum, mut own_symbols, mut other_symbols) =
                    (format!("{}", rule.index()), String::new(), String::new());
                for (index, used) in grammar.rules[rule].rhs.iter().enumerate() {
                    let (own_part, other_part) = match used {
                        Symbol::Token(token) => (format!("T{} ", token.index()), format!("\"T{}\" ", token.index())),
                        Symbol::Nonterminal(inner) => {
                            (format!("v{index}=n{} ", inner.index()), format!("<v{index}:N{}> ", inner.index()))
                        }
                    };
                    (own_symbols, other_symbols) = (own_symbols + &own_part, other_symbols + &other_part);
                    sum.extend(used.nonterminal().map(|_| format!(" + v{index}")));
                }
                own.push(format!("{own_symbols}{{ 0_u64 + {sum} }}"));
                other += &format!("    {other_symbols}=> 0_u64 + {sum},\n");
            }
            ours += &format!("n{} -> u64 : {} ;\n", id.index(), own.join("\n  | "));
            theirs += &format!(
                "{}N{}: u64 = {{\n{other}}};\n",
                if id == grammar.starts[0].symbol { "pub " } else { "" },
                id.index()
            );
        }
        (ours, theirs)
    }
}

fn lalrpop_name(grammar: &Grammar, symbol: Symbol) -> String {
    if symbol.token().is_some() {
        format!("\"{}\"", grammar.name(symbol))
    } else {
        format!("N{}", grammar.name(symbol))
    }
}
