//! Adding to a number in a line: decimal, `0x` hexadecimal or `0b` binary.
//!
//! The number keeps its form. One with leading zeros keeps its width, and hexadecimal digits keep
//! their case. Hexadecimal and binary numbers have no sign, and wrap around at 64 bits.

use std::ops::Range;

/// A number in a line, and what it becomes.
#[derive(Debug, PartialEq, Eq)]
pub struct Sum {
    pub range: Range<usize>,
    pub text: String,
}

struct Number {
    /// With its sign or its prefix.
    range: Range<usize>,
    digits: Range<usize>,
    radix: u32,
}

const PREFIX_BYTES: usize = "0x".len();

/// The number whose first digit is at `start`.
fn number_at(line: &[u8], start: usize) -> Number {
    let digits_from = |from: usize, radix| {
        let rest = line.get(from..).unwrap_or_default().iter();
        from..from
            + rest
                .take_while(|&&byte| char::from(byte).is_digit(radix))
                .count()
    };
    let radix = match line[start..] {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    let digits = digits_from(start + PREFIX_BYTES, radix);
    if radix != 10 && !digits.is_empty() {
        return Number {
            range: start..digits.end,
            digits,
            radix,
        };
    }
    let digits = digits_from(start, 10);
    let sign = usize::from(line[..start].ends_with(b"-"));
    Number {
        range: start - sign..digits.end,
        digits,
        radix: 10,
    }
}

/// Adds to the number at a byte of a line, or to the first one after it.
pub fn add(line: &str, cursor: usize, amount: i128) -> Option<Sum> {
    let bytes = line.as_bytes();
    let run_start = |end: usize, is_digit: fn(&u8) -> bool| {
        end - bytes[..end]
            .iter()
            .rev()
            .take_while(|byte| is_digit(byte))
            .count()
    };
    // On a digit or the prefix of a hexadecimal or binary number, the cursor is at that number.
    let letters = run_start(cursor, u8::is_ascii_hexdigit);
    let binary = run_start(cursor, u8::is_ascii_digit);
    let prefixed = [
        letters.checked_sub(PREFIX_BYTES),
        binary.checked_sub(PREFIX_BYTES),
        cursor.checked_sub(1),
    ]
    .into_iter()
    .flatten()
    .filter(|&start| bytes[start] == b'0')
    .map(|start| number_at(bytes, start))
    .find(|number| number.radix != 10 && number.range.contains(&cursor));
    let number = prefixed.or_else(|| {
        let digit = cursor + bytes[cursor..].iter().position(u8::is_ascii_digit)?;
        Some(number_at(bytes, run_start(digit, u8::is_ascii_digit)))
    })?;
    Some(Sum {
        text: number.plus(line, amount)?,
        range: number.range,
    })
}

impl Number {
    /// `None` if it is too long to be worked with.
    fn plus(&self, line: &str, amount: i128) -> Option<String> {
        let digits = &line[self.digits.clone()];
        let prefix = &line[self.range.start..self.digits.start];
        let value = i128::from_str_radix(digits, self.radix).ok()?;
        let mut width = digits.len();
        if self.radix == 10 {
            let sum = if prefix.is_empty() { value } else { -value }.checked_add(amount)?;
            if !digits.starts_with('0') {
                width = 0;
            }
            let sign = if sum < 0 { "-" } else { "" };
            return Some(format!("{sign}{:0width$}", sum.unsigned_abs()));
        }
        let sum = u64::try_from(value).ok()?.wrapping_add(amount as u64);
        let last_letter = line[self.range.clone()]
            .chars()
            .rfind(char::is_ascii_alphabetic);
        Some(match self.radix {
            2 => format!("{prefix}{sum:0width$b}"),
            _ if last_letter.is_some_and(char::is_uppercase) => format!("{prefix}{sum:0width$X}"),
            _ => format!("{prefix}{sum:0width$x}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_its_form() {
        for (line, cursor, amount, expected) in [
            ("x = 9;", 0, 1, Some("x = 10;")),
            ("1 22 3", 3, 1, Some("1 23 3")),
            ("item09", 0, -1, Some("item08")),
            ("a-1", 0, 3, Some("a2")),
            ("007", 0, -10, Some("-003")),
            ("0x0f", 3, 1, Some("0x10")),
            ("0xfF", 1, 1, Some("0x100")),
            ("0X9", 0, 1, Some("0XA")),
            ("0x0", 0, -1, Some("0xffffffffffffffff")),
            ("0b011", 2, 1, Some("0b100")),
            ("0xg", 0, 1, Some("1xg")),
            ("1 and no more", 1, 1, None),
            (&"9".repeat(40), 0, 1, None),
        ] {
            let found = add(line, cursor, amount).map(|sum| {
                let mut line = line.to_owned();
                line.replace_range(sum.range, &sum.text);
                line
            });
            assert_eq!(found.as_deref(), expected, "{line}");
        }
    }
}
