//! Statements that are declarations, expressions or both: conflicts that are settled within a few tokens.

use super::expr::Token;
use crate::race::Entrant;
use crate::random::Random;

sarsen_runtime::include_parser!(mod casts);

pub fn entrants(tokens: &[Token]) -> Vec<Entrant<'_>> {
    let bison = Entrant::bison("casts", tokens, include!(concat!(env!("OUT_DIR"), "/casts.bison.numbers.rs")));
    [Entrant::new("glr", move || casts::parse_input(tokens.iter().copied()).ok())].into_iter().chain(bison).collect()
}

pub fn input(len: usize) -> Vec<Token> {
    super::generate(len, |random, tokens| {
        if random.percent(30) {
            tokens.push(Token::Name(random.payload()));
            declarator(random, tokens);
        } else {
            sum(random, tokens, 0);
        }
        tokens.push(Token::Semicolon);
    })
}

fn declarator(random: &mut Random, tokens: &mut Vec<Token>) {
    let opening = random.pick(&[Some(Token::Star), Some(Token::Open), None, None]);
    tokens.push(opening.unwrap_or(Token::Name(random.payload())));
    opening.into_iter().for_each(|_| declarator(random, tokens));
    tokens.extend((opening == Some(Token::Open)).then_some(Token::Close));
}

fn sum(random: &mut Random, tokens: &mut Vec<Token>, depth: usize) {
    loop {
        tokens.push(if random.percent(30) { Token::Number(random.payload()) } else { Token::Name(random.payload()) });
        if depth < 4 && random.percent(25) {
            tokens.push(Token::Open);
            sum(random, tokens, depth + 1);
            tokens.push(Token::Close);
        }
        if !random.percent(60) {
            return;
        }
        tokens.push(random.pick(&[Token::Plus, Token::Star]));
    }
}
