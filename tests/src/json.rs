//! JSON values, and what the grammar needs to build them.

sarsen_runtime::include_parser!(mod json);

pub use json::{Error, parse_value as parse};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Value>),
    /// In the order of the text, with any repeated names.
    Object(Vec<(String, Value)>),
}

/// The text of a string token, whose escapes the pattern has checked one by one.
pub fn unescape(token: &str) -> Result<String, &'static str> {
    let (mut rest, mut text) = (&token[1..token.len() - 1], String::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        rest = &escape[1..];
        match escape.as_bytes()[0] {
            b'u' => {
                let mut units: Vec<u16> = Vec::new();
                let mut run = Some(rest);
                while let Some(digits) = run {
                    units.extend(u16::from_str_radix(&digits[..4], 16));
                    rest = &digits[4..];
                    run = rest.strip_prefix("\\u");
                }
                text += &String::from_utf16(&units).map_err(|_| "this string has half of a surrogate pair")?;
            }
            b'b' => text.push('\x08'),
            b'f' => text.push('\x0c'),
            b'n' => text.push('\n'),
            b'r' => text.push('\r'),
            b't' => text.push('\t'),
            itself => text.push(itself.into()),
        }
    }
    Ok(text + rest)
}

impl Value {
    /// Whether serde_json read the same. It keeps the last of two members with one name.
    pub fn equals(&self, other: &serde_json::Value) -> bool {
        match (self, other) {
            (Self::Null, serde_json::Value::Null) => true,
            (Self::Bool(own), serde_json::Value::Bool(other)) => own == other,
            (Self::Number(own), serde_json::Value::Number(other)) => Some(*own) == other.as_f64(),
            (Self::String(own), serde_json::Value::String(other)) => own == other,
            (Self::Array(own), serde_json::Value::Array(other)) => {
                own.len() == other.len() && own.iter().zip(other).all(|(own, other)| own.equals(other))
            }
            (Self::Object(own), serde_json::Value::Object(other)) => {
                let own: std::collections::BTreeMap<&String, &Self> =
                    own.iter().map(|(name, value)| (name, value)).collect();
                own.len() == other.len()
                    && own.iter().all(|(name, value)| other.get(*name).is_some_and(|other| value.equals(other)))
            }
            _ => false,
        }
    }
}
