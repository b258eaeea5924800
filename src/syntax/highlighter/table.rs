//! What is known about the lines of one text: the tokenizer's state at every line near the screen and at
//! every 128th elsewhere, and the tokens of lines that have been drawn.
//!
//! Each mark's state was reached by tokenizing from the mark before it, except where the chain has a
//! *break*: after an edit, or where a state was guessed to show a distant line at once. Mending a break
//! stops as soon as it arrives at a mark whose state is unchanged.

use std::sync::Arc;

use crate::syntax::grammar::Rule;
use crate::syntax::tokenizer::{Scopes, State};

const STRIDE: usize = 128;
/// When this many lines have had tokens stored, those not drawn lately are forgotten.
const MAX_LINES_WITH_RUNS: usize = 2048;
/// A line drawn within this many rows may still be on the screen.
const RECENT_ROWS: u64 = 512;

/// A token that outlives the tokenizing of its line.
pub(super) struct Run {
    pub end: usize,
    pub scopes: Arc<Scopes>,
    pub rule: Arc<Rule>,
}

pub(super) struct Mark {
    pub line: usize,
    /// At the start of the line.
    pub state: State,
    /// Stale runs are still better to draw than none.
    pub runs: Vec<Run>,
    pub fresh: bool,
    /// When the line was last drawn, counted in rows; 0 for never.
    drawn: u64,
}

pub(super) struct Table {
    /// Ascending, from line 0.
    marks: Vec<Mark>,
    /// The lines of the marks that do not follow from the mark before, ascending.
    breaks: Vec<usize>,
    rows_drawn: u64,
    stored: usize,
}

impl Mark {
    fn new(line: usize, state: State) -> Mark {
        Mark {
            line,
            state,
            runs: Vec::new(),
            fresh: false,
            drawn: 0,
        }
    }
}

impl Table {
    pub fn new() -> Table {
        Table {
            marks: vec![Mark::new(0, State::START)],
            breaks: Vec::new(),
            rows_drawn: RECENT_ROWS,
            stored: 0,
        }
    }

    fn index(&self, line: usize) -> Result<usize, usize> {
        self.marks.binary_search_by_key(&line, |mark| mark.line)
    }

    pub fn get(&self, line: usize) -> Option<&Mark> {
        self.marks.get(self.index(line).ok()?)
    }

    pub fn is_fresh(&self, line: usize) -> bool {
        self.get(line).is_some_and(|mark| mark.fresh)
    }

    pub fn at_or_before(&self, line: usize) -> &Mark {
        &self.marks[self.index(line).unwrap_or_else(|after| after - 1)]
    }

    pub fn first_break(&self) -> Option<usize> {
        self.breaks.first().copied()
    }

    pub fn note_drawn(&mut self, line: usize) {
        self.rows_drawn += 1;
        if let Ok(index) = self.index(line) {
            self.marks[index].drawn = self.rows_drawn;
        }
    }

    fn is_recent(&self, mark: &Mark) -> bool {
        mark.drawn + RECENT_ROWS > self.rows_drawn
    }

    pub fn set_break(&mut self, line: usize, broken: bool) {
        match (self.breaks.binary_search(&line), broken) {
            (Err(index), true) => self.breaks.insert(index, line),
            (Ok(index), false) => drop(self.breaks.remove(index)),
            _ => {}
        }
    }

    fn break_at_index(&mut self, index: usize) {
        if let Some(mark) = self.marks.get(index) {
            self.set_break(mark.line, true);
        }
    }

    /// Supposes that no rule is open at a line which has no mark.
    pub fn guess(&mut self, line: usize) {
        if let Err(index) = self.index(line) {
            self.marks.insert(index, Mark::new(line, State::ROOT));
            self.break_at_index(index);
            self.break_at_index(index + 1);
        }
    }

    /// Lines `first..=last` have become `count` lines.
    pub fn replace_lines(&mut self, first: usize, last: usize, count: usize) {
        let from = self.marks.partition_point(|mark| mark.line <= first);
        self.marks
            .drain(from..self.marks.partition_point(|mark| mark.line <= last));
        self.breaks.retain(|&line| line <= first || line > last);
        if count != last - first + 1 {
            let lines = self.marks[from..].iter_mut().map(|mark| &mut mark.line);
            let lines = lines.chain(self.breaks.iter_mut().filter(|line| **line > last));
            lines.for_each(|line| *line = *line - last + first + count - 1);
        }
        let before = &mut self.marks[from - 1];
        before.fresh &= before.line < first;
        self.break_at_index(from);
    }

    /// Tokenizing from the previous mark has reached `line` in `state`. Returns whether that makes a line
    /// stale which may be on the screen.
    pub fn arrive(&mut self, line: usize, state: State, keep: bool) -> bool {
        let index = match self.index(line) {
            Ok(index) => index,
            Err(index) => {
                if keep || line.is_multiple_of(STRIDE) {
                    self.marks.insert(index, Mark::new(line, state));
                }
                return false;
            }
        };
        self.set_break(line, false);
        let mark = &mut self.marks[index];
        if mark.state == state {
            return false;
        }
        (mark.state, mark.fresh) = (state, false);
        self.break_at_index(index + 1);
        self.is_recent(&self.marks[index])
    }

    /// Stores the tokens of a marked line. Returns whether they look different from those it had.
    pub fn store(&mut self, line: usize, runs: Vec<Run>) -> bool {
        let Ok(index) = self.index(line) else {
            return false;
        };
        let mark = &mut self.marks[index];
        let look = |run: &Run| (run.end, run.scopes.id);
        let changed = !mark.runs.iter().map(look).eq(runs.iter().map(look));
        self.stored += usize::from(mark.runs.is_empty());
        (mark.runs, mark.fresh, mark.drawn) = (runs, true, self.rows_drawn);
        changed
    }

    /// Keeps memory in proportion to the screen, however far the user scrolls.
    pub fn forget_the_distant(&mut self) {
        if self.stored < MAX_LINES_WITH_RUNS {
            return;
        }
        let (mut kept, mut previous) = (Vec::new(), None);
        for mark in std::mem::take(&mut self.marks) {
            let line = mark.line;
            if self.is_recent(&mark) {
                kept.push(mark);
            } else if previous.is_none_or(|previous| line - previous >= STRIDE / 2)
                || self.breaks.binary_search(&line).is_ok()
            {
                kept.push(Mark::new(line, mark.state));
            } else {
                continue;
            }
            previous = Some(line);
        }
        (self.marks, self.stored) = (kept, 0);
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.marks.len()
    }
}
