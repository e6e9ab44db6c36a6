//! Lua 5.4.

pub use super::lua_input::input;
use super::lua_manual::manual;
use logos::{FilterResult, Lexer};

#[derive(logos::Logos, Clone, Copy, Debug, Default, PartialEq)]
#[logos(skip r"[ \t\r\n\x0c]+")]
#[logos(skip(r"--(\[=*([^\[=\n][^\n]*)?|[^\[\n][^\n]*)?", allow_greedy = true))]
pub enum Token {
    #[default]
    Over,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*", len)]
    Name(u32),
    #[regex(r"\.?[0-9]([eE][-+]|[0-9A-Za-z_.])*", len)]
    Number(u32),
    #[regex(r#""([^"\\\n]|\\(z[ \t\r\n]*|(?s:.)))*""#, len)]
    #[regex(r"'([^'\\\n]|\\(z[ \t\r\n]*|(?s:.)))*'", len)]
    #[regex(r"(--)?\[=*\[", long_bracket)]
    String(u32),
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    Slashes,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Amp,
    #[token("~")]
    Tilde,
    #[token("|")]
    Bar,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("==")]
    Equal,
    #[token("~=")]
    NotEqual,
    #[token("<=")]
    LessEqual,
    #[token(">=")]
    GreaterEqual,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    Assign,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("::")]
    Colons,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Concat,
    #[token("...")]
    Dots,
    Invalid,
}

fn len(lexer: &mut Lexer<'_, Token>) -> u32 {
    lexer.slice().len() as u32
}

fn long_bracket(lexer: &mut Lexer<'_, Token>) -> FilterResult<u32, ()> {
    let closing = lexer.slice().trim_start_matches('-').replace('[', "]");
    let Some(inside) = lexer.remainder().find(&closing) else { return FilterResult::Error(()) };
    lexer.bump(inside + closing.len());
    if lexer.slice().starts_with('-') { FilterResult::Skip } else { FilterResult::Emit(len(lexer)) }
}

super::parsers!("lua", parse_block, NblockParser);
super::tree_builders!(parse_block, NblockParser);

pub fn is_valid(text: &str) -> bool {
    manual::<u64>(lex(text)).is_some()
}
