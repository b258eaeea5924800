//! The one place that decides how a grapheme looks and how wide it is. Layout and drawing both ask here.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Column, raw};

/// Katakana's half-width sound marks. Unicode gives them no width, but terminals and ratatui give each a cell.
const HALF_WIDTH_MARKS: [char; 2] = ['\u{FF9E}', '\u{FF9F}'];

/// A grapheme that would be wider than this is a pile of marks, on which no two terminals agree.
const MAX_WIDTH: usize = 8;
/// Of a grapheme that is spelt out, only this many characters are shown.
const MAX_SPELT_CHARS: usize = 4;

/// How a grapheme is drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Appearance {
    /// As itself, this many cells wide.
    Itself(usize),
    /// As this many blank cells.
    Tab(usize),
    /// As this ASCII text, because a terminal would act on it or show nothing.
    Escaped(String),
}

impl Appearance {
    #[inline]
    pub fn of(grapheme: &str, column: Column, tab_width: usize) -> Appearance {
        match grapheme.as_bytes() {
            [b' '..=b'~'] => Appearance::Itself(1),
            [b'\t'] => Appearance::Tab(tab_width - column.0 % tab_width),
            _ => Appearance::of_unusual(grapheme),
        }
    }

    #[inline(never)]
    fn of_unusual(grapheme: &str) -> Appearance {
        match grapheme.width() + grapheme.matches(HALF_WIDTH_MARKS).count() {
            width @ 1..=MAX_WIDTH if !grapheme.chars().any(is_unsafe) => Appearance::Itself(width),
            _ => Appearance::Escaped(grapheme.chars().take(MAX_SPELT_CHARS).map(escape).collect()),
        }
    }

    pub fn width(&self) -> usize {
        match self {
            Appearance::Itself(width) | Appearance::Tab(width) => *width,
            Appearance::Escaped(text) => text.len(),
        }
    }
}

/// Controls, other line separators, the marks that reorder text, and undecodable bytes.
fn is_unsafe(ch: char) -> bool {
    ch.is_control()
        || matches!(ch, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || raw::byte_of(ch).is_some()
}

fn escape(ch: char) -> String {
    match (raw::byte_of(ch), ch) {
        (Some(byte), _) => format!("<{byte:02X}>"),
        (None, '\0'..='\x1F' | '\x7F') => format!("^{}", char::from(ch as u8 ^ 0x40)),
        (None, _) => format!("<U+{:04X}>", u32::from(ch)),
    }
}

/// Whether each byte is a grapheme that is drawn as itself, one cell wide.
pub fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// The graphemes of a string. Runs of ASCII, which most text is, skip the segmenter.
pub fn graphemes(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match rest.as_bytes() {
            [first, second, ..] if first.is_ascii() && second.is_ascii() && *first != b'\r' => 1,
            [only] if only.is_ascii() => 1,
            [] => return None,
            _ => first_grapheme_len(rest),
        };
        let (grapheme, left) = rest.split_at(length);
        rest = left;
        Some(grapheme)
    })
}

#[inline(never)]
fn first_grapheme_len(text: &str) -> usize {
    text.graphemes(true).next().map_or(0, str::len)
}

/// `text` on one line with nothing that a terminal would act on: controls become `^[` and the like.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unsafe) {
        return text.into();
    }
    text.chars()
        .map(|ch| {
            if is_unsafe(ch) {
                escape(ch)
            } else {
                ch.to_string()
            }
        })
        .collect::<String>()
        .into()
}

/// The cells that `text` takes when drawn from the start of a line.
pub fn width(text: &str, tab_width: usize) -> usize {
    graphemes(text).fold(0, |column, grapheme| {
        column + Appearance::of(grapheme, Column(column), tab_width).width()
    })
}

/// The end of a text, which for a path is the part that matters.
pub fn tail(text: &str, cells: usize) -> String {
    let width = |text: &str| width(text, 1);
    if width(text) <= cells {
        return text.to_owned();
    }
    let mut excess = width(text) + width("…") - cells;
    let kept = graphemes(text).skip_while(|grapheme| {
        let is_dropped = excess > 0;
        excess = excess.saturating_sub(width(grapheme));
        is_dropped
    });
    std::iter::once("…").chain(kept).collect()
}
