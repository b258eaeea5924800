//! Reading a searcher's haystack outside its window, for the rules of stepping and for templates.

use std::ops::Range;

use super::Searcher;
use crate::haystack::Haystack;

/// How many line feeds lie before an offset. Counting goes on from there, so numbering all matches reads the text once.
#[derive(Clone, Copy, Default)]
pub(super) struct LineCount {
    offset: usize,
    line_feeds: usize,
}

/// `None` at the end of the text, and inside a character.
fn char_at(haystack: &(impl Haystack + ?Sized), at: usize) -> Option<char> {
    if at >= haystack.len() {
        return None;
    }
    let (chunk, start) = haystack.chunk_at(at);
    chunk.get(at - start..)?.chars().next()
}

/// Whether this ASCII character stands directly before `at`.
pub(super) fn follows(haystack: &(impl Haystack + ?Sized), ascii: u8, at: usize) -> bool {
    at > 0 && char_at(haystack, at - 1) == Some(ascii.into())
}

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    pub(super) fn char_at(&self, at: usize) -> Option<char> {
        char_at(self.haystack, at)
    }

    pub(super) fn follows(&self, ascii: u8, at: usize) -> bool {
        follows(self.haystack, ascii, at)
    }

    pub(super) fn is_line_end(&self, at: usize) -> bool {
        match self.char_at(at) {
            None | Some('\n') => true,
            Some('\r') => self.transform.hides_crs && self.char_at(at + 1) == Some('\n'),
            Some(_) => false,
        }
    }

    /// Where the last line ends, before its line break.
    pub(super) fn last_line_end(&self) -> usize {
        let len = self.haystack.len();
        if !self.follows(b'\n', len) {
            len
        } else if self.transform.hides_crs && self.follows(b'\r', len - 1) {
            len - 2
        } else {
            len - 1
        }
    }

    /// A copy of a part of the text, with its line breaks as the pattern sees them.
    pub(crate) fn text_in(&self, range: Range<usize>) -> String {
        let mut text = String::new();
        self.visit(range, |part| text.push_str(part));
        if self.transform.hides_crs {
            text.replace("\r\n", "\n")
        } else {
            text
        }
    }

    /// The number of the line that `offset` is in, from 1.
    pub(crate) fn line_number(&mut self, offset: usize) -> usize {
        let mut counted = if offset < self.counted_lines.offset {
            LineCount::default()
        } else {
            self.counted_lines
        };
        self.visit(counted.offset..offset, |part| {
            counted.line_feeds += memchr::memchr_iter(b'\n', part.as_bytes()).count();
        });
        self.counted_lines = LineCount { offset, ..counted };
        counted.line_feeds + 1
    }

    fn visit(&self, range: Range<usize>, mut visitor: impl FnMut(&str)) {
        if range.start >= range.end.min(self.haystack.len()) {
            return;
        }
        self.haystack
            .visit_chunks(range.start, &mut |chunk, start| {
                let first = chunk.ceil_char_boundary(range.start.saturating_sub(start));
                let end = chunk.ceil_char_boundary(range.end - start);
                visitor(&chunk[first..end]);
                start + end < range.end
            });
    }
}
