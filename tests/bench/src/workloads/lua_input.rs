//! Random Lua programs.

use super::lua::Token::{self, *};
use crate::random::Random;

const OPERATORS: [Token; 24] = [
    Or,
    And,
    And,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    NotEqual,
    Equal,
    Equal,
    Bar,
    Tilde,
    Amp,
    ShiftLeft,
    Concat,
    Concat,
    Plus,
    Plus,
    Minus,
    Star,
    Slash,
    Slashes,
    Percent,
    Caret,
];

struct Writer<'a> {
    random: &'a mut Random,
    tokens: &'a mut Vec<Token>,
    depth: usize,
}

/// One step in writing a construct.
type Part<'a> = fn(&mut Writer<'a>);

pub fn input(len: usize) -> Vec<Token> {
    super::generate(len, |random, tokens| Writer { random, tokens, depth: 0 }.statement())
}

impl<'a> Writer<'a> {
    /// Writes each token, and after it the part that goes with it.
    fn write(&mut self, steps: &[(Token, Option<Part<'a>>)]) {
        self.depth += 1;
        for &(token, part) in steps {
            self.tokens.push(token);
            part.into_iter().for_each(|part| part(self));
        }
        self.depth -= 1;
    }

    /// A number below `all`, or below `flat` when the nesting is deep.
    fn choose(&mut self, flat: usize, all: usize) -> usize {
        self.random.below(if self.depth > 5 { flat } else { all })
    }

    fn list(&mut self, item: Part<'a>) {
        item(self);
        while self.random.percent(35) {
            self.tokens.push(Comma);
            item(self);
        }
    }

    fn name(&mut self) {
        self.tokens.push(Name(self.random.payload()));
    }

    fn names(&mut self) {
        self.list(Self::name);
    }

    fn values(&mut self) {
        self.list(Self::expression);
    }

    fn block(&mut self) {
        (0..self.random.below(4)).for_each(|_| self.statement());
        if self.random.percent(25) {
            self.write(&[(Return, Some(Self::values))]);
        }
    }

    fn body(&mut self) {
        self.write(&[(Open, Some(Self::names)), (Close, Some(Self::block)), (End, None)]);
    }

    fn statement(&mut self) {
        let (expression, block, name): (Option<Part<'a>>, Option<Part<'a>>, Option<Part<'a>>) =
            (Some(Self::expression), Some(Self::block), Some(Self::name));
        match self.choose(12, 20) {
            0..4 => self.write(&[(Local, Some(Self::names)), (Assign, Some(Self::values))]),
            4..8 => {
                self.path();
                self.write(&[(Assign, expression)]);
            }
            8..12 => self.call(),
            12..14 => self.write(&[(If, expression), (Then, block), (End, None)]),
            14 => self.write(&[
                (If, expression),
                (Then, block),
                (Elseif, expression),
                (Then, block),
                (Else, block),
                (End, None),
            ]),
            15 => self.write(&[(While, expression), (Do, block), (End, None)]),
            16 => self.write(&[(For, name), (Assign, expression), (Comma, expression), (Do, block), (End, None)]),
            17 => self.write(&[(For, Some(Self::names)), (In, Some(Self::call)), (Do, block), (End, None)]),
            18 => self.write(&[(Repeat, block), (Until, expression)]),
            _ => {
                self.write(&[(Function, name)]);
                self.body();
            }
        }
    }

    fn path(&mut self) {
        self.name();
        while self.random.percent(30) {
            match self.choose(3, 4) {
                0..3 => self.write(&[(Dot, Some(Self::name))]),
                _ => self.write(&[(OpenBracket, Some(Self::expression)), (CloseBracket, None)]),
            }
        }
    }

    fn call(&mut self) {
        self.path();
        if self.random.percent(20) {
            self.write(&[(Colon, Some(Self::name))]);
        }
        let arguments: Option<Part<'a>> = self.random.percent(80).then_some(Self::values);
        self.write(&[(Open, arguments), (Close, None)]);
    }

    fn field(&mut self) {
        if self.random.percent(50) {
            self.name();
            self.tokens.push(Assign);
        }
        self.expression();
    }

    fn expression(&mut self) {
        loop {
            if self.random.percent(7) {
                self.tokens.push(self.random.pick(&[Not, Hash, Minus]));
            }
            match self.choose(32, 40) {
                0..18 => self.path(),
                18..24 => self.tokens.push(Number(self.random.payload())),
                24..29 => self.tokens.push(String(self.random.payload())),
                29..32 => self.tokens.push(self.random.pick(&[Nil, True, False])),
                32..36 => self.call(),
                36 | 37 => self.write(&[(Open, Some(Self::expression)), (Close, None)]),
                38 => self.write(&[(OpenBrace, Some(|writer| writer.list(Self::field))), (CloseBrace, None)]),
                _ => self.write(&[(Function, Some(Self::body))]),
            }
            if !self.random.percent(30) {
                return;
            }
            self.tokens.push(self.random.pick(&OPERATORS));
        }
    }
}
