//! Bytes to text, without loss: whatever would not be written back the same becomes placeholders.

use std::borrow::Cow;

use encoding_rs as codec;
use memchr::memchr_iter;

use super::detect::{Head, has_other_breaks};
use super::encoding::Scheme;
use super::evidence::Evidence;
use super::wide::Wide;
use super::{Encoder, Encoding, Format, iso2022jp};
use crate::text::{LineEnding, raw};

/// The longest character of any legacy encoding, in bytes.
const LONGEST_SEQUENCE: usize = 4;

pub struct Decoded<'a> {
    /// Borrowed from the bytes, if they are plain UTF-8.
    pub text: Cow<'a, str>,
    pub format: Format,
}

/// Decodes a whole file, in the encoding that was `chosen` or else the one it appears to have.
pub fn decode(bytes: &[u8], chosen: Option<Encoding>) -> Decoded<'_> {
    let mut head = Head::of(bytes, chosen);
    head.look_for_line_feed(bytes);
    decode_whole(bytes, &head)
}

pub(super) fn decode_whole<'a>(bytes: &'a [u8], head: &Head) -> Decoded<'a> {
    let body = &bytes[head.format.mark().len()..];
    decode_stretch(body, head).unwrap_or_else(|| {
        let format = Format {
            encoding: Evidence::of(body).verdict(),
            ..head.format
        };
        decode_as(body, &format)
    })
}

/// Decodes a stretch that splits no character. `None` if UTF-8 was only assumed and does not fit.
pub(super) fn decode_stretch<'a>(bytes: &'a [u8], head: &Head) -> Option<Decoded<'a>> {
    if !head.assumes_utf8 {
        return Some(decode_as(bytes, &head.format));
    }
    let valid = simdutf8::basic::from_utf8(bytes).ok()?;
    Some(with_endings(without_lookalikes(valid), &head.format))
}

pub(super) fn decode_as<'a>(bytes: &'a [u8], format: &Format) -> Decoded<'a> {
    let text = match format.encoding.0 {
        Scheme::Utf8 => utf8(bytes),
        Scheme::Wide(encoding) => wide(bytes, encoding).into(),
        Scheme::Legacy(encoding) => legacy(bytes, encoding),
        Scheme::Iso2022Jp => iso2022jp::decode(bytes).into(),
    };
    with_endings(text, format)
}

fn with_endings<'a>(text: Cow<'a, str>, format: &Format) -> Decoded<'a> {
    let text = if format.ending == LineEnding::Cr {
        swap_breaks(&text).into()
    } else {
        text
    };
    let mixed = has_other_breaks(text.as_bytes(), format.ending);
    Decoded {
        text,
        format: Format { mixed, ..*format },
    }
}

/// Trades CR and LF, which is its own inverse.
pub(super) fn swap_breaks(text: &str) -> String {
    let swap = |byte| match byte {
        b'\r' => b'\n',
        b'\n' => b'\r',
        other => other,
    };
    String::from_utf8(text.bytes().map(swap).collect())
        .expect("one ASCII byte stands in for another")
}

/// The placeholders in a text: the offset of each, and the byte that it stands for.
pub(super) fn placeholders(text: &str) -> impl Iterator<Item = (usize, u8)> {
    memchr_iter(raw::LEAD_BYTE, text.as_bytes())
        .filter_map(|at| Some((at, raw::byte_of(text[at..].chars().next()?)?)))
}

fn push_raw(text: &mut String, bytes: &[u8]) {
    text.extend(bytes.iter().map(|&byte| raw::placeholder(byte)));
}

/// Spells out the bytes of each real character that looks like a placeholder.
fn without_lookalikes(valid: &str) -> Cow<'_, str> {
    if placeholders(valid).next().is_none() {
        return valid.into();
    }
    let mut text = String::with_capacity(valid.len());
    for ch in valid.chars() {
        match raw::byte_of(ch) {
            Some(_) => push_raw(&mut text, ch.encode_utf8(&mut [0; 4]).as_bytes()),
            None => text.push(ch),
        }
    }
    text.into()
}

fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(valid) = simdutf8::basic::from_utf8(bytes) {
        return without_lookalikes(valid);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(&without_lookalikes(chunk.valid()));
        push_raw(&mut text, chunk.invalid());
    }
    text.into()
}

fn wide(bytes: &[u8], encoding: Wide) -> String {
    let mut text = String::with_capacity(bytes.len() / encoding.width);
    for (ch, own) in encoding.characters(bytes) {
        match ch.filter(|&ch| raw::byte_of(ch).is_none()) {
            Some(ch) => text.push(ch),
            None => push_raw(&mut text, own),
        }
    }
    text
}

/// In no legacy encoding is a byte below the digits part of a longer character.
fn stands_alone(byte: &u8) -> bool {
    *byte < b'0'
}

fn legacy<'a>(bytes: &'a [u8], encoding: &'static codec::Encoding) -> Cow<'a, str> {
    if let Some(text) = exactly(bytes, encoding) {
        return text;
    }
    let mut text = String::with_capacity(bytes.len());
    for word in bytes.split_inclusive(stands_alone) {
        match exactly(word, encoding) {
            Some(word) => text.push_str(&word),
            None => legacy_by_character(word, encoding, &mut text),
        }
    }
    text.into()
}

fn legacy_by_character(mut bytes: &[u8], encoding: &'static codec::Encoding, text: &mut String) {
    while !bytes.is_empty() {
        let is_valid = |&length: &usize| {
            encoding
                .decode_without_bom_handling_and_without_replacement(&bytes[..length])
                .is_some()
        };
        let length = (1..=bytes.len().min(LONGEST_SEQUENCE))
            .find(is_valid)
            .unwrap_or(1);
        let (sequence, rest) = bytes.split_at(length);
        match exactly(sequence, encoding) {
            Some(ch) => text.push_str(&ch),
            None => push_raw(text, sequence),
        }
        bytes = rest;
    }
}

/// The text of bytes that are valid and encode back to themselves. Shift_JIS, for one, has two codes for
/// some characters and writes only the first.
fn exactly<'a>(bytes: &'a [u8], encoding: &'static codec::Encoding) -> Option<Cow<'a, str>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    if encoding.is_single_byte() || matches!(text, Cow::Borrowed(_)) {
        return Some(text);
    }
    let format = Format {
        encoding: Encoding(Scheme::Legacy(encoding)),
        ..Format::default()
    };
    let mut again = Vec::with_capacity(bytes.len());
    Encoder::new(&format).push(&text, &mut again).ok()?;
    (again == bytes).then_some(text)
}

/// The last place in `bytes` that splits no character and no CRLF, whatever follows; 0 if there is none.
pub(super) fn last_boundary(bytes: &[u8], encoding: Encoding) -> usize {
    let end = match encoding.0 {
        Scheme::Wide(wide) => {
            let is_return_or_high_surrogate = |unit| matches!(unit, 0x0D | 0xD800..=0xDBFF);
            wide.after_last(bytes, |unit| !is_return_or_high_surrogate(unit))
        }
        Scheme::Utf8 => {
            let is_continuation = |byte: u8| matches!(byte, 0x80..=0xBF);
            let is_boundary = |around: &[u8]| !is_continuation(around[1]) && around != b"\r\n";
            bytes.windows(2).rposition(is_boundary).map(|at| at + 1)
        }
        Scheme::Legacy(legacy) => {
            let may_end =
                |byte: &u8| *byte != b'\r' && (legacy.is_single_byte() || stands_alone(byte));
            bytes.iter().rposition(may_end).map(|at| at + 1)
        }
        Scheme::Iso2022Jp => memchr::memrchr(b'\n', bytes).map(|at| at + 1),
    };
    end.unwrap_or(0)
}
