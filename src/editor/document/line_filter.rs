//! What `fold-to-matches` hides: the lines that are far from every match. A document keeps its filter, and applies it
//! to whatever is next read from its file.

use lariat_engine::SearchError;

use super::closed_folds::{ClosedFold, FoldKind};
use crate::search::{Finder, Subject};
use crate::text::{Line, LineSpan, Progress};

#[derive(Clone)]
pub struct LineFilter {
    pub finder: Finder,
    /// The lines that stay in sight on each side of a match.
    pub margin: usize,
}

/// What a filter makes of the lines from one line down.
pub struct Filtered {
    pub first: Line,
    pub folds: Vec<ClosedFold>,
    pub has_match: bool,
}

impl LineFilter {
    /// Filters the lines that a change at `changed` and below can show or hide.
    pub fn apply(
        &self,
        subject: &Subject,
        changed: Line,
        progress: &Progress,
    ) -> Result<Filtered, SearchError> {
        let text = &subject.text;
        let margin = self.margin;
        // A match that can span lines, or that depends on scopes, is known only by searching from the top.
        let first = if self.finder.works_by_line() {
            Line(changed.0.saturating_sub(margin))
        } else {
            Line(0)
        };
        let start = text.line_start(Line(first.0.saturating_sub(margin)));
        let mut matches = self
            .finder
            .matches(subject, start..text.len(), progress.token());
        let hidden =
            |first, last| ClosedFold::new(text, LineSpan::new(first, last), FoldKind::Filtered);
        let mut filtered = Filtered {
            first,
            folds: Vec::new(),
            has_match: false,
        };
        let mut first_unseen = first;
        while let Some(found) = matches.next()? {
            let lines = text.lines_of(found);
            if lines.first.0 > first_unseen.0 + margin {
                let last = Line(lines.first.0 - margin - 1);
                filtered.folds.push(hidden(first_unseen, last));
            }
            first_unseen = first_unseen.max(Line(lines.last.0 + margin + 1));
            filtered.has_match = true;
        }
        if first_unseen <= text.bottom_line() {
            filtered
                .folds
                .push(hidden(first_unseen, text.bottom_line()));
        }
        Ok(filtered)
    }
}
