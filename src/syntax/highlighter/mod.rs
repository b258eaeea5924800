//! Colours for one buffer, kept up as it is edited, without ever holding up a key.
//!
//! Drawing asks for each line that it shows, and nothing else is tokenized but what leads up to those. A line that is
//! cheap is done on the spot, which is the usual case while typing. Anything else goes to a background thread. Until
//! that is done, the line is drawn with the tokens that it had before, or plain.
//!
//! So a frame may be wrong for a moment, but the screen settles on the right colours. Every state that might be wrong
//! lies at or below a break in the `table`. The `schedule` has work as long as a break lies above a line that was
//! drawn. And the `worker` asks for a new frame whenever it has corrected a line that may be showing.
//!
//! There is one exception: far into a huge file, a guessed state is left to stand. An edit must therefore never rely on
//! what is known here. `ScopedLines` is for that.

mod batch;
mod schedule;
mod table;
mod worker;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::grammar::PLAIN_SCOPE;
use super::highlight_patterns::{HighlightPatterns, Styles};
use super::languages::Language;
use super::palette::Palette;
use crate::config::theme::{Selector, Style, Theme};
use crate::text::{Line, Shape, Text};
use schedule::Schedule;
use table::Run;
pub use table::TokensId;
use worker::Shared;

/// How long `scopes_at` waits for its line.
const INSPECT_TIME: Duration = Duration::from_millis(15);

pub struct Highlighter {
    shared: Arc<Shared>,
    palette: Mutex<Palette>,
}

impl Highlighter {
    /// `wake` is called, from another thread, when something that was drawn would now look different.
    pub fn new(
        language: Option<Language>,
        text: &Text,
        wake: Arc<dyn Fn() + Send + Sync>,
    ) -> Highlighter {
        Highlighter {
            shared: Arc::new(Shared::new(language, text, wake)),
            palette: Mutex::default(),
        }
    }

    pub fn edited(&self, shape: &Shape, before: &Text, after: &Text) {
        self.shared.schedule.lock().edited(shape, before, after);
    }

    /// The styles of the `visible` part of a line, without gaps, in offsets of the text. They leave the
    /// colours of plain text unset, for the caller to lay over the theme's `text`.
    pub fn styles(
        &self,
        line: Line,
        visible: Range<usize>,
        theme: &Theme,
        patterns: &HighlightPatterns,
        deadline: Instant,
    ) -> Styles {
        let schedule = self.shared.tokenize(line, deadline);
        let whole = schedule.text.line_range(line);
        let visible = visible.start.max(whole.start)..visible.end.min(whole.end);
        let runs = runs_of(&schedule, line);
        let mut styles = Styles::new();
        let mut palette = self.palette.lock();
        for (range, run) in clip_runs(runs, whole.start, visible.clone()) {
            let style = palette.style(&run.scopes, theme);
            match styles.last_mut() {
                Some((last, same)) if *same == style => last.end = range.end,
                _ => styles.push((range, style)),
            }
        }
        if styles.is_empty() && !visible.is_empty() {
            styles.push((visible, Style::default()));
        }
        let is_in_scope = |selector: &Selector, range| {
            if runs.is_empty() {
                return selector.matches(&[PLAIN_SCOPE]);
            }
            clip_runs(runs, whole.start, range)
                .all(|(_, run)| selector.matches(&run.scopes.names()))
        };
        patterns.paint(&mut styles, &schedule.text, whole.clone(), is_in_scope);
        styles
    }

    /// Asks for a line as `styles` does. `None` if it has no tokens, or only stale ones.
    pub fn tokens_id(&self, line: Line, deadline: Instant) -> Option<TokensId> {
        let schedule = self.shared.tokenize(line, deadline);
        schedule.table.get(line.0)?.fresh_tokens
    }

    /// The scopes at an offset, outermost first, and the rule that gave them.
    pub fn scopes_at(&self, offset: usize) -> Option<(Vec<String>, String)> {
        let line = self.shared.schedule.lock().text.line_of(offset);
        let schedule = self.shared.tokenize(line, Instant::now() + INSPECT_TIME);
        let run = run_at(&schedule, offset)?;
        let names = run.scopes.names().into_iter().map(String::from).collect();
        Some((names, run.rule.describe()))
    }

    /// False in a string or a comment. Only lines that have been drawn are known; the rest count as code.
    pub fn is_code(&self, offset: usize) -> bool {
        run_at(&self.shared.schedule.lock(), offset).is_none_or(|run| run.scopes.class.is_code())
    }
}

impl Drop for Highlighter {
    fn drop(&mut self) {
        self.shared.closed.cancel();
    }
}

fn runs_of(schedule: &Schedule, line: Line) -> &[Run] {
    let checkpoint = schedule.table.get(line.0);
    checkpoint.map_or(&[], |checkpoint| &checkpoint.runs)
}

fn run_at(schedule: &Schedule, offset: usize) -> Option<&Run> {
    let line = schedule.text.line_of(offset);
    let line_start = schedule.text.line_start(line);
    let (_, run) = clip_runs(runs_of(schedule, line), line_start, offset..offset + 1).next()?;
    Some(run)
}

/// The parts of a line's runs that lie in `range`, in offsets of the text. Stale runs may fall short of the line, so
/// the last one stretches.
fn clip_runs(
    runs: &[Run],
    line_start: usize,
    range: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, &Run)> {
    let last = runs.len().saturating_sub(1);
    let first = runs[..last].partition_point(|run| line_start + run.end <= range.start);
    let mut start = range.start;
    (first..runs.len()).map_while(move |index| {
        let run = &runs[index];
        let end = if index == last {
            range.end
        } else {
            range.end.min(line_start + run.end)
        };
        let clipped = start..end;
        start = end;
        (!clipped.is_empty()).then_some((clipped, run))
    })
}

#[cfg(test)]
mod tests;
