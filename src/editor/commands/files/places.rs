//! The recent files, and where the cursor last was in each: `places.json` in the state folder. It is a
//! convenience, so a file that cannot be read or written is only logged.

use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::editor::document::Document;
use crate::editor::setup::Setup;
use crate::editor::workspace::Workspace;
use crate::file::state;
use crate::text::{Line, Position};

const VERSION: u32 = 1;
const MAX_PLACES: usize = 500;

#[derive(Deserialize, Serialize)]
struct Stored {
    version: u32,
    /// The latest first.
    places: Vec<Place>,
}

/// A path, a line and a character. The last two count from 1.
#[derive(Clone, PartialEq, Deserialize, Serialize)]
struct Place(String, usize, usize);

impl Place {
    /// A file that was never read or written has none. Nor have git's messages: each is a new text under an old name.
    fn of(document: &Document, workspace: &Workspace) -> Option<Place> {
        let path = document.path()?;
        let is_on_disk = document.file().stamp().is_some();
        if !is_on_disk || path.iter().any(|part| part == ".git") {
            return None;
        }
        let position = document
            .text()
            .position_of(workspace.view_of(document.id())?.cursor());
        Some(Place(
            path.to_str()?.to_owned(),
            position.line.number(),
            position.character,
        ))
    }

    fn path(&self) -> &Path {
        Path::new(&self.0)
    }

    fn position(&self) -> Position {
        Position {
            line: Line::numbered(self.1),
            character: self.2,
        }
    }
}

fn file(setup: &Setup) -> Option<PathBuf> {
    if !setup.settings().remember_places {
        return None;
    }
    Some(setup.state_folder()?.join("places.json"))
}

fn read(file: &Path) -> Stored {
    let stored = std::fs::read(file)
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok());
    stored.unwrap_or(Stored {
        version: VERSION,
        places: Vec::new(),
    })
}

pub fn recall(setup: &Setup, path: &Path) -> Option<Position> {
    read(&file(setup)?)
        .places
        .iter()
        .find(|place| place.path() == path)
        .map(Place::position)
}

/// The work of listing the files that were open before and still exist, the latest first.
pub fn recent_files(setup: &Setup) -> impl FnOnce() -> Vec<PathBuf> + Send + use<> {
    let file = file(setup);
    move || {
        let places = file.map(|file| read(&file).places).unwrap_or_default();
        let paths = places.iter().map(Place::path);
        paths
            .filter(|path| path.is_file())
            .map(Path::to_owned)
            .collect()
    }
}

pub fn remember<'a>(
    setup: &Setup,
    workspace: &Workspace,
    documents: impl Iterator<Item = &'a Document>,
) {
    let Some(file) = file(setup) else { return };
    let mut stored = read(&file);
    // A newer lariat's file is left for that lariat.
    if stored.version != VERSION {
        return;
    }
    let before = stored.places.clone();
    for place in documents.filter_map(|document| Place::of(document, workspace)) {
        stored.places.retain(|known| known.path() != place.path());
        stored.places.insert(0, place);
        stored.places.truncate(MAX_PLACES);
    }
    if stored.places != before
        && let Err(error) = write(&file, &stored)
    {
        log::warn!("cannot remember places: {}", error.kind());
    }
}

fn write(file: &Path, stored: &Stored) -> io::Result<()> {
    state::replace_private(file, &serde_json::to_vec(stored)?)
}
