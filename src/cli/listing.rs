//! Prints matches one by one: as `path:line:column:text`, bare, or as JSON.

use std::io::Write;
use std::ops::Range;

use lariat_engine::SearchError;
use memchr::{memchr, memchr_iter, memrchr};

use super::output::{GREEN, MATCH, PLAIN, Pen};
use super::scan::{Piece, Rendered};
use crate::search::Matches;
use crate::text::{Line, printable, raw};

/// Of a longer line, only this many bytes on each side of the match are shown. Otherwise the output for a
/// minified file would grow with the square of its size.
const LONG_LINE: usize = 4096;
const CONTEXT: usize = 200;

#[derive(Clone, Copy)]
pub enum Listing {
    Count,
    Lines,
    /// The matches without the rest of their lines.
    Matches {
        with_place: bool,
    },
    Json {
        with_replacement: bool,
    },
}

impl Listing {
    pub fn render(self, piece: &Piece, pen: Pen) -> Result<Rendered, String> {
        self.try_render(piece, pen)
            .map_err(|error| error.to_string())
    }

    fn try_render(self, piece: &Piece, pen: Pen) -> Result<Rendered, SearchError> {
        let mut matches = piece.matches();
        let mut rendered = Rendered::default();
        let mut place = Place::new(piece);
        while let Some(found) = matches.next()? {
            rendered.matches += 1;
            let output = &mut rendered.output;
            match self {
                Self::Count => continue,
                Self::Matches { with_place } => {
                    if with_place {
                        place.move_to(found.start).write(output, pen);
                    }
                    pen.text(output, MATCH, &piece.text[found]);
                }
                Self::Lines => {
                    place.move_to(found.start).write(output, pen);
                    for (color, text) in place.excerpt(found) {
                        pen.text(output, color, text);
                    }
                }
                Self::Json { with_replacement } => write_json(
                    output,
                    place.move_to(found.start),
                    found,
                    &mut matches,
                    with_replacement,
                )?,
            }
            output.push(b'\n');
        }
        Ok(rendered)
    }
}

/// The line and column of an offset that only moves forwards.
struct Place<'a> {
    piece: &'a Piece<'a>,
    offset: usize,
    line: Line,
    /// In characters, from 1.
    column: usize,
    line_start: usize,
    /// Where the line's LF is, or the text's end; once looked for.
    line_end: Option<usize>,
}

impl<'a> Place<'a> {
    fn new(piece: &'a Piece) -> Self {
        Place {
            piece,
            offset: 0,
            line: piece.first_line,
            column: 1,
            line_start: 0,
            line_end: None,
        }
    }

    fn move_to(&mut self, offset: usize) -> &Self {
        let text = self.piece.text;
        let passed = &text.as_bytes()[self.offset..offset];
        if let Some(last) = memrchr(b'\n', passed) {
            self.line.0 += memchr_iter(b'\n', passed).count();
            self.line_start = self.offset + last + 1;
            (self.offset, self.column, self.line_end) = (self.line_start, 1, None);
        }
        self.column += text[self.offset..offset].chars().count();
        self.offset = offset;
        self.line_end.get_or_insert_with(|| {
            memchr(b'\n', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at)
        });
        self
    }

    fn write(&self, output: &mut Vec<u8>, pen: Pen) {
        pen.path(output, self.piece.path);
        output.push(b':');
        pen.colored(output, GREEN, |output| {
            _ = write!(output, "{}", self.line.number())
        });
        let _ = write!(output, ":{}:", self.column);
    }

    /// The first line of a match that starts here, in coloured parts.
    fn excerpt(&self, found: Range<usize>) -> impl Iterator<Item = (&'static str, &'a str)> {
        let text = self.piece.text;
        let feed = self.line_end.unwrap_or_default();
        let has_return = feed < text.len() && text[self.line_start..feed].ends_with('\r');
        let line = self.line_start..(feed - usize::from(has_return)).max(found.start);
        let match_end = found.end.min(line.end);
        let shown = match line.len() > LONG_LINE {
            true => {
                let start = text.floor_char_boundary(found.start.saturating_sub(CONTEXT));
                start.max(line.start)..text.floor_char_boundary(match_end + CONTEXT).min(line.end)
            }
            false => line.clone(),
        };
        let dots = |is_clipped| (PLAIN, if is_clipped { "…" } else { "" });
        let parts = [
            dots(shown.start > line.start),
            (PLAIN, &text[shown.start..found.start]),
            (MATCH, &text[found.start..match_end]),
            (PLAIN, &text[match_end..shown.end]),
            dots(shown.end < line.end),
        ];
        parts.into_iter().filter(|(_, text)| !text.is_empty())
    }
}

fn write_json(
    output: &mut Vec<u8>,
    place: &Place,
    found: Range<usize>,
    matches: &mut Matches<str>,
    with_replacement: bool,
) -> Result<(), SearchError> {
    let text = place.piece.text;
    let groups: Vec<_> = matches
        .groups()?
        .into_iter()
        .skip(1)
        .map(|group| group.map(|span| &text[span]))
        .collect();
    let mut object = serde_json::json!({
        "path": place.piece.path.to_string_lossy(),
        "line": place.line.number(),
        "column": place.column,
        "match": &text[found.clone()],
        "groups": groups,
        "text": place.excerpt(found).map(|(_, text)| text).collect::<String>(),
    });
    if with_replacement {
        object["replacement"] = matches.replacement()?.into();
    }
    // JSON escapes only the first 32 of the characters that a terminal acts on.
    let mut spelling = [0; 4];
    for ch in object.to_string().chars() {
        let plain = &*ch.encode_utf8(&mut spelling);
        let _ = match raw::byte_of(ch) {
            Some(_) => write!(output, "{}", char::REPLACEMENT_CHARACTER),
            None if printable(plain) != plain => write!(output, "\\u{:04x}", u32::from(ch)),
            None => output.write_all(plain.as_bytes()),
        };
    }
    Ok(())
}
