//! Reads a text from its top, line by line, with the scopes that the grammar gives each line.
//!
//! The highlighter may leave a long or slow line plain, and knows only what has been drawn. That is
//! good enough for colours, but not for an edit. This reader takes as long as the grammar needs.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::{Cancel, SearchError};

use super::languages::{BorrowedTokenizer, Language};
use super::lines::LineReader;
use super::tokenizer::{Scopes, State};
use crate::text::{Line, Text};

pub struct ScopedLines<'a> {
    lines: LineReader<'a>,
    tokenizer: BorrowedTokenizer,
    state: State,
}

/// One line, with its scopes.
pub struct ScopedLine<'a> {
    /// Where the line is in the text, without its line break.
    pub range: Range<usize>,
    /// The scopes that earlier lines have left open.
    pub open_at_start: Arc<Scopes>,
    /// The scopes that this line leaves open.
    pub open_at_end: Arc<Scopes>,
    tokenizer: &'a BorrowedTokenizer,
}

impl<'a> ScopedLines<'a> {
    pub fn new(text: &'a Text, language: &Language) -> Self {
        ScopedLines::starting_at(text, language, Line(0))
    }

    /// Starts at a line as if no rule were open there. Only the first line is sure to be so.
    pub fn starting_at(text: &'a Text, language: &Language, line: Line) -> Self {
        let state = if line == Line(0) {
            State::START
        } else {
            State::ROOT
        };
        ScopedLines {
            lines: LineReader::new(text, text.line_start(line), usize::MAX),
            tokenizer: language.tokenizer(),
            state,
        }
    }

    pub fn read(&mut self, cancel: &Cancel) -> Result<Option<ScopedLine<'_>>, SearchError> {
        if cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        let Some(line) = self.lines.read() else {
            return Ok(None);
        };
        let open_at_start = self.tokenizer.scopes_in(self.state).clone();
        self.state = self
            .tokenizer
            .line_exactly(self.state, line.text.unwrap_or("\n"), cancel)?;
        Ok(Some(ScopedLine {
            range: line.range,
            open_at_start,
            open_at_end: self.tokenizer.scopes_in(self.state).clone(),
            tokenizer: &self.tokenizer,
        }))
    }
}

impl ScopedLine<'_> {
    /// The line's tokens: where each is in the text, and its scopes.
    pub fn tokens(&self) -> impl Iterator<Item = (Range<usize>, &Arc<Scopes>)> {
        let mut start = self.range.start;
        self.tokenizer.tokens().iter().map(move |token| {
            let range = start..self.range.start + token.end;
            start = range.end;
            (range, self.tokenizer.scopes(token.scopes))
        })
    }

    /// The scopes of the character at an offset. For the line break, those that are still open.
    pub fn scopes_at(&self, offset: usize) -> &Arc<Scopes> {
        let token = self.tokens().find(|(range, _)| offset < range.end);
        token.map_or(&self.open_at_end, |(_, scopes)| scopes)
    }
}
/// The strings and comments of a text, as far as it has been read.
#[derive(Default)]
pub struct Literals {
    /// Ascending, and never touching.
    ranges: Vec<Range<usize>>,
}

impl Literals {
    /// Reads the lines from `first` to the one that holds the offset `last`.
    pub fn find(
        text: &Text,
        language: Option<&Language>,
        first: Line,
        last: usize,
        cancel: &Cancel,
    ) -> Result<Literals, SearchError> {
        let mut literals = Literals::default();
        let Some(language) = language else {
            return Ok(literals);
        };
        let mut lines = ScopedLines::starting_at(text, language, first);
        while let Some(line) = lines.read(cancel)? {
            for (range, scopes) in line.tokens() {
                if !scopes.class.is_code() {
                    literals.add(range);
                }
            }
            if line.range.end >= last {
                break;
            }
        }
        Ok(literals)
    }

    fn add(&mut self, range: Range<usize>) {
        match self.ranges.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => self.ranges.push(range),
        }
    }

    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// Whether the byte at an offset lies outside every string and comment.
    pub fn is_code(&self, offset: usize) -> bool {
        let index = self.ranges.partition_point(|range| range.end <= offset);
        self.ranges
            .get(index)
            .is_none_or(|range| offset < range.start)
    }
}
