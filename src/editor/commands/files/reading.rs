//! Reading a file under the conventions that apply to it.
//!
//! The settings and `.editorconfig` may name an encoding and a line ending. Those never convert what
//! is there: they fill in only what the file's own bytes do not show.

use std::path::PathBuf;

use crate::config::Editing;
use crate::editor::setup::Setup;
use crate::file::{self, Encoding, Loaded, Preview, ReadError};
use crate::text::Progress;

pub struct Reading {
    path: PathBuf,
    /// The encoding that the user named, which settles the matter.
    chosen: Option<Encoding>,
    editing: Editing,
}

impl Reading {
    pub fn new(path: PathBuf, chosen: Option<Encoding>, setup: &Setup) -> Reading {
        let language = setup.languages().detect(Some(&path), "");
        let editing = setup.conventions(Some(&path), language.as_ref()).editing;
        Reading {
            path,
            chosen,
            editing,
        }
    }

    /// Returns at once, whatever the file's size.
    pub fn preview(&self) -> Result<Preview, ReadError> {
        match file::preview(&self.path, self.chosen)? {
            Preview::Whole(loaded) => self
                .conform(loaded, &Progress::default())
                .map(Preview::Whole),
            head @ Preview::Head(_) => Ok(head),
        }
    }

    pub fn load(&self, progress: &Progress) -> Result<Loaded, ReadError> {
        self.conform(file::load(&self.path, self.chosen, progress)?, progress)
    }

    fn conform(&self, mut loaded: Loaded, progress: &Progress) -> Result<Loaded, ReadError> {
        let charset = self.editing.charset;
        if self.chosen.is_none() && !loaded.format.bom {
            let text = &loaded.text;
            let is_ascii = loaded.format.encoding == Encoding::UTF_8
                && text.count_chars(0..text.len()) == text.len();
            // A legacy encoding is only ever a guess, and the convention is better than that.
            let is_misguessed =
                loaded.format.encoding.is_legacy() && loaded.format.encoding != charset.encoding;
            if text.is_empty() {
                loaded.format.encoding = charset.encoding;
                loaded.format.bom = charset.bom;
            } else if charset.encoding.is_legacy() && (is_ascii || is_misguessed) {
                loaded = file::load(&self.path, Some(charset.encoding), progress)?;
            }
        }
        if loaded.text.line_count() == 1 {
            loaded.format.ending = self.editing.end_of_line;
        }
        Ok(loaded)
    }
}
