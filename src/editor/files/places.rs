//! Where the cursor last was in each file: `places.json` in the state folder. It is a convenience, so a file that
//! cannot be read or written is passed over in silence.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::editor::{Editor, Setup};
use crate::platform;
use crate::text::Line;

const VERSION: u32 = 1;
const MAX_PLACES: usize = 500;

#[derive(Deserialize, Serialize)]
struct Stored {
    version: u32,
    /// Path, line and character, both from 1; the latest first.
    places: Vec<(String, usize, usize)>,
}

fn file(setup: &Setup) -> Option<PathBuf> {
    Some(
        setup
            .dirs
            .state
            .as_ref()
            .filter(|_| setup.settings.remember_places)?
            .join("places.json"),
    )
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

pub fn recall(setup: &Setup, path: &Path) -> Option<(Line, usize)> {
    let (_, line, character) = read(&file(setup)?)
        .places
        .into_iter()
        .find(|(known, ..)| path == Path::new(known))?;
    Some((Line::numbered(line), character))
}

impl Editor {
    /// Git's messages are left out: each is a new text under an old name.
    pub(super) fn remember_places(&self, indexes: std::ops::Range<usize>) -> Option<()> {
        let place = |index: usize| {
            let buffer = &self.buffers[index];
            let cursor = self.view_of(index).cursor();
            let path = buffer
                .path
                .as_ref()
                .filter(|path| !buffer.loading && !path.iter().any(|part| part == ".git"))?;
            let (line, character) = buffer.text.place_of(cursor);
            Some((path.to_str()?.to_owned(), line.number(), character))
        };
        let file = file(&self.setup)?;
        let mut stored = Some(read(&file)).filter(|stored| stored.version == VERSION)?;
        let before = stored.places.clone();
        for place in indexes.filter_map(place) {
            stored.places.retain(|(path, ..)| *path != place.0);
            stored
                .places
                .splice(0..0, ((place.1, place.2) != (1, 1)).then_some(place));
        }
        stored.places.truncate(MAX_PLACES);
        let folder = file.parent().filter(|_| stored.places != before)?;
        platform::create_private_folder(folder).ok()?;
        let mut new = tempfile::NamedTempFile::new_in(folder).ok()?;
        std::io::Write::write_all(&mut new, &serde_json::to_vec(&stored).ok()?).ok()?;
        new.persist(file).ok().map(drop)
    }
}
