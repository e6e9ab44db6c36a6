//! Decodes the escapes of quoted tokens. Those of C and of Rust are both understood.

/// The text between the quotes, or the escape that is not valid.
pub fn unescape(inside: &str) -> Result<String, &str> {
    let mut text = String::new();
    let mut rest = inside;
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        let escape = &rest[at..];
        let first_two = escape.char_indices().nth(2).map_or(escape, |(end, _)| &escape[..end]);
        let (character, len) = escaped(&escape[1..]).ok_or(first_two)?;
        text.push(character);
        rest = &escape[1 + len..];
    }
    Ok(text + rest)
}

/// The character that `text`, which follows a backslash, starts with, and the bytes it takes.
fn escaped(text: &str) -> Option<(char, usize)> {
    let number = |skipped: usize, radix: u32, most: usize| {
        let len = text[skipped..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        let value = u32::from_str_radix(&text[skipped..skipped + len], radix).ok()?;
        Some((char::from_u32(value)?, skipped + len))
    };
    let simple = match text.chars().next()? {
        '0'..='7' => return number(0, 8, 3),
        'x' => return number(1, 16, 2),
        'u' if text.starts_with("u{") => {
            let (character, len) = number(2, 16, 6)?;
            return text[len..].starts_with('}').then_some((character, len + 1));
        }
        'u' => return number(1, 16, 4),
        'U' => return number(1, 16, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        itself @ ('\\' | '\'' | '"' | '?') => itself,
        _ => return None,
    };
    Some((simple, 1))
}
