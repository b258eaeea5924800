//! From a range as it is written to the numbers of its lines.

use lariat_engine::{Cancel, SearchError};

use super::lines::keep_byte_in;
use super::parse::Term;
use crate::editor::commands::modal::{change, places, search};
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::modal::LastSearch;
use crate::search::{MatchIndex, Regions};
use crate::text::{Direction, Line, LineSpan, Progress, Text};

/// A term, with its mark looked up or its pattern compiled.
enum Step {
    To(usize),
    Here,
    By(isize),
    Search(Box<MatchIndex>, Direction, String),
    Next { moves_cursor: bool },
}

/// A range that needs nothing more of the editor, and can be worked out on any thread.
pub struct Addresses {
    steps: Vec<Step>,
    text: Text,
    cursor: usize,
}

/// The lines that a command is given, counted from 1.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub first: usize,
    pub last: usize,
    /// How many addresses were written. With none, both numbers are the cursor's.
    pub written: usize,
    /// The line that a `;` has made the cursor's.
    pub origin: Option<usize>,
}

impl Numbers {
    /// Line 0 counts as the first.
    pub fn lines(self, text: &Text) -> Result<LineSpan, ViError> {
        if self.first.max(self.last) > text.bottom_line().number() {
            return Err(ViError::BadRange);
        }
        if self.first > self.last {
            return Err(ViError::BackwardRange);
        }
        Ok(LineSpan::new(
            Line::numbered(self.first),
            Line::numbered(self.last),
        ))
    }

    /// With no address, all the lines.
    pub fn lines_or_all(self, text: &Text) -> Result<LineSpan, ViError> {
        match self.written {
            0 => Ok(LineSpan::new(Line(0), text.bottom_line())),
            _ => self.lines(text),
        }
    }
}

impl Addresses {
    /// It changes nothing, so it serves a preview too.
    pub fn new(context: &mut Context, terms: &[Term]) -> Result<Addresses, CommandError> {
        let page = Page::of(context);
        let mut last_pattern = None;
        let mut steps = Vec::new();
        for term in terms {
            steps.push(match term {
                Term::Number(number) => Step::To(*number),
                Term::Cursor => Step::Here,
                Term::Last => Step::To(page.text.bottom_line().number()),
                Term::Mark(name) => {
                    Step::To(page.line_of(places::offset_of(context, *name)?).number())
                }
                Term::Offset(distance) => Step::By(*distance),
                Term::Comma => Step::Next {
                    moves_cursor: false,
                },
                Term::Semicolon => Step::Next { moves_cursor: true },
                Term::Search(pattern, direction) => {
                    let own = Some(pattern.clone()).filter(|own| !own.is_empty());
                    let pattern = match own.or(last_pattern) {
                        Some(pattern) => pattern,
                        None => search::use_pattern(context, "")?,
                    };
                    last_pattern = Some(pattern.clone());
                    let finder = search::query_for(context, &pattern).compile()?;
                    let index = MatchIndex::new(
                        finder,
                        context.document().subject(),
                        Regions::whole(&page.text),
                    );
                    Step::Search(Box::new(index), *direction, pattern)
                }
            });
        }
        let cursor = page.line_of(change::cursor(context)).number();
        Ok(Addresses {
            steps,
            text: page.text,
            cursor,
        })
    }

    /// The number of the nearest line beyond one that has a match, around the end if need be.
    fn search(
        &self,
        index: &MatchIndex,
        from: usize,
        direction: Direction,
        cancel: &Cancel,
    ) -> Result<Option<usize>, SearchError> {
        let text = &self.text;
        let end = text.line_end(text.bottom_line()) + 1;
        let find = |starts| match direction {
            Direction::Forward => index.first(starts, |_| true, cancel),
            Direction::Backward => index.last(starts, |_| true, cancel),
        };
        let ahead = match direction {
            Direction::Forward if from > text.bottom_line().0 => end..end,
            Direction::Forward => text.line_start(Line(from))..end,
            Direction::Backward => 0..text.line_start(Line::numbered(from)),
        };
        let found = match find(ahead)? {
            None => find(0..end)?,
            found => found,
        };
        Ok(found.map(|found| text.line_of(found.range.start).number()))
    }

    pub fn work_out(&self, cancel: &Cancel) -> Result<Result<Numbers, ViError>, SearchError> {
        let mut cursor = self.cursor;
        let mut numbers = Vec::new();
        let mut current: Option<isize> = None;
        for step in &self.steps {
            let here = current.unwrap_or(cursor.cast_signed());
            current = match step {
                Step::To(number) => Some(number.cast_signed()),
                Step::Here => Some(here),
                Step::By(distance) => Some(here.saturating_add(*distance)),
                Step::Search(index, direction, pattern) => {
                    match self.search(index, here.max(0).cast_unsigned(), *direction, cancel)? {
                        Some(number) => Some(number.cast_signed()),
                        None => return Ok(Err(ViError::NotFound(pattern.clone()))),
                    }
                }
                Step::Next { moves_cursor } => {
                    numbers.push(here);
                    if *moves_cursor {
                        cursor = here.max(0).cast_unsigned();
                    }
                    None
                }
            };
        }
        let written = numbers.len() + usize::from(!self.steps.is_empty());
        let last = current.unwrap_or(cursor.cast_signed());
        let first = numbers.last().copied().unwrap_or(last);
        Ok(match (usize::try_from(first), usize::try_from(last)) {
            (Ok(first), Ok(last)) => Ok(Numbers {
                first,
                last,
                written,
                origin: (cursor != self.cursor).then_some(cursor),
            }),
            _ => Err(ViError::BadRange),
        })
    }
}

/// Works out a range, as a job if its searches take long. Its last pattern becomes the one for `n`.
pub fn resolve(
    context: &mut Context,
    terms: &[Term],
    then: impl FnOnce(&mut Context, Numbers) -> CommandResult + 'static,
) -> CommandResult {
    let addresses = Addresses::new(context, terms)?;
    for term in terms {
        if let Term::Search(pattern, direction) = term {
            search::use_pattern(context, pattern)?;
            context.modal.drops_goal = true;
            context.modal.last_search = LastSearch {
                direction: *direction,
                ..LastSearch::default()
            };
        }
    }
    let work = move |progress: &Progress| addresses.work_out(progress.token());
    context.attempt("Searching", work, |context, numbers| {
        let numbers = numbers?;
        if let Some(origin) = numbers.origin {
            keep_byte_in(context, Line::numbered(origin));
        }
        then(context, numbers)
    })
}
