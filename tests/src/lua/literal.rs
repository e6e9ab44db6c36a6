//! The values of Lua's numerals and strings, from section 3.1 of its reference manual.

use super::ast::Number;

/// How much of `rest` belongs to the long bracket that `opening`, such as `[==[`, begins.
pub fn long_bracket_len(opening: &str, rest: &str) -> Option<usize> {
    rest.find(&opening.replace('[', "]")).map(|inside| inside + opening.len())
}

pub fn number(text: &str) -> Option<Number> {
    let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) else {
        return text.parse().map(Number::Integer).ok().or_else(|| text.parse().map(Number::Float).ok());
    };
    let (mantissa, exponent) =
        digits.split_once(['p', 'P']).map_or((digits, None), |(mantissa, exponent)| (mantissa, Some(exponent)));
    let (whole, fraction) =
        mantissa.split_once('.').map_or((mantissa, None), |(whole, fraction)| (whole, Some(fraction)));
    let digits: Vec<u32> =
        whole.chars().chain(fraction.unwrap_or("").chars()).map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    digits.first()?;
    if fraction.is_none() && exponent.is_none() {
        return Some(Number::Integer(
            digits.iter().fold(0, |value: i64, &digit| value.wrapping_mul(16).wrapping_add(digit.into())),
        ));
    }
    let scale = exponent
        .map_or(Some(0), |exponent| exponent.parse::<i32>().ok())?
        .saturating_sub(4 * fraction.map_or(0, str::len) as i32);
    Some(Number::Float(digits.iter().fold(0.0, |value, &digit| value * 16.0 + f64::from(digit)) * 2_f64.powi(scale)))
}

pub fn string(token: &str) -> Option<Vec<u8>> {
    let text = token.replace("\r\n", "\n").replace("\n\r", "\n").replace('\r', "\n");
    if let Some(level) = text.strip_prefix('[').and_then(|rest| rest.find('[')) {
        let inside = &text[level + 2..text.len() - level - 2];
        return Some(inside.strip_prefix('\n').unwrap_or(inside).into());
    }
    let (mut rest, mut bytes) = (&text[1..text.len() - 1], Vec::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = unescape(escape, &mut bytes)?;
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

/// Adds the escape that `text` starts with to `bytes`, and returns what follows it.
fn unescape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let hexadecimal = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    let (byte, len) = match *text.as_bytes().first()? {
        b'z' => return Some(text[1..].trim_start()),
        b'u' => {
            let (digits, rest) = text.strip_prefix("u{")?.split_once('}')?;
            push_utf8(hexadecimal(digits).filter(|&value| value < 1 << 31)?, bytes);
            return Some(rest);
        }
        b'x' => (hexadecimal(text.get(1..3)?)? as u8, 3),
        b'0'..=b'9' => {
            let len = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (text[..len].parse().ok()?, len)
        }
        letter => (b"\x07\x08\x0c\n\r\t\x0b\\\"'\n"[b"abfnrtv\\\"'\n".iter().position(|&known| known == letter)?], 1),
    };
    bytes.push(byte);
    Some(&text[len..])
}

/// Lua encodes any value below 2^31, in up to six bytes.
fn push_utf8(value: u32, bytes: &mut Vec<u8>) {
    let following = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000].iter().filter(|&&limit| value >= limit).count();
    bytes.push(if following == 0 { 0 } else { 0xff << (7 - following) } | (value >> (6 * following)) as u8);
    bytes.extend((0..following).rev().map(|index| 0x80 | (value >> (6 * index)) as u8 & 0x3f));
}
