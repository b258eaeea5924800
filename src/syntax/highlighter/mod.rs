//! Colours for one buffer, kept up as it is edited, without ever holding up a key.
//!
//! A line that is cheap to tokenize is done on the spot, which is the usual case while typing. Anything else
//! goes to a background thread, which lives only while it has work; until then the line is drawn with the
//! tokens that it had before, or plain.

mod table;
mod work;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lariat_engine::Cancel;
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::grammar::PLAIN_SCOPE;
use super::languages::{BorrowedTokenizer, Language};
use super::overlay::{HighlightPatterns, Styles};
use super::palette::Palette;
use crate::config::theme::{Selector, Style, Theme};
use crate::text::{Line, Shape, Text};
use table::Run;
use work::Agenda;

/// How long `scopes_at` waits for its line.
const INSPECT_TIME: Duration = Duration::from_millis(15);
/// Slow work is shown as it goes, this often.
const WAKE_INTERVAL: Duration = Duration::from_millis(50);

pub struct Highlighter {
    shared: Arc<Shared>,
    palette: Mutex<Palette>,
}

struct Shared {
    language: Option<Language>,
    /// Held for moments only.
    agenda: Mutex<Agenda>,
    /// Held through a whole job, so the interface thread only ever tries for it.
    tokenizer: Mutex<Option<BorrowedTokenizer>>,
    handed_in: Condvar,
    wake: Arc<dyn Fn() + Send + Sync>,
    closed: Cancel,
}

impl Highlighter {
    /// `wake` is called, from another thread, when something that was drawn would now look different.
    pub fn new(
        language: Option<Language>,
        text: &Text,
        wake: Arc<dyn Fn() + Send + Sync>,
    ) -> Highlighter {
        let agenda = Mutex::new(Agenda::new(text));
        let (tokenizer, handed_in, closed) = Default::default();
        let shared = Shared {
            language,
            agenda,
            tokenizer,
            handed_in,
            wake,
            closed,
        };
        Highlighter {
            shared: Arc::new(shared),
            palette: Mutex::default(),
        }
    }

    pub fn edited(&self, shape: &Shape, before: &Text, after: &Text) {
        self.shared.agenda.lock().edited(shape, before, after);
    }

    /// The styles of the `visible` part of a line, without gaps, in offsets of the text. They leave the
    /// colours of plain text unset, for the caller to lay over the theme's `text`.
    pub fn styles(
        &self,
        line: Line,
        visible: Range<usize>,
        theme: &Theme,
        overlay: &HighlightPatterns,
        deadline: Instant,
    ) -> Styles {
        let agenda = &self.shared.tokenized(line, deadline);
        let whole = agenda.text.line_range(line);
        let visible = visible.start.max(whole.start)..visible.end.min(whole.end);
        let runs = agenda.table.get(line.0).map_or(&[][..], |mark| &mark.runs);
        let mut styles = Styles::new();
        let mut palette = self.palette.lock();
        for (range, run) in runs_in(runs, whole.start, visible.clone()) {
            let style = palette.style(&run.scopes, theme);
            match styles.last_mut() {
                Some((last, same)) if *same == style => last.end = range.end,
                _ => styles.push((range, style)),
            }
        }
        if styles.is_empty() && !visible.is_empty() {
            styles.push((visible, Style::default()));
        }
        let in_scope = |selector: &Selector, range| match runs {
            [] => selector.matches(&[PLAIN_SCOPE]),
            _ => runs_in(runs, whole.start, range)
                .all(|(_, run)| selector.matches(&run.scopes.names())),
        };
        overlay.paint(&mut styles, &agenda.text, whole.clone(), in_scope);
        styles
    }

    /// The scopes at an offset, outermost first, and the rule that gave them.
    pub fn scopes_at(&self, offset: usize) -> Option<(Vec<String>, String)> {
        let line = self.shared.agenda.lock().text.line_of(offset);
        let agenda = &self.shared.tokenized(line, Instant::now() + INSPECT_TIME);
        let run = run_at(agenda, offset)?;
        Some((
            run.scopes.names().into_iter().map(String::from).collect(),
            run.rule.describe(),
        ))
    }

    /// False in a string or a comment. Only lines that have been drawn are known; the rest count as code.
    pub fn is_code(&self, offset: usize) -> bool {
        run_at(&self.shared.agenda.lock(), offset).is_none_or(|run| run.scopes.class.is_code())
    }
}

impl Drop for Highlighter {
    fn drop(&mut self) {
        self.shared.closed.cancel();
    }
}

fn run_at(agenda: &Agenda, offset: usize) -> Option<&Run> {
    let line = agenda.text.line_of(offset);
    let runs = &agenda.table.get(line.0)?.runs;
    runs_in(runs, agenda.text.line_start(line), offset..offset + 1)
        .next()
        .map(|(_, run)| run)
}

/// The runs of a line that starts at `start`, clipped to `range`. Stale runs may fall short of the line,
/// so the last one stretches.
fn runs_in(
    runs: &[Run],
    start: usize,
    range: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, &Run)> {
    let first = runs
        .partition_point(|run| start + run.end <= range.start)
        .min(runs.len().saturating_sub(1));
    let mut at = range.start;
    runs.iter()
        .enumerate()
        .skip(first)
        .map_while(move |(index, run)| {
            let end = if index + 1 == runs.len() {
                range.end
            } else {
                range.end.min(start + run.end)
            };
            (at < end).then(|| (std::mem::replace(&mut at, end)..end, run))
        })
}

impl Shared {
    /// The agenda, with fresh tokens for `line` if they can be had by the deadline.
    fn tokenized(self: &Arc<Self>, line: Line, deadline: Instant) -> MutexGuard<'_, Agenda> {
        let mut agenda = self.agenda.lock();
        if self.language.is_none() || line > agenda.text.last_line() {
            return agenda;
        }
        if !agenda.table.is_fresh(line.0) {
            agenda.awaited = Some(line.0);
            self.try_on_the_spot(&mut agenda, line.0, deadline);
            if !agenda.table.is_fresh(line.0) {
                agenda.wanted.insert(line.0);
            }
        }
        agenda.horizon = agenda.horizon.max(line.0);
        if !agenda.has_thread && agenda.has_work() {
            let shared = self.clone();
            agenda.has_thread = std::thread::Builder::new()
                .name("highlight".into())
                .spawn(move || shared.work())
                .is_ok();
        }
        if agenda.wanted.contains(&line.0) {
            self.handed_in.wait_while_until(
                &mut agenda,
                |agenda| agenda.wanted.contains(&line.0),
                deadline,
            );
        }
        agenda.awaited = None;
        agenda.table.note_drawn(line.0);
        agenda
    }

    fn try_on_the_spot(&self, agenda: &mut Agenda, line: usize, deadline: Instant) {
        if let Some(Some(tokenizer)) = self.tokenizer.try_lock().as_deref_mut()
            && Instant::now() < deadline
        {
            let mut job = agenda.job_for(line, line);
            job.run(tokenizer, &self.closed.with_deadline(deadline), true);
            agenda.hand_in(job);
        }
    }

    /// The background thread.
    fn work(&self) {
        let Some(language) = &self.language else {
            return;
        };
        let mut tokenizer = self.tokenizer.lock();
        let mut woken = Instant::now();
        loop {
            let loaded = tokenizer.get_or_insert_with(|| language.tokenizer());
            let mut agenda = self.agenda.lock();
            let job = agenda.next_job().filter(|_| !self.closed.is_cancelled());
            let is_due =
                job.is_none() || agenda.wanted.is_empty() || woken.elapsed() > WAKE_INTERVAL;
            let wake = is_due && std::mem::take(&mut agenda.screen_is_stale);
            agenda.has_thread = job.is_some();
            drop(agenda);
            self.handed_in.notify_all();
            let Some(mut job) = job else {
                drop(tokenizer);
                if wake {
                    (self.wake)();
                }
                return;
            };
            if wake {
                (self.wake)();
                woken = Instant::now();
            }
            job.run(loaded, &self.closed, false);
            self.agenda.lock().hand_in(job);
        }
    }
}

#[cfg(test)]
mod tests;
