//! Steps through a text's matches, and gives each its replacement. The engine says which empty matches count. The rules
//! that sit above it all pass through here: pairs, the choice among matches, numbering, case, and line endings.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use lariat_engine::{Cancel, Captures, MatchCursor, ResumePoint, SearchError, Variable, Variables};

use super::candidates::{Candidates, Finding, Position};
use super::case::in_case_of;
use super::choice::{ChoicePosition, Chooser};
use super::naming::in_naming_of;
use super::pairs::PairSearch;
use super::programs::Endings;
use super::scope_cache::BorrowedScopes;
use super::walk::FileProblem;
use super::{Finder, Origin, Searchable};
use crate::text::{Line, LineEnding, Text};

/// Which matches of a text are wanted.
pub(super) enum Bounds {
    Inside(Range<usize>),
    /// Only for a finder that `is_one_pattern`.
    StartingIn(Range<usize>),
}

/// Where a replacement gets its upper and lower case from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Casing {
    OfTemplate,
    OfMatch,
    /// And the way in which its words are joined.
    NamingOfMatch,
}

/// Why matches could not be replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReplaceError {
    pub cause: SearchError,
    /// Set if the template gave no text for one match, which starts on this line.
    pub line: Option<Line>,
}

impl ReplaceError {
    pub fn in_file(self, path: &Path) -> FileProblem {
        FileProblem {
            line: self.line,
            ..FileProblem::new(path, self.cause)
        }
    }
}

impl From<SearchError> for ReplaceError {
    fn from(cause: SearchError) -> ReplaceError {
        ReplaceError { cause, line: None }
    }
}

impl fmt::Display for ReplaceError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "line {}: {}", line.number(), self.cause),
            None => self.cause.fmt(formatter),
        }
    }
}

impl std::error::Error for ReplaceError {}

/// The state of `Matches` between two matches, from which others of the same query and text can go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Resume {
    position: ChoicePosition,
    given: usize,
}

impl Resume {
    /// The state of a search that starts at `offset`, after so many matches.
    pub fn at(offset: usize, given: usize) -> Resume {
        Resume {
            position: ChoicePosition::of(Position::Pattern(ResumePoint::at(offset))),
            given,
        }
    }

    /// No later match starts before this, and no earlier one ends after it.
    pub fn offset(self) -> usize {
        self.position.candidates.offset()
    }

    /// The same state, for one who knows that the pattern matches nowhere before `offset`.
    pub fn skipped_to(mut self, offset: usize) -> Resume {
        if let Position::Pattern(point) = &mut self.position.candidates {
            *point = point.skipped_to(offset);
        }
        self
    }
}

/// The line of an offset. It goes on from the last answer, so numbering all matches reads the text once.
#[derive(Default)]
struct LineCounter {
    offset: usize,
    line_feeds: usize,
}

impl LineCounter {
    fn line_of(
        &mut self,
        offset: usize,
        text: &(impl Searchable + ?Sized),
        origin: &Origin,
    ) -> Line {
        if offset < self.offset {
            *self = LineCounter::default();
        }
        self.line_feeds += text.line_feeds_in(self.offset..offset);
        self.offset = offset;
        Line(origin.first_line.0 + self.line_feeds)
    }
}

pub struct Matches<'a, H: Searchable + ?Sized = Text> {
    text: &'a H,
    candidates: Candidates<'a, H>,
    /// `None` if every candidate is a match.
    chooser: Option<Box<Chooser<'a, H>>>,
    current: Range<usize>,
    /// How many matches `next` has given.
    given: usize,
    origin: Origin,
    lines: LineCounter,
    has_template: bool,
    numbers_lines: bool,
    casing: Casing,
    endings: Endings,
    replacement: String,
    /// Whether `replacement` holds for every match.
    is_constant: bool,
}

impl<'a, H: Searchable + ?Sized> Matches<'a, H> {
    pub(super) fn new(
        finder: &'a Finder,
        text: &'a H,
        endings: Endings,
        bounds: Bounds,
        scopes: Option<BorrowedScopes<'a>>,
        cancel: &Cancel,
    ) -> Self {
        let (cursor, range) = match bounds {
            Bounds::Inside(range) => (MatchCursor::within(range.clone()), range),
            Bounds::StartingIn(range) => {
                debug_assert!(finder.is_one_pattern());
                (MatchCursor::starting_in(range.clone()), range)
            }
        };
        let candidates = if let Some(pairs) = &finder.pairs {
            let search = PairSearch::new(
                &finder.programs,
                pairs,
                text,
                range.clone(),
                endings,
                cancel,
            );
            Candidates::Pairs(Box::new(search))
        } else {
            let program = finder.programs.for_endings(endings);
            Candidates::Pattern {
                program,
                searcher: program.searcher(text, endings, cancel),
                cursor,
            }
        };
        let chooses = scopes.is_some() || !finder.choice.takes_all();
        let chooser = || {
            Box::new(Chooser::new(
                &finder.choice,
                scopes,
                text,
                range,
                endings,
                cancel,
            ))
        };
        Matches {
            text,
            candidates,
            chooser: chooses.then(chooser),
            current: 0..0,
            given: 0,
            origin: Origin::default(),
            lines: LineCounter::default(),
            has_template: finder.template().is_some(),
            numbers_lines: finder.uses(Variable::Line),
            casing: finder.casing,
            endings,
            replacement: String::new(),
            is_constant: false,
        }
    }

    pub fn with_origin(self, origin: Origin) -> Self {
        Matches { origin, ..self }
    }

    /// Numbers the matches as if so many had come before, in other regions of the text.
    pub(super) fn after(self, given: usize) -> Self {
        Matches { given, ..self }
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        let found = match &mut self.chooser {
            None => self.candidates.next()?,
            Some(chooser) => chooser.next(&mut self.candidates)?,
        };
        if let Some(found) = &found {
            self.current = found.clone();
            self.given += 1;
        }
        Ok(found)
    }

    /// How many matches there are from here on.
    pub fn count(mut self) -> Result<usize, SearchError> {
        let before = self.given;
        while self.next()?.is_some() {}
        Ok(self.given - before)
    }

    pub(super) fn resume_point(&self) -> Resume {
        let position = match &self.chooser {
            None => ChoicePosition::of(self.candidates.position()),
            Some(chooser) => chooser.position(&self.candidates),
        };
        Resume {
            position,
            given: self.given,
        }
    }

    pub(super) fn resume_at(&mut self, Resume { position, given }: Resume) {
        self.given = given;
        match &mut self.chooser {
            None => self.candidates.resume_at(position.candidates),
            Some(chooser) => chooser.resume_at(position, &mut self.candidates),
        }
    }

    /// The current match's groups, from group 0.
    pub fn groups(&mut self) -> Result<Vec<Option<Range<usize>>>, SearchError> {
        let Finding::Regex(_, searcher) = self.candidates.finding() else {
            return Ok(vec![Some(self.current.clone())]);
        };
        let captures = searcher.captures()?;
        Ok((0..captures.len())
            .map(|index| captures.span(index))
            .collect())
    }

    /// What the current match becomes: the template's text, or without a template the match's own.
    #[inline]
    pub fn replacement(&mut self) -> Result<&str, ReplaceError> {
        if !self.is_constant
            && let Err(cause) = self.expand()
        {
            return Err(self.located(cause));
        }
        Ok(&self.replacement)
    }

    #[cold]
    fn located(&mut self, cause: SearchError) -> ReplaceError {
        let line = self
            .lines
            .line_of(self.current.start, self.text, &self.origin);
        ReplaceError {
            cause,
            line: (cause != SearchError::Cancelled).then_some(line),
        }
    }

    fn expand(&mut self) -> Result<(), SearchError> {
        let is_one_pattern = matches!(self.candidates, Candidates::Pattern { .. });
        let output = &mut self.replacement;
        output.clear();
        let (program, searcher) = match self.candidates.finding() {
            Finding::Regex(program, searcher) => (program, searcher),
            Finding::Plain { replacement } => {
                self.expand_plain(replacement);
                return Ok(());
            }
        };
        match program.template.as_ref().filter(|_| self.has_template) {
            None => output.push_str(searcher.captures()?.text(0).unwrap_or_default()),
            Some(template) => {
                let origin = &self.origin;
                let mut variables = Variables::default();
                variables.index = origin.matches_earlier_in_file + self.given;
                variables.serial = origin.matches_in_earlier_files + variables.index;
                variables.path = &origin.path;
                if self.numbers_lines {
                    variables.line = self
                        .lines
                        .line_of(self.current.start, self.text, origin)
                        .number();
                }
                searcher.expand_with(template, &variables, output)?;
                if self.casing == Casing::OfTemplate {
                    self.is_constant = is_one_pattern && !template.uses_groups();
                } else {
                    self.casing
                        .apply(searcher.captures()?.text(0).unwrap_or_default(), output);
                }
            }
        }
        let ending = self.endings.main;
        if ending != LineEnding::Lf
            && !program.regex.tells_cr_from_lf()
            && output.contains(['\r', '\n'])
        {
            // A CR that came from the text itself is just a character.
            let uses_groups = program
                .template
                .as_ref()
                .is_none_or(|template| template.uses_groups());
            *output = if (uses_groups || !self.has_template) && holds_cr(&searcher.captures()?) {
                output.replace('\n', ending.in_text())
            } else {
                in_style_of(ending, output)
            };
        }
        Ok(())
    }

    fn expand_plain(&mut self, replacement: &str) {
        let output = &mut self.replacement;
        if !self.has_template {
            return output.push_str(&self.text.part(self.current.clone()));
        }
        output.push_str(replacement);
        if self.casing != Casing::OfTemplate {
            self.casing
                .apply(&self.text.part(self.current.clone()), output);
        }
        if self.endings.main != LineEnding::Lf && output.contains(['\r', '\n']) {
            *output = in_style_of(self.endings.main, output);
        }
    }
}

impl Casing {
    fn apply(self, matched: &str, replacement: &mut String) {
        match self {
            Casing::OfTemplate => {}
            Casing::OfMatch => *replacement = in_case_of(matched, replacement),
            Casing::NamingOfMatch => *replacement = in_naming_of(matched, replacement),
        }
    }
}

fn holds_cr(captures: &Captures) -> bool {
    (0..captures.len())
        .filter_map(|index| captures.text(index))
        .any(|text| text.contains('\r'))
}

/// Writes each `\n` in the file's style. Someone who spells that style out, as `\r\n` or as `\r` in a CR
/// file, means the same.
fn in_style_of(ending: LineEnding, replacement: &str) -> String {
    let restyled = ending.restyle(replacement);
    if ending == LineEnding::Cr {
        restyled.replace('\r', "\n")
    } else {
        restyled.into_owned()
    }
}
