//! Turns the bytes of a file into text, however an editor saved it.

use crate::limits;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Binary { line: usize },
    BrokenUtf16 { line: usize },
    Utf32,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(formatter, "it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20),
            Self::Binary { line } => write!(
                formatter,
                "line {line} has a zero byte: the file is binary, or UTF-16 without a byte-order mark"
            ),
            Self::BrokenUtf16 { line } => write!(formatter, "it is marked as UTF-16, but line {line} is not"),
            Self::Utf32 => write!(formatter, "it is UTF-32; save it as UTF-8"),
        }
    }
}

#[derive(Default)]
pub struct Decoded {
    pub text: String,
    pub latin1: Vec<usize>,
    after_return: bool,
}

impl Decoded {
    fn line(&self) -> usize {
        self.text.matches('\n').count() + 1
    }

    fn push(&mut self, character: char) -> Result<(), DecodeError> {
        match character {
            '\0' => return Err(DecodeError::Binary { line: self.line() }),
            '\n' if self.after_return => {}
            '\r' => self.text.push('\n'),
            _ => self.text.push(character),
        }
        self.after_return = character == '\r';
        Ok(())
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    match bytes {
        _ if bytes.len() > limits::FILE_BYTES => Err(DecodeError::TooLarge),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(DecodeError::Utf32),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest),
    }
}

fn utf8(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let mut decoded = Decoded::default();
    for chunk in bytes.utf8_chunks() {
        chunk.valid().chars().try_for_each(|character| decoded.push(character))?;
        for &byte in chunk.invalid() {
            decoded.latin1.push(decoded.text.len());
            decoded.push(char::from(byte))?;
        }
    }
    Ok(decoded)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Decoded, DecodeError> {
    let mut decoded = Decoded::default();
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let character = character.map_err(|_| DecodeError::BrokenUtf16 { line: decoded.line() })?;
        decoded.push(character)?;
    }
    match odd_byte {
        [] => Ok(decoded),
        _ => Err(DecodeError::BrokenUtf16 { line: decoded.line() }),
    }
}
