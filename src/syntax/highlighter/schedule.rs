//! Decides which lines to tokenize next, and takes in the results. What is on the screen comes first, from a guess if
//! need be. Then the breaks above it are mended, which corrects any guess that was wrong.

use std::collections::BTreeSet;
use std::ops::Range;

use super::batch::{Batch, TokenizedLine};
use super::table::Table;
use crate::text::{Line, Shape, Text};

/// A wanted line with no known state within this many bytes above it is first shown from a guess.
const NEAR_BYTES: usize = 16 << 10;
/// The guess is made this many lines above it, which gives a wrong one a chance to right itself.
const GUESS_LINES: usize = 24;
/// A guess with no known state within this many bytes above it stands, so a huge file is never read whole.
const MAX_CATCH_UP_BYTES: usize = 4 << 20;
/// The background thread tokenizes this many lines past a wanted one, since their rows come next.
const READ_AHEAD_LINES: usize = 64;
/// A change of more edits than this is taken as one edit, from the first of them to the end.
const MAX_TRACKED_EDITS: usize = 32;

/// The text, what is known about it, and what the screen is waiting for.
pub(super) struct Schedule {
    pub text: Text,
    pub table: Table,
    /// Lines on the screen whose tokens are missing or stale.
    pub wanted: BTreeSet<usize>,
    /// The last line drawn since the last edit. Nothing below it is worth mending yet.
    pub lowest_drawn: usize,
    /// The line that the interface thread is waiting for, and will draw without being woken.
    pub awaited: Option<usize>,
    pub needs_redraw: bool,
    pub has_worker: bool,
    /// Counts the edits, so that a batch from before one is known to be useless.
    version: u64,
}

impl Schedule {
    pub fn new(text: &Text) -> Schedule {
        Schedule {
            text: text.clone(),
            table: Table::new(),
            wanted: BTreeSet::new(),
            lowest_drawn: 0,
            awaited: None,
            needs_redraw: false,
            has_worker: false,
            version: 0,
        }
    }

    pub fn edited(&mut self, shape: &Shape, before: &Text, after: &Text) {
        let mut follow = |old: Range<usize>, new: Range<usize>| {
            // Earlier edits have been applied to the table, so this one starts where it does in the new text.
            let first = after.line_of(new.start).0;
            let removed_breaks = before.line_of(old.end).0 - before.line_of(old.start).0;
            let new_count = after.line_of(new.end).0 - first + 1;
            self.table
                .replace_lines(first..=first + removed_breaks, new_count);
        };
        if shape.edit_count() <= MAX_TRACKED_EDITS {
            for edit in shape.edits() {
                follow(edit.old, edit.new);
            }
        } else if let Some(first) = shape.edits().next() {
            follow(first.old.start..before.len(), first.new.start..after.len());
        }
        // The next frame asks again for whatever it shows.
        self.wanted.clear();
        self.lowest_drawn = 0;
        self.text = after.clone();
        self.version += 1;
    }

    pub fn has_work(&self) -> bool {
        !self.wanted.is_empty() || self.break_to_mend().is_some()
    }

    fn break_to_mend(&self) -> Option<usize> {
        let line = self.table.first_break()?;
        (line <= self.lowest_drawn).then_some(line)
    }

    fn bytes_between(&self, first: usize, last: usize) -> usize {
        self.text.line_start(Line(last)) - self.text.line_start(Line(first))
    }

    /// A batch from the checkpoint at or before `first` through `last`, for states alone.
    fn batch(&self, first: usize, last: usize) -> Batch {
        let checkpoint = self.table.at_or_before(first);
        Batch {
            text: self.text.clone(),
            version: self.version,
            lines: checkpoint.line..=last,
            state: checkpoint.state,
            runs_from: None,
        }
    }

    /// The batch that gives the tokens of `first..=last` soonest.
    pub fn batch_to_show(&mut self, first: usize, last: usize) -> Batch {
        let known = self.table.at_or_before(first).line;
        if first - known > GUESS_LINES && self.bytes_between(known, first) > NEAR_BYTES {
            self.table.guess(first - GUESS_LINES);
        }
        Batch {
            runs_from: Some(first),
            ..self.batch(first, last)
        }
    }

    pub fn next_batch(&mut self) -> Option<Batch> {
        self.wanted.retain(|&line| !self.table.is_fresh(line));
        let awaited = self.awaited.filter(|line| self.wanted.contains(line));
        if let Some(first) = awaited.or(self.wanted.first().copied()) {
            let ahead = first..first + READ_AHEAD_LINES;
            let last = ahead.take_while(|&line| !self.table.is_fresh(line)).last();
            return Some(self.batch_to_show(first, last.unwrap_or(first)));
        }
        while let Some(broken) = self.break_to_mend() {
            let known = self.table.at_or_before(broken - 1).line;
            if self.bytes_between(known, broken) <= MAX_CATCH_UP_BYTES {
                return Some(self.batch(known, broken - 1));
            }
            self.table.remove_break(broken);
        }
        None
    }

    /// Takes in the lines of a batch that were done.
    pub fn complete(&mut self, batch: &Batch, done: Vec<TokenizedLine>) {
        if batch.version != self.version {
            return;
        }
        let first_undone = batch.lines.start() + done.len();
        for (line, TokenizedLine { state_after, runs }) in batch.lines.clone().zip(done) {
            if let Some(runs) = runs {
                let looks_different = self.table.store_runs(line, runs);
                let was_wanted = self.wanted.remove(&line);
                self.needs_redraw |= was_wanted && looks_different && self.awaited != Some(line);
            }
            let next = line + 1;
            if next >= self.text.line_count() {
                break;
            }
            // Runs need a checkpoint to be stored in, and the next batch needs one to go on from.
            if batch.wants_runs_of(next) || next == first_undone {
                self.table.add_checkpoint(next, state_after);
            }
            let is_corrected = self.table.arrive(next, state_after);
            // Below the lowest line drawn, the frame in progress has yet to ask.
            if is_corrected && next <= self.lowest_drawn && self.table.may_be_shown(next) {
                self.wanted.insert(next);
            }
        }
        self.table.prune();
    }
}
