//! Stepping and replacing in the active buffer. Each needs a valid form, and no seek under way.

use super::pass::Pass;
use super::seek::Start;
use super::{Purpose, Search};
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::workspace::Workspace;
use crate::search::Match;
use crate::text::{Change, Direction, Selection, Selections};

impl Search {
    /// Starts on the next or previous match.
    pub fn step(&mut self, direction: Direction, workspace: &mut Workspace) {
        if self.tracker.is_none() {
            self.tracker = self.track(workspace);
        }
        let Some(tracker) = &mut self.tracker else {
            return;
        };
        self.purpose = Purpose::Step;
        if direction == Direction::Forward
            && let Some(pass) = tracker.take_pass()
        {
            return tracker.advance(pass);
        }
        let selection = workspace.selections().primary();
        // A selection covers whole graphemes, which a match need not.
        let is_selected = |found: &&Match| {
            Selections::one(found.range.clone(), workspace.document().text())
                .primary()
                .range()
                == selection.range()
        };
        let start = match (tracker.current().filter(is_selected), direction) {
            (Some(found), _) => Start::Match(found.range.clone()),
            (None, Direction::Forward) => Start::Offset(selection.end()),
            (None, Direction::Backward) => Start::Offset(selection.start()),
        };
        tracker.seek(start, direction);
        if self.visit.is_none() {
            workspace.remember_jump();
        }
    }

    /// Replaces the current match, and starts on the next. With none, it searches again from the cursor.
    pub fn replace_current(&mut self, workspace: &mut Workspace) -> CommandResult {
        let (Some(visit), Some(tracker)) = (&mut self.visit, &mut self.tracker) else {
            return Ok(());
        };
        if let Some(failure) = tracker.current().and_then(|found| found.failure) {
            return Err(CommandError::NotReplaced(failure));
        }
        let Some(Match {
            range,
            replacement: Some(replacement),
            ..
        }) = tracker.current().cloned()
        else {
            visit.settle(workspace, workspace.view().cursor());
            self.is_stale = true;
            return Ok(());
        };
        debug_assert!(!self.is_stale && tracker.version() == workspace.document().version());
        let mut pass = tracker
            .take_pass()
            .unwrap_or_else(|| Pass::starting_at(tracker.index().clone(), range.clone()));
        let cursor = Selection::cursor(range.start + replacement.len());
        let edit = Edit::new(
            Change::single(range, &replacement),
            Placement::At(vec![cursor]),
        );
        let transaction = edit
            .prepare(&workspace.snapshot())
            .made_by(tracker.index().finder());
        pass.note_replacement(&transaction.shape);
        self.undoable += usize::from(!transaction.shape.is_empty());
        workspace.commit(transaction)?;
        visit.settle(workspace, cursor.head);
        self.tracker = self.track(workspace);
        if let Some(tracker) = &mut self.tracker {
            tracker.advance(pass);
        }
        self.purpose = Purpose::Step;
        Ok(())
    }

    /// The pass of replacing one at a time that is under way, if any. This ends it.
    pub fn take_pass(&mut self) -> Option<Pass> {
        self.tracker
            .as_mut()
            .filter(|_| !self.is_stale)?
            .take_pass()
    }

    /// Takes back a replacement, if that was the last thing done in the dialog. Says whether it was.
    pub fn undo_replacement(&mut self, workspace: &mut Workspace) -> bool {
        self.notice_changes(workspace);
        let applies = self.mode() == Some(SearchMode::Replace) && self.undoable > 0;
        if applies {
            self.undoable -= 1;
            workspace.undo();
        }
        applies
    }
}
