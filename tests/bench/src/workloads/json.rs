//! A series of JSON values.

use super::Cursor;
use crate::race::Entrant;
use crate::random::Random;
use crate::value::{Value, bin, join, leaf, un};

#[derive(logos::Logos, Clone, Copy, Debug, Default, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[default]
    Over,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?", |lexer| lexer.slice().len() as u32)]
    Number(u32),
    #[regex(r#""([^"\\]|\\.)*""#, |lexer| lexer.slice().len() as u32)]
    String(u32),
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    Invalid,
}

super::parsers!("json", parse_input, NinputParser);
super::tree_builders!(parse_input, NinputParser);
sarsen_runtime::include_parser!(mod json_ll_table);
sarsen_runtime::include_parser!(mod json_ll_code);
sarsen_runtime::include_parser!(mod json_ll_logged);
sarsen_runtime::include_parser!(mod json_text_table);
sarsen_runtime::include_parser!(mod json_text_code);

pub fn top_down(tokens: &[Token]) -> Vec<Entrant<'_>> {
    let input = move || std::hint::black_box(tokens).iter().copied();
    vec![
        Entrant::new("table", move || json_ll_table::parse_input(input()).ok()),
        Entrant::new("code", move || json_ll_code::parse_input(input()).ok()),
        Entrant::new("code logged", move || json_ll_logged::parse_input(input()).ok()),
        Entrant::new("manual", move || manual(input())),
    ]
}

pub fn with_built_in_lexer(texts: &[String]) -> [Entrant<'_>; 2] {
    [
        Entrant::of_trees("table, own lexer", texts, |text| json_text_table::parse_input(text).ok()),
        Entrant::of_trees("code, own lexer", texts, |text| json_text_code::parse_input(text).ok()),
    ]
}

pub fn input(len: usize) -> Vec<Token> {
    super::generate(len, |random, tokens| value(random, tokens, 0))
}

fn value(random: &mut Random, tokens: &mut Vec<Token>, depth: usize) {
    use Token::*;
    if depth > 0 && (depth > 6 || random.percent(75)) {
        let payload = random.payload();
        return tokens.push(random.pick(&[
            Number(payload),
            Number(payload),
            String(payload),
            String(payload),
            String(payload),
            True,
            False,
            Null,
        ]));
    }
    let is_object = random.percent(60);
    tokens.push(if is_object { OpenBrace } else { OpenBracket });
    for index in 0..random.below(8) {
        tokens.extend((index > 0).then_some(Comma));
        if is_object {
            tokens.extend([String(random.payload()), Colon]);
        }
        value(random, tokens, depth + 1);
    }
    tokens.push(if is_object { CloseBrace } else { CloseBracket });
}

fn manual<V: Value>(tokens: impl Iterator<Item = Token>) -> Option<V> {
    let (mut cursor, mut all) = (Cursor::new(tokens), leaf(0));
    while cursor.token != Token::Over {
        all = join(all, cursor.value()?);
    }
    Some(all)
}

impl<I: Iterator<Item = Token>> Cursor<Token, I> {
    #[inline(always)]
    fn value<V: Value>(&mut self) -> Option<V> {
        let token = self.token;
        self.bump();
        match token {
            Token::Number(payload) | Token::String(payload) => Some(leaf(payload)),
            Token::True => Some(leaf(1)),
            Token::False => Some(leaf(2)),
            Token::Null => Some(leaf(3)),
            Token::OpenBracket => self.array(),
            Token::OpenBrace => self.object(),
            _ => None,
        }
    }

    fn array<V: Value>(&mut self) -> Option<V> {
        if self.eat(Token::CloseBracket) {
            return Some(leaf(4));
        }
        let mut all = self.value()?;
        while self.eat(Token::Comma) {
            all = join(all, self.value()?);
        }
        self.expect(Token::CloseBracket).map(|()| un(5, all))
    }

    #[inline(always)]
    fn member<V: Value>(&mut self) -> Option<V> {
        let Token::String(key) = self.token else { return None };
        self.bump();
        self.expect(Token::Colon)?;
        Some(bin(8, leaf(key), self.value()?))
    }

    fn object<V: Value>(&mut self) -> Option<V> {
        if self.eat(Token::CloseBrace) {
            return Some(leaf(6));
        }
        let mut all = self.member()?;
        while self.eat(Token::Comma) {
            all = join(all, self.member()?);
        }
        self.expect(Token::CloseBrace).map(|()| un(7, all))
    }
}
