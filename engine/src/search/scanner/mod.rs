//! The earliest match among many patterns on one line, as a tokenizer needs it.
//!
//! Searching with each pattern in turn would scan the line once for each, and mostly far beyond the match that wins.
//! Instead the scanner walks the line once, and at each position tries only the patterns that can start with the
//! bytes around it, and that find the characters they need in the rest of the line.

mod line_state;
mod table;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::captures::group_span;
use super::regex::{Regex, RegexBuilder};
use crate::cancel::{Cancel, SearchError};
use crate::matcher::Tuning;
use crate::matcher::input::{Input, Stop, UNSET};
use crate::syntax::{Error, Flavor};
use line_state::LineState;
use table::{DispatchTable, Pattern, Preconditions};

/// A pattern that is not read until it is needed. Clones share the result.
#[derive(Clone)]
pub struct LazyRegex(Arc<Lazy>);

struct Lazy {
    builder: RegexBuilder,
    regex: OnceLock<Result<Regex, Error>>,
    preconditions: OnceLock<Preconditions>,
}

impl LazyRegex {
    /// Keeps the pattern for later.
    pub fn new(pattern: &str, flavor: Flavor) -> Self {
        let mut builder = RegexBuilder::new(pattern);
        builder.flavor(flavor);
        Self(Arc::new(Lazy {
            builder,
            regex: OnceLock::new(),
            preconditions: OnceLock::new(),
        }))
    }

    /// The regex.
    ///
    /// # Errors
    ///
    /// As for [`RegexBuilder::build`].
    pub fn get(&self) -> Result<&Regex, &Error> {
        let build = || {
            let tuning = Tuning {
                clears_slots: true,
                ..Tuning::default()
            };
            self.0.builder.build_with(tuning)
        };
        self.0.regex.get_or_init(build).as_ref()
    }

    fn pattern(&self) -> Option<Pattern<'_>> {
        let regex = self.get().ok()?;
        let preconditions = self
            .0
            .preconditions
            .get_or_init(|| Preconditions::of(regex.core()));
        Some(Pattern {
            regex,
            preconditions,
        })
    }
}

impl fmt::Debug for LazyRegex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.builder.fmt(f)
    }
}

/// Which anchors may hold in one call of [`Scanner::find`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchors {
    text_start: bool,
    search_start: bool,
}

#[allow(
    clippy::fn_params_excessive_bools,
    reason = "the name of a setter says what its argument means"
)]
impl Anchors {
    /// Every anchor holds where it would in an ordinary search.
    pub const ALL: Self = Self {
        text_start: true,
        search_start: true,
    };

    /// Whether `\A` holds at the start of the line.
    #[must_use]
    pub const fn text_start(self, holds: bool) -> Self {
        Self {
            text_start: holds,
            ..self
        }
    }

    /// Whether `\G` holds where the scan starts.
    #[must_use]
    pub const fn search_start(self, holds: bool) -> Self {
        Self {
            search_start: holds,
            ..self
        }
    }
}

/// What a [`Scanner`] found. The groups are in the [`ScanLine`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanMatch {
    /// The pattern's index in the scanner's list.
    pub pattern: usize,
    /// Where it matched.
    pub span: Range<usize>,
}

/// Finds the match that starts first among a list of patterns; of those that start together, the first in the list.
/// A pattern that is not valid never matches.
///
/// ```
/// use lariat_engine::{Anchors, Flavor, LazyRegex, ScanLine, Scanner};
///
/// let scanner = Scanner::new([r"\d+", r"(\w+)\("].map(|pattern| LazyRegex::new(pattern, Flavor::TextMate)));
/// let mut line = ScanLine::new();
/// line.set_text("x = max(1, 2)\n");
/// let found = scanner.find(&mut line, 0, Anchors::ALL)?.unwrap();
/// assert_eq!((found.pattern, line.group(1)), (1, Some(4..7)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scanner {
    patterns: Vec<LazyRegex>,
    table: OnceLock<DispatchTable>,
}

impl Scanner {
    /// A scanner for these patterns, which are read at its first use.
    pub fn new(patterns: impl IntoIterator<Item = LazyRegex>) -> Self {
        Self {
            patterns: patterns.into_iter().collect(),
            table: OnceLock::new(),
        }
    }

    /// The first match in `line` that starts at `from` or later. There is none if `from` is past the line.
    ///
    /// # Errors
    ///
    /// If the scan is cancelled or runs out of memory.
    pub fn find(
        &self,
        line: &mut ScanLine,
        from: usize,
        anchors: Anchors,
    ) -> Result<Option<ScanMatch>, SearchError> {
        let table = self.table.get_or_init(|| {
            let patterns: Vec<_> = self.patterns.iter().map(LazyRegex::pattern).collect();
            DispatchTable::new(&patterns)
        });
        let state = &mut line.state;
        let input = Input {
            search_start: if anchors.search_start { from } else { UNSET },
            text_start: if anchors.text_start { 0 } else { UNSET },
            ..Input::whole(&line.text)
        };
        state.start_scan(&input, from);
        match table.find(state, &input, from) {
            Ok(found) => Ok(found.map(|pattern| ScanMatch {
                pattern,
                span: line.group(0).unwrap_or_default(),
            })),
            Err(Stop::Error(error)) => Err(error),
            Err(Stop::NeedBefore | Stop::NeedAfter) => unreachable!("a line is given whole"),
        }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scanner").field(&self.patterns).finish()
    }
}

/// A line to scan, with the scratch space for it. Keep one and reuse it from line to line, with any scanners.
#[derive(Default)]
pub struct ScanLine {
    text: String,
    state: LineState,
}

impl ScanLine {
    /// An empty line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes scans end with [`SearchError::Cancelled`] within milliseconds of `cancel` being triggered.
    pub fn cancel_on(&mut self, cancel: Cancel) {
        self.state.backtracker.meter.cancel = Some(cancel);
    }

    /// Replaces the text with a copy of `text`.
    pub fn set_text(&mut self, text: &str) {
        text.clone_into(&mut self.text);
        self.state.start_line(text);
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of groups of the pattern that the latest scan found, group 0 included.
    pub fn group_count(&self) -> usize {
        self.state.group_count
    }

    /// Where one of those groups matched, if it took part.
    #[inline]
    pub fn group(&self, group: usize) -> Option<Range<usize>> {
        group_span(
            &self.state.backtracker.slots[..2 * self.state.group_count],
            group,
        )
    }
}

impl fmt::Debug for ScanLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ScanLine").field(&self.text).finish()
    }
}
