//! Grapheme boundaries: the places where a cursor may stand. CRLF is one grapheme.

use std::ops::Range;

use unicode_segmentation::GraphemeCursor;

use super::{Text, measure};

/// How far a boundary is looked for. Real clusters are far shorter; the bound keeps a key's cost constant in a
/// megabyte of combining marks. It is a whole number of flags (eight bytes each), which keeps their pairing.
const REACH: usize = 256;

impl Text {
    /// The boundary after `offset`, or the end.
    pub fn next_boundary(&self, offset: usize) -> usize {
        if offset >= self.len() {
            return self.len();
        }
        if self.is_plain_boundary(offset + 1) {
            return offset + 1;
        }
        self.ask(offset, |cursor, near| {
            cursor.next_boundary(near, 0).ok().flatten()
        })
    }

    /// The boundary before `offset`, or the start.
    pub fn previous_boundary(&self, offset: usize) -> usize {
        let Some(before) = offset.min(self.len()).checked_sub(1) else {
            return 0;
        };
        if self.is_plain_boundary(before) {
            return before;
        }
        self.ask(offset, |cursor, near| {
            cursor.prev_boundary(near, 0).ok().flatten()
        })
    }

    /// The start of the grapheme that holds `offset`.
    pub fn floor_boundary(&self, offset: usize) -> usize {
        if offset >= self.len() || self.is_plain_boundary(offset) {
            return offset.min(self.len());
        }
        self.ask(offset, |cursor, near| match cursor.is_boundary(near, 0) {
            Ok(false) => cursor.prev_boundary(near, 0).ok().flatten(),
            _ => None,
        })
    }

    /// `offset` if it is a boundary, else the end of the grapheme that holds it.
    pub fn ceil_boundary(&self, offset: usize) -> usize {
        let floor = self.floor_boundary(offset);
        if floor < offset {
            self.next_boundary(floor)
        } else {
            floor
        }
    }

    /// Visits each grapheme of a range with its offset until `visit` returns false, and returns where it stopped.
    pub fn walk(&self, range: Range<usize>, mut visit: impl FnMut(usize, &str) -> bool) -> usize {
        let mut at = range.start;
        while at < range.end.min(self.len()) {
            let end = if range.end <= at + 2 * REACH {
                range.end
            } else {
                self.floor_boundary(at + 2 * REACH)
            };
            let piece = self.slice(at..end);
            if piece.is_empty() {
                break;
            }
            for grapheme in measure::graphemes(&piece) {
                if !visit(at, grapheme) {
                    return at;
                }
                at += grapheme.len();
            }
        }
        at
    }

    /// Whether `offset` is the start, or lies between two ASCII characters other than CR and LF.
    fn is_plain_boundary(&self, offset: usize) -> bool {
        let Some(before) = offset.checked_sub(1) else {
            return true;
        };
        let (chunk, start) = self.chunk_at(before);
        match chunk.as_bytes().get(before - start..) {
            Some([left, right, ..]) => {
                left.is_ascii() && right.is_ascii() && [*left, *right] != *b"\r\n"
            }
            _ => false,
        }
    }

    /// Runs a cursor on the text near `offset`. With no answer, the result is the start of its character.
    fn ask(
        &self,
        offset: usize,
        step: impl FnOnce(&mut GraphemeCursor, &str) -> Option<usize>,
    ) -> usize {
        let offset = self.floor_char(offset);
        let start = self.floor_char(offset.saturating_sub(REACH));
        let near = self.slice(start..offset + REACH);
        let mut cursor = GraphemeCursor::new(offset - start, near.len(), true);
        step(&mut cursor, &near).map_or(offset, |found| start + found)
    }
}
