//! Works out a file's format from its bytes.
//!
//! The head settles the byte order mark, UTF-16 and the line ending, so that a stream can be read the
//! same way as a file. UTF-8 or a legacy encoding is settled later, by the first bytes that are not ASCII.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use memchr::{memchr, memchr_iter, memchr2};

use super::encoding::Scheme;
use super::wide::Wide;
use super::{Encoding, Format};
use crate::text::LineEnding;

/// How many bytes from the start decide what the head decides.
pub const HEAD: usize = 64 * 1024;

/// What the head of a file says.
pub struct Head {
    pub format: Format,
    /// Whether UTF-8 is only assumed, so that invalid bytes may yet show a legacy encoding.
    pub guessed: bool,
    pub binary: bool,
}

impl Head {
    pub fn of(bytes: &[u8], chosen: Option<Encoding>) -> Self {
        let cut = bytes.len() >= HEAD;
        let head = &bytes[..bytes.len().min(HEAD)];
        let marked = marked(head, chosen);
        let has_nul = memchr(0, head).is_some();
        let known = marked
            .or(chosen)
            .or_else(|| has_nul.then(|| unmarked_utf16(head))?);
        let encoding = known.unwrap_or_default();
        let (ending, binary) = match encoding.wide() {
            Some(wide) => {
                let narrow: Vec<u8> = wide
                    .units(head)
                    .map(|unit| u8::try_from(unit).unwrap_or(b'?'))
                    .collect();
                (main_ending(&narrow, cut), narrow.contains(&0))
            }
            None => (main_ending(head, cut), has_nul),
        };
        let format = Format {
            encoding,
            bom: marked.is_some(),
            ending,
            mixed: false,
        };
        Self {
            format,
            guessed: known.is_none() && !binary,
            binary,
        }
    }
}

/// The encoding whose byte order mark starts the bytes. "UTF-16" names no byte order and a mark does, so a
/// choice only narrows it to its own width.
fn marked(bytes: &[u8], chosen: Option<Encoding>) -> Option<Encoding> {
    let fits = |unicode: &Encoding| {
        chosen
            .is_none_or(|chosen| !chosen.is_legacy() && chosen.unit_width() == unicode.unit_width())
    };
    Encoding::UNICODE
        .into_iter()
        .filter(fits)
        .find(|unicode| bytes.starts_with(unicode.bom()))
}

/// UTF-16 text in any script has spaces and line breaks, whose zero bytes all fall on one side.
fn unmarked_utf16(head: &[u8]) -> Option<Encoding> {
    let score = |encoding: Wide| {
        let (mut plain, mut spacing, mut wrong) = (0, 0, 0);
        for (ch, _) in encoding.characters(&head[..head.len() & !1]) {
            match ch {
                Some('\t' | '\n' | '\r' | ' ') => spacing += 1,
                Some('!'..='~') => plain += 1,
                Some('\x0C' | '\x1A' | '\x1B') => {}
                Some('\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}') | None => wrong += 1,
                Some(_) => {}
            }
        }
        let count = head.len() / 2;
        let mostly_ascii = (plain + spacing) * 2 > count && count > 1;
        let spaced = spacing > 0 && !looks_narrow(head, spacing);
        (wrong * 100 <= count && (mostly_ascii || spaced)).then_some(plain + spacing * 4)
    };
    [Wide::UTF_16BE, Wide::UTF_16LE]
        .into_iter()
        .filter_map(|encoding| Some((score(encoding)?, encoding)))
        .max_by_key(|(score, _)| *score)
        .map(|(_, encoding)| Encoding(Scheme::Wide(encoding)))
}

/// Eight-bit text with a few NULs also reads as valid UTF-16, but has most of its spacing in single bytes.
fn looks_narrow(head: &[u8], wide_spacing: usize) -> bool {
    let narrow_spacing = head
        .iter()
        .filter(|byte| matches!(byte, b' ' | b'\n'))
        .count()
        .saturating_sub(wide_spacing);
    let is_dense = narrow_spacing > 1 + head.len() / 16;
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 0x0E..=0x1A | 0x1C..=0x1F);
    let clean_utf8 = !head.iter().any(is_control) && head.utf8_chunks().nth(1).is_none();
    clean_utf8 || is_dense || head.len() % 2 == 1 || narrow_spacing > wide_spacing * 20
}

/// CR only where there is no LF at all: beside LF, a lone CR is a control character, as in a progress bar.
fn main_ending(head: &[u8], cut: bool) -> LineEnding {
    if memchr(b'\r', head).is_none() {
        return LineEnding::Lf;
    }
    let crlf = memchr_iter(b'\n', head)
        .filter(|&at| head[..at].ends_with(b"\r"))
        .count();
    let before_unseen_lf = cut && memchr(b'\r', head) == Some(head.len() - 1);
    match (memchr_iter(b'\n', head).count() - crlf, crlf) {
        (0, 0) if !before_unseen_lf => LineEnding::Cr,
        (lf, crlf) if crlf >= lf => LineEnding::CrLf,
        _ => LineEnding::Lf,
    }
}

/// Whether a stretch of text that splits no CRLF has a line break in another style than `main`.
pub fn has_other_breaks(text: &[u8], main: LineEnding) -> bool {
    match main {
        LineEnding::CrLf => memchr_iter(b'\n', text).any(|at| !text[..at].ends_with(b"\r")),
        LineEnding::Lf => memchr_iter(b'\r', text).any(|at| text.get(at + 1) == Some(&b'\n')),
        LineEnding::Cr => false,
    }
}

/// Whether the head, as far as it has arrived, already shows how lines end.
pub fn shows_ending(bytes: &[u8]) -> bool {
    // In a little-endian encoding a line feed is followed by the zero bytes of its unit.
    let width = marked(bytes, None).map_or(2, Encoding::unit_width);
    let last_unit = &bytes[bytes.len() - bytes.len() % width..];
    let is_cut_short = last_unit.contains(&b'\n') && memchr2(0, 0xFF, bytes).is_some();
    memchr(b'\n', bytes).is_some() && !is_cut_short
}

/// The lines of a file that are not plain ASCII: all that tells UTF-8 from the legacy encodings.
#[derive(Default)]
pub struct Evidence(Vec<u8>);

impl Evidence {
    /// The detector reads some 5 MB a second, and is sure long before this much.
    const ENOUGH: usize = 32 * 1024;
    /// How much of the ASCII before a telling byte is kept, for the word that the byte is in.
    const LEAD: usize = 16;

    pub fn of(bytes: &[u8]) -> Self {
        let mut evidence = Self::default();
        evidence.add(bytes);
        evidence
    }

    pub fn add(&mut self, mut bytes: &[u8]) {
        while !self.is_enough() {
            let at = encoding_rs::Encoding::ascii_valid_up_to(bytes);
            if at == bytes.len() {
                return;
            }
            let limit = bytes.len().min(at + Self::ENOUGH);
            let end =
                memchr2(b'\n', b'\r', &bytes[at..limit]).map_or(limit, |length| at + length + 1);
            self.0
                .extend_from_slice(&bytes[at.saturating_sub(Self::LEAD)..end]);
            bytes = &bytes[end..];
        }
    }

    pub fn is_enough(&self) -> bool {
        self.0.len() >= Self::ENOUGH
    }

    pub fn verdict(&self) -> Encoding {
        if self.is_mostly_utf8() {
            return Encoding::UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        // Not marked as the end, where a character cut short would rule its encoding out.
        detector.feed(&self.0, false);
        detector.feed(if self.is_enough() { b"" } else { b"\n" }, false);
        // The detector takes its prior from a country's domain.
        let guess = detector.guess(self.is_scant().then_some(b"uk"), Utf8Detection::Deny);
        // The detector says GBK for gb18030 too, but GBK cannot write the characters of four bytes.
        let needs_gb18030 = guess == encoding_rs::GBK && self.has_four_byte_codes();
        Encoding(Scheme::Legacy(if needs_gb18030 {
            encoding_rs::GB18030
        } else {
            guess
        }))
    }

    fn has_four_byte_codes(&self) -> bool {
        let (text, _) = encoding_rs::GB18030.decode_without_bom_handling(&self.0);
        let (_, _, is_beyond_gbk) =
            encoding_rs::GBK.encode(&text.replace(char::REPLACEMENT_CHARACTER, ""));
        is_beyond_gbk
    }

    /// One or two kinds of lone bytes, as in `£5` or `fête`, fit many code pages, and Western is the commonest.
    fn is_scant(&self) -> bool {
        let kinds: BTreeSet<_> = self.0.iter().filter(|byte| !byte.is_ascii()).collect();
        // Lower bytes lead the kana of Shift_JIS, whose second bytes are often ASCII.
        kinds.len() <= 2
            && kinds.iter().all(|&&byte| byte >= 0xA0)
            && self.0.split(u8::is_ascii).all(|run| run.len() <= 1)
    }

    /// Legacy CJK text has valid UTF-8 in it by chance, but seldom for a whole run between ASCII bytes.
    fn is_mostly_utf8(&self) -> bool {
        let mut clean_runs = 0;
        let mut broken_runs = 0;
        let mut valid_bytes = 0;
        let mut invalid_bytes = 0;
        for run in self.0.split(u8::is_ascii).filter(|run| !run.is_empty()) {
            let invalid: usize = run.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
            *if invalid == 0 {
                &mut clean_runs
            } else {
                &mut broken_runs
            } += 1;
            valid_bytes += run.len() - invalid;
            invalid_bytes += invalid;
        }
        clean_runs >= broken_runs || valid_bytes > 3 * invalid_bytes
    }
}
