//! Steps through a text's matches, and gives each its replacement. The engine says which empty matches count. The rules
//! that sit above it are all here: scopes, case, and line endings.

use std::ops::Range;

use lariat_engine::{Cancel, Captures, Haystack, MatchCursor, ResumePoint, SearchError, Searcher};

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

pub struct Matches<'a, H: Haystack + ?Sized = Text> {
    program: &'a Program,
    casing: Casing,
    endings: Endings,
    searcher: Searcher<'a, H>,
    cancel: Cancel,
    scopes: Option<BorrowedScopes<'a>>,
    cursor: MatchCursor,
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
        let cursor = match bounds {
            Bounds::Inside(range) => MatchCursor::within(range),
            Bounds::StartingIn(range) => MatchCursor::starting_in(range),
        };
        let program = programs.for_endings(endings);
        Matches {
            program,
            casing,
            endings,
            searcher: program.searcher(text, endings, cancel),
            cancel: cancel.clone(),
            scopes,
            cursor,
            replacement: String::new(),
            is_constant: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        while let Some(found) = self.searcher.advance(&mut self.cursor)? {
            if self.is_in_scope(&found)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub(super) fn resume_point(&self) -> ResumePoint {
        self.cursor.resume_point()
    }

    pub(super) fn resume_at(&mut self, point: ResumePoint) {
        self.cursor.resume_at(point);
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
        let output = &mut self.replacement;
        output.clear();
        if let Some(template) = &self.program.template {
            self.searcher.expand(template, output)?;
        }
        let captures = self.searcher.captures()?;
        let matched = captures.text(0).unwrap_or_default();
        match (&self.program.template, self.casing) {
            (None, _) => output.push_str(matched),
            (Some(_), Casing::OfMatch) => *output = in_case_of(matched, output),
            (Some(template), Casing::OfTemplate) => self.is_constant = !template.uses_groups(),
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
