//! The file beside a list: the one that the selected row stands for. It is read in the background, and only while
//! there is room to show it.

use std::path::{Path, PathBuf};

use super::dialogs::Location;
use super::document::{Document, DocumentId};
use super::setup::Setup;
use super::task::{Task, Waker, drop_aside};
use super::workspace::Workspace;
use crate::file::{self, ReadError};
use crate::syntax::{HighlightPatterns, Highlighter};
use crate::text::{Line, Progress, Text};

/// Of a larger file, only the start is ever read for a preview.
const MAX_WHOLE_BYTES: u64 = 64 << 20;
/// A NUL byte this near the start shows that a file is not text.
const BINARY_CHECK_BYTES: usize = 8 << 10;

#[derive(Default)]
pub struct Preview {
    wanted: Option<Location>,
    task: Option<Task<Result<Excerpt, NoPreview>>>,
    /// It stays while the next file is read, so that the panel does not flicker.
    shown: Option<Shown>,
}

struct Shown {
    location: Location,
    content: Content,
}

enum Content {
    Open(DocumentId),
    Read {
        excerpt: Excerpt,
        highlighter: Highlighter,
        patterns: HighlightPatterns,
    },
    Missing(NoPreview),
}

/// All of a file, or its start.
struct Excerpt {
    text: Text,
    is_whole: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum NoPreview {
    #[error("A binary file")]
    Binary,
    #[error("Too far into a large file for a preview")]
    TooFar,
    #[error("No preview: {0}")]
    Unreadable(#[from] ReadError),
}

/// What there is to draw.
pub struct Page<'a> {
    pub text: &'a Text,
    pub highlighter: &'a Highlighter,
    pub patterns: &'a HighlightPatterns,
    /// The line to mark.
    pub line: Option<Line>,
}

impl Preview {
    /// Turns to a place, or with `None` lets go of everything.
    pub fn update(
        &mut self,
        wanted: Option<Location>,
        workspace: &Workspace,
        setup: &Setup,
        waker: &Waker,
    ) {
        if wanted != self.wanted {
            self.wanted = wanted;
            self.task = None;
            self.start(workspace, waker);
        }
        if let Some(Ok(result)) = Task::take_result(&mut self.task)
            && let Some(location) = self.wanted.clone()
        {
            let content = match result {
                Ok(excerpt) => Content::read(excerpt, location.path.as_deref(), setup, waker),
                Err(cause) => Content::Missing(cause),
            };
            self.show(Some(Shown { location, content }));
        }
    }

    fn start(&mut self, workspace: &Workspace, waker: &Waker) {
        let Some(location) = self.wanted.clone() else {
            return self.show(None);
        };
        let open = match &location.path {
            Some(path) => workspace.by_path(path),
            None => Some(workspace.document()),
        };
        if let Some(document) = open {
            let content = Content::Open(document.id());
            return self.show(Some(Shown { location, content }));
        }
        if let Some(shown) = self.shown.as_mut().filter(|shown| shown.holds(&location)) {
            shown.location = location;
        } else if let Location {
            path: Some(path),
            line,
        } = location
        {
            self.task = Some(Task::spawn(waker, move |progress| {
                read(path, line, progress)
            }));
        }
    }

    fn show(&mut self, shown: Option<Shown>) {
        let old = std::mem::replace(&mut self.shown, shown);
        if let Some(Content::Read { excerpt, .. }) = old.map(|old| old.content) {
            drop_aside(excerpt);
        }
    }

    #[cfg(test)]
    pub fn is_reading(&self) -> bool {
        self.task.is_some()
    }

    /// The file that is shown, unless it is the active buffer's.
    pub fn path(&self) -> Option<&Path> {
        self.shown.as_ref()?.location.path.as_deref()
    }

    /// `None` if nothing is selected, or the first file has not been read yet.
    pub fn page<'a>(&'a self, workspace: &'a Workspace) -> Option<Result<Page<'a>, &'a NoPreview>> {
        let Shown { location, content } = self.shown.as_ref()?;
        let line = location.line;
        let of_document = |document: &'a Document| Page {
            text: document.text(),
            highlighter: document.highlighter(),
            patterns: document.highlight_patterns(),
            line,
        };
        Some(match content {
            Content::Open(id) => Ok(of_document(workspace.get(*id)?)),
            Content::Read {
                excerpt,
                highlighter,
                patterns,
            } => Ok(Page {
                text: &excerpt.text,
                highlighter,
                patterns,
                line,
            }),
            Content::Missing(cause) => Err(cause),
        })
    }
}

impl Shown {
    /// Whether what has been read will do for another place.
    fn holds(&self, location: &Location) -> bool {
        self.location.path == location.path
            && matches!(&self.content, Content::Read { excerpt, .. } if excerpt.reaches(location.line))
    }
}

impl Content {
    fn read(excerpt: Excerpt, path: Option<&Path>, setup: &Setup, waker: &Waker) -> Content {
        let language = setup.languages().detect_in(path, &excerpt.text);
        Content::Read {
            highlighter: Highlighter::new(language, &excerpt.text, waker.clone()),
            patterns: setup.highlight_patterns(path),
            excerpt,
        }
    }
}

impl Excerpt {
    fn reaches(&self, line: Option<Line>) -> bool {
        self.is_whole || line.is_none_or(|line| line < self.text.last_line())
    }
}

/// Reads a file as far as `line` needs. A folder gives the names in it.
fn read(path: PathBuf, line: Option<Line>, progress: &Progress) -> Result<Excerpt, NoPreview> {
    let whole = |text| Excerpt {
        text,
        is_whole: true,
    };
    if path.is_dir() {
        let entries = file::list_folder(&path, progress)?;
        let names: Vec<String> = entries.iter().map(file::FolderEntry::label).collect();
        return Ok(whole(Text::from(&*names.join("\n"))));
    }
    let mut excerpt = match file::preview(&path, None)? {
        file::Preview::Whole(loaded) => whole(loaded.text),
        file::Preview::Head(text) => Excerpt {
            text,
            is_whole: false,
        },
    };
    let text = &excerpt.text;
    let mut start = text.chunks(0..text.floor_char(text.len().min(BINARY_CHECK_BYTES)));
    if start.any(|chunk| chunk.contains('\0')) {
        return Err(NoPreview::Binary);
    }
    drop(start);
    if !excerpt.reaches(line) {
        if path.metadata().map_err(ReadError::Io)?.len() > MAX_WHOLE_BYTES {
            return Err(NoPreview::TooFar);
        }
        excerpt = whole(file::load(&path, None, progress)?.text);
    }
    Ok(excerpt)
}
