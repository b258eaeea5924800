//! Prints matches one by one: as `path:line:column:text`, bare, or as JSON.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};
use serde_json::Value;

use super::context::{Carry, LineOptions, LineWalk};
use super::output::{GREEN, MATCH, PLAIN, Pen};
use super::piece::{InputError, Piece, Rendered};
use crate::search::{Matches, Searchable};
use crate::text::{Line, printable, raw};

/// A longer line is clipped. Otherwise the output for a minified file would grow with the square of its size.
const LONG_LINE_BYTES: usize = 4096;
/// How much of a long line is shown on each side of the match.
const CONTEXT_BYTES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    /// Nothing: the matches are only counted.
    Count,
    /// Nothing, and the first match ends the search.
    Presence,
    /// `path:line:column:text`.
    Lines,
    /// `path:line:column:match`.
    LocatedMatches,
    BareMatches,
    Json,
    JsonWithReplacement,
}

/// What follows the name of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separators {
    Usual,
    Null,
}

impl Separators {
    pub fn after_path(self, usual: u8) -> u8 {
        match self {
            Separators::Usual => usual,
            Separators::Null => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Lister {
    pub listing: Listing,
    pub separators: Separators,
    pub lines: LineOptions,
}

impl Lister {
    pub fn of(listing: Listing) -> Lister {
        Lister {
            listing,
            separators: Separators::Usual,
            lines: LineOptions::default(),
        }
    }

    /// Whether the pieces of an input must be rendered one after another, with the same `Carry`.
    pub fn needs_carry(self) -> bool {
        self.listing == Listing::Presence || self.lines.needs_carry()
    }

    pub fn render(mut self, piece: &Piece, carry: &mut Carry) -> Result<Rendered, InputError> {
        let Some(finder) = piece.invocation.finder() else {
            return Ok(Rendered::default());
        };
        if self.listing == Listing::Presence {
            self.lines.limit = Some(self.lines.limit.unwrap_or(1).min(1));
        }
        let mut printer = Printer {
            lister: self,
            locator: Locator::new(piece),
            matches: piece.matches(finder),
            rendered: Rendered::default(),
        };
        if self.lines == LineOptions::default() {
            while let Some(found) = printer.matches.next()? {
                printer.print_match(found)?;
            }
            return Ok(printer.rendered);
        }
        let mut walk = LineWalk::new(self.lines, self.separators, piece, carry);
        if self.lines.inverts {
            printer.print_other_lines(&mut walk)?;
        } else {
            printer.print_matching_lines(&mut walk)?;
        }
        walk.finish(&mut printer.rendered);
        Ok(printer.rendered)
    }
}

/// A `Lister` at work on one piece.
struct Printer<'a> {
    lister: Lister,
    locator: Locator<'a>,
    matches: Matches<'a, str>,
    rendered: Rendered,
}

impl Printer<'_> {
    fn print_matching_lines(&mut self, walk: &mut LineWalk) -> Result<(), InputError> {
        let text = self.locator.piece.text;
        while !(walk.is_full() && self.lister.listing == Listing::Presence)
            && let Some(found) = self.matches.next()?
        {
            if found.start >= walk.offset() {
                if walk.is_full() {
                    break;
                }
                walk.pass_until(text.line_around(found.start).start, &mut self.rendered);
                walk.select(&mut self.rendered);
            }
            self.print_match(found)?;
        }
        Ok(())
    }

    /// Prints the lines that no match touches.
    fn print_other_lines(&mut self, walk: &mut LineWalk) -> Result<(), InputError> {
        let text = self.locator.piece.text;
        while !walk.is_full() {
            let found = self.matches.next()?;
            let next_matching = match &found {
                Some(found) if found.start < walk.offset() => 0,
                Some(found) => text.line_around(found.start).start,
                None => text.len(),
            };
            while walk.offset() < next_matching && !walk.is_full() {
                let line = walk.select(&mut self.rendered);
                self.print_line(line.start);
            }
            match found {
                Some(found) => walk.pass_until(
                    found.end.max(found.start + 1).min(text.len()),
                    &mut self.rendered,
                ),
                None => break,
            }
        }
        Ok(())
    }

    #[inline]
    fn print_match(&mut self, found: Range<usize>) -> Result<(), InputError> {
        let piece = self.locator.piece;
        let pen = piece.invocation.pen;
        let Lister {
            listing,
            separators,
            ..
        } = self.lister;
        piece.invocation.hints.note_match(piece.text, &found);
        self.rendered.matches += 1;
        let output = &mut self.rendered.output;
        match listing {
            Listing::Count | Listing::Presence => return Ok(()),
            Listing::BareMatches => pen.text(output, MATCH, &piece.text[found]),
            Listing::LocatedMatches => {
                self.locator
                    .advance_to(found.start)
                    .write(output, pen, separators);
                pen.text(output, MATCH, &piece.text[found]);
            }
            Listing::Lines => {
                self.locator
                    .advance_to(found.start)
                    .write(output, pen, separators);
                for (color, text) in self.locator.excerpt(found) {
                    pen.text(output, color, text);
                }
            }
            Listing::Json | Listing::JsonWithReplacement => {
                let groups = self.matches.groups()?;
                let mut object = self
                    .locator
                    .advance_to(found.start)
                    .json(found, &groups[1..]);
                if listing == Listing::JsonWithReplacement {
                    object["replacement"] = self.matches.replacement()?.into();
                }
                write_json(output, &object);
            }
        }
        output.push(b'\n');
        Ok(())
    }

    /// Prints a line that has no match, as if it had an empty one at its start.
    fn print_line(&mut self, start: usize) {
        let pen = self.locator.piece.invocation.pen;
        self.rendered.matches += 1;
        let output = &mut self.rendered.output;
        let locator = self.locator.advance_to(start);
        match self.lister.listing {
            Listing::Count | Listing::Presence => return,
            Listing::Json | Listing::JsonWithReplacement => {
                write_json(output, &locator.json(start..start, &[]))
            }
            listing => {
                if listing != Listing::BareMatches {
                    locator.write(output, pen, self.lister.separators);
                }
                pen.text(
                    output,
                    PLAIN,
                    &clipped(&locator.piece.text[locator.line_range()]),
                );
            }
        }
        output.push(b'\n');
    }
}

/// A line without a match, cut short if it is long.
pub fn clipped(line: &str) -> Cow<'_, str> {
    if line.len() <= LONG_LINE_BYTES {
        return line.into();
    }
    format!("{}…", &line[..line.floor_char_boundary(CONTEXT_BYTES)]).into()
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
            line: piece.origin.first_line,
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
    fn write(&self, output: &mut Vec<u8>, pen: Pen, separators: Separators) {
        pen.path(output, self.piece.path);
        output.push(separators.after_path(b':'));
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

    fn json(&self, found: Range<usize>, groups: &[Option<Range<usize>>]) -> Value {
        let text = self.piece.text;
        let groups: Vec<Option<&str>> = groups
            .iter()
            .map(|span| Some(&text[span.clone()?]))
            .collect();
        serde_json::json!({
            "path": self.piece.path.to_string_lossy(),
            "line": self.line.number(),
            "column": self.column,
            "match": &text[found.clone()],
            "groups": groups,
            "text": self.excerpt(found).map(|(_, text)| text).collect::<String>(),
        })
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
