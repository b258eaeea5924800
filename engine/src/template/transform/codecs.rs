//! Encoding and decoding for URLs, HTML and JSON. A decoder leaves what it cannot read as it is.

use std::fmt::Write;

use crate::syntax::cursor::Cursor;

/// Encodes the text as one part of a URL.
pub(super) fn url_encode(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte) {
            out.push(byte.into());
        } else {
            // Writing to a `String` cannot fail.
            let _ = write!(out, "%{byte:02X}");
        }
    }
    out
}

/// A `+` stays: it is a space only in a form's data.
pub(super) fn url_decode(text: &str) -> String {
    const ESCAPE_BYTES: usize = "%00".len();
    const LONGEST_CHARACTER: usize = 4;
    let escaped_byte = |input: &mut Cursor| {
        input.require("%")?;
        Some(input.exact_digits(16, 2)? as u8)
    };
    decode(text, '%', |input| {
        let mut ahead = *input;
        let bytes = std::iter::from_fn(|| escaped_byte(&mut ahead)).take(LONGEST_CHARACTER);
        let bytes: Vec<u8> = bytes.collect();
        let c = bytes.utf8_chunks().next()?.valid().chars().next()?;
        input.offset += c.len_utf8() * ESCAPE_BYTES;
        Some(c)
    })
}

/// The result is safe between tags and in a quoted attribute.
pub(super) fn html_encode(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            _ => out.push(c),
        }
    }
    out
}

pub(super) fn html_decode(text: &str) -> String {
    html_escape::decode_html_entities(text).into_owned()
}

/// The letters of JSON's escapes, and what they stand for.
const JSON_ESCAPES: [(&str, char); 7] = [
    ("\"", '"'),
    ("\\", '\\'),
    ("b", '\x08'),
    ("f", '\x0C'),
    ("n", '\n'),
    ("r", '\r'),
    ("t", '\t'),
];

/// The inside of a JSON string, without the quotes around it.
pub(super) fn json_encode(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if let Some((letter, _)) = JSON_ESCAPES.iter().find(|(_, meaning)| *meaning == c) {
            out.extend(["\\", letter]);
        } else if c < ' ' {
            let _ = write!(out, "\\u{:04x}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}

pub(super) fn json_decode(text: &str) -> String {
    let code_unit = |input: &mut Cursor| {
        input.require("\\u")?;
        Some(input.exact_digits(16, 4)? as u16)
    };
    decode(text, '\\', |input| {
        if input.is_at("\\u") {
            return char::decode_utf16(std::iter::from_fn(|| code_unit(input)))
                .next()?
                .ok();
        }
        input.bump();
        input
            .eat_any(&JSON_ESCAPES)
            .or_else(|| input.eat("/").then_some('/'))
    })
}

/// `text` with each escape that `read` can read turned into its character. Escapes start with `introducer`.
fn decode(text: &str, introducer: char, read: impl Fn(&mut Cursor) -> Option<char>) -> String {
    let mut out = String::with_capacity(text.len());
    let mut input = Cursor::new(text);
    loop {
        out.push_str(input.take_while(|c| c != introducer));
        match input.attempt(&read).or_else(|| input.bump()) {
            Some(c) => out.push(c),
            None => return out,
        }
    }
}
