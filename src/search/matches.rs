//! Steps through a text's matches, and gives each its replacement. The rules that sit above the engine's
//! raw iteration are all here: which empty matches count, scopes, case, and line endings.

use std::ops::Range;

use lariat_engine::{Cancel, Captures, Haystack, SearchError, Searcher};

use super::Finder;
use super::case::in_case_of;
use super::finder::KeptScopes;
use super::programs::{Endings, Program};
use crate::text::{LineEnding, Text};

pub(super) enum Bounds {
    Inside(Range<usize>),
    StartingIn(Range<usize>),
}

pub struct Matches<'a, H: Haystack + ?Sized = Text> {
    finder: &'a Finder,
    program: &'a Program,
    text: &'a H,
    endings: Endings,
    searcher: Searcher<'a, H>,
    cancel: Cancel,
    scopes: Option<KeptScopes>,
    /// What is still to be searched.
    rest: Range<usize>,
    may_end_beyond: bool,
    previous_end: Option<usize>,
    /// The place after the range's final line break, where no line of the range starts.
    past_last_line: Option<usize>,
    replacement: String,
    /// Whether `replacement` holds for every match.
    is_constant: bool,
}

impl<'a, H: Haystack + ?Sized> Matches<'a, H> {
    pub(super) fn new(
        finder: &'a Finder,
        text: &'a H,
        endings: Endings,
        bounds: Bounds,
        scopes: Option<KeptScopes>,
        cancel: &Cancel,
    ) -> Self {
        let length = text.len();
        let (rest, end, may_end_beyond) = match bounds {
            Bounds::Inside(range) if range.is_empty() => (range, length, false),
            Bounds::Inside(range) => (
                range.start..range.end.min(length),
                range.end.min(length),
                false,
            ),
            Bounds::StartingIn(range) => (range, length, true),
        };
        let follows_break = end.checked_sub(1).is_some_and(|last| {
            let (chunk, start) = text.chunk_at(last);
            chunk.as_bytes()[last - start] == b'\n'
        });
        let program = finder.programs.for_endings(endings);
        let is_asked_for = end == length && finder.regex().asks_for_text_end();
        Matches {
            finder,
            program,
            text,
            endings,
            searcher: program
                .regex
                .searcher(text)
                .cancel_on(cancel.clone())
                .crlf(program.hides_crs(endings)),
            cancel: cancel.clone(),
            scopes,
            rest,
            may_end_beyond,
            previous_end: None,
            past_last_line: (follows_break && !is_asked_for).then_some(end),
            replacement: String::new(),
            is_constant: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        loop {
            let found = match self.may_end_beyond {
                _ if self.rest.start > self.rest.end.min(self.text.len()) => None,
                true => self.searcher.find_starting_in(self.rest.clone())?,
                false => self.searcher.find(self.rest.clone())?,
            };
            let Some(found) = found else { return Ok(None) };
            let is_skipped = found.is_empty()
                && [self.previous_end, self.past_last_line].contains(&Some(found.end));
            let consumed = !found.is_empty()
                || (self.program.regex.may_move_start() && found.end > self.rest.start);
            self.rest.start = found.end + usize::from(!consumed);
            self.previous_end = Some(found.end);
            if !is_skipped && self.is_in_scope(&found)? {
                return Ok(Some(found));
            }
        }
    }

    fn is_in_scope(&mut self, found: &Range<usize>) -> Result<bool, SearchError> {
        let Some(scopes) = &mut self.scopes else {
            return Ok(true);
        };
        let is_allowed = scopes.ranges.allows(found.clone(), &self.cancel)?;
        scopes.reach = scopes.reach.max(found.end);
        Ok(is_allowed)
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
        if self.finder.preserve_case {
            *output = in_case_of(captures.text(0).unwrap_or_default(), output);
        } else {
            self.is_constant = self
                .program
                .template
                .as_ref()
                .is_some_and(|template| !template.uses_groups());
        }
        let writes_breaks_as_they_are = self.program.regex.tells_cr_from_lf();
        if !writes_breaks_as_they_are
            && self.endings.main != LineEnding::Lf
            && output.contains(['\r', '\n'])
        {
            *output = with_breaks(
                output,
                self.endings.main,
                !self.is_constant && holds_return(&captures),
            );
        }
        Ok(output)
    }
}

impl<H: Haystack + ?Sized> Drop for Matches<'_, H> {
    fn drop(&mut self) {
        if let Some(scopes) = self.scopes.take() {
            self.finder.keep(scopes);
        }
    }
}

fn holds_return(captures: &Captures) -> bool {
    (0..captures.len())
        .filter_map(|index| captures.text(index))
        .any(|text| text.contains('\r'))
}

/// Writes each `\n` in the file's style. Someone who spells that style out, as `\r\n` or as `\r` in a CR
/// file, means the same; but a CR that came from the text itself is just a character.
fn with_breaks(replacement: &str, ending: LineEnding, keeps_returns: bool) -> String {
    match ending {
        _ if keeps_returns => replacement.replace('\n', ending.in_text()),
        LineEnding::Cr => ending.restyle(replacement).replace('\r', "\n"),
        _ => ending.restyle(replacement).into_owned(),
    }
}
