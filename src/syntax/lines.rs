//! Reads a text line by line in the form that grammars expect: each with one `\n` at its end.

use std::ops::Range;

use crate::text::Text;

/// The editor leaves a longer line plain: it would have to be tokenized again at every key.
pub const MAX_LINE_BYTES: usize = 20_000;

pub struct LineReader<'a> {
    text: &'a Text,
    /// The unread part of the current chunk, which starts at `offset`.
    chunk: &'a str,
    offset: usize,
    max_bytes: usize,
    finished: bool,
    /// Holds a line that crosses chunks or does not end in a bare LF.
    joined: String,
}

pub struct SourceLine<'a> {
    /// Where the line is in the text, without its line break.
    pub range: Range<usize>,
    /// `None` if the line is longer than the reader's limit.
    pub text: Option<&'a str>,
}

impl<'a> LineReader<'a> {
    /// Reads from `offset`, the start of a line. Lines of more than `max_bytes` are skipped in constant time.
    pub fn new(text: &'a Text, offset: usize, max_bytes: usize) -> Self {
        LineReader {
            text,
            chunk: "",
            offset,
            max_bytes,
            finished: false,
            joined: String::new(),
        }
    }

    /// Where the next line starts.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Like `Text`, gives an empty last line after a final line break.
    pub fn read(&mut self) -> Option<SourceLine<'_>> {
        if self.finished {
            return None;
        }
        let start = self.offset;
        self.joined.clear();
        loop {
            let piece = self.next_piece();
            if self.joined.is_empty() && piece.ends_with('\n') && !piece.ends_with("\r\n") {
                let text = (piece.len() - 1 <= self.max_bytes).then_some(piece);
                return Some(SourceLine {
                    range: start..self.offset - 1,
                    text,
                });
            }
            self.joined.push_str(piece);
            self.finished = piece.is_empty();
            if self.finished || piece.ends_with('\n') {
                break;
            }
            if self.joined.len() - 1 > self.max_bytes {
                return Some(self.skip_line(start));
            }
        }
        let content = self
            .joined
            .strip_suffix("\r\n")
            .or(self.joined.strip_suffix('\n'));
        let length = content.map_or(self.joined.len(), str::len);
        self.joined.truncate(length);
        self.joined.push('\n');
        Some(SourceLine {
            range: start..start + length,
            text: (length <= self.max_bytes).then_some(&self.joined),
        })
    }

    /// The text up to and including the next LF, or to the end of the chunk. Empty at the end of the text.
    fn next_piece(&mut self) -> &'a str {
        if self.chunk.is_empty() {
            let (chunk, start) = self.text.chunk_at(self.offset);
            self.chunk = &chunk[self.offset - start..];
        }
        let length =
            memchr::memchr(b'\n', self.chunk.as_bytes()).map_or(self.chunk.len(), |at| at + 1);
        let (piece, rest) = self.chunk.split_at(length);
        self.chunk = rest;
        self.offset += length;
        piece
    }

    fn skip_line(&mut self, start: usize) -> SourceLine<'static> {
        let line = self.text.line_of(start);
        self.finished = line == self.text.last_line();
        self.chunk = "";
        self.offset = self.text.line_start(line.next());
        SourceLine {
            range: start..self.text.line_end(line),
            text: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Line;

    #[test]
    fn lines_agree_with_the_text_across_chunks_endings_and_the_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let mut piece = || {
                ["é", "\n", "\r\n", "\r", "ab"][random.usize(..5)]
                    .repeat([1, 1, 2, 700][random.usize(..4)])
            };
            let text = Text::from((0..12).map(|_| piece()).collect::<String>().as_str());
            let mut reader = LineReader::new(&text, 0, 1400);
            for line in Line(0).through(text.last_line()) {
                let range = text.line_range(line);
                let wanted =
                    (range.len() <= 1400).then(|| format!("{}\n", text.slice(range.clone())));
                let read = reader.read().unwrap();
                assert_eq!((read.range, read.text), (range, wanted.as_deref()));
            }
            assert!(reader.read().is_none());
        }
    }
}
