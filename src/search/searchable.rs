//! What a search asks of a text beyond the engine's needs, so that one code serves a rope and a string.

use std::borrow::Cow;
use std::ops::Range;

use lariat_engine::Haystack;
use memchr::{memchr, memchr_iter, memrchr};

use crate::text::Text;

pub trait Searchable: Haystack {
    fn part(&self, range: Range<usize>) -> Cow<'_, str>;

    /// The start of the character that holds an offset, or the text's end.
    fn char_start(&self, offset: usize) -> usize;

    /// The line that holds an offset, up to its LF.
    fn line_around(&self, offset: usize) -> Range<usize>;

    fn line_feeds_in(&self, range: Range<usize>) -> usize;
}

impl Searchable for str {
    fn part(&self, range: Range<usize>) -> Cow<'_, str> {
        self[range].into()
    }

    fn char_start(&self, offset: usize) -> usize {
        self.floor_char_boundary(offset)
    }

    fn line_around(&self, offset: usize) -> Range<usize> {
        let (before, after) = self.as_bytes().split_at(offset);
        let start = memrchr(b'\n', before).map_or(0, |feed| feed + 1);
        start..offset + memchr(b'\n', after).unwrap_or(after.len())
    }

    fn line_feeds_in(&self, range: Range<usize>) -> usize {
        memchr_iter(b'\n', &self.as_bytes()[range]).count()
    }
}

impl Searchable for Text {
    fn part(&self, range: Range<usize>) -> Cow<'_, str> {
        self.slice(range)
    }

    fn char_start(&self, offset: usize) -> usize {
        self.floor_char(offset.min(self.len()))
    }

    fn line_around(&self, offset: usize) -> Range<usize> {
        let line = self.line_of(offset);
        let has_feed = line < self.last_line();
        self.line_start(line)..self.line_start(line.next()) - usize::from(has_feed)
    }

    fn line_feeds_in(&self, range: Range<usize>) -> usize {
        self.line_of(range.end).0 - self.line_of(range.start).0
    }
}
