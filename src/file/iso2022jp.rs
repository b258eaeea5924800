//! ISO-2022-JP, the encoding of Japanese mail. It has seven-bit bytes, and escape sequences shift between sets.
//!
//! One text has many spellings in it. So only the usual one is decoded: a run of JIS X 0208 characters between
//! `ESC $ B` and `ESC ( B`, on one line. That is also all that is ever written. Any other shifted run becomes
//! placeholders, which keeps its bytes, and keeps a search from taking them for ASCII.

use encoding_rs::EUC_JP;
use memchr::{memchr2, memmem};

use crate::text::raw;

const TO_JAPANESE: &[u8] = b"\x1B$B";
const TO_ASCII: &[u8] = b"\x1B(B";
/// To a set that differs from ASCII only in two signs.
const TO_ROMAN: &[u8] = b"\x1B(J";
/// EUC-JP has the same codes with this bit set in both bytes.
const HIGH_BIT: u8 = 0x80;

/// Whether the bytes have seven bits each, and Japanese text among them.
pub fn is_likely(bytes: &[u8]) -> bool {
    let is_text = |at: usize| usual_run(shifted_run(&bytes[at..])).is_some();
    let first_shift = memmem::find(bytes, TO_JAPANESE);
    first_shift.is_some_and(is_text) && bytes.is_ascii()
}

pub fn decode(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    // Two runs with nothing between them would be written back as one.
    let mut follows_run = false;
    while let Some(&first) = bytes.first() {
        let starts_shift = matches!(bytes, [0x1B, b'$' | b'(', ..]);
        let unit = if starts_shift {
            shifted_run(bytes)
        } else {
            &bytes[..1]
        };
        let run = if follows_run { None } else { usual_run(unit) };
        follows_run = run.is_some();
        match run {
            Some(run) => text.push_str(&run),
            None if first.is_ascii() && !starts_shift => text.push(char::from(first)),
            None => text.extend(unit.iter().copied().map(raw::placeholder)),
        }
        bytes = &bytes[unit.len()..];
    }
    text
}

/// From the escape sequence that starts the bytes to the one that shifts back, or else to the line's end.
fn shifted_run(bytes: &[u8]) -> &[u8] {
    let shifts_back = |sequence: &[u8]| sequence == TO_ASCII || sequence == TO_ROMAN;
    let is_break = |sequence: &[u8]| matches!(sequence[0], b'\n' | b'\r');
    let mut sequences = bytes.windows(TO_ASCII.len());
    match sequences.position(|sequence| shifts_back(sequence) || is_break(sequence)) {
        Some(at) if is_break(&bytes[at..]) => &bytes[..at],
        Some(at) => &bytes[..at + TO_ASCII.len()],
        None => &bytes[..memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())],
    }
}

/// The text of a run, if it would be written back as these very bytes.
fn usual_run(run: &[u8]) -> Option<String> {
    let codes = run.strip_prefix(TO_JAPANESE)?.strip_suffix(TO_ASCII)?;
    let euc: Vec<u8> = codes.iter().map(|byte| byte | HIGH_BIT).collect();
    let text = EUC_JP.decode_without_bom_handling_and_without_replacement(&euc)?;
    let again: Vec<[u8; 2]> = text.chars().map(code_of).collect::<Option<_>>()?;
    (!text.is_empty() && again.as_flattened() == codes).then(|| text.into_owned())
}

/// A character's two bytes in JIS X 0208.
fn code_of(ch: char) -> Option<[u8; 2]> {
    let mut utf8 = [0; 4];
    let text = &*ch.encode_utf8(&mut utf8);
    let (euc, _, _) = EUC_JP.encode(text);
    let &[row @ 0xA1..=0xFE, cell] = &*euc else {
        return None;
    };
    // A few characters are written as look-alikes.
    let is_exact = EUC_JP.decode_without_bom_handling(&euc).0 == text;
    is_exact.then_some([row & !HIGH_BIT, cell & !HIGH_BIT])
}

/// The set that the bytes written so far end in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shift {
    #[default]
    Ascii,
    Japanese,
}

impl Shift {
    /// The error is a character that the encoding lacks, with its offset.
    pub fn encode(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), (usize, char)> {
        for (at, ch) in text.char_indices() {
            if ch.is_ascii() {
                self.reset(output);
                output.push(ch as u8);
                continue;
            }
            let code = code_of(ch).ok_or((at, ch))?;
            if std::mem::replace(self, Shift::Japanese) == Shift::Ascii {
                output.extend(TO_JAPANESE);
            }
            output.extend(code);
        }
        Ok(())
    }

    /// Shifts back to ASCII.
    pub fn reset(&mut self, output: &mut Vec<u8>) {
        if std::mem::take(self) == Shift::Japanese {
            output.extend(TO_ASCII);
        }
    }
}
