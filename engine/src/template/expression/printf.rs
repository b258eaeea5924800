//! The formats of `printf`: `%d`, `%05x`, `%-8s` and their like.

use std::iter::repeat_n;

use super::value::Value;
use crate::SearchError;
use crate::syntax::cursor::Cursor;
use crate::syntax::parse_error::ErrorKind;

#[derive(Debug)]
pub(crate) struct Format(Vec<Part>);

#[derive(Debug)]
enum Part {
    Text(String),
    Conversion(Conversion),
}

/// `%`, flags, a width, `.` and a precision, and a letter.
#[derive(Debug)]
struct Conversion {
    flags: String,
    width: Option<Size>,
    precision: Option<Size>,
    letter: char,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Size {
    Fixed(u32),
    /// `*`: it is the next argument.
    Argument,
}

impl Format {
    pub fn parse(source: &str) -> Result<Self, ErrorKind> {
        let mut input = Cursor::new(source);
        let mut parts = Vec::new();
        while !input.is_at_end() {
            let part = if input.eat("%%") {
                Part::Text("%".into())
            } else if input.eat("%") {
                let unknown = ErrorKind::Forbidden(
                    "`printf` has only `%d`, `%x`, `%X`, `%o`, `%b`, `%c`, `%s`, `%S` and `%%`",
                );
                Part::Conversion(Conversion::parse(&mut input).ok_or(unknown)?)
            } else {
                Part::Text(input.take_while(|c| c != '%').into())
            };
            parts.push(part);
        }
        Ok(Self(parts))
    }

    pub fn argument_count(&self) -> usize {
        let count = |part: &Part| match part {
            Part::Text(_) => 0,
            Part::Conversion(conversion) => {
                let sizes = [conversion.width, conversion.precision];
                1 + sizes
                    .iter()
                    .filter(|&&size| size == Some(Size::Argument))
                    .count()
            }
        };
        self.0.iter().map(count).sum()
    }

    /// There are as many `arguments` as the format takes. The result may have `room` bytes.
    pub fn apply(
        &self,
        mut arguments: impl Iterator<Item = Result<Value, SearchError>>,
        room: usize,
    ) -> Result<String, SearchError> {
        let mut next = || arguments.next().unwrap_or(Ok(Value::Number(0)));
        let mut out = String::new();
        for part in &self.0 {
            match part {
                Part::Text(text) => out.push_str(text),
                Part::Conversion(conversion) => {
                    let mut size = |size| match size {
                        Size::Fixed(size) => Ok(i64::from(size)),
                        Size::Argument => next().map(|value| value.to_number()),
                    };
                    let width = conversion.width.map_or(Ok(0), &mut size)?;
                    let precision = conversion.precision.map(size).transpose()?;
                    let precision = precision.and_then(|precision| usize::try_from(precision).ok());
                    let largest = precision.unwrap_or(0).max(width.unsigned_abs() as usize);
                    if out.len().saturating_add(largest) > room {
                        return Err(SearchError::ReplacementTooLong);
                    }
                    conversion.write(next()?, width, precision, &mut out);
                }
            }
        }
        Ok(out)
    }
}

impl Conversion {
    fn parse(input: &mut Cursor) -> Option<Self> {
        let size = |input: &mut Cursor| {
            if input.eat("*") {
                Some(Size::Argument)
            } else {
                input.number(10).map(Size::Fixed)
            }
        };
        let flags = input.take_while(|c| "-+ 0#".contains(c)).to_owned();
        let width = size(input);
        let precision = input
            .eat(".")
            .then(|| size(input).unwrap_or(Size::Fixed(0)));
        // Every number has 64 bits, so the letters for its length say nothing.
        input.take_while(|c| c == 'l');
        let letter = input
            .bump()
            .filter(|&letter| "diuxXobBcsS".contains(letter))?;
        Some(Self {
            flags,
            width,
            precision,
            letter,
        })
    }

    /// A negative `width` aligns to the left.
    fn write(&self, value: Value, width: i64, precision: Option<usize>, out: &mut String) {
        let (prefix, body) = match self.letter {
            's' | 'S' | 'c' => ("", self.text(value, precision)),
            _ => self.number(value.to_number(), precision),
        };
        // Only `%S` counts characters rather than bytes.
        let length = prefix.len()
            + if self.letter == 'S' {
                body.chars().count()
            } else {
                body.len()
            };
        let padding = (width.unsigned_abs() as usize).saturating_sub(length);
        let is_text = matches!(self.letter, 's' | 'S' | 'c');
        if width < 0 || self.flags.contains('-') {
            out.extend([prefix, &body]);
            out.extend(repeat_n(' ', padding));
        } else if self.flags.contains('0') && (is_text || precision.is_none()) {
            out.push_str(prefix);
            out.extend(repeat_n('0', padding));
            out.push_str(&body);
        } else {
            out.extend(repeat_n(' ', padding));
            out.extend([prefix, &body]);
        }
    }

    /// The precision is the greatest length.
    fn text(&self, value: Value, precision: Option<usize>) -> String {
        if self.letter == 'c' {
            return char::from(value.to_number() as u8).into();
        }
        let mut text = value.into_text();
        match precision {
            Some(count) if self.letter == 'S' => text = text.chars().take(count).collect(),
            Some(length) => text.truncate(text.floor_char_boundary(length)),
            None => {}
        }
        text
    }

    /// The sign or the radix's prefix, and the digits. The precision is the least number of digits.
    fn number(&self, number: i64, precision: Option<usize>) -> (&'static str, String) {
        let mut digits = match self.letter {
            _ if number == 0 && precision == Some(0) => String::new(),
            'x' => format!("{number:x}"),
            'X' => format!("{number:X}"),
            'o' => format!("{number:o}"),
            'b' | 'B' => format!("{number:b}"),
            'u' => number.cast_unsigned().to_string(),
            _ => number.unsigned_abs().to_string(),
        };
        let zeros = precision.unwrap_or(0).saturating_sub(digits.len());
        digits.insert_str(0, &"0".repeat(zeros));
        let shows_radix = self.flags.contains('#') && number != 0;
        let prefix = match self.letter {
            'd' | 'i' if number < 0 => "-",
            'd' | 'i' if self.flags.contains('+') => "+",
            'd' | 'i' if self.flags.contains(' ') => " ",
            'x' if shows_radix => "0x",
            'X' if shows_radix => "0X",
            'b' if shows_radix => "0b",
            'B' if shows_radix => "0B",
            'o' if shows_radix && zeros == 0 => "0",
            _ => "",
        };
        (prefix, digits)
    }
}
