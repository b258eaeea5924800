//! `Text`, addressed by byte offset. It hides ropey, which edits by character index.
//!
//! Only LF ends a line, and `"a\n"` has two lines. Offsets and lines past the end are clamped to it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use lariat_engine::Haystack;
use ropey::{Rope, RopeBuilder};

use super::{Change, Line, LineEnding, LineSpan, Position, Shape};

/// With more than one edit in this many bytes, building a new rope beats editing the old one.
const DENSE_EDIT_BYTES: usize = 4096;
/// Fewer edits than this are always made in place.
const FEW_EDITS: usize = 64;
/// A rebuild of this many bytes is shared between two threads.
const PARALLEL_BYTES: usize = 4 << 20;

/// An immutable text. Clones are free and share their storage, so a clone is a snapshot.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Text {
    rope: Rope,
    // ropey adds these up afresh at each call.
    len: usize,
    breaks: usize,
}

impl Text {
    /// The most that one paste or filter may add.
    pub const MAX_EDIT_BYTES: usize = 1 << 30;

    fn of(rope: Rope) -> Text {
        Text {
            len: rope.len_bytes(),
            breaks: rope.len_lines() - 1,
            rope,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn line_count(&self) -> usize {
        self.breaks + 1
    }

    pub fn last_line(&self) -> Line {
        Line(self.line_count() - 1)
    }

    pub fn line_of(&self, offset: usize) -> Line {
        Line(self.rope.byte_to_line(offset.min(self.len())))
    }

    /// The lines of a range. One that ends at a line's start leaves that line out.
    pub fn lines_of(&self, range: Range<usize>) -> LineSpan {
        let last_byte = range.end - usize::from(!range.is_empty());
        LineSpan::new(self.line_of(range.start), self.line_of(last_byte))
    }

    /// The last line, not counting the empty one after a final line break.
    pub fn bottom_line(&self) -> Line {
        self.lines_of(0..self.len()).last
    }

    pub fn position_of(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position {
            line,
            character: self.count_chars(self.line_start(line)..offset) + 1,
        }
    }

    /// A line past the last is the last, and a character past a line's end is its end.
    pub fn offset_of(&self, position: Position) -> usize {
        let line = self.line_range(position.line.min(self.last_line()));
        self.floor_boundary(
            self.skip_chars(line.start, position.character.saturating_sub(1))
                .min(line.end),
        )
    }

    pub fn line_start(&self, line: Line) -> usize {
        self.rope.line_to_byte(line.0.min(self.line_count()))
    }

    pub fn is_line_start(&self, offset: usize) -> bool {
        offset == 0 || self.byte(offset - 1) == Some(b'\n')
    }

    /// Whole lines, with the last one's line break.
    pub fn range_of_lines(&self, lines: LineSpan) -> Range<usize> {
        self.line_start(lines.first)..self.line_start(lines.last.next())
    }

    /// The end of a line's content: the offset of its LF or CRLF.
    pub fn line_end(&self, line: Line) -> usize {
        if line >= self.last_line() {
            return self.len();
        }
        let feed = self.line_start(line.next()) - 1;
        if feed > 0 && self.byte(feed - 1) == Some(b'\r') {
            feed - 1
        } else {
            feed
        }
    }

    /// A line without its line break.
    pub fn line_range(&self, line: Line) -> Range<usize> {
        let start = self.line_start(line);
        start..self.line_break(start).start
    }

    /// The end of the line that holds `offset`, and the start of the next; both are the text's end for the last line.
    pub fn line_break(&self, offset: usize) -> Range<usize> {
        let (chunk, start) = self.chunk_at(offset);
        let from = (offset - start).min(chunk.len());
        match memchr::memchr(b'\n', &chunk.as_bytes()[from..]).map(|index| from + index) {
            // Built without its feature for CR, ropey lets an edit leave a CR at the end of the chunk before.
            Some(feed @ 1..) => {
                start + feed - usize::from(chunk[..feed].ends_with('\r'))..start + feed + 1
            }
            _ => {
                let line = self.line_of(offset);
                self.line_end(line)..self.line_start(line.next())
            }
        }
    }

    pub fn byte(&self, offset: usize) -> Option<u8> {
        self.rope.get_byte(offset)
    }

    /// The character that starts at `offset`.
    pub fn char_at(&self, offset: usize) -> Option<char> {
        let (chunk, start) = self.chunk_at(offset);
        chunk.get(offset - start..)?.chars().next()
    }

    /// The start of the character that holds `offset`.
    pub fn floor_char(&self, offset: usize) -> usize {
        let (chunk, start) = self.chunk_at(offset);
        start + chunk.floor_char_boundary(offset - start)
    }

    /// The number of characters in a range, in logarithmic time.
    pub fn count_chars(&self, range: Range<usize>) -> usize {
        self.char_index(range.end)
            .saturating_sub(self.char_index(range.start))
    }

    /// The offset `count` characters after `offset`, in logarithmic time.
    pub fn skip_chars(&self, offset: usize, count: usize) -> usize {
        self.rope.char_to_byte(
            self.char_index(offset)
                .saturating_add(count)
                .min(self.rope.len_chars()),
        )
    }

    fn char_index(&self, offset: usize) -> usize {
        self.rope.byte_to_char(offset.min(self.len()))
    }

    /// A range as one string, borrowed if it lies in one chunk. Its ends move back to character starts.
    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        let (chunk, start) = self.chunk_at(range.start);
        match range
            .end
            .checked_sub(start)
            .and_then(|end| chunk.get(range.start - start..end))
        {
            Some(inside) => inside.into(),
            None => self.chunks(range).collect::<String>().into(),
        }
    }

    /// A range as patterns and other programs see it: with LF for every line break.
    pub fn slice_with_lf(&self, range: Range<usize>) -> String {
        LineEnding::Lf.restyle(&self.slice(range)).into_owned()
    }

    /// The pieces of a range, in order. Its ends move back to character starts.
    pub fn chunks(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        let end = self.floor_char(range.end);
        self.rope
            .byte_slice(self.floor_char(range.start).min(end)..end)
            .chunks()
    }

    /// The chunk that holds `offset` (the last one, at the end), and the offset of its start.
    pub fn chunk_at(&self, offset: usize) -> (&str, usize) {
        let (chunk, start, ..) = self.rope.chunk_at_byte(offset.min(self.len()));
        (chunk, start)
    }

    /// Whether both are the same snapshot. Equal texts that were made apart are not.
    pub fn is_same(&self, other: &Text) -> bool {
        self.rope.is_instance(&other.rope)
    }

    /// This text followed by another, in logarithmic time.
    pub fn append(mut self, tail: Text) -> Text {
        self.rope.append(tail.rope);
        Text::of(self.rope)
    }

    /// The change of this shape that gives this text.
    pub fn change_leading_here(&self, shape: &Shape) -> Change {
        let inserted: String = shape.edits().map(|edit| self.slice(edit.new)).collect();
        Change::from_parts(shape, &inserted)
    }

    /// The text after a change.
    pub fn apply(&self, change: &Change) -> Text {
        let count = change.shape().edit_count();
        if count > FEW_EDITS && count > self.len() / DENSE_EDIT_BYTES {
            return self.rebuild(change);
        }
        let mut rope = self.rope.clone();
        for (edit, inserted) in change.edits() {
            let start = rope.byte_to_char(edit.new.start);
            if !edit.old.is_empty() {
                rope.remove(start..rope.byte_to_char(edit.new.start + edit.old.len()));
            }
            if !inserted.is_empty() {
                rope.insert(start, inserted);
            }
        }
        Text::of(rope)
    }

    fn rebuild(&self, change: &Change) -> Text {
        let count = change.shape().edit_count();
        let middle = if self.len() >= PARALLEL_BYTES {
            change.edits().nth(count / 2)
        } else {
            None
        };
        let Some((middle, _)) = middle else {
            return self.rebuild_part(change, 0..count, 0..self.len());
        };
        let cut = middle.old.start;
        std::thread::scope(|scope| {
            let tail = scope.spawn(|| self.rebuild_part(change, count / 2..count, cut..self.len()));
            let head = self.rebuild_part(change, 0..count / 2, 0..cut);
            head.append(
                tail.join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        })
    }

    /// `range` of this text, with the edits whose indexes are `edits`.
    fn rebuild_part(&self, change: &Change, edits: Range<usize>, range: Range<usize>) -> Text {
        let mut builder = TextBuilder::default();
        let mut chunks = self.chunks(range.clone());
        let mut rest = "";
        let mut at = range.start;
        let mut advance = |to: usize, mut output: Option<&mut TextBuilder>| {
            while at < to {
                if rest.is_empty() {
                    let Some(chunk) = chunks.next() else { break };
                    rest = chunk;
                }
                let (taken, left) = rest.split_at(rest.len().min(to - at));
                if let Some(output) = &mut output {
                    output.push(taken);
                }
                rest = left;
                at += taken.len();
            }
        };
        for (edit, inserted) in change.edits().skip(edits.start).take(edits.len()) {
            advance(edit.old.start, Some(&mut builder));
            builder.push(inserted);
            advance(edit.old.end, None);
        }
        advance(range.end, Some(&mut builder));
        builder.finish()
    }
}

impl Haystack for Text {
    fn len(&self) -> usize {
        Text::len(self)
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        Text::chunk_at(self, at)
    }

    fn visit_chunks(&self, at: usize, visit: &mut dyn FnMut(&str, usize) -> bool) {
        let (chunks, mut start, ..) = self.rope.chunks_at_byte(at.min(Text::len(self)));
        for chunk in chunks {
            if !visit(chunk, start) {
                return;
            }
            start += chunk.len();
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text::of(Rope::from_str(text))
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rope.fmt(formatter)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.slice(0..1000))
    }
}

/// Builds a text from its start, in linear time.
#[derive(Default)]
pub struct TextBuilder {
    rope: RopeBuilder,
    /// Small pieces gather here: ropey's own buffering is slow for them.
    pending: String,
}

impl TextBuilder {
    const BATCH_BYTES: usize = 32 << 10;

    pub fn push(&mut self, piece: &str) {
        if self.pending.len() + piece.len() > Self::BATCH_BYTES {
            self.rope.append(&self.pending);
            self.pending.clear();
        }
        if piece.len() > Self::BATCH_BYTES {
            self.rope.append(piece);
        } else {
            self.pending.push_str(piece);
        }
    }

    pub fn finish(mut self) -> Text {
        self.rope.append(&self.pending);
        Text::of(self.rope.finish())
    }
}
