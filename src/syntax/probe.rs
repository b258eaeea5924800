//! Tells which scopes a line would have if it read differently, as it does with a key typed into it.
//!
//! The highlighter cannot answer that, and what it knows depends on what has been drawn. A probe's
//! answer depends only on the text. It keeps the state at the start of each line that it has read, so
//! a second question about the same line costs that line alone.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::Cancel;

use super::Language;
use super::languages::BorrowedTokenizer;
use super::lines::{LineReader, MAX_LINE_BYTES};
use super::tokenizer::{Class, Scopes, State};
use crate::text::{Line, Shape, Text};

/// Reading starts at least this far above the line, and at most twice as far. A string or a comment
/// that opens higher up is not seen.
const LOOK_BACK_BYTES: usize = if cfg!(test) { 200 } else { 64 << 10 };

#[derive(Default)]
pub struct Probe {
    /// Borrowed at the first question. The states mean nothing to any other tokenizer.
    tokenizer: Option<BorrowedTokenizer>,
    first: Line,
    /// At the start of each line from `first` on.
    states: Vec<State>,
}

/// The scopes in a line that has been tried out. Offsets are those that the text would then have.
pub struct Trial {
    /// Where each token ends, and its scopes.
    tokens: Vec<(usize, Arc<Scopes>)>,
}

impl Probe {
    /// Forgets what a change may have made wrong. `text` is the one after it.
    pub fn edited(&mut self, shape: &Shape, text: &Text) {
        if !self.states.is_empty() {
            let changed = text.line_of(shape.extent().start);
            self.states
                .truncate(changed.next().0.saturating_sub(self.first.0));
        }
    }

    /// Tries out a line with `inserted` in place of a range of it. `None` if the line is too long.
    pub fn try_out(
        &mut self,
        text: &Text,
        language: &Language,
        range: Range<usize>,
        inserted: &str,
    ) -> Option<Trial> {
        let line = text.line_of(range.start);
        let whole = text.line_range(line);
        if whole.len() > MAX_LINE_BYTES {
            return None;
        }
        let state = self.state_at(text, language, line)?;
        let before = text.slice(whole.start..range.start);
        let after = text.slice(range.end.min(whole.end)..whole.end);
        let tried = format!("{before}{inserted}{after}\n");
        let tokenizer = self.tokenizer.as_mut()?;
        tokenizer.line(state, &tried, &Cancel::new()).ok()?;
        let tokens = tokenizer.tokens().iter().map(|token| {
            let scopes = tokenizer.scopes(token.scopes).clone();
            (whole.start + token.end, scopes)
        });
        Some(Trial {
            tokens: tokens.collect(),
        })
    }

    fn state_at(&mut self, text: &Text, language: &Language, line: Line) -> Option<State> {
        let block = text.line_start(line) / LOOK_BACK_BYTES;
        let first = text.line_of(block.saturating_sub(1) * LOOK_BACK_BYTES);
        if first != self.first || self.states.is_empty() {
            let is_top = first == Line(0);
            self.first = first;
            self.states = vec![if is_top { State::START } else { State::ROOT }];
        }
        let tokenizer = self.tokenizer.get_or_insert_with(|| language.tokenizer());
        let unread = Line(first.0 + self.states.len() - 1);
        let mut lines = LineReader::new(text, text.line_start(unread), MAX_LINE_BYTES);
        for _ in unread.0..line.0 {
            let state = *self.states.last()?;
            let read = lines.read()?.text.unwrap_or("\n");
            self.states
                .push(tokenizer.line(state, read, &Cancel::new()).ok()?);
        }
        self.states.get(line.0 - first.0).copied()
    }
}

impl Trial {
    fn scopes_at(&self, offset: usize) -> Option<&Arc<Scopes>> {
        let index = self.tokens.partition_point(|(end, _)| *end <= offset);
        self.tokens.get(index).map(|(_, scopes)| scopes)
    }

    /// An expression inside a string is code.
    pub fn is_code(&self, offset: usize) -> bool {
        self.scopes_at(offset)
            .is_none_or(|scopes| scopes.class.is_code())
    }

    /// An expression inside a string is also in that string.
    pub fn is_in_string(&self, offset: usize) -> bool {
        self.scopes_at(offset)
            .is_some_and(|scopes| scopes.outwards().any(|outer| outer.class == Class::Literal))
    }
}
