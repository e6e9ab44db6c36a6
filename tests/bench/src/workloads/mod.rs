//! The languages that are parsed. Each has its tokens, a random input, a parser that is written out by
//! recursive descent, and the list of all parsers that compete on it.

pub mod casts;
pub mod expr;
pub mod json;
pub mod lua;
mod lua_input;
mod lua_manual;

use crate::random::Random;

/// At least `len` tokens, made of whole items.
fn generate<T>(len: usize, mut item: impl FnMut(&mut Random, &mut Vec<T>)) -> Vec<T> {
    let (mut random, mut tokens) = (Random::new(), Vec::new());
    while tokens.len() < len {
        item(&mut random, &mut tokens);
    }
    tokens
}

/// The input of a parser that is written out: one token of lookahead, and a token for the end.
pub struct Cursor<T, I> {
    token: T,
    rest: I,
}

impl<T: Copy + Default + PartialEq, I: Iterator<Item = T>> Cursor<T, I> {
    #[inline]
    fn new(mut rest: I) -> Self {
        Self { token: rest.next().unwrap_or_default(), rest }
    }

    #[inline(always)]
    fn bump(&mut self) {
        self.token = self.rest.next().unwrap_or_default();
    }

    #[inline(always)]
    fn eat(&mut self, token: T) -> bool {
        let is_there = self.token == token;
        if is_there {
            self.bump();
        }
        is_there
    }

    #[inline(always)]
    fn expect(&mut self, token: T) -> Option<()> {
        self.eat(token).then_some(())
    }
}

/// Declares the generated parsers of one workload, and `entrants`, which lists them with its `manual`.
macro_rules! parsers {
    ($name:literal, $parse:ident, $lalrpop:ident) => {
        sarsen_runtime::include_parser!(mod table, concat!($name, "_table"));
        sarsen_runtime::include_parser!(mod code, concat!($name, "_code"));
        sarsen_runtime::include_parser!(mod logged, concat!($name, "_logged"));
        sarsen_runtime::include_parser!(mod glr, concat!($name, "_glr"));
        #[allow(warnings, clippy::all)]
        mod lalrpop {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }
        #[allow(warnings, clippy::all)]
        mod grmtools {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".lrpar.rs"));
            pub use parser::parse;
        }

        pub fn entrants(tokens: &[Token]) -> Vec<$crate::race::Entrant<'_>> {
            use $crate::race::Entrant;
            let input = move || std::hint::black_box(tokens).iter().copied();
            let lexer = $crate::race::lrpar_lexer(tokens, include!(concat!(env!("OUT_DIR"), "/", $name, ".lrpar.numbers.rs")));
            let lalrpop = lalrpop::$lalrpop::new();
            let mut entrants = vec![
                Entrant::new("table", move || table::$parse(input()).ok()),
                Entrant::new("code", move || code::$parse(input()).ok()),
                Entrant::new("code logged", move || logged::$parse(input()).ok()),
                Entrant::new("manual", move || manual(input())),
                Entrant::new("lalrpop", move || lalrpop.parse(input()).ok()),
                Entrant::new("lrpar", move || grmtools::parse(&lexer).0),
                Entrant::new("glr", move || glr::$parse(input()).ok()),
            ];
            entrants.extend(Entrant::bison($name, tokens, include!(concat!(env!("OUT_DIR"), "/", $name, ".bison.numbers.rs"))));
            entrants
        }
    };
}

/// Declares `tree_builders`, which lists the parsers that go from `texts` to trees on the workload's `lex`.
macro_rules! tree_builders {
    ($parse:ident, $lalrpop:ident) => {
        pub fn tree_builders(texts: &[String]) -> Vec<$crate::race::Entrant<'_>> {
            use $crate::race::Entrant;
            vec![
                Entrant::of_trees("table", texts, |text| table::$parse(lex(text)).ok()),
                Entrant::of_trees("code", texts, |text| code::$parse(lex(text)).ok()),
                Entrant::of_trees("code logged", texts, |text| logged::$parse(lex(text)).ok()),
                Entrant::of_trees("manual", texts, |text| manual(lex(text))),
                Entrant::of_trees("lalrpop", texts, |text| lalrpop::$lalrpop::new().parse(lex(text)).ok()),
            ]
        }

        pub fn lex(text: &str) -> impl Iterator<Item = Token> + Clone + '_ {
            <Token as logos::Logos>::lexer(text).map(|token| token.unwrap_or(Token::Invalid))
        }
    };
}

use {parsers, tree_builders};
