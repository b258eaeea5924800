//! The options of `find` that go by lines, as in grep: context, a limit, and the lines that do not match.
//!
//! A `LineWalk` goes through a piece from top to bottom. Each line is either *selected*, and then printed by the
//! listing, or *passed*, and then printed here if a selected line is near.

use std::collections::VecDeque;
use std::io::Write;
use std::ops::Range;

use super::listing::{Separators, clipped};
use super::output::{CYAN, GREEN, PLAIN};
use super::piece::{Piece, Rendered};
use crate::search::Searchable;
use crate::text::Line;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct LineOptions {
    /// The lines without a match are selected.
    pub inverts: bool,
    /// Of selected lines, in each file.
    pub limit: Option<usize>,
    pub before: usize,
    pub after: usize,
}

impl LineOptions {
    fn has_context(self) -> bool {
        self.before > 0 || self.after > 0
    }

    /// Whether what is printed of a piece depends on the pieces before it.
    pub fn needs_carry(self) -> bool {
        self.limit.is_some() || self.has_context()
    }
}

/// What one piece of an input leaves for the next.
#[derive(Default)]
pub struct Carry {
    selected: usize,
    /// The line after the last that was printed.
    unprinted: Option<Line>,
    /// How many more lines are context of the last selected one.
    after_left: usize,
    /// The lines that were passed last, and have not been printed.
    waiting: VecDeque<(Line, String)>,
    /// Nothing more of this input is wanted.
    pub is_done: bool,
}

pub struct LineWalk<'a> {
    options: LineOptions,
    separators: Separators,
    piece: &'a Piece<'a>,
    carry: &'a mut Carry,
    /// The start of the next line.
    offset: usize,
    line: Line,
}

impl<'a> LineWalk<'a> {
    pub fn new(
        options: LineOptions,
        separators: Separators,
        piece: &'a Piece,
        carry: &'a mut Carry,
    ) -> Self {
        LineWalk {
            options,
            separators,
            piece,
            carry,
            offset: 0,
            line: piece.origin.first_line,
        }
    }

    /// The start of the first line that has been neither selected nor passed.
    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn is_full(&self) -> bool {
        self.options
            .limit
            .is_some_and(|limit| self.carry.selected >= limit)
    }

    /// Prints the context before the next line, and gives that line without its LF.
    pub fn select(&mut self, rendered: &mut Rendered) -> Range<usize> {
        while let Some((line, text)) = self.carry.waiting.pop_front() {
            self.print(line, &text, rendered);
        }
        self.separate(self.line, rendered);
        self.carry.selected += 1;
        self.carry.after_left = self.options.after;
        self.take_line()
    }

    /// Passes the lines that start before `end`.
    pub fn pass_until(&mut self, end: usize, rendered: &mut Rendered) {
        let text = self.piece.text;
        while self.offset < end && self.carry.after_left > 0 {
            let line = self.line;
            let content = &text[self.take_line()];
            self.print(line, content, rendered);
            self.carry.after_left -= 1;
        }
        if self.offset >= end {
            return;
        }
        // Only the last few can become context, so the others are just counted.
        let mut kept = text.line_around(end - 1).start;
        for _ in 1..self.options.before {
            if kept == self.offset {
                break;
            }
            kept = text.line_around(kept - 1).start;
        }
        self.line.0 += text.line_feeds_in(self.offset..kept);
        self.offset = kept;
        while self.offset < end {
            let line = self.line;
            let content = &text[self.take_line()];
            if self.options.before > 0 {
                if self.carry.waiting.len() == self.options.before {
                    self.carry.waiting.pop_front();
                }
                self.carry
                    .waiting
                    .push_back((line, clipped(content).into_owned()));
            }
        }
    }

    pub fn finish(mut self, rendered: &mut Rendered) {
        self.pass_until(self.piece.text.len(), rendered);
        self.carry.is_done = self.is_full() && self.carry.after_left == 0;
    }

    fn take_line(&mut self) -> Range<usize> {
        let range = self.piece.text.line_around(self.offset);
        self.offset = range.end + 1;
        self.line = self.line.next();
        range
    }

    /// Writes `--` unless `line` follows the one that was printed last.
    fn separate(&mut self, line: Line, rendered: &mut Rendered) {
        if self.options.has_context() && self.carry.unprinted != Some(line) {
            let is_first = rendered.output.is_empty();
            let pen = self.piece.invocation.pen;
            pen.colored(&mut rendered.output, CYAN, |output| output.extend(b"--"));
            rendered.output.push(b'\n');
            if is_first {
                rendered.leading_separator = rendered.output.len();
            }
        }
        self.carry.unprinted = Some(line.next());
    }

    /// Writes `path-line-text`.
    fn print(&mut self, line: Line, text: &str, rendered: &mut Rendered) {
        self.separate(line, rendered);
        let pen = self.piece.invocation.pen;
        let output = &mut rendered.output;
        pen.path(output, self.piece.path);
        output.push(self.separators.after_path(b'-'));
        pen.colored(output, GREEN, |output| {
            let _ = write!(output, "{}", line.number());
        });
        output.push(b'-');
        pen.text(
            output,
            PLAIN,
            &clipped(text.strip_suffix('\r').unwrap_or(text)),
        );
        output.push(b'\n');
    }
}
