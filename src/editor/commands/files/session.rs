//! A project's open files, bookmarks and panes, kept for `--restore`. docs/formats.md describes the file.
//!
//! It is written on quitting, and also whenever the editor looks at the disk, so that it outlives a
//! closed terminal. It is a convenience, so a failure to write it is only logged.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::lasting_undo::is_passing;
use super::opening::FileArgument;
use crate::editor::commands::bookmarks;
use crate::editor::context::Context;
use crate::editor::document::{Document, DocumentId};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::setup::Setup;
use crate::editor::view::{Arrangement, Panes};
use crate::editor::workspace::Workspace;
use crate::file::state;
use crate::text::{Line, Position, counted};

const VERSION: u32 = 1;
/// Of each file. A search can set far more, and can set them again.
const MAX_BOOKMARKS: usize = 1000;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize, Serialize)]
pub struct Session {
    version: u32,
    files: Vec<OpenFile>,
    arrangement: Arrangement,
    /// One for each pane of the arrangement. A pane that showed no file has none.
    panes: Vec<Option<Place>>,
    active_pane: usize,
}

#[derive(Deserialize, Serialize)]
struct OpenFile {
    #[serde(flatten)]
    place: Place,
    /// The numbers of the lines.
    bookmarks: Vec<usize>,
}

/// The line and the character count from 1.
#[derive(Deserialize, Serialize)]
struct Place {
    path: String,
    line: usize,
    character: usize,
}

impl Place {
    fn of(document: &Document, cursor: usize) -> Option<Place> {
        let path = document.path()?.to_str()?.to_owned();
        let position = document.text().position_of(cursor);
        (!is_passing(document)).then(|| Place {
            path,
            line: position.line.number(),
            character: position.character,
        })
    }

    fn position(&self) -> Position {
        Position {
            line: Line::numbered(self.line),
            character: self.character,
        }
    }

    fn document(&self, workspace: &Workspace) -> Option<DocumentId> {
        workspace.by_path(self.path.as_ref()).map(Document::id)
    }
}

fn file(setup: &Setup) -> Option<PathBuf> {
    let name = format!("{}.json", state::key_of(Some(setup.folder())));
    Some(setup.state_folder()?.join("sessions").join(name))
}

/// With no file open, what was kept before stays. So being git's editor does not replace it.
pub fn remember(setup: &Setup, workspace: &Workspace) {
    let Some(file) = file(setup).filter(|_| setup.settings().remember_places) else {
        return;
    };
    let session = Session::of(workspace);
    let Ok(new) = serde_json::to_vec(&session) else {
        return;
    };
    let old = std::fs::read(&file).unwrap_or_default();
    let is_newer = serde_json::from_slice(&old).is_ok_and(|old: Versioned| old.version > VERSION);
    if session.files.is_empty() || is_newer || old == new {
        return;
    }
    if let Err(error) = state::replace_private(&file, &new) {
        log::warn!("cannot remember the session: {}", error.kind());
    }
}

impl Session {
    fn of(workspace: &Workspace) -> Session {
        let open_file = |document: &Document| {
            let bookmarks = document.marks().bookmarks.borrow();
            let marks = bookmarks.all().iter().take(MAX_BOOKMARKS);
            Some(OpenFile {
                place: Place::of(document, workspace.view_of(document.id())?.cursor())?,
                bookmarks: marks
                    .map(|mark| document.text().line_of(mark.offset).number())
                    .collect(),
            })
        };
        let panes = workspace.panes();
        let views = panes.views().iter();
        Session {
            version: VERSION,
            files: workspace.documents().filter_map(open_file).collect(),
            arrangement: panes.arrangement().clone(),
            panes: views
                .map(|view| Place::of(workspace.shown_by(view), view.cursor()))
                .collect(),
            active_pane: panes.active(),
        }
    }

    pub fn recall(setup: &Setup) -> Result<Session, CommandError> {
        let bytes = file(setup).and_then(|file| std::fs::read(file).ok());
        let bytes = bytes.ok_or(CommandError::NoSession)?;
        let is_sound = |session: &Session| {
            session.version == VERSION
                && session.panes.len() <= Panes::MAX
                && session.arrangement.has_panes(session.panes.len())
        };
        let session = serde_json::from_slice(&bytes).ok().filter(is_sound);
        session.ok_or(CommandError::BadSession)
    }

    /// Those that still exist.
    pub fn files(&self) -> impl DoubleEndedIterator<Item = FileArgument> {
        let argument = |file: &OpenFile| FileArgument {
            path: file.place.path.clone().into(),
            position: Some(file.place.position()),
        };
        self.files
            .iter()
            .map(argument)
            .filter(|file| file.path.exists())
    }

    /// Sets the bookmarks and the panes, once the files are open.
    pub fn arrange(self, context: &mut Context) -> CommandResult {
        let workspace = &mut context.workspace;
        let mut missing = 0;
        for file in &self.files {
            let id = file.place.document(workspace);
            match id.and_then(|id| workspace.get_mut(id)) {
                Some(document) => {
                    let last = document.text().last_line();
                    let lines = file.bookmarks.iter().map(|&number| Line::numbered(number));
                    bookmarks::add(document, lines.filter(|&line| line <= last).collect())?;
                }
                None => missing += 1,
            }
        }
        workspace.arrange_panes(self.arrangement);
        let mut active = self.active_pane;
        // From the last, since closing a pane renumbers those after it.
        for (pane, place) in self.panes.iter().enumerate().rev() {
            workspace.activate_pane(pane);
            let shown = place
                .as_ref()
                .and_then(|it| Some((it.document(workspace)?, it.position())));
            if let Some((id, position)) = shown {
                workspace.show(id);
                workspace.go_to(position);
            } else {
                workspace.close_pane();
                active = active.saturating_sub(usize::from(pane < active));
            }
        }
        workspace.activate_pane(active);
        if missing > 0 {
            let files = counted(missing, "file");
            context
                .messages
                .warn(format!("{files} of the last session could not be opened"));
        }
        Ok(())
    }
}
