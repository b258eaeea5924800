//! Tracing one attempt, for a debugger.
//!
//! The pattern is lowered again with probes around its items, and run by the plain backtracker. So the steps are those
//! of the pattern as written, and they cannot disagree with the flavor's rules.

use std::ops::Range;
use std::sync::Arc;

use super::Searcher;
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::Tuning;
use crate::matcher::backtrack::ProbeLog;
use crate::search::compiled::Compiled;
use crate::syntax::{self, ItemKind};

/// What a pattern tries at one position. [`Searcher::trace`] makes it.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    steps: Vec<Step>,
    is_cut_short: bool,
    found: Option<Range<usize>>,
}

impl Trace {
    /// In the order in which they end. So a look-around comes after the steps inside it.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Whether the attempt was stopped for having too many steps.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The attempt's match. `None` if it failed or was cut short.
    pub fn found(&self) -> Option<Range<usize>> {
        self.found.clone()
    }
}

/// One part of a pattern, tried at one position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The bytes of the pattern: literal text, a class, an anchor, a reference or a whole look-around.
    pub pattern: Range<usize>,
    /// The bytes of the haystack that it matched. If it failed, the empty range where it was tried.
    pub text: Range<usize>,
    /// What came of it.
    pub kind: StepKind,
    /// Whether something that had matched was taken back in order to try this.
    pub backtracks: bool,
}

/// What came of a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// The part matches here.
    Matches,
    /// It does not.
    Fails,
    /// The pattern has come to its end. The longest or the shortest match wins, so the other ways are tried too.
    Ends,
}

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    /// The steps of the attempt that starts at `start`, up to `max_steps` of them.
    ///
    /// They follow the pattern as written, without the shortcuts that a search takes.
    ///
    /// ```
    /// use lariat_engine::{Regex, StepKind};
    ///
    /// let trace = Regex::new("a*ab")?.searcher("ab").trace(0, 100)?;
    /// let last = trace.steps().last().unwrap();
    /// assert_eq!((last.pattern.clone(), last.text.clone()), (2..4, 0..2));
    /// assert!(last.kind == StepKind::Matches && last.backtracks);
    /// assert_eq!(trace.found(), Some(0..2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the attempt is cancelled or runs out of memory.
    pub fn trace(&mut self, start: usize, max_steps: usize) -> Result<Trace, SearchError> {
        let starts = start..start.saturating_add(1);
        let Compiled {
            source, options, ..
        } = self.pooled.compiled();
        let Some((pattern, items)) = syntax::parse_for_tracing(source, options) else {
            return Ok(Trace {
                found: self.find_starting_in(starts)?,
                ..Trace::default()
            });
        };
        let probed = Compiled::of(pattern, Arc::clone(source), *options, Tuning::PLAIN);
        let mut tracer = Searcher::new(&probed, self.haystack).crlf(self.transform.hides_crs);
        let backtracker = &mut tracer.pooled.scratch().cache.backtracker;
        backtracker.meter.cancel = self.pooled.scratch().cache.backtracker.meter.cancel.clone();
        backtracker.probe_log = Some(Box::new(ProbeLog::new(items, max_steps)));

        let ending = tracer.find_starting_in(starts.clone());
        let mut trace = tracer.take_trace();
        if !trace.is_cut_short {
            ending?;
            trace.found = self.find_starting_in(starts)?;
        }
        Ok(trace)
    }

    fn take_trace(&mut self) -> Trace {
        let len = self.haystack.len();
        let scratch = self.pooled.scratch();
        let Some(log) = scratch.cache.backtracker.probe_log.take() else {
            return Trace::default();
        };
        // The window may end in a line break that the haystack lacks.
        let in_haystack = |offset| scratch.window.offsets.to_haystack(offset).min(len);
        let steps = log.trials.iter().map(|trial| {
            let item = &log.items[trial.item];
            let range = trial.range();
            Step {
                pattern: item.span.clone(),
                text: in_haystack(range.start)..in_haystack(range.end),
                kind: match (trial.to, item.kind) {
                    (None, _) => StepKind::Fails,
                    (Some(_), ItemKind::End) => StepKind::Ends,
                    (Some(_), ItemKind::Atom | ItemKind::LookAround) => StepKind::Matches,
                },
                backtracks: trial.backtracks,
            }
        });
        Trace {
            steps: steps.collect(),
            is_cut_short: log.is_cut_short,
            found: None,
        }
    }
}
