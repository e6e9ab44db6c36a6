//! Parse trees. They are flat, so that no depth of input overflows the stack.

use super::load::Engine;
use super::trace::Event;
use sarsen::grammar::{Grammar, RuleId, TokenId};
use sarsen::index::Id;
use sarsen_runtime::__private::{Kind, Semantics, Spans};
use sarsen_runtime::{Error, Span};
use std::ops::Range;

/// Deeper lines of an outline say their depth in place of indenting further.
const DEEPEST_INDENT: usize = 60;

#[derive(Clone, Debug)]
enum Node {
    Token(TokenId, Span),
    /// With a range of `Tree::children`.
    Rule(RuleId, Range<usize>),
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    children: Vec<usize>,
    root: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Enter(RuleId),
    Token(TokenId, Span),
    Leave,
}

impl Tree {
    pub(super) fn of_parse(parse: &sarsen_runtime::Tree) -> Self {
        let (mut tree, mut queue) = (Self::default(), vec![parse.root()]);
        while let Some(&node) = queue.get(tree.nodes.len()) {
            let first = tree.children.len();
            tree.children.extend(queue.len()..queue.len() + node.children().len());
            queue.extend(node.children());
            tree.nodes.push(match node.number() {
                Ok(rule) => Node::Rule(RuleId::new(rule), first..tree.children.len()),
                Err(token) => Node::Token(TokenId::new(token), node.span()),
            });
        }
        tree
    }

    /// From left to right.
    pub fn walk(&self) -> impl Iterator<Item = Visit> + '_ {
        let mut pending: Vec<Option<usize>> = vec![Some(self.root)];
        std::iter::from_fn(move || {
            Some(match pending.pop()?.map(|index| &self.nodes[index]) {
                None => Visit::Leave,
                Some(Node::Token(token, span)) => Visit::Token(*token, *span),
                Some(Node::Rule(rule, children)) => {
                    pending.extend(
                        [None].into_iter().chain(self.children[children.clone()].iter().rev().copied().map(Some)),
                    );
                    Visit::Enter(*rule)
                }
            })
        })
    }

    /// A line for each node. With `text`, a token that has a pattern shows what it matched.
    pub fn outline<'a>(&'a self, grammar: &'a Grammar, text: Option<&'a str>) -> impl Iterator<Item = String> + 'a {
        let mut depth: usize = 0;
        self.walk().filter_map(move |visit| {
            let indent = if depth > DEEPEST_INDENT {
                format!("{}[{depth}] ", "  ".repeat(DEEPEST_INDENT))
            } else {
                "  ".repeat(depth)
            };
            match visit {
                Visit::Leave => depth -= 1,
                Visit::Enter(rule) => {
                    depth += 1;
                    return Some(format!("{indent}{}\n", grammar.nonterminals[grammar.rules[rule].lhs].name));
                }
                Visit::Token(token, span) => {
                    let matched = text
                        .filter(|_| grammar.tokens[token].text().is_none())
                        .map(|text| format!(" {:?}", &text[span.range()]));
                    return Some(format!("{indent}{}{}\n", grammar.tokens[token].name, matched.unwrap_or_default()));
                }
            }
            None
        })
    }
}

/// What the engines drive in place of generated code.
pub(super) struct Builder<'a> {
    grammar: &'a Grammar,
    engine: &'a Engine,
    tree: Tree,
    stack: Vec<usize>,
    events: Vec<Event>,
}

impl<'a> Builder<'a> {
    pub fn new(grammar: &'a Grammar, engine: &'a Engine) -> Self {
        Self { grammar, engine, tree: Tree::default(), stack: Vec::new(), events: Vec::new() }
    }

    pub fn finish(self) -> (Tree, Vec<Event>) {
        (Tree { root: self.stack.first().copied().unwrap_or(0), ..self.tree }, self.events)
    }

    fn push(&mut self, node: Node, event: Event) {
        self.stack.push(self.tree.nodes.len());
        self.tree.nodes.push(node);
        self.events.push(event);
    }
}

impl Semantics for Builder<'_> {
    type Token = ();
    type Error = String;

    fn shift(&mut self, kind: Kind, _: Option<()>, span: Span) -> Result<(), Error> {
        let token = super::token_of(kind);
        self.push(Node::Token(token, span), Event::Shift(token, span));
        Ok(())
    }

    fn reduce(&mut self, step: usize, _: &mut Option<()>, spans: Spans<'_>) -> Result<(), Error> {
        let Some(reduction) = self.engine.reductions[step] else { return Ok(()) };
        if let Some(token) = reduction.shifted {
            self.shift(super::kind(token), None, spans.back(0))?;
        }
        let first = self.tree.children.len();
        self.tree.children.extend(self.stack.drain(self.stack.len() - self.grammar.rules[reduction.rule].rhs.len()..));
        self.push(Node::Rule(reduction.rule, first..self.tree.children.len()), Event::Reduce(reduction.rule));
        Ok(())
    }

    fn discard(&mut self, _: usize) {
        self.stack.pop();
        self.events.push(Event::Discard);
    }

    fn predict(&mut self, position: usize) {
        self.events.extend(self.engine.predicted.get(&position));
    }
}
