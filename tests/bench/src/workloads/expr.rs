//! Arithmetic and logic, in five levels of precedence.

use super::Cursor;
use crate::random::Random;
use crate::value::{Value, bin, leaf, un};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Token {
    #[default]
    Over,
    Number(u32),
    Name(u32),
    Plus,
    Minus,
    Star,
    Slash,
    Less,
    Equal,
    And,
    Or,
    Open,
    Close,
    Semicolon,
}

super::parsers!("expr", parse_input, NinputParser);

pub const TINY: &[Token] =
    &[Token::Number(1), Token::Plus, Token::Number(2), Token::Star, Token::Number(3), Token::Semicolon];

pub fn input(len: usize) -> Vec<Token> {
    super::generate(len, |random, tokens| {
        expression(random, tokens, 0);
        tokens.push(Token::Semicolon);
    })
}

fn expression(random: &mut Random, tokens: &mut Vec<Token>, depth: usize) {
    use Token::*;
    loop {
        tokens.extend(random.percent(10).then_some(Minus));
        if depth < 8 && random.percent(15) {
            tokens.push(Open);
            expression(random, tokens, depth + 1);
            tokens.push(Close);
        } else {
            tokens.push(if random.percent(50) { Number(random.payload()) } else { Name(random.payload()) });
        }
        if !random.percent(75) {
            return;
        }
        tokens.push(random.pick(&[Plus, Plus, Minus, Minus, Star, Star, Slash, Less, Equal, And, Or]));
    }
}

fn manual<V: Value>(tokens: impl Iterator<Item = Token>) -> Option<V> {
    let (mut cursor, mut value) = (Cursor::new(tokens), leaf(0));
    while cursor.token != Token::Over {
        let next = cursor.expression(0)?;
        cursor.expect(Token::Semicolon)?;
        value = bin(0, value, next);
    }
    Some(value)
}

impl<I: Iterator<Item = Token>> Cursor<Token, I> {
    fn expression<V: Value>(&mut self, least: u8) -> Option<V> {
        let mut value = self.operand()?;
        loop {
            let (power, tag) = match self.token {
                Token::Or => (1, 2),
                Token::And => (2, 3),
                Token::Less => (3, 4),
                Token::Equal => (3, 5),
                Token::Plus => (4, 6),
                Token::Minus => (4, 7),
                Token::Star => (5, 8),
                Token::Slash => (5, 9),
                _ => (0, 0),
            };
            if power <= least {
                return Some(value);
            }
            self.bump();
            value = bin(tag, value, self.expression(power)?);
        }
    }

    #[inline(always)]
    fn operand<V: Value>(&mut self) -> Option<V> {
        let token = self.token;
        self.bump();
        match token {
            Token::Number(payload) | Token::Name(payload) => Some(leaf(payload)),
            Token::Minus => Some(un(1, self.expression(u8::MAX)?)),
            Token::Open => self.expression(0).filter(|_| self.eat(Token::Close)),
            _ => None,
        }
    }
}
