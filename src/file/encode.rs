//! Text to bytes: the inverse of `decode`, a piece at a time.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{self as codec, EncoderResult};

use super::decode::{placeholders, swap_breaks};
use super::encoding::Scheme;
use super::iso2022jp::Shift;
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
                write!(
                    f,
                    "{} cannot hold the stray byte 0x{byte:02X} before more text",
                    self.encoding
                )
            }
            None => write!(
                f,
                "{} cannot hold '{}' (U+{:04X})",
                self.encoding,
                self.ch,
                u32::from(self.ch)
            ),
        }
    }
}

impl std::error::Error for Unmappable {}

impl Format {
    /// Whether the text's own bytes are what the file holds.
    pub fn stores_as_is(&self, text: &str) -> bool {
        let is_plain =
            self.encoding == Encoding::UTF_8 && !self.bom && self.ending != LineEnding::Cr;
        is_plain && placeholders(text).next().is_none()
    }

    /// A whole text with its byte order mark. There is no copy if the text is its own encoding.
    pub fn encode(&self, text: String) -> Result<Vec<u8>, Unmappable> {
        if self.stores_as_is(&text) {
            return Ok(text.into_bytes());
        }
        let mut bytes = self.mark().to_vec();
        let mut encoder = Encoder::new(self);
        encoder.push(&text, &mut bytes)?;
        encoder.finish(&mut bytes);
        Ok(bytes)
    }
}

/// Writes no byte order mark: that is `Format::mark`.
pub struct Encoder {
    encoding: Encoding,
    swaps_breaks: bool,
    /// How much text has been encoded.
    offset: usize,
    shift: Shift,
    /// Raw bytes that fall short of a whole code unit, and would garble every character after them.
    part_unit: Vec<Unmappable>,
}

impl Encoder {
    pub fn new(format: &Format) -> Self {
        Self {
            encoding: format.encoding,
            swaps_breaks: format.ending == LineEnding::Cr,
            offset: 0,
            shift: Shift::default(),
            part_unit: Vec::new(),
        }
    }

    pub fn push(&mut self, piece: &str, output: &mut Vec<u8>) -> Result<(), Unmappable> {
        let piece = if self.swaps_breaks {
            swap_breaks(piece).into()
        } else {
            Cow::from(piece)
        };
        let mut done = 0;
        for (at, byte) in placeholders(&piece) {
            self.push_characters(&piece[done..at], output)?;
            let ch = raw::placeholder(byte);
            self.part_unit.push(self.unmappable(0, ch));
            if self.part_unit.len() == self.encoding.unit_width() {
                self.part_unit.clear();
            }
            self.shift.reset(output);
            output.push(byte);
            self.offset += ch.len_utf8();
            done = at + ch.len_utf8();
        }
        self.push_characters(&piece[done..], output)
    }

    /// Ends the text. Only an encoding that `has_shifts` has anything to add.
    pub fn finish(&mut self, output: &mut Vec<u8>) {
        self.shift.reset(output);
    }

    fn push_characters(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), Unmappable> {
        if let Some(&stray) = self.part_unit.first()
            && !text.is_empty()
        {
            return Err(stray);
        }
        match self.encoding.0 {
            Scheme::Utf8 => output.extend_from_slice(text.as_bytes()),
            Scheme::Wide(wide) => wide.encode(text, output),
            Scheme::Legacy(legacy) => self.push_legacy(legacy, text, output)?,
            Scheme::Iso2022Jp => {
                let encoded = self.shift.encode(text, output);
                encoded.map_err(|(at, ch)| self.unmappable(at, ch))?;
            }
        }
        self.offset += text.len();
        Ok(())
    }

    fn push_legacy(
        &self,
        encoding: &'static codec::Encoding,
        text: &str,
        output: &mut Vec<u8>,
    ) -> Result<(), Unmappable> {
        if !encoding.is_single_byte()
            && let Some((at, ch)) = text
                .char_indices()
                .find(|&(_, ch)| is_written_as_another(ch, encoding))
        {
            return Err(self.unmappable(at, ch));
        }
        let mut encoder = encoding.new_encoder();
        let mut buffer = [0; 1024];
        let mut done = 0;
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
                    return Err(self.unmappable(at, ch));
                }
            }
        }
    }

    fn unmappable(&self, at: usize, ch: char) -> Unmappable {
        Unmappable {
            offset: self.offset + at,
            ch,
            encoding: self.encoding,
        }
    }
}

/// The web's encoders write a few characters as look-alikes without a word: in Shift_JIS `¥` becomes `\`.
fn is_written_as_another(ch: char, encoding: &'static codec::Encoding) -> bool {
    let is_suspect = matches!(ch, '¥' | '‾' | '−' | '\u{E78D}'..='\u{E864}');
    if !is_suspect {
        return false;
    }
    let text = ch.to_string();
    let (bytes, _, _) = encoding.encode(&text);
    let (read_back, _) = encoding.decode_without_bom_handling(&bytes);
    read_back != text
}
