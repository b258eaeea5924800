//! One collector for each kind of folding rule. Each is shown the lines that have text, from the top, and adds the
//! folds that it finds to a common list. They may overlap there.

use lariat_engine::{Anchors, Flavor, LazyRegex, ScanLine, Scanner, SearchError};

use crate::syntax::headings::{HeadingFinder, TextLine};
use crate::syntax::indent::leading_width;
use crate::syntax::languages::Folding;
use crate::syntax::outline::OutlineLine;

/// `#region` on its own or behind any comment token, `#pragma region` and `//region`.
const REGION_START: &str = r"^\s*(?:(?:[^\w\s]+\s*)?#\s*(?:pragma\s+)?|//\s*)region\b";
const REGION_STOP: &str = r"^\s*(?:(?:[^\w\s]+\s*)?#\s*(?:pragma\s+)?|//\s*)end\s?region\b";

/// The place of the opening pattern in a scanner for a pair.
const START_PATTERN: usize = 0;

/// The numbers of a fold's first and last lines.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub first: usize,
    pub last: usize,
}

/// Folds from each match of a start pattern to the stop pattern that balances it.
pub(super) struct Pairs {
    scanner: Scanner,
    /// The lines of the starts that have had no stop yet.
    open: Vec<usize>,
}

impl Pairs {
    pub fn of_markers(rules: &Folding) -> Option<Pairs> {
        Some(Pairs::new(rules.start.clone()?, rules.stop.clone()?))
    }

    pub fn of_regions(rules: &Folding) -> Pairs {
        let or_usual = |own: &Option<LazyRegex>, usual| {
            own.clone()
                .unwrap_or_else(|| LazyRegex::new(usual, Flavor::TextMate))
        };
        Pairs::new(
            or_usual(&rules.region_start, REGION_START),
            or_usual(&rules.region_stop, REGION_STOP),
        )
    }

    fn new(start: LazyRegex, stop: LazyRegex) -> Pairs {
        Pairs {
            scanner: Scanner::new([start, stop]),
            open: Vec::new(),
        }
    }

    /// Takes the first match from `offset` on, and gives its end.
    pub fn take_one(
        &mut self,
        number: usize,
        line: &mut ScanLine,
        offset: usize,
        found: &mut Vec<Extent>,
    ) -> Result<Option<usize>, SearchError> {
        let Some(marker) = self.scanner.find(line, offset, Anchors::ALL)? else {
            return Ok(None);
        };
        if marker.pattern == START_PATTERN {
            self.open.push(number);
        } else if let Some(first) = self.open.pop() {
            found.push(Extent {
                first,
                last: number,
            });
        }
        Ok(Some(marker.span.end))
    }

    /// Takes every match in a line.
    pub fn take_all(
        &mut self,
        number: usize,
        line: &mut ScanLine,
        found: &mut Vec<Extent>,
    ) -> Result<(), SearchError> {
        let found_before = found.len();
        let mut offset = 0;
        while let Some(end) = self.take_one(number, line, offset, found)? {
            if offset == line.text().len() {
                break;
            }
            offset = line.text().ceil_char_boundary(end.max(offset + 1));
        }
        // A line like `} else {` starts a fold of its own, so it must not hide in the one before.
        if self.open.last() == Some(&number) {
            for closed in &mut found[found_before..] {
                closed.last = closed.last.saturating_sub(1);
            }
        }
        Ok(())
    }
}

/// A fold that lasts until a line of its depth or less.
struct OpenFold {
    /// Its indentation, or its heading's level.
    depth: usize,
    /// As far as it is known to reach.
    extent: Extent,
}

/// By ascending depth.
#[derive(Default)]
struct OpenFolds(Vec<OpenFold>);

impl OpenFolds {
    fn open(&mut self, depth: usize, first: usize) {
        debug_assert!(self.0.last().is_none_or(|outer| outer.depth < depth));
        let extent = Extent { first, last: first };
        self.0.push(OpenFold { depth, extent });
    }

    /// Ends those of this depth or more.
    fn close(&mut self, depth: usize, found: &mut Vec<Extent>) {
        let kept = self.0.partition_point(|open| open.depth < depth);
        found.extend(self.0.drain(kept..).map(|open| open.extent));
    }
}

/// Folds each line with those indented under it.
pub(super) struct Indentation {
    tab_width: usize,
    open: OpenFolds,
}

impl Indentation {
    pub fn new(tab_width: usize) -> Indentation {
        Indentation {
            tab_width,
            open: OpenFolds::default(),
        }
    }

    /// However far left they stand, comments end nothing, and a string's lines stay with the line that opens it.
    pub fn take(&mut self, number: usize, line: &OutlineLine, found: &mut Vec<Extent>) {
        let indent = leading_width(line.text, self.tab_width);
        let is_continuation = !line.inside.is_code();
        let is_code = !is_continuation && !line.code.trim().is_empty();
        if is_code {
            self.open.close(indent, found);
        }
        let count = self.open.0.len();
        for (index, OpenFold { depth, extent }) in self.open.0.iter_mut().enumerate() {
            // The innermost began on the line that opened the string. The string alone does not make that a fold.
            let has_body = index + 1 < count || extent.last > extent.first;
            if *depth < indent || is_continuation && has_body {
                extent.last = number;
            }
        }
        if is_code {
            self.open.open(indent, number);
        }
    }

    pub fn finish(mut self, found: &mut Vec<Extent>) {
        self.open.close(0, found);
    }
}

/// Folds each heading up to the next of its level or above.
pub(super) struct Headings {
    finder: HeadingFinder,
    open: OpenFolds,
}

impl Headings {
    pub fn new(rules: &Folding) -> Headings {
        Headings {
            finder: HeadingFinder::new(rules),
            open: OpenFolds::default(),
        }
    }

    pub fn take(
        &mut self,
        this: TextLine,
        line: &mut ScanLine,
        found: &mut Vec<Extent>,
    ) -> Result<(), SearchError> {
        if let Some(heading) = self.finder.take(this, line)? {
            self.end_sections(heading.level, heading.previous, found);
            self.open.open(heading.level, heading.title);
        }
        Ok(())
    }

    /// Ends the sections of this level or below at `last_with_text`, so that blank lines after them stay visible.
    pub fn end_sections(
        &mut self,
        level: usize,
        last_with_text: Option<usize>,
        found: &mut Vec<Extent>,
    ) {
        for open in &mut self.open.0 {
            open.extent.last = last_with_text.unwrap_or_default();
        }
        self.open.close(level, found);
    }
}
