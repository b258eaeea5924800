//! Works out a file's format from its first bytes, so that a stream can be read the same way as a file.
//!
//! The head settles the byte order mark, UTF-16, ISO-2022-JP, and whether the file is text. Two things it may
//! leave open. `Evidence` from the whole file then tells UTF-8 from the legacy encodings, and the file's first
//! line feed tells how its lines end.

use memchr::{memchr, memchr_iter};

use super::content::is_compressed;
use super::encoding::Scheme;
use super::wide::Wide;
use super::{Encoding, Format, NonText, iso2022jp};
use crate::text::LineEnding;

pub const HEAD_BYTES: usize = 64 << 10;

/// What the head of a file says.
pub struct Head {
    pub format: Format,
    /// Whether UTF-8 is only assumed, so that invalid bytes may yet show a legacy encoding.
    pub assumes_utf8: bool,
    /// Whether the line ending is only assumed, since no line feed has been seen.
    pub awaits_line_feed: bool,
    pub non_text: Option<NonText>,
}

impl Head {
    /// `bytes` are the file's first `HEAD_BYTES`, or all of it. Any more are not looked at.
    pub fn of(bytes: &[u8], chosen: Option<Encoding>) -> Head {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        let marked = marked(head, chosen);
        let known = marked.or(chosen).or_else(|| unmarked(head));
        let encoding = known.unwrap_or_default();
        let units = encoding.narrowed(head);
        let non_text = if is_compressed(head) {
            Some(NonText::Compressed)
        } else {
            memchr(0, &units).map(|_| NonText::Binary)
        };
        Head {
            format: Format {
                encoding,
                bom: marked.is_some(),
                ending: main_ending(&units),
                mixed: false,
            },
            assumes_utf8: known.is_none() && non_text.is_none(),
            awaits_line_feed: memchr(b'\n', &units).is_none(),
            non_text,
        }
    }

    /// Settles the line ending, if that is still open and this stretch has the file's first line feed. The
    /// stretch must not start inside a code unit or a CRLF.
    pub fn look_for_line_feed(&mut self, stretch: &[u8]) {
        if !self.awaits_line_feed {
            return;
        }
        let units = self.format.encoding.narrowed(stretch);
        if let Some(feed) = memchr(b'\n', &units) {
            self.format.ending = main_ending(&units[feed.saturating_sub(1)..=feed]);
            self.awaits_line_feed = false;
        }
    }
}

/// The encoding whose byte order mark starts the bytes. "UTF-16" names no byte order and a mark does, so a
/// choice only narrows it to its own width.
fn marked(bytes: &[u8], chosen: Option<Encoding>) -> Option<Encoding> {
    let fits_choice = |unicode: &Encoding| match chosen {
        Some(chosen) => !chosen.is_legacy() && chosen.unit_width() == unicode.unit_width(),
        None => true,
    };
    Encoding::UNICODE
        .into_iter()
        .filter(fits_choice)
        .find(|unicode| bytes.starts_with(unicode.bom()))
}

/// An encoding that shows without a mark, although its bytes may be valid UTF-8.
fn unmarked(head: &[u8]) -> Option<Encoding> {
    if memchr(0, head).is_none() {
        return iso2022jp::is_likely(head).then_some(Encoding(Scheme::Iso2022Jp));
    }
    let scored = |wide| Some((utf16_score(head, wide)?, wide));
    let candidates = [Wide::UTF_16BE, Wide::UTF_16LE]
        .into_iter()
        .filter_map(scored);
    let (_, best) = candidates.max_by_key(|&(score, _)| score)?;
    Some(Encoding(Scheme::Wide(best)))
}

/// How much the bytes look like text in this byte order; `None` if they are none. UTF-16 text in any script has
/// spaces and line breaks, whose zero bytes all fall on one side.
fn utf16_score(head: &[u8], wide: Wide) -> Option<usize> {
    /// Text has at most one character in this many that no text should have.
    const UNITS_PER_FAULT: usize = 100;
    /// Spacing is rarely there by chance, so it counts for more than other ASCII.
    const SPACING_WEIGHT: usize = 4;
    let unit_count = head.len() / 2;
    let mut printable = 0;
    let mut spacing = 0;
    let mut faults = 0;
    for (ch, _) in wide.characters(&head[..unit_count * 2]) {
        match ch {
            Some('\t' | '\n' | '\r' | ' ') => spacing += 1,
            Some('!'..='~') => printable += 1,
            // Form feed, the end-of-file mark of DOS, and escape.
            Some('\x0C' | '\x1A' | '\x1B') => {}
            Some('\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}') | None => faults += 1,
            Some(_) => {}
        }
    }
    let is_mostly_ascii = (printable + spacing) * 2 > unit_count && unit_count > 1;
    let is_spaced = spacing > 0 && !looks_narrow(head, spacing);
    let is_text = faults * UNITS_PER_FAULT <= unit_count && (is_mostly_ascii || is_spaced);
    is_text.then_some(printable + spacing * SPACING_WEIGHT)
}

/// Eight-bit text with a few NULs also reads as valid UTF-16, but has most of its spacing in single bytes.
fn looks_narrow(head: &[u8], wide_spacing: usize) -> bool {
    /// Prose has a space at least this often. Halves of UTF-16 units look like one far less often.
    const BYTES_PER_SPACE: usize = 16;
    /// With this many narrow spaces for each wide one, the wide ones are chance.
    const NARROW_PER_WIDE: usize = 20;
    let spacing = head.iter().filter(|byte| matches!(byte, b' ' | b'\n'));
    let narrow_spacing = spacing.count().saturating_sub(wide_spacing);
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 0x0E..=0x1A | 0x1C..=0x1F);
    let is_clean_utf8 = !head.iter().any(is_control) && head.utf8_chunks().nth(1).is_none();
    is_clean_utf8
        || head.len() % 2 == 1
        || narrow_spacing > 1 + head.len() / BYTES_PER_SPACE
        || narrow_spacing > wide_spacing * NARROW_PER_WIDE
}

/// CR only where there is no LF at all: beside LF, a lone CR is a control character, as in a progress bar.
fn main_ending(text: &[u8]) -> LineEnding {
    if memchr(b'\r', text).is_none() {
        return LineEnding::Lf;
    }
    let feeds = memchr_iter(b'\n', text).count();
    let crlfs = memchr_iter(b'\n', text).filter(|&at| text[..at].ends_with(b"\r"));
    if feeds == 0 {
        LineEnding::Cr
    } else {
        let crlfs = crlfs.count();
        LineEnding::commoner(feeds - crlfs, crlfs)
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

/// Whether the head, as far as it has arrived, has a whole line feed in whatever encoding it may be.
pub fn shows_ending(bytes: &[u8]) -> bool {
    // In a little-endian encoding a line feed is followed by the zero bytes of its unit.
    let may_be_wide = memchr::memchr2(0, 0xFF, bytes).is_some();
    let width = marked(bytes, None).map_or(2, Encoding::unit_width);
    let part_unit = &bytes[bytes.len() - bytes.len() % width..];
    let is_cut_short = may_be_wide && part_unit.contains(&b'\n');
    memchr(b'\n', bytes).is_some() && !is_cut_short
}
