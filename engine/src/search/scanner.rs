//! The earliest match among many patterns on one line, as a tokenizer needs it.
//!
//! Searching with each pattern in turn would scan the line once for each, and mostly far beyond the match that wins.
//! Instead the scanner walks the line once, and at each position tries only the patterns that can start with the
//! byte there.

use super::captures::group_span;
use super::regex::{Regex, RegexBuilder};
use crate::analysis::byteset::{ByteSet, END};
use crate::analysis::first::{First, Firsts, is_anchored};
use crate::cancel::{Cancel, SearchError};
use crate::error::Error;
use crate::matcher::backtrack::{Backtracker, Outcome};
use crate::matcher::input::{Input, Stop, UNSET};
use crate::matcher::simd::{Level, Simd, dispatch};
use crate::matcher::{Cache, Core, Tuning};
use crate::syntax::Flavor;
use crate::syntax::hir::Policy;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A pattern that is not read until it is needed. Clones share the result.
#[derive(Clone)]
pub struct LazyRegex(Arc<Lazy>);

struct Lazy {
    builder: RegexBuilder,
    regex: OnceLock<Result<Regex, Error>>,
    /// Where a match can start, and whether only at the start of a line or of the search.
    starts: OnceLock<(First, bool)>,
}

impl LazyRegex {
    /// Keeps the pattern for later.
    pub fn new(pattern: &str, flavor: Flavor) -> Self {
        let mut builder = RegexBuilder::new(pattern);
        builder.flavor(flavor);
        Self(Arc::new(Lazy { builder, regex: OnceLock::new(), starts: OnceLock::new() }))
    }

    /// The regex, or why the pattern is not valid.
    pub fn get(&self) -> Result<&Regex, &Error> {
        self.0
            .regex
            .get_or_init(|| self.0.builder.build_with(Tuning { tidy: true, ..Tuning::default() }))
            .as_ref()
    }

    fn starts(&self, core: &Core) -> &(First, bool) {
        let root = &core.pattern.root;
        self.0.starts.get_or_init(|| {
            (Firsts::new(&core.pattern, &core.facts).of(root, &First::ANY), is_anchored(root))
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
    /// `\A` holds at the start of the line.
    pub text_start: bool,
    /// `\G` holds where the scan starts.
    pub search_start: bool,
}

/// What a [`Scanner`] found. The groups are in the [`ScanLine`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanMatch {
    /// The pattern's place in the scanner's list.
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
/// let found = scanner.find(&mut line, 0, Anchors { text_start: true, search_start: false })?.unwrap();
/// assert_eq!((found.pattern, line.group(1)), (1, Some(4..7)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scanner {
    patterns: Vec<LazyRegex>,
    table: OnceLock<Table>,
}

/// For each kind of position and byte, one bit for each pattern that can start there.
struct Table {
    regexes: Vec<Option<Regex>>,
    rows: Vec<u64>,
    row_len: usize,
    level: Level,
}

/// The kinds of position.
#[derive(Clone, Copy)]
enum Place {
    /// The start of a line or of the search.
    Anchor,
    AfterWord,
    Other,
}

/// The ASCII bytes, one for all the others, and the end.
const COLUMNS: usize = 130;

fn row(place: Place, byte: u8) -> usize {
    place as usize * COLUMNS + usize::from(byte.min(0x80)) + usize::from(byte == END)
}

impl Table {
    fn new(patterns: &[LazyRegex]) -> Self {
        let regexes: Vec<_> = patterns.iter().map(|pattern| pattern.get().ok().cloned()).collect();
        let row_len = patterns.len().div_ceil(64);
        let mut rows = vec![0; 3 * COLUMNS * row_len];
        for (index, (pattern, regex)) in patterns.iter().zip(&regexes).enumerate() {
            let Some(regex) = regex else { continue };
            let (first, anchored) = pattern.starts(regex.core());
            let places = [
                (Place::Anchor, first.bytes),
                (Place::AfterWord, first.after_word),
                (Place::Other, first.bytes),
            ];
            for &(place, bytes) in &places[..if *anchored { 1 } else { 3 }] {
                let wide = bytes.intersects(ByteSet::LEADS).then_some(0x80);
                for byte in (bytes - ByteSet::LEADS).iter().chain(wide) {
                    rows[row(place, byte) * row_len + index / 64] |= 1 << (index % 64);
                }
            }
        }
        Self { regexes, rows, row_len, level: Level::detect() }
    }

    #[inline(always)]
    fn find(
        &self,
        simd: impl Simd,
        state: &mut State,
        input: &Input,
        from: usize,
    ) -> Result<Option<usize>, Stop> {
        let text = input.text.as_bytes();
        let mut place = Place::Anchor;
        for at in from..=text.len() {
            let byte = text.get(at).copied().unwrap_or(END);
            if input.text.is_char_boundary(at) {
                let row = &self.rows[row(place, byte) * self.row_len..][..self.row_len];
                for (word, mut bits) in row.iter().copied().enumerate() {
                    while bits != 0 {
                        let index = word * 64 + bits.trailing_zeros() as usize;
                        bits &= bits - 1;
                        if let Some(regex) = &self.regexes[index]
                            && state.attempt(simd, regex, input, at)?
                        {
                            return Ok(Some(index));
                        }
                    }
                }
            }
            state.backtracker.meter.spend(1)?;
            place = match byte {
                b'\n' => Place::Anchor,
                _ if ByteSet::WORD.contains(byte) => Place::AfterWord,
                _ => Place::Other,
            };
        }
        Ok(None)
    }
}

impl Scanner {
    /// A scanner for these patterns, which are read at its first use.
    pub fn new(patterns: impl IntoIterator<Item = LazyRegex>) -> Self {
        Self { patterns: patterns.into_iter().collect(), table: OnceLock::new() }
    }

    /// The first match in `line` that starts at `from` or later.
    pub fn find(
        &self,
        line: &mut ScanLine,
        from: usize,
        anchors: Anchors,
    ) -> Result<Option<ScanMatch>, SearchError> {
        let (table, state) = (self.table.get_or_init(|| Table::new(&self.patterns)), &mut line.state);
        let input = Input {
            search_start: if anchors.search_start { from } else { UNSET },
            text_start: if anchors.text_start { 0 } else { UNSET },
            ..Input::whole(&line.text)
        };
        state.begin(&input, from);
        let found = dispatch!(table.level, |simd| simd.enable(
            #[inline(always)]
            || table.find(simd, state, &input, from)
        ));
        match found {
            Ok(found) => {
                Ok(found.map(|pattern| ScanMatch { pattern, span: line.group(0).unwrap_or_default() }))
            }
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
    state: State,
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
        self.state.searched.clear();
        self.state.backtracker.shrink();
        self.state.group_count = 0;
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
        group_span(&self.state.backtracker.slots[..2 * self.state.group_count], group)
    }
}

impl fmt::Debug for ScanLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ScanLine").field(&self.text).finish()
    }
}

#[derive(Default)]
struct State {
    /// Shared by all patterns.
    backtracker: Backtracker,
    group_count: usize,
    /// The patterns that proved too costly to try position by position on this line.
    searched: Vec<Searched>,
    text_start: usize,
}

/// A pattern that gets a search of its own, with a memo, whose answer is kept until the scan passes it.
struct Searched {
    regex: Regex,
    cache: Cache,
    /// No match starts in this range. One starts at its end, if that is in the line.
    barren: Range<usize>,
}

impl State {
    fn begin(&mut self, input: &Input, from: usize) {
        self.group_count = 0;
        self.backtracker.pace.restart(from);
        if std::mem::replace(&mut self.text_start, input.text_start) != input.text_start {
            self.searched.clear();
        }
        for searched in self.searched.iter_mut().filter(|searched| searched.regex.core().facts.search_start) {
            searched.barren = UNSET..UNSET;
        }
    }

    #[inline(always)]
    fn attempt(&mut self, simd: impl Simd, regex: &Regex, input: &Input, at: usize) -> Result<bool, Stop> {
        let core = regex.core();
        // A verb can rule out later starts, which only a whole search takes into account.
        if !self.searched.is_empty() || core.facts.verbs || core.pattern.policy != Policy::First {
            let known = self.searched.iter().position(|searched| std::ptr::eq(searched.regex.core(), core));
            if known.is_some() || core.facts.verbs || core.pattern.policy != Policy::First {
                return self.consult_search(known, regex, input, at);
            }
        }
        let program = core.program();
        self.backtracker.make_room(program);
        self.backtracker.meter.spend(4)?;
        match self.backtracker.attempt(simd, program, input, at) {
            Outcome::Failed => Ok(false),
            Outcome::Matched => {
                self.group_count = core.pattern.group_count;
                Ok(true)
            }
            Outcome::Costly => self.consult_search(None, regex, input, at),
            Outcome::Stopped(stop) => Err(stop),
        }
    }

    #[cold]
    fn consult_search(
        &mut self,
        known: Option<usize>,
        regex: &Regex,
        input: &Input,
        at: usize,
    ) -> Result<bool, Stop> {
        let core = regex.core();
        let index = known.unwrap_or_else(|| {
            let mut cache = Cache::default();
            cache.wants_groups = true;
            core.reset(&mut cache);
            self.backtracker.pace.restart(at);
            self.searched.push(Searched { regex: regex.clone(), cache, barren: UNSET..UNSET });
            self.searched.len() - 1
        });
        let Searched { cache, barren, .. } = &mut self.searched[index];
        if !(barren.start..=barren.end).contains(&at) {
            *barren = UNSET..UNSET;
            cache.backtracker.meter.cancel.clone_from(&self.backtracker.meter.cancel);
            let found = core.find(cache, input, at, input.ceiling)?;
            *barren = at..if found { cache.start } else { UNSET };
        }
        if at != barren.end {
            return Ok(false);
        }
        self.group_count = core.pattern.group_count;
        self.backtracker.adopt(&cache.backtracker.slots[..2 * self.group_count]);
        Ok(true)
    }
}
