//! The values of an expression, and how Vim converts between them.

use crate::syntax::cursor::Cursor;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(i64),
    Text(String),
}

impl Value {
    /// A text is the number that it starts with, or 0.
    pub fn to_number(&self) -> i64 {
        match self {
            Self::Number(number) => *number,
            Self::Text(text) => {
                let mut input = Cursor::new(text);
                let is_negative = input.eat("-");
                let magnitude = i128::from(read_magnitude(&mut input).unwrap_or(0));
                let number = if is_negative { -magnitude } else { magnitude };
                number.clamp(i64::MIN.into(), i64::MAX.into()) as i64
            }
        }
    }

    pub fn into_text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text,
        }
    }
}

/// Reads `12`, `0x1F`, `0b11`, `0o17`, or `017`, which is octal too. A number that does not fit is the largest.
pub(crate) fn read_magnitude(input: &mut Cursor) -> Option<u64> {
    const PREFIXES: [(&str, u32); 6] = [
        ("0x", 16),
        ("0X", 16),
        ("0b", 2),
        ("0B", 2),
        ("0o", 8),
        ("0O", 8),
    ];
    let prefixed = input.attempt(|input| {
        input
            .eat_any(&PREFIXES)
            .filter(|&radix| input.is_at_digit(radix))
    });
    let digits = input.take_while(|c| c.is_digit(prefixed.unwrap_or(10)));
    if digits.is_empty() {
        return None;
    }
    let is_octal = digits.starts_with('0') && !digits.contains(['8', '9']);
    let radix = prefixed.unwrap_or(if is_octal { 8 } else { 10 });
    Some(u64::from_str_radix(digits, radix).unwrap_or(u64::MAX))
}
