//! Prints matches one by one: as `path:line:column:text`, bare, or as JSON.

use std::io::Write;
use std::ops::Range;

use lariat_engine::SearchError;
use memchr::{memchr, memchr_iter, memrchr};
use serde_json::Value;

use super::output::{GREEN, MATCH, PLAIN, Pen};
use super::piece::{Piece, Rendered};
use crate::search::Matches;
use crate::text::{Line, printable, raw};

/// A longer line is clipped. Otherwise the output for a minified file would grow with the square of its size.
const LONG_LINE_BYTES: usize = 4096;
/// How much of a long line is shown on each side of the match.
const CONTEXT_BYTES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    /// Nothing: the matches are only counted.
    Count,
    /// `path:line:column:text`.
    Lines,
    /// `path:line:column:match`.
    LocatedMatches,
    BareMatches,
    Json,
    JsonWithReplacement,
}

impl Listing {
    pub fn render(self, piece: &Piece) -> Result<Rendered, SearchError> {
        let pen = piece.invocation.pen;
        let mut matches = piece.matches();
        let mut rendered = Rendered::default();
        let mut locator = Locator::new(piece);
        while let Some(found) = matches.next()? {
            piece.invocation.hints.note_match(piece.text, &found);
            rendered.matches += 1;
            let output = &mut rendered.output;
            match self {
                Listing::Count => continue,
                Listing::BareMatches => pen.text(output, MATCH, &piece.text[found]),
                Listing::LocatedMatches => {
                    locator.advance_to(found.start).write(output, pen);
                    pen.text(output, MATCH, &piece.text[found]);
                }
                Listing::Lines => {
                    locator.advance_to(found.start).write(output, pen);
                    for (color, text) in locator.excerpt(found) {
                        pen.text(output, color, text);
                    }
                }
                Listing::Json | Listing::JsonWithReplacement => {
                    let mut object = locator.advance_to(found.start).json(found, &mut matches)?;
                    if self == Listing::JsonWithReplacement {
                        object["replacement"] = matches.replacement()?.into();
                    }
                    write_json(output, &object);
                }
            }
            output.push(b'\n');
        }
        Ok(rendered)
    }
}

/// The line and column of an offset that only moves forwards, so that each byte is counted once.
struct Locator<'a> {
    piece: &'a Piece<'a>,
    offset: usize,
    line: Line,
    /// In characters, from 1.
    column: usize,
    line_start: usize,
    /// Where the line's LF is, or the text's end; once looked for.
    line_end: Option<usize>,
}

impl<'a> Locator<'a> {
    fn new(piece: &'a Piece) -> Self {
        Locator {
            piece,
            offset: 0,
            line: piece.first_line,
            column: 1,
            line_start: 0,
            line_end: None,
        }
    }

    fn advance_to(&mut self, offset: usize) -> &Self {
        let text = self.piece.text;
        let passed = &text.as_bytes()[self.offset..offset];
        if let Some(last_feed) = memrchr(b'\n', passed) {
            self.line.0 += memchr_iter(b'\n', passed).count();
            self.line_start = self.offset + last_feed + 1;
            self.line_end = None;
            self.offset = self.line_start;
            self.column = 1;
        }
        self.column += text[self.offset..offset].chars().count();
        self.offset = offset;
        if self.line_end.is_none() {
            let feed = memchr(b'\n', &text.as_bytes()[offset..]);
            self.line_end = Some(feed.map_or(text.len(), |at| offset + at));
        }
        self
    }

    /// Writes `path:line:column:`.
    fn write(&self, output: &mut Vec<u8>, pen: Pen) {
        pen.path(output, self.piece.path);
        output.push(b':');
        pen.colored(output, GREEN, |output| {
            let _ = write!(output, "{}", self.line.number());
        });
        let _ = write!(output, ":{}:", self.column);
    }

    /// The current line, without its line break.
    fn line_range(&self) -> Range<usize> {
        let text = self.piece.text;
        let feed = self.line_end.unwrap_or(text.len());
        let is_crlf = feed < text.len() && text[self.line_start..feed].ends_with('\r');
        self.line_start..(feed - usize::from(is_crlf)).max(self.offset)
    }

    /// The first line of a match that starts here, in coloured parts.
    fn excerpt(&self, found: Range<usize>) -> impl Iterator<Item = (&'static str, &'a str)> {
        let text = self.piece.text;
        let line = self.line_range();
        let match_end = found.end.min(line.end);
        let mut shown = line.clone();
        if line.len() > LONG_LINE_BYTES {
            let start = text.floor_char_boundary(found.start.saturating_sub(CONTEXT_BYTES));
            let end = text.floor_char_boundary(match_end + CONTEXT_BYTES);
            shown = start.max(line.start)..end.min(line.end);
        }
        let parts = [
            (PLAIN, if shown.start > line.start { "…" } else { "" }),
            (PLAIN, &text[shown.start..found.start]),
            (MATCH, &text[found.start..match_end]),
            (PLAIN, &text[match_end..shown.end]),
            (PLAIN, if shown.end < line.end { "…" } else { "" }),
        ];
        parts.into_iter().filter(|(_, text)| !text.is_empty())
    }

    fn json(&self, found: Range<usize>, matches: &mut Matches<str>) -> Result<Value, SearchError> {
        let text = self.piece.text;
        let spans = matches.groups()?.into_iter().skip(1);
        let groups: Vec<Option<&str>> = spans.map(|span| Some(&text[span?])).collect();
        Ok(serde_json::json!({
            "path": self.piece.path.to_string_lossy(),
            "line": self.line.number(),
            "column": self.column,
            "match": &text[found.clone()],
            "groups": groups,
            "text": self.excerpt(found).map(|(_, text)| text).collect::<String>(),
        }))
    }
}

/// JSON itself escapes only the first 32 of the characters that a terminal acts on. This escapes the rest too.
fn write_json(output: &mut Vec<u8>, object: &Value) {
    let mut buffer = [0; 4];
    for ch in object.to_string().chars() {
        let plain = &*ch.encode_utf8(&mut buffer);
        let _ = match raw::byte_of(ch) {
            Some(_) => write!(output, "{}", char::REPLACEMENT_CHARACTER),
            None if printable(plain) != plain => write!(output, "\\u{:04x}", u32::from(ch)),
            None => output.write_all(plain.as_bytes()),
        };
    }
}
