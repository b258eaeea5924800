//! The formats of `$calc`: one conversion of printf, such as `%03d` or `%.2f`, perhaps with text around it.
//!
//! Vim's `printf` has its own in `expression`. That one works on 64-bit integers and strings, and has Vim's quirks.

use std::fmt::Write;
use std::iter::repeat_n;

use rust_decimal::Decimal;

use super::rounded;
use crate::syntax::cursor::Cursor;
use crate::syntax::parse_error::ErrorKind;

const MAX_WIDTH: u32 = 1000;
/// What `%f` and `%e` show, as in C.
const DEFAULT_PLACES: u32 = 6;

/// The default writes all the digits that the number has.
#[derive(Debug, Default)]
pub(in crate::template) struct Format {
    before: String,
    after: String,
    /// What stands for the sign of a number that is not negative.
    plus: &'static str,
    /// What `#` puts before the digits.
    radix_prefix: &'static str,
    padding: Padding,
    width: usize,
    precision: Option<u32>,
    notation: Notation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Padding {
    #[default]
    SpacesBefore,
    SpacesAfter,
    Zeros,
}

#[derive(Clone, Copy, Debug, Default)]
enum Notation {
    #[default]
    Shortest,
    /// With the letter of its radix. The fraction is dropped.
    Integer(char),
    Fixed,
    /// With the letter before the exponent.
    Scientific(char),
}

impl Format {
    pub fn parse(source: &str) -> Result<Self, ErrorKind> {
        let invalid = || {
            ErrorKind::Forbidden(
                "a format has one of `%d`, `%f`, `%e`, `%x`, `%X`, `%o`, `%b` and `%s`, as in `%03d` or `%.2f`",
            )
        };
        let mut input = Cursor::new(source);
        let before = plain_text(&mut input);
        input.require("%").ok_or_else(invalid)?;
        let flags = input.take_while(|c| "-+ 0#".contains(c));
        let width = input.number(10).unwrap_or(0);
        let precision = input.eat(".").then(|| input.number(10).unwrap_or(0));
        input.take_while(|c| c == 'l');
        let notation = match input.bump().ok_or_else(invalid)? {
            's' if precision.is_none() => Notation::Shortest,
            letter @ ('d' | 'i' | 'u' | 'x' | 'X' | 'o' | 'b') => Notation::Integer(letter),
            'f' | 'F' => Notation::Fixed,
            letter @ ('e' | 'E') => Notation::Scientific(letter),
            _ => return Err(invalid()),
        };
        let after = plain_text(&mut input);
        if !input.is_at_end() {
            return Err(invalid());
        }
        if width.max(precision.unwrap_or(0)) > MAX_WIDTH {
            return Err(ErrorKind::CountTooLarge(MAX_WIDTH));
        }
        let plus = ["+", " "].into_iter().find(|sign| flags.contains(sign));
        Ok(Self {
            before,
            after,
            plus: plus.unwrap_or_default(),
            radix_prefix: match notation {
                Notation::Integer(letter) if flags.contains('#') => radix_prefix(letter),
                _ => "",
            },
            padding: if flags.contains('-') {
                Padding::SpacesAfter
            } else if flags.contains('0') {
                Padding::Zeros
            } else {
                Padding::SpacesBefore
            },
            width: width as usize,
            precision,
            notation,
        })
    }

    pub fn write(&self, number: Decimal, out: &mut String) {
        let places = self.precision.unwrap_or(DEFAULT_PLACES);
        let shown = match self.notation {
            Notation::Shortest | Notation::Integer(_) if number.scale() == 0 => number,
            Notation::Shortest => number.normalize(),
            Notation::Integer(_) => number.trunc(),
            Notation::Fixed => rounded(number, places),
            Notation::Scientific(_) => number,
        };
        out.push_str(&self.before);
        let start = out.len();
        let is_negative = shown.is_sign_negative() && !shown.is_zero();
        out.push_str(if is_negative { "-" } else { self.plus });
        out.push_str(self.radix_prefix);
        let digits_start = out.len();
        match self.notation {
            Notation::Shortest => write_fixed(shown, shown.scale(), out),
            Notation::Fixed => write_fixed(shown, places, out),
            Notation::Scientific(letter) => write_scientific(shown, places, letter, out),
            Notation::Integer(letter) => {
                write_integer(shown, letter, out);
                let least_digits = self.precision.unwrap_or(0) as usize;
                let missing = least_digits.saturating_sub(out.len() - digits_start);
                pad(out, digits_start, '0', missing);
            }
        }
        let missing = self.width.saturating_sub(out.len() - start);
        match self.padding {
            Padding::SpacesBefore => pad(out, start, ' ', missing),
            Padding::SpacesAfter => pad(out, out.len(), ' ', missing),
            Padding::Zeros => pad(out, digits_start, '0', missing),
        }
        out.push_str(&self.after);
    }
}

/// Reads up to a conversion. `%%` is a percent sign.
fn plain_text(input: &mut Cursor) -> String {
    let mut text = input.take_while(|c| c != '%').to_owned();
    while input.eat("%%") {
        text.extend(["%", input.take_while(|c| c != '%')]);
    }
    text
}

fn radix_prefix(letter: char) -> &'static str {
    match letter {
        'x' => "0x",
        'X' => "0X",
        'o' => "0",
        'b' => "0b",
        _ => "",
    }
}

fn pad(out: &mut String, at: usize, filler: char, count: usize) {
    for _ in 0..count {
        out.insert(at, filler);
    }
}

/// The digits without the point. Most numbers fit in 64 bits, which are much faster to divide.
fn digits(number: Decimal, buffer: &mut itoa::Buffer) -> &str {
    let magnitude = number.mantissa().unsigned_abs();
    match u64::try_from(magnitude) {
        Ok(short) => buffer.format(short),
        Err(_) => buffer.format(magnitude),
    }
}

fn write_integer(number: Decimal, letter: char, out: &mut String) {
    let magnitude = number.mantissa().unsigned_abs();
    // Writing to a `String` cannot fail.
    let _ = match letter {
        'x' => write!(out, "{magnitude:x}"),
        'X' => write!(out, "{magnitude:X}"),
        'o' => write!(out, "{magnitude:o}"),
        'b' => write!(out, "{magnitude:b}"),
        _ => out.write_str(digits(number, &mut itoa::Buffer::new())),
    };
}

/// Writes the magnitude of a number that has no more than `places` digits after its point.
fn write_fixed(number: Decimal, places: u32, out: &mut String) {
    let mut buffer = itoa::Buffer::new();
    let digits = digits(number, &mut buffer);
    if places == 0 {
        return out.push_str(digits);
    }
    let scale = number.scale() as usize;
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.push_str(if whole.is_empty() { "0" } else { whole });
    out.push('.');
    out.extend(repeat_n('0', scale - fraction.len()));
    out.push_str(fraction);
    out.extend(repeat_n('0', (places as usize).saturating_sub(scale)));
}

fn write_scientific(number: Decimal, places: u32, letter: char, out: &mut String) {
    let number = number.normalize();
    let later_digits = digits(number, &mut itoa::Buffer::new()).len() as u32 - 1;
    let mut exponent = i64::from(later_digits) - i64::from(number.scale());
    let significand = Decimal::from_i128_with_scale(number.mantissa().abs(), later_digits);
    let mut significand = rounded(significand, places);
    if significand == Decimal::TEN {
        significand = Decimal::ONE;
        exponent += 1;
    }
    write_fixed(significand, places, out);
    let _ = write!(out, "{letter}{exponent:+03}");
}
