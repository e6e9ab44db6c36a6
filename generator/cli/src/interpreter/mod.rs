//! Parses with a grammar that has not been compiled. It runs the runtime's own engines, on tables
//! from the same encoder as generated code, and builds a tree in place of running actions.

mod load;
mod scanner;
pub mod trace;
mod tree;
mod words;

pub use scanner::Patterns;
pub use tree::{Tree, Visit};

use load::Engine;
use sarsen::grammar::{Grammar, TokenId};
use sarsen::index::Id;
use sarsen::pipeline::Analysis;
use sarsen::source::Sources;
use sarsen_runtime::__private::{Kind, Lookahead, Source, Text, glr, ll, lr};
use sarsen_runtime::{Count, Error, Span};
use trace::Event;
use tree::Builder;

/// The trees that are kept of an ambiguous input.
const MOST_TREES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// For the grammar's own lexer.
    Text,
    /// Names of tokens, separated by white space.
    Tokens,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// An index into the start symbols.
    pub start: usize,
    pub form: Form,
    pub recovers: bool,
}

pub struct Parse {
    /// Empty unless the parser reached the end.
    pub trees: Vec<Tree>,
    pub count: Count,
    pub errors: Vec<Error>,
    /// All of the input, whether or not the parser got that far.
    pub tokens: Vec<(TokenId, Span)>,
    events: Vec<Event>,
}

impl Parse {
    /// How many tokens come before `span`.
    pub fn token_index(&self, span: Span) -> usize {
        self.tokens.partition_point(|token| token.1.end <= span.start)
    }
}

pub struct Interpreter<'a> {
    grammar: &'a Grammar,
    engine: Engine,
    words: words::Dictionary<'a>,
    pub patterns: Option<Patterns<'a>>,
}

impl<'a> Interpreter<'a> {
    /// `None` if the grammar has errors that leave it without a parser. The runtime wants its tables
    /// for ever, so they are never freed.
    pub fn new(analysis: &'a Analysis, sources: &Sources) -> Option<Self> {
        let grammar = &analysis.grammar;
        let patterns = grammar.lexicon.as_ref().and_then(|lexicon| Patterns::new(lexicon, sources));
        Some(Self { grammar, engine: Engine::new(analysis)?, words: words::Dictionary::new(grammar), patterns })
    }

    pub fn parse(&mut self, input: &str, request: Request) -> Parse {
        let mut parse = match self.patterns.as_mut().filter(|_| request.form == Form::Text) {
            Some(patterns) => {
                let tokens = all_tokens(Text::new(&mut *patterns, input));
                drive(self.grammar, &self.engine, Text::new(patterns, input), tokens, request)
            }
            None => {
                drive(self.grammar, &self.engine, self.words.read(input), all_tokens(self.words.read(input)), request)
            }
        };
        parse.errors = parse.errors.into_iter().map(|error| error.located(input)).collect();
        parse
    }
}

fn kind(token: TokenId) -> Kind {
    Kind(token.index() as u32)
}

pub(crate) fn token_of(kind: Kind) -> TokenId {
    TokenId::new(kind.0 as usize)
}

fn all_tokens(mut source: impl Source<Error = String>) -> Vec<(TokenId, Span)> {
    let lookaheads = std::iter::repeat_with(|| source.next()).take_while(|next| next.kind != Kind::END);
    lookaheads.map(|Lookahead { kind, span, .. }| (token_of(kind), span)).collect()
}

fn drive(
    grammar: &Grammar,
    engine: &Engine,
    mut source: impl Source<Token = (), Error = String>,
    tokens: Vec<(TokenId, Span)>,
    request: Request,
) -> Parse {
    let (source, mut builder) = (&mut source, Builder::new(grammar, engine));
    let entry = engine.entries[request.start];
    let (is_accepted, errors) = match &engine.tables {
        load::Tables::Lr { recovering, .. } if request.recovers => lr::recover(recovering, entry, source, &mut builder),
        load::Tables::Lr { strict, .. } => verdict(lr::parse(strict, entry, source, &mut builder)),
        load::Tables::Ll(tables) => verdict(ll::parse(tables, entry, source, &mut builder)),
        load::Tables::Glr(tables) => {
            let (trees, count, errors) = match glr::forest(tables, entry, source) {
                Ok(forest) => (
                    forest.trees().take(MOST_TREES).map(|tree| Tree::of_parse(&tree)).collect(),
                    forest.count(),
                    Vec::new(),
                ),
                Err(error) => (Vec::new(), Count::Exact(0), vec![error]),
            };
            return Parse { trees, count, errors, tokens, events: Vec::new() };
        }
    };
    let (tree, events) = builder.finish();
    Parse {
        trees: Vec::from_iter(is_accepted.then_some(tree)),
        count: Count::Exact(is_accepted.into()),
        errors,
        tokens,
        events,
    }
}

fn verdict(outcome: Result<(), Error>) -> (bool, Vec<Error>) {
    (outcome.is_ok(), outcome.err().into_iter().collect())
}
