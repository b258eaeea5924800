//! Decides which lines to tokenize next, and does it in short jobs on a snapshot of the text. The interface
//! thread and the background thread run the same jobs; whichever holds the tokenizer does the work.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use lariat_engine::Cancel;

use super::table::{Run, Table};
use crate::syntax::lines::{LineReader, MAX_LINE_BYTES};
use crate::syntax::tokenizer::{State, Tokenizer};
use crate::text::{Line, Shape, Text};

/// A wanted line with no known state within this many bytes above it is first shown from a guess, made
/// this many lines above it.
const NEAR_BYTES: usize = 16 << 10;
const GUESS_LINES: usize = 24;
/// A guess with no known state within this many bytes above it stands, so a huge file is never read whole.
const MAX_CATCH_UP_BYTES: usize = 4 << 20;
/// The background thread tokenizes this many lines past a wanted one, since their rows come next.
const READ_AHEAD_LINES: usize = 64;
/// A job hands in what it has after this long, so that an edit wastes little.
const JOB_TIME: Duration = Duration::from_millis(2);
/// A change of more edits than this is taken as one edit, from the first of them to the end.
const MAX_TRACKED_EDITS: usize = 32;

/// The text, what is known about it, and what the screen is waiting for.
pub(super) struct Agenda {
    pub text: Text,
    pub table: Table,
    /// Lines on the screen whose tokens are missing or stale.
    pub wanted: BTreeSet<usize>,
    /// The last line drawn since the last edit. Nothing below it is worth mending yet.
    pub horizon: usize,
    /// The line that the interface thread is waiting for, and will draw without being woken.
    pub awaited: Option<usize>,
    pub screen_is_stale: bool,
    pub has_thread: bool,
    version: u64,
}

pub(super) struct Job {
    text: Text,
    version: u64,
    first: usize,
    last: usize,
    state: State,
    /// From this line on, tokens are kept as well as states.
    keep_from: usize,
    /// For each line done: the state after it, and its tokens if they are kept.
    done: Vec<(State, Option<Vec<Run>>)>,
}

impl Agenda {
    pub fn new(text: &Text) -> Agenda {
        let (wanted, horizon, awaited, screen_is_stale, has_thread, version) = Default::default();
        Agenda {
            text: text.clone(),
            table: Table::new(),
            wanted,
            horizon,
            awaited,
            screen_is_stale,
            has_thread,
            version,
        }
    }

    pub fn edited(&mut self, shape: &Shape, before: &Text, after: &Text) {
        let few = shape.edit_count() <= MAX_TRACKED_EDITS;
        for edit in shape.edits().take(if few { usize::MAX } else { 1 }) {
            // Earlier edits have been applied to the table, so this one starts where it does in the new text.
            let (old_end, new_end) = if few {
                (edit.old.end, edit.new.end)
            } else {
                (before.len(), after.len())
            };
            let first = after.line_of(edit.new.start).0;
            let removed = before.line_of(old_end).0 - before.line_of(edit.old.start).0;
            self.table
                .replace_lines(first, first + removed, after.line_of(new_end).0 - first + 1);
        }
        // The next frame asks again for whatever it shows.
        self.wanted.clear();
        self.text = after.clone();
        self.version += 1;
        self.horizon = 0;
    }

    pub fn has_work(&self) -> bool {
        !self.wanted.is_empty()
            || self
                .table
                .first_break()
                .is_some_and(|line| line <= self.horizon)
    }

    fn bytes_between(&self, first: usize, last: usize) -> usize {
        self.text.line_start(Line(last)) - self.text.line_start(Line(first))
    }

    fn job(&self, from: usize, last: usize, keep_from: usize) -> Job {
        let mark = self.table.at_or_before(from);
        let (text, version) = (self.text.clone(), self.version);
        Job {
            text,
            version,
            first: mark.line,
            last,
            state: mark.state,
            keep_from,
            done: Vec::new(),
        }
    }

    /// The job that gives the tokens of `line..=last` soonest.
    pub fn job_for(&mut self, line: usize, last: usize) -> Job {
        let known = self.table.at_or_before(line).line;
        if line - known > GUESS_LINES && self.bytes_between(known, line) > NEAR_BYTES {
            self.table.guess(line - GUESS_LINES);
        }
        self.job(line, last, line)
    }

    /// What is on the screen comes first, then the breaks above it.
    pub fn next_job(&mut self) -> Option<Job> {
        self.wanted.retain(|&line| !self.table.is_fresh(line));
        if let Some(line) = self
            .awaited
            .filter(|line| self.wanted.contains(line))
            .or(self.wanted.first().copied())
        {
            let ahead =
                (line..line + READ_AHEAD_LINES).take_while(|&line| !self.table.is_fresh(line));
            return Some(self.job_for(line, ahead.last().unwrap_or(line)));
        }
        loop {
            let broken = self
                .table
                .first_break()
                .filter(|&line| line <= self.horizon)?;
            if self.bytes_between(self.table.at_or_before(broken - 1).line, broken)
                <= MAX_CATCH_UP_BYTES
            {
                return Some(self.job(broken - 1, broken - 1, usize::MAX));
            }
            self.table.set_break(broken, false);
        }
    }

    pub fn hand_in(&mut self, job: Job) {
        if job.version != self.version {
            return;
        }
        let end = job.first + job.done.len();
        for (line, (state, runs)) in (job.first..).zip(job.done) {
            if let Some(runs) = runs {
                let changed = self.table.store(line, runs);
                self.screen_is_stale |=
                    self.wanted.remove(&line) && changed && self.awaited != Some(line);
            }
            let next = line + 1;
            let keep = next >= job.keep_from || next == end;
            // Below the horizon, the frame being drawn has yet to ask.
            if next < self.text.line_count()
                && self.table.arrive(next, state, keep)
                && next <= self.horizon
            {
                self.wanted.insert(next);
            }
        }
        self.table.forget_the_distant();
    }
}

impl Job {
    /// With `in_haste`, stops where the tokenizer would have to load rules or pass the deadline of `cancel`.
    pub fn run(&mut self, tokenizer: &mut Tokenizer, cancel: &Cancel, in_haste: bool) {
        let started = Instant::now();
        let mut lines = LineReader::new(
            &self.text,
            self.text.line_start(Line(self.first)),
            MAX_LINE_BYTES,
        );
        let mut state = self.state;
        for number in self.first..=self.last {
            let next = lines.read().and_then(|line| match line.text {
                None => Some(tokenizer.plain_line(state, line.range.len())),
                Some(text) if in_haste => tokenizer.line_in_haste(state, text, cancel),
                Some(text) => tokenizer.line(state, text, cancel).ok(),
            });
            let Some(next) = next else { break };
            state = next;
            self.done
                .push((state, (number >= self.keep_from).then(|| runs(tokenizer))));
            if started.elapsed() > JOB_TIME || cancel.is_cancelled() {
                break;
            }
        }
    }
}

fn runs(tokenizer: &Tokenizer) -> Vec<Run> {
    let run = |token: &_| {
        let rule = tokenizer.rule_of(token).clone();
        Run {
            end: token.end,
            scopes: tokenizer.scopes(token.scopes).clone(),
            rule,
        }
    };
    tokenizer.tokens().iter().map(run).collect()
}
