//! Steps through a text's matches, and gives each its replacement. The rules that sit above the engine's
//! raw iteration are all here: which empty matches count, scopes, case, and line endings.

use std::ops::Range;

use lariat_engine::{Cancel, Captures, Haystack, SearchError, Searcher};

use super::case::in_case_of;
use super::programs::{Endings, Program, Programs};
use super::scope_cache::BorrowedScopes;
use crate::text::{LineEnding, Text};

/// Which matches of a text are wanted.
pub(super) enum Bounds {
    Inside(Range<usize>),
    StartingIn(Range<usize>),
}

/// Where a replacement gets its upper and lower case from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Casing {
    OfTemplate,
    OfMatch,
}

/// A state of `Matches` between two matches, from which another can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Resume {
    next_attempt: usize,
    previous_end: Option<usize>,
}

impl Resume {
    /// The state of a search that starts at an offset.
    pub fn at(offset: usize) -> Resume {
        Resume {
            next_attempt: offset,
            previous_end: None,
        }
    }

    /// No later match starts before this, and no earlier one ends after it.
    pub fn offset(self) -> usize {
        self.previous_end.unwrap_or(self.next_attempt)
    }
}

pub struct Matches<'a, H: Haystack + ?Sized = Text> {
    program: &'a Program,
    casing: Casing,
    text: &'a H,
    endings: Endings,
    searcher: Searcher<'a, H>,
    cancel: Cancel,
    scopes: Option<BorrowedScopes<'a>>,
    /// What is still to be searched.
    rest: Range<usize>,
    may_end_beyond: bool,
    /// As in sed, an empty match right at the end of the previous match does not count.
    previous_end: Option<usize>,
    /// Nor does one after the final line break, where no line starts.
    past_last_line: Option<usize>,
    replacement: String,
    /// Whether `replacement` holds for every match.
    is_constant: bool,
}

impl<'a, H: Haystack + ?Sized> Matches<'a, H> {
    pub(super) fn new(
        programs: &'a Programs,
        casing: Casing,
        text: &'a H,
        endings: Endings,
        bounds: Bounds,
        scopes: Option<BorrowedScopes<'a>>,
        cancel: &Cancel,
    ) -> Self {
        let may_end_beyond = matches!(bounds, Bounds::StartingIn(_));
        let (Bounds::Inside(mut rest) | Bounds::StartingIn(mut rest)) = bounds;
        // A selection of whole lines has a final line break of its own.
        let mut lines_end = text.len();
        if !may_end_beyond && !rest.is_empty() {
            rest.end = rest.end.min(text.len());
            lines_end = rest.end;
        }
        let is_asked_for = lines_end == text.len() && programs.for_lf().regex.asks_for_text_end();
        let is_past_last_line = follows_line_break(text, lines_end) && !is_asked_for;

        let program = programs.for_endings(endings);
        let searcher = program.regex.searcher(text).cancel_on(cancel.clone());
        Matches {
            program,
            casing,
            text,
            endings,
            searcher: searcher.crlf(program.hides_crs(endings)),
            cancel: cancel.clone(),
            scopes,
            rest,
            may_end_beyond,
            previous_end: None,
            past_last_line: is_past_last_line.then_some(lines_end),
            replacement: String::new(),
            is_constant: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        while let Some(found) = self.find_in_rest()? {
            let skipped_at = [self.previous_end, self.past_last_line];
            let is_skipped = found.is_empty() && skipped_at.contains(&Some(found.end));
            // With `\K`, an empty match may still have consumed text. One that consumed none would be found again.
            let may_move_start = self.program.regex.may_move_start();
            let has_consumed = !found.is_empty() || (may_move_start && found.end > self.rest.start);
            self.rest.start = if has_consumed {
                found.end
            } else {
                found.end + 1
            };
            self.previous_end = Some(found.end);
            if !is_skipped && self.is_in_scope(&found)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn find_in_rest(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        if self.rest.start > self.rest.end.min(self.text.len()) {
            Ok(None)
        } else if self.may_end_beyond {
            self.searcher.find_starting_in(self.rest.clone())
        } else {
            self.searcher.find(self.rest.clone())
        }
    }

    pub(super) fn resume_point(&self) -> Resume {
        Resume {
            next_attempt: self.rest.start,
            previous_end: self.previous_end,
        }
    }

    pub(super) fn resume_at(&mut self, resume: Resume) {
        self.rest.start = resume.next_attempt;
        self.previous_end = resume.previous_end;
    }

    fn is_in_scope(&mut self, found: &Range<usize>) -> Result<bool, SearchError> {
        match &mut self.scopes {
            Some(scopes) => scopes.allow(found.clone(), &self.cancel),
            None => Ok(true),
        }
    }

    /// The current match's groups, from group 0.
    pub fn groups(&mut self) -> Result<Vec<Option<Range<usize>>>, SearchError> {
        let captures = self.searcher.captures()?;
        Ok((0..captures.len())
            .map(|index| captures.span(index))
            .collect())
    }

    /// What the current match becomes: the template's text, or without a template the match's own.
    pub fn replacement(&mut self) -> Result<&str, SearchError> {
        if self.is_constant {
            return Ok(&self.replacement);
        }
        let captures = self.searcher.captures()?;
        let output = &mut self.replacement;
        output.clear();
        match &self.program.template {
            Some(template) => template.expand(&captures, output)?,
            None => output.push_str(captures.text(0).unwrap_or_default()),
        }
        if self.casing == Casing::OfMatch {
            *output = in_case_of(captures.text(0).unwrap_or_default(), output);
        } else if let Some(template) = &self.program.template {
            self.is_constant = !template.uses_groups();
        }
        let ending = self.endings.main;
        let writes_breaks_as_they_are = self.program.regex.tells_cr_from_lf();
        if !writes_breaks_as_they_are && ending != LineEnding::Lf && output.contains(['\r', '\n']) {
            // A CR that came from the text itself is just a character.
            *output = if !self.is_constant && holds_cr(&captures) {
                output.replace('\n', ending.in_text())
            } else {
                in_style_of(ending, output)
            };
        }
        Ok(output)
    }
}

fn follows_line_break<H: Haystack + ?Sized>(text: &H, offset: usize) -> bool {
    offset.checked_sub(1).is_some_and(|before| {
        let (chunk, start) = text.chunk_at(before);
        chunk.as_bytes()[before - start] == b'\n'
    })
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
