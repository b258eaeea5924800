//! One query in one version of a document: the current match, its number, and the matches on screen.
//!
//! A tracker never outlives its query or its text. When either changes, it is dropped with all its
//! tasks, so a result can never be taken for another text than its own.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::pass::Pass;
use super::seek::{Sighting, Start, seek};
use crate::editor::edit::Version;
use crate::editor::task::{Activity, SearchTask, Task, Waker};
use crate::search::{Hint, Match, MatchIndex, Query, Tally};
use crate::text::{Direction, Line, Progress};

/// In more text than this, counting is not even tried on the interface thread.
const INLINE_COUNT_BYTES: usize = 64 << 10;

/// The overview has one match for each of this many equal shares of the lines. No scroll bar is finer.
const OVERVIEW_SHARES: usize = 256;

/// Where the search stands.
pub enum Standing {
    /// Nothing has been asked for, or the user has stopped it.
    Idle,
    Seeking,
    Found(Sighting),
    NotFound(Option<Hint>),
    /// A pass of replacing has come back to where it began.
    PassEnded {
        replaced: usize,
    },
    Failed(SearchError),
}

/// What a seek comes back with.
struct Arrival {
    standing: Standing,
    /// The pass, moved on.
    pass: Option<Pass>,
    /// If it could be told from the last one.
    tally: Option<Tally>,
}

/// The matches that touch some rows.
#[derive(Default)]
struct Marks {
    rows: Vec<Range<usize>>,
    found: Vec<Match>,
    task: Option<SearchTask<Vec<Match>>>,
}

/// Whether some match holds a line break. It is looked into only if a hint depends on it.
#[derive(Default)]
struct LineBreaks {
    is_asked: bool,
    task: Option<SearchTask<bool>>,
    is_taken: bool,
}

/// Where the matches lie in the whole text, for the scroll bar.
#[derive(Default)]
struct Overview {
    is_asked: bool,
    task: Option<SearchTask<Vec<usize>>>,
    offsets: Vec<usize>,
}

pub struct Tracker {
    index: MatchIndex,
    query: Query,
    version: Version,
    standing: Standing,
    seeking: Option<SearchTask<Arrival>>,
    pass: Option<Pass>,
    tally: Option<Tally>,
    /// Why there may be more to find.
    hint: Option<Hint>,
    counting: Option<SearchTask<(Tally, Option<Hint>)>>,
    /// With no match, how many bytes of the pattern do match.
    matching_prefix: Option<usize>,
    diagnosing: Option<SearchTask<Option<usize>>>,
    line_breaks: LineBreaks,
    marks: Marks,
    overview: Overview,
    waker: Waker,
}

impl Tracker {
    /// `index` must be of this query, and of the document's text at this version.
    pub(super) fn new(index: MatchIndex, query: Query, version: Version, waker: &Waker) -> Tracker {
        Tracker {
            index,
            query,
            version,
            standing: Standing::Idle,
            seeking: None,
            pass: None,
            tally: None,
            hint: None,
            counting: None,
            matching_prefix: None,
            diagnosing: None,
            line_breaks: LineBreaks::default(),
            marks: Marks::default(),
            overview: Overview::default(),
            waker: waker.clone(),
        }
    }

    pub(super) fn index(&self) -> &MatchIndex {
        &self.index
    }

    pub(super) fn query(&self) -> &Query {
        &self.query
    }

    pub(super) fn version(&self) -> Version {
        self.version
    }

    pub fn standing(&self) -> &Standing {
        &self.standing
    }

    pub fn current(&self) -> Option<&Match> {
        match &self.standing {
            Standing::Found(sighting) => Some(&sighting.found),
            _ => None,
        }
    }

    /// The number of the current match, once it has been counted.
    pub fn tally(&self) -> Option<Tally> {
        self.tally
    }

    pub fn hint(&self) -> Option<Hint> {
        self.hint
    }

    pub fn takes_line_break(&self) -> bool {
        self.line_breaks.is_taken
    }

    pub fn matching_prefix(&self) -> Option<usize> {
        self.matching_prefix
    }

    /// The matches on screen in order, the current one among them.
    pub fn marks(&self) -> Vec<&Match> {
        // During a pass the current match comes from an older text, and may overlap those of this one.
        let is_apart = |mark: &&Match| {
            self.current().is_none_or(|Match { range, .. }| {
                mark.range.start != range.start
                    && (mark.range.end <= range.start || mark.range.start >= range.end)
            })
        };
        let mut marks: Vec<&Match> = self
            .marks
            .found
            .iter()
            .filter(is_apart)
            .chain(self.current())
            .collect();
        marks.sort_by_key(|mark| mark.range.start);
        marks
    }

    /// The starts of some of the matches, in order: enough to show where in the text they are.
    pub fn overview(&self) -> &[usize] {
        &self.overview.offsets
    }

    pub(super) fn is_surveying(&self) -> bool {
        self.overview.task.is_some()
    }

    /// Starts on the overview once the matches have been counted, so that it slows nothing that is waited for.
    pub(super) fn survey(&mut self) {
        if self.tally.is_none() || std::mem::replace(&mut self.overview.is_asked, true) {
            return;
        }
        let index = self.index.clone();
        self.overview.task = Some(Task::spawn(&self.waker, move |progress| {
            let text = &index.subject().text;
            let share = text.line_count().div_ceil(OVERVIEW_SHARES);
            let mut offsets = Vec::new();
            let mut from = 0;
            while let Some(found) = index.first(from..text.len() + 1, |_| true, progress.token())? {
                offsets.push(found.range.start);
                let next_share =
                    Line((text.line_of(found.range.start).0 + 1).next_multiple_of(share));
                if next_share > text.last_line() {
                    break;
                }
                from = text.line_start(next_share);
            }
            Ok(offsets)
        }));
    }

    /// The work that the user would be waiting for.
    pub(super) fn activity(&self) -> Option<&Activity> {
        let seeking = self.seeking.as_ref().map(Task::activity);
        seeking
            .or(self.marks.task.as_ref().map(Task::activity))
            .or(self.counting.as_ref().map(Task::activity))
            .or(self.diagnosing.as_ref().map(Task::activity))
            .or(self.line_breaks.task.as_ref().map(Task::activity))
    }

    /// Starts looking for a match. That ends any pass.
    pub(super) fn seek(&mut self, start: Start, direction: Direction) {
        // One step changes the number by one, which spares counting a large text again.
        let is_step = matches!(start, Start::Match(_)) && self.pass.is_none();
        let tally = self.tally.filter(|tally| is_step && tally.total > 0);
        let tally = tally.map(|Tally { before, total }| Tally {
            before: direction.step_around(before, total),
            total,
        });
        let index = self.index.clone();
        self.start(move |cancel| {
            let standing = match seek(&index, &start, direction, cancel)? {
                Some(sighting) => Standing::Found(sighting),
                None => Standing::NotFound(index.finder().why_nothing(index.subject())),
            };
            Ok(Arrival {
                standing,
                pass: None,
                tally,
            })
        });
    }

    /// Makes a match that has been found elsewhere the current one.
    pub(super) fn stand_at(&mut self, sighting: Sighting) {
        self.standing = Standing::Found(sighting);
        self.count();
    }

    /// Starts looking for the next match of a pass.
    pub(super) fn advance(&mut self, pass: Pass) {
        self.start(move |cancel| {
            let mut pass = pass.clone();
            Ok(match pass.advance(cancel)? {
                Some(sighting) => Arrival {
                    standing: Standing::Found(sighting),
                    pass: Some(pass),
                    tally: None,
                },
                None => Arrival {
                    standing: Standing::PassEnded {
                        replaced: pass.replaced(),
                    },
                    pass: None,
                    tally: None,
                },
            })
        });
    }

    fn start(&mut self, work: impl Fn(&Cancel) -> Result<Arrival, SearchError> + Send + 'static) {
        self.stop();
        self.standing = Standing::Seeking;
        self.pass = None;
        self.tally = None;
        self.seeking = Some(Task::attempt(&self.waker, move |progress| {
            work(progress.token())
        }));
    }

    pub(super) fn take_pass(&mut self) -> Option<Pass> {
        self.pass.take()
    }

    /// Cancels all that is under way. What has been found stays.
    pub(super) fn stop(&mut self) {
        if self.seeking.take().is_some() {
            self.standing = Standing::Idle;
        }
        self.counting = None;
        self.diagnosing = None;
        if self.line_breaks.task.take().is_some() {
            self.line_breaks.is_asked = false;
        }
        self.marks.task = None;
    }

    /// Takes in the result of a seek, and says whether one has just ended.
    pub(super) fn poll_seek(&mut self) -> bool {
        let Some(result) = self.seeking.as_ref().and_then(Task::poll_search) else {
            return false;
        };
        self.seeking = None;
        // Marks that were stopped for the seek are asked for again.
        self.marks.rows.clear();
        match result {
            Ok(arrival) => {
                self.standing = arrival.standing;
                self.pass = arrival.pass;
                self.tally = arrival.tally;
                self.count();
            }
            Err(error) => self.standing = Standing::Failed(error),
        }
        true
    }

    fn count(&mut self) {
        let (Some(current), None) = (self.current(), self.tally) else {
            return;
        };
        let offset = current.range.start;
        let index = self.index.clone();
        let is_small = index.regions().bytes() <= INLINE_COUNT_BYTES;
        let work = move |progress: &Progress| {
            let tally = index
                .finder()
                .count(index.subject(), index.regions(), offset, progress)?;
            Ok((tally, index.finder().may_miss(index.subject())))
        };
        self.counting = Some(if is_small {
            Task::attempt(&self.waker, work)
        } else {
            Task::spawn(&self.waker, work)
        });
    }

    /// Starts looking for a match that holds a line break, unless that has been done.
    pub(super) fn look_for_line_break(&mut self) {
        if std::mem::replace(&mut self.line_breaks.is_asked, true) {
            return;
        }
        let index = self.index.clone();
        self.line_breaks.task = Some(Task::attempt(&self.waker, move |progress| {
            let finder = index.finder();
            finder.takes_line_break(index.subject(), index.regions(), progress)
        }));
    }

    /// Starts looking for the place where a pattern that finds nothing goes wrong.
    pub(super) fn diagnose(&mut self) {
        let query = self.query.clone();
        let subject = self.index.subject().clone();
        self.diagnosing = Some(Task::attempt(&self.waker, move |progress| {
            let prefix = query.longest_matching_prefix(&subject, progress.token());
            if progress.is_cancelled() {
                Err(SearchError::Cancelled)
            } else {
                Ok(prefix)
            }
        }));
    }

    /// Finds the matches in the rows on screen. If that takes long, they come with a later frame.
    pub(super) fn mark(&mut self, rows: Vec<Range<usize>>) {
        if rows != self.marks.rows {
            self.marks.rows.clone_from(&rows);
            let index = self.index.clone();
            self.marks.task = Some(Task::attempt(&self.waker, move |progress| {
                index.touching(&rows, progress.token())
            }));
        }
        self.poll_details();
    }

    /// Takes in the results that move nothing.
    pub(super) fn poll_details(&mut self) {
        if let Some(marks) = Task::take_found(&mut self.marks.task) {
            self.marks.found = marks;
        }
        if let Some((tally, hint)) = Task::take_found(&mut self.counting) {
            self.hint = hint;
            self.tally = Some(tally);
        }
        if let Some(is_taken) = Task::take_found(&mut self.line_breaks.task) {
            self.line_breaks.is_taken = is_taken;
        }
        if let Some(offsets) = Task::take_found(&mut self.overview.task) {
            self.overview.offsets = offsets;
        }
        if let Some(prefix) = Task::take_found(&mut self.diagnosing) {
            self.matching_prefix = prefix;
        }
    }
}
