//! The built-in lexer's source of tokens: it keeps the place in the text and the stack of modes.
//! Matching patterns is left to a [`Scanner`], which generated code makes with logos.

use crate::error::{Error, ErrorKind, Parts};
use crate::input::{Ends, Kind, Lookahead, Source, Tracking};
use crate::span::Span;
use alloc::format;
use alloc::vec::Vec;
use core::fmt::Display;
use core::marker::PhantomData;
use core::str::FromStr;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    None,
    Enter(u16),
    Leave,
}

/// One match.
#[derive(Clone, Copy)]
pub struct Scan {
    /// `None` for skipped text that has an effect. Other skipped text is never reported.
    pub kind: Option<Kind>,
    pub span: Span,
    pub effect: Effect,
}

impl Scan {
    /// Lengthens the match as the token's `%extend` block says. If that finds no end, the rest is invalid.
    #[inline]
    pub fn extended(self, text: &str, extension: impl FnOnce(&str, &str) -> Option<usize>) -> Self {
        let end = extension(&text[self.span.range()], &text[self.span.end..])
            .and_then(|more| self.span.end.checked_add(more));
        match end.filter(|&end| text.is_char_boundary(end)) {
            Some(end) => Self { span: Span::new(self.span.start, end), ..self },
            None => {
                Self { kind: Some(Kind::INVALID), span: Span::new(self.span.start, text.len()), effect: Effect::None }
            }
        }
    }
}

pub trait Scanner {
    /// The first match in `text` from the offset `at`; `None` if only skipped text is left.
    fn scan(&mut self, mode: u16, text: &str, at: usize) -> Option<Scan>;

    /// Whether some pattern begins with this byte.
    fn can_start(&self, byte: u8) -> bool;
}

/// The next match of the logos lexer `L`, with `meaning` telling what each of its variants does.
#[cfg(feature = "lexer")]
#[inline(always)]
pub fn scan<'text, L>(text: &'text str, at: usize, meaning: impl FnOnce(L, Span) -> Scan) -> Option<Scan>
where
    L: logos::Logos<'text, Source = str, Extras = ()>,
{
    let mut lexer = L::lexer(text);
    lexer.bump(at);
    let lexeme = lexer.next()?;
    // `min` changes nothing, but keeps LLVM from loading both ends at once, which stalls after logos's two stores.
    let span = Span::new(lexer.span().start.min(lexer.span().end), lexer.span().end);
    Some(match lexeme {
        Ok(lexeme) => meaning(lexeme, span),
        Err(_) => Scan { kind: Some(Kind::INVALID), span, effect: Effect::None },
    })
}

pub struct Text<'input, S, E> {
    scanner: S,
    text: &'input str,
    /// The length of the pieces before `text`, for a parser that is fed in pieces.
    base: usize,
    at: usize,
    /// Where the last token ended, counting earlier pieces.
    end: usize,
    /// Of the last step.
    span: Span,
    mode: u16,
    /// The modes to return to, each with the skipped text that left it, if it was no token.
    outer: Vec<(u16, Option<Span>)>,
    /// Whether more pieces may follow.
    is_open: bool,
    ends: Ends,
    error: PhantomData<fn() -> E>,
}

impl<'input, S: Scanner, E> Text<'input, S, E> {
    #[inline(always)]
    pub fn new(scanner: S, text: &'input str) -> Self {
        let (outer, ends) = (Vec::new(), Ends::default());
        Self {
            scanner,
            text,
            base: 0,
            at: 0,
            end: 0,
            span: Span::default(),
            mode: 0,
            outer,
            is_open: false,
            ends,
            error: PhantomData,
        }
    }

    /// Goes on with another piece, or with none to end the input. Returns the offset at which it starts.
    pub fn continue_with(&mut self, piece: Option<&'input str>) -> usize {
        self.base += self.text.len();
        (self.text, self.at, self.is_open, self.ends) = (piece.unwrap_or(""), 0, piece.is_some(), Ends::default());
        self.base
    }

    fn change_mode(&mut self, scan: Scan, span: Span) {
        match scan.effect {
            Effect::None => {}
            Effect::Enter(mode) => {
                self.outer.push((core::mem::replace(&mut self.mode, mode), scan.kind.is_none().then_some(span)));
            }
            // A stray closer is the parser's to report.
            Effect::Leave => self.mode = self.outer.pop().map_or(self.mode, |(mode, _)| mode),
        }
    }

    /// A mode that skipped text entered, such as a comment's, is one that no rule can see unfinished.
    #[cold]
    fn at_end(&mut self) -> (Kind, Span) {
        self.at = self.text.len();
        let unfinished = self.unfinished().filter(|_| !self.is_open && !self.ends.is_reached());
        let Lookahead { kind, span, .. } = self.ends.next::<()>(self.end);
        unfinished.map_or((kind, span), |opening| (Kind::INVALID, opening))
    }

    fn unfinished(&self) -> Option<Span> {
        self.outer.iter().find_map(|&(_, opening)| opening)
    }

    /// Takes in the unreadable text that follows directly, so that a run of it is one error.
    #[cold]
    fn invalid_run(&mut self, start: usize) -> (Kind, Span) {
        let is_stray =
            |lexer: &Self, at: usize| lexer.text.as_bytes().get(at).is_some_and(|&byte| !lexer.scanner.can_start(byte));
        while is_stray(self, start) && is_stray(self, self.at) {
            self.at += self.text[self.at..].chars().next().map_or(1, char::len_utf8);
        }
        self.end = self.base + self.at;
        (Kind::INVALID, Span::new(self.base + start, self.end))
    }
}

impl<S: Scanner, E> Source for Text<'_, S, E> {
    type Token = ();
    type Error = E;

    #[inline(always)]
    fn next(&mut self) -> Lookahead<()> {
        // Were the cold paths to return the lookahead itself, the hot one too would pass it through memory.
        let made_up = |(kind, span): (Kind, Span)| Lookahead::made_up(kind, Span::new(span.start, span.end));
        loop {
            let Some(scan) = self.scanner.scan(self.mode, self.text, self.at) else { return made_up(self.at_end()) };
            self.at = scan.span.end;
            let span = Span::new(self.base + scan.span.start, self.base + scan.span.end);
            if scan.effect != Effect::None {
                self.change_mode(scan, span);
            }
            match scan.kind {
                None => {}
                Some(Kind::INVALID) => return made_up(self.invalid_run(scan.span.start)),
                Some(kind) => {
                    self.end = span.end;
                    return Lookahead { kind, span, token: Some(()) };
                }
            }
        }
    }

    fn fault(&mut self, span: Span) -> Option<Error<E>> {
        if self.unfinished() == Some(span) {
            return Some(Error::with_text(ErrorKind::UnexpectedEnd, span, "this is never closed".into()));
        }
        let text = self.text.get(span.start.checked_sub(self.base)?..span.end - self.base)?;
        let is_cut_off = span.end - self.base == self.text.len() && self.scanner.can_start(*text.as_bytes().first()?);
        Some(if is_cut_off && !self.is_open {
            Error::with_text(ErrorKind::UnexpectedEnd, span, format!("the input ends inside {}", quoted(text)))
        } else {
            let found = Some(format!("the unreadable text {}", quoted(text)));
            Parts { found, ..Parts::new(ErrorKind::InvalidToken, span) }.into()
        })
    }
}

impl<S: Scanner, E> Tracking for Text<'_, S, E> {
    #[inline(always)]
    fn step(&mut self) -> (Kind, Option<()>) {
        let Lookahead { kind, span, token } = self.next();
        self.span = span;
        (kind, token)
    }

    #[inline(always)]
    fn span(&self) -> Span {
        self.span
    }
}

fn quoted(text: &str) -> alloc::string::String {
    const LONGEST: usize = 24;
    let mut shown = alloc::string::String::new();
    for character in text.chars().take(LONGEST) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// Converts a token that has a type but no block.
#[inline]
pub fn from_text<T: FromStr<Err: Display>, E>(text: &str, span: Span) -> Result<T, Error<E>> {
    text.parse().map_err(|cause| not_convertible(text, &cause, span))
}

#[cold]
fn not_convertible<E>(text: &str, cause: &dyn Display, span: Span) -> Error<E> {
    Error::with_text(ErrorKind::InvalidToken, span, format!("cannot read {}: {cause}", quoted(text)))
}
