//! What a few templates use beyond the match and its groups: the text around it, and the number of its line.

use std::borrow::Cow;

use super::piece::{Part, Piece, Surrounding};
use crate::{Captures, Haystack, SearchError, Searcher};

/// Which parts of a [`Context`] a template uses. The others are not worked out, since each can be as long as the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Needs {
    before: bool,
    since_previous_match: bool,
    after: bool,
    line_number: bool,
}

impl Needs {
    pub fn of(parts: &[Part]) -> Self {
        let mut needs = Self::default();
        needs.add(parts);
        needs
    }

    fn add(&mut self, parts: &[Part]) {
        for part in parts {
            match &part.piece {
                Piece::Surrounding(Surrounding::Before) => self.before = true,
                Piece::Surrounding(Surrounding::SincePreviousMatch) => {
                    self.since_previous_match = true;
                }
                Piece::Surrounding(Surrounding::After) => self.after = true,
                Piece::Expression(expression) => self.line_number |= expression.uses_line_number(),
                Piece::Conditional { yes, no, .. } => {
                    self.add(yes);
                    self.add(no);
                }
                _ => {}
            }
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

#[derive(Default)]
pub(super) struct Context<'a> {
    before: Cow<'a, str>,
    since_previous_match: Cow<'a, str>,
    after: Cow<'a, str>,
    pub line_number: usize,
}

/// For a template that uses none of it.
pub(super) static NONE: Context<'static> = Context {
    before: Cow::Borrowed(""),
    since_previous_match: Cow::Borrowed(""),
    after: Cow::Borrowed(""),
    line_number: 0,
};

impl<'a> Context<'a> {
    /// Of the searcher's latest match.
    pub fn of_searcher<H: Haystack + ?Sized>(
        searcher: &mut Searcher<H>,
        needs: Needs,
    ) -> Result<Self, SearchError> {
        let span = searcher.captures()?.span(0).unwrap_or_default();
        let mut context = Self::default();
        if needs.before {
            context.before = searcher.text_in(0..span.start).into();
        }
        if needs.since_previous_match {
            context.since_previous_match =
                searcher.text_in(searcher.gap_start()..span.start).into();
        }
        if needs.after {
            context.after = searcher.text_in(span.end..usize::MAX).into();
        }
        if needs.line_number {
            context.line_number = searcher.line_number(span.start);
        }
        Ok(context)
    }

    /// Of a match that is taken for the first in the text that its captures have at hand.
    pub fn of_captures(captures: &Captures<'a>, needs: Needs) -> Self {
        let (before, after) = captures.surroundings();
        Self {
            before: before.into(),
            since_previous_match: before.into(),
            after: after.into(),
            line_number: if needs.line_number {
                1 + before.matches('\n').count()
            } else {
                0
            },
        }
    }

    pub fn text(&self, surrounding: Surrounding) -> &str {
        match surrounding {
            Surrounding::Before => &self.before,
            Surrounding::SincePreviousMatch => &self.since_previous_match,
            Surrounding::After => &self.after,
        }
    }
}
