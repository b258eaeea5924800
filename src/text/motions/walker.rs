//! A cursor that steps through a text. It stands on a character, or at the end of a line.

use lariat_engine::Cancel;

use super::Missing;
use crate::text::{Direction, Line, Text};

/// What one step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    InLine,
    /// Forwards, from a line's last character to its end.
    ToLineEnd,
    /// Over a line break: forwards to a line's start, or backwards to a line's end.
    ToOtherLine,
    Stuck,
}

/// Once its work is cancelled, a walker is stuck wherever it is. Every loop over its steps thus ends
/// at once, and the caller drops the result.
#[derive(Clone, Copy)]
pub struct Walker<'a> {
    pub text: &'a Text,
    cancel: &'a Cancel,
    /// The end of the last line.
    end: usize,
    pub at: usize,
}

impl<'a> Walker<'a> {
    pub fn new(text: &'a Text, at: usize, cancel: &'a Cancel) -> Walker<'a> {
        let end = text.line_end(text.bottom_line());
        Walker {
            text,
            cancel,
            end,
            at: at.min(end),
        }
    }

    /// Another walker, at an offset.
    pub fn to(self, at: usize) -> Walker<'a> {
        Walker { at, ..self }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    pub fn missing(&self) -> Missing {
        Missing {
            cursor: self.at,
            anchor: None,
        }
    }

    pub fn line(&self) -> Line {
        self.text.line_of(self.at)
    }

    /// The line beside one, if there is one.
    pub fn line_beside(&self, line: Line, direction: Direction) -> Option<Line> {
        match direction {
            _ if self.is_cancelled() => None,
            Direction::Backward => line.previous(),
            Direction::Forward => (line < self.text.bottom_line()).then(|| line.next()),
        }
    }

    /// The character under it. `None` at the end of a line.
    pub fn char(&self) -> Option<char> {
        match self.text.char_at(self.at)? {
            '\n' => None,
            '\r' if self.text.byte(self.at + 1) == Some(b'\n') => None,
            ch => Some(ch),
        }
    }

    pub fn is_on(&self, any_of: &str) -> bool {
        self.char().is_some_and(|ch| any_of.contains(ch))
    }

    pub fn is_on_blank(&self) -> bool {
        self.is_on(" \t")
    }

    pub fn is_at_line_start(&self) -> bool {
        self.text.is_line_start(self.at)
    }

    pub fn is_at_line_end(&self) -> bool {
        self.char().is_none()
    }

    pub fn is_on_empty_line(&self) -> bool {
        self.is_at_line_end() && self.is_at_line_start()
    }

    /// Whether it stands on one of the blanks that start its line.
    pub fn is_in_indentation(&self) -> bool {
        self.is_on_blank() && self.at < crate::text::words::indentation(self.text, self.line()).end
    }

    pub fn forward(&mut self) -> Step {
        if self.at >= self.end || self.is_cancelled() {
            return Step::Stuck;
        }
        let leaves_line = self.is_at_line_end();
        self.at = self.text.next_boundary(self.at);
        if leaves_line {
            Step::ToOtherLine
        } else if self.is_at_line_end() {
            Step::ToLineEnd
        } else {
            Step::InLine
        }
    }

    pub fn backward(&mut self) -> Step {
        if self.at == 0 || self.is_cancelled() {
            return Step::Stuck;
        }
        let leaves_line = self.is_at_line_start();
        self.at = self.text.previous_boundary(self.at);
        if leaves_line {
            Step::ToOtherLine
        } else {
            Step::InLine
        }
    }

    pub fn step(&mut self, direction: Direction) -> Step {
        match direction {
            Direction::Backward => self.backward(),
            Direction::Forward => self.forward(),
        }
    }

    /// As `step`, but it passes over the end of a line that has characters.
    pub fn stride(&mut self, direction: Direction) -> Step {
        match self.step(direction) {
            Step::ToLineEnd | Step::ToOtherLine
                if self.is_at_line_end() && !self.is_at_line_start() =>
            {
                self.step(direction)
            }
            step => step,
        }
    }

    /// Steps back within the line, and says whether it could.
    pub fn left(&mut self) -> bool {
        !self.is_at_line_start() && self.backward() != Step::Stuck
    }

    /// Steps for as long as something holds. Says whether it stopped because that no longer does.
    pub fn skip(&mut self, direction: Direction, holds: impl Fn(&Walker) -> bool) -> bool {
        while holds(self) {
            if self.step(direction) == Step::Stuck {
                return false;
            }
        }
        true
    }

    /// From the blanks that start a line, goes to what follows them.
    pub fn leave_indentation(&mut self) {
        if self.is_in_indentation() {
            self.skip(Direction::Forward, |walker| walker.is_on_blank());
        }
    }
}
