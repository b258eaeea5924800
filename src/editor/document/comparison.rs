//! How a document differs from its file in git's index. That is worked out in the background once typing
//! has paused. Until then the gutter shows the old marks, moved with the text.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Document;
use super::marks::{LineChange, Mark, Marks};
use crate::editor::task::Task;
use crate::file::{self, Encoding, Hunk, Stamp};
use crate::search::walk::StagedFile;
use crate::text::{LineSpan, Progress, Text};

/// A larger text is not compared.
const MAX_BYTES: usize = if cfg!(test) { 4000 } else { 16 << 20 };
/// With more changed lines than this, only the first of each run is marked.
const MAX_MARKED_LINES: usize = if cfg!(test) { 20 } else { 100_000 };
const TYPING_PAUSE: Duration = Duration::from_millis(200);

/// What was read from the index, and what it was read for.
#[derive(Clone)]
struct Base {
    path: PathBuf,
    encoding: Option<Encoding>,
    index: PathBuf,
    index_stamp: Option<Stamp>,
    /// `None` if the index has no text for the file.
    text: Option<Text>,
}

/// One version of a text, compared with the index.
pub struct Compared {
    base: Base,
    pub hunks: Vec<Hunk>,
    marks: Marks<LineChange>,
}

#[derive(Default)]
pub struct Comparison {
    base: Option<Base>,
    due: Option<Instant>,
    task: Option<Task<Option<Compared>>>,
}

impl Compared {
    /// The text in the index.
    pub fn staged(&self) -> Option<&Text> {
        self.base.text.as_ref()
    }
}

impl Comparison {
    /// When the text should next be compared.
    pub fn due(&self) -> Option<Instant> {
        self.due.filter(|_| self.task.is_none())
    }

    /// The index that the text was last compared with.
    pub fn index(&self) -> Option<&Path> {
        self.base.as_ref().map(|base| base.index.as_path())
    }

    pub(super) fn text_changed(&mut self) {
        let is_tracked = self.base.as_ref().is_some_and(|base| base.text.is_some());
        if self.task.take().is_some() || is_tracked {
            self.due = Some(Instant::now() + TYPING_PAUSE);
        }
    }
}

impl Document {
    /// The work of comparing the text, as it is now, with the index. It gives `None` outside a repository.
    pub fn comparer(&self) -> impl FnOnce(&Progress) -> Option<Compared> + use<> {
        let text = self.text.clone();
        let path = self.path().map(Path::to_owned);
        // Git may keep a file of UTF-16 as UTF-8. Where there is a byte-order mark, that tells.
        let encoding = (!self.format.bom).then_some(self.format.encoding);
        let known = self.comparison.base.clone();
        move |progress| {
            let path = path.filter(|_| text.len() <= MAX_BYTES)?;
            let base = read_base(path, encoding, known, progress)?;
            let staged = base.text.as_ref();
            let hunks = staged.map_or_else(Vec::new, |staged| file::hunks(staged, &text));
            let marks = marks_of(&hunks, &text);
            Some(Compared { base, hunks, marks })
        }
    }

    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }

    /// Asks for a new comparison, since the index may have changed.
    pub fn compare_again(&mut self) {
        self.comparison.due.get_or_insert_with(Instant::now);
    }

    /// Keeps the marks of a document that is in sight up to date, in the background.
    pub fn update_comparison(&mut self) {
        if let Some(result) = Task::take_result(&mut self.comparison.task) {
            let (base, marks) = result.ok().flatten().map(|it| (it.base, it.marks)).unzip();
            self.comparison.base = base;
            self.marks.changes.set(marks.unwrap_or_default());
        }
        if self.comparison.due().is_none_or(|due| due > Instant::now()) {
            return;
        }
        self.comparison.due = None;
        // The index holds a packed file as it is, and the document what it unpacks to.
        let is_comparable = self.path().is_some() && self.file.compression().is_none();
        if self.editing().git_gutter && is_comparable {
            self.comparison.task = Some(Task::spawn(&self.waker, self.comparer()));
        } else {
            self.marks.changes.set(Marks::default());
        }
    }
}

/// Reads the index again, unless what is `known` still holds.
fn read_base(
    path: PathBuf,
    encoding: Option<Encoding>,
    known: Option<Base>,
    progress: &Progress,
) -> Option<Base> {
    let staged = StagedFile::at(&path)?;
    let index = staged.index_path();
    let index_stamp = Stamp::of(&index).ok().flatten();
    let still_holds = |known: &Base| {
        known.path == path && known.encoding == encoding && known.index_stamp == index_stamp
    };
    known.filter(still_holds).or_else(|| {
        let content = staged.content(MAX_BYTES, progress);
        Some(Base {
            text: content.map(|bytes| Text::from(&*file::decode(&bytes, encoding).text)),
            path,
            encoding,
            index,
            index_stamp,
        })
    })
}

/// The lines that stand for a hunk. One that only removes lines has the line that now follows them, or
/// at the end of the text the last.
pub fn marked_lines(hunk: &Hunk, text: &Text) -> LineSpan {
    let first = hunk.new.start.min(text.bottom_line());
    LineSpan::new(
        first,
        hunk.new
            .end
            .previous()
            .map_or(first, |last| last.max(first)),
    )
}

fn marks_of(hunks: &[Hunk], text: &Text) -> Marks<LineChange> {
    let changed: usize = hunks
        .iter()
        .map(|hunk| hunk.new.end.0 - hunk.new.start.0)
        .sum();
    let lines_of_each = if changed > MAX_MARKED_LINES {
        1
    } else {
        changed.max(1)
    };
    let mut marks = Marks::default();
    marks.add(hunks.iter().flat_map(|hunk| {
        let value = if hunk.old.is_empty() {
            LineChange::Added
        } else if hunk.new.is_empty() {
            LineChange::Removed
        } else {
            LineChange::Changed
        };
        let lines = marked_lines(hunk, text).lines().take(lines_of_each);
        lines.map(move |line| Mark {
            offset: text.line_start(line),
            value,
        })
    }));
    marks
}
