//! Text to bytes: the inverse of `decode`, a piece at a time.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::EncoderResult;

use super::decode::{placeholders, swap_breaks};
use super::{Encoding, Format};
use crate::text::{LineEnding, raw};

/// A character that the encoding cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unmappable {
    /// Counted over all the text that the encoder was given.
    pub offset: usize,
    pub ch: char,
    pub encoding: Encoding,
}

impl fmt::Display for Unmappable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match raw::byte_of(self.ch) {
            Some(byte) => {
                write!(f, "{} cannot hold the stray byte 0x{byte:02X} before more text", self.encoding)
            }
            None => write!(f, "{} cannot hold '{}' (U+{:04X})", self.encoding, self.ch, u32::from(self.ch)),
        }
    }
}

impl Format {
    /// Whether the text's own bytes are what the file holds.
    pub fn stores_as_is(&self, text: &str) -> bool {
        let is_plain = self.encoding == Encoding::UTF_8 && !self.bom && self.ending != LineEnding::Cr;
        is_plain && placeholders(text).next().is_none()
    }

    /// A whole text with its byte order mark. There is no copy if the text is its own encoding.
    pub fn encode(&self, text: String) -> Result<Vec<u8>, Unmappable> {
        if self.stores_as_is(&text) {
            return Ok(text.into_bytes());
        }
        let mut bytes = self.mark().to_vec();
        Encoder::new(self).push(&text, &mut bytes)?;
        Ok(bytes)
    }
}

/// Writes no byte order mark: that is `Format::mark`.
pub struct Encoder {
    encoding: Encoding,
    swaps_breaks: bool,
    offset: usize,
    /// In UTF-16, a raw byte that lacks its other half, and would garble every character after it.
    half_unit: Option<Unmappable>,
}

impl Encoder {
    pub fn new(format: &Format) -> Self {
        Self {
            encoding: format.encoding,
            swaps_breaks: format.ending == LineEnding::Cr,
            offset: 0,
            half_unit: None,
        }
    }

    pub fn push(&mut self, piece: &str, output: &mut Vec<u8>) -> Result<(), Unmappable> {
        let piece = if self.swaps_breaks { swap_breaks(piece).into() } else { Cow::from(piece) };
        let mut done = 0;
        for (at, byte) in placeholders(&piece) {
            self.push_characters(&piece[done..at], output)?;
            let ch = raw::placeholder(byte);
            if self.encoding.is_utf16() && self.half_unit.take().is_none() {
                self.half_unit = Some(Unmappable { offset: self.offset, ch, encoding: self.encoding });
            }
            output.push(byte);
            self.offset += ch.len_utf8();
            done = at + ch.len_utf8();
        }
        self.push_characters(&piece[done..], output)
    }

    fn push_characters(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), Unmappable> {
        let encoding = self.encoding;
        match self.half_unit {
            Some(stray) if !text.is_empty() => return Err(stray),
            _ if encoding == Encoding::UTF_8 => output.extend_from_slice(text.as_bytes()),
            _ if encoding.is_utf16() => {
                output.extend(text.encode_utf16().flat_map(|unit| encoding.pair(unit)))
            }
            _ => self.push_legacy(text, output)?,
        }
        self.offset += text.len();
        Ok(())
    }

    fn push_legacy(&self, text: &str, output: &mut Vec<u8>) -> Result<(), Unmappable> {
        let mut encoder = self.encoding.0.new_encoder();
        let (mut buffer, mut done) = ([0; 1024], 0);
        loop {
            let (result, read, written) =
                encoder.encode_from_utf8_without_replacement(&text[done..], &mut buffer, true);
            output.extend_from_slice(&buffer[..written]);
            done += read;
            match result {
                EncoderResult::InputEmpty => return Ok(()),
                EncoderResult::OutputFull => {}
                EncoderResult::Unmappable(_) => {
                    // The reported character is sometimes U+FFFD in place of the one that was read.
                    let (at, ch) = text[..done].char_indices().next_back().unwrap_or_default();
                    return Err(Unmappable { offset: self.offset + at, ch, encoding: self.encoding });
                }
            }
        }
    }
}
