//! What is known about the lines of one text: the tokenizer's state at every line near the screen and at
//! every 128th elsewhere, and the tokens of lines that have been drawn.
//!
//! The checkpoints form a chain. Each one's state was reached by tokenizing from the checkpoint before it, except where
//! the chain has a *break*: after an edit, or where a state was guessed to show a distant line at once. The first
//! checkpoint is right by definition, so all those above the first break are right too.
//!
//! Mending a break means tokenizing up to it from the checkpoint before. If that gives the state that it already had,
//! the break is gone. If not, the break moves down to the next checkpoint.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::syntax::grammar::Rule;
use crate::syntax::tokenizer::{Scopes, State};

/// Away from the screen, there is a checkpoint once in this many lines.
const STRIDE: usize = 128;
/// When this many lines have had tokens stored, those not drawn lately are forgotten.
const MAX_LINES_WITH_RUNS: usize = 2048;
/// A line drawn within this many rows may still be on the screen.
const RECENT_ROWS: u64 = 512;

/// A token that can be read without its tokenizer.
pub(super) struct Run {
    /// An offset in the line.
    pub end: usize,
    pub scopes: Arc<Scopes>,
    pub rule: Arc<Rule>,
}

/// Names one tokenizing of one line. Two lines with the same id have the same text and the same tokens.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TokensId(u64);

impl TokensId {
    fn fresh() -> TokensId {
        static MADE: AtomicU64 = AtomicU64::new(0);
        TokensId(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

pub(super) struct Checkpoint {
    pub line: usize,
    /// At the start of the line.
    pub state: State,
    /// Stale runs are still better to draw than none.
    pub runs: Vec<Run>,
    /// `None` unless the runs were made from `state` and from the line as it is now.
    pub fresh_tokens: Option<TokensId>,
    /// `Table::rows_drawn` when the line was last drawn; 0 for never.
    last_drawn: u64,
}

impl Checkpoint {
    fn new(line: usize, state: State) -> Checkpoint {
        Checkpoint {
            line,
            state,
            runs: Vec::new(),
            fresh_tokens: None,
            last_drawn: 0,
        }
    }
}

pub(super) struct Table {
    /// Ascending, from line 0.
    checkpoints: Vec<Checkpoint>,
    /// The lines of the checkpoints that do not follow from the one before, ascending.
    breaks: Vec<usize>,
    /// The clock by which lines age.
    rows_drawn: u64,
    /// How many lines have got runs since the last pruning.
    lines_stored: usize,
}

impl Table {
    pub fn new() -> Table {
        Table {
            checkpoints: vec![Checkpoint::new(0, State::START)],
            breaks: Vec::new(),
            // So that a line that was never drawn does not count as recent.
            rows_drawn: RECENT_ROWS,
            lines_stored: 0,
        }
    }

    fn index_of(&self, line: usize) -> Result<usize, usize> {
        self.checkpoints.binary_search_by_key(&line, |one| one.line)
    }

    pub fn get(&self, line: usize) -> Option<&Checkpoint> {
        self.checkpoints.get(self.index_of(line).ok()?)
    }

    pub fn is_fresh(&self, line: usize) -> bool {
        self.get(line)
            .is_some_and(|checkpoint| checkpoint.fresh_tokens.is_some())
    }

    pub fn at_or_before(&self, line: usize) -> &Checkpoint {
        &self.checkpoints[self.index_of(line).unwrap_or_else(|after| after - 1)]
    }

    pub fn first_break(&self) -> Option<usize> {
        self.breaks.first().copied()
    }

    pub fn note_drawn(&mut self, line: usize) {
        self.rows_drawn += 1;
        if let Ok(index) = self.index_of(line) {
            self.checkpoints[index].last_drawn = self.rows_drawn;
        }
    }

    fn is_recent(&self, checkpoint: &Checkpoint) -> bool {
        checkpoint.last_drawn + RECENT_ROWS > self.rows_drawn
    }

    /// Whether a line has been drawn so lately that it may still be on the screen.
    pub fn may_be_shown(&self, line: usize) -> bool {
        self.get(line).is_some_and(|one| self.is_recent(one))
    }

    pub fn remove_break(&mut self, line: usize) {
        if let Ok(position) = self.breaks.binary_search(&line) {
            self.breaks.remove(position);
        }
    }

    /// Breaks the chain at the checkpoint with this index, if there is one.
    fn add_break_at(&mut self, index: usize) {
        if let Some(checkpoint) = self.checkpoints.get(index)
            && let Err(position) = self.breaks.binary_search(&checkpoint.line)
        {
            self.breaks.insert(position, checkpoint.line);
        }
    }

    /// Supposes that no rule is open at a line which has no checkpoint.
    pub fn guess(&mut self, line: usize) {
        if let Err(index) = self.index_of(line) {
            self.checkpoints
                .insert(index, Checkpoint::new(line, State::ROOT));
            self.add_break_at(index);
            self.add_break_at(index + 1);
        }
    }

    /// The lines `old` have become `new_count` lines. The state before the first of them is not affected.
    pub fn replace_lines(&mut self, old: RangeInclusive<usize>, new_count: usize) {
        let (first, last) = old.into_inner();
        let start = self.checkpoints.partition_point(|one| one.line <= first);
        let end = self.checkpoints.partition_point(|one| one.line <= last);
        self.checkpoints.drain(start..end);
        self.breaks.retain(|&line| line <= first || line > last);
        let new_last = first + new_count - 1;
        if new_last != last {
            let later_checkpoints = self.checkpoints[start..]
                .iter_mut()
                .map(|one| &mut one.line);
            let later_breaks = self.breaks.iter_mut().filter(|line| **line > last);
            for line in later_checkpoints.chain(later_breaks) {
                *line = *line - last + new_last;
            }
        }
        let before = &mut self.checkpoints[start - 1];
        if before.line == first {
            before.fresh_tokens = None;
        }
        self.add_break_at(start);
        debug_assert!(self.is_consistent());
    }

    /// Makes sure that a line has a checkpoint. `state` was reached by tokenizing from the checkpoint before.
    pub fn add_checkpoint(&mut self, line: usize, state: State) {
        if let Err(index) = self.index_of(line) {
            self.checkpoints.insert(index, Checkpoint::new(line, state));
        }
    }

    /// Tokenizing from the checkpoint before has reached `line` in `state`. Says whether that corrects a checkpoint.
    pub fn arrive(&mut self, line: usize, state: State) -> bool {
        if line.is_multiple_of(STRIDE) {
            self.add_checkpoint(line, state);
        }
        let Ok(index) = self.index_of(line) else {
            return false;
        };
        self.remove_break(line);
        let checkpoint = &mut self.checkpoints[index];
        if checkpoint.state == state {
            return false;
        }
        checkpoint.state = state;
        checkpoint.fresh_tokens = None;
        self.add_break_at(index + 1);
        true
    }

    /// Stores the tokens of a line that has a checkpoint. Says whether they look different from those it had.
    pub fn store_runs(&mut self, line: usize, runs: Vec<Run>) -> bool {
        let Ok(index) = self.index_of(line) else {
            return false;
        };
        let checkpoint = &mut self.checkpoints[index];
        let look = |run: &Run| (run.end, run.scopes.id);
        let looks_same = checkpoint.runs.iter().map(look).eq(runs.iter().map(look));
        if checkpoint.runs.is_empty() {
            self.lines_stored += 1;
        }
        checkpoint.runs = runs;
        checkpoint.fresh_tokens = Some(TokensId::fresh());
        checkpoint.last_drawn = self.rows_drawn;
        !looks_same
    }

    /// Keeps memory in proportion to the screen, however far the user scrolls. Dropping a checkpoint keeps the chain
    /// whole, unless it is broken there.
    pub fn prune(&mut self) {
        if self.lines_stored < MAX_LINES_WITH_RUNS {
            return;
        }
        self.lines_stored = 0;
        for checkpoint in std::mem::take(&mut self.checkpoints) {
            let Checkpoint { line, state, .. } = checkpoint;
            let previous = self.checkpoints.last();
            let is_far_from_previous = previous.is_none_or(|one| line - one.line >= STRIDE / 2);
            if self.is_recent(&checkpoint) {
                self.checkpoints.push(checkpoint);
            } else if is_far_from_previous || self.breaks.binary_search(&line).is_ok() {
                self.checkpoints.push(Checkpoint::new(line, state));
            }
        }
        debug_assert!(self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        let has_checkpoint = |&line: &usize| line > 0 && self.index_of(line).is_ok();
        self.checkpoints[0].line == 0
            && self
                .checkpoints
                .is_sorted_by(|left, right| left.line < right.line)
            && self.breaks.is_sorted_by(|left, right| left < right)
            && self.breaks.iter().all(has_checkpoint)
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.checkpoints.len()
    }
}
