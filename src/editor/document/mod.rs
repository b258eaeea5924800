//! A document: a text with its version, its anchors, its history and its file. Users know it as a buffer.

mod anchors;
mod changing;
mod closed_folds;
mod comparison;
mod file_state;
mod landmark;
mod lasting;
mod line_filter;
mod marks;
mod open_pairs;
mod outline;
mod profile;
mod proposal;
mod saved;
mod stops;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use lariat_engine::SearchError;

pub use anchors::{Anchor, Follow, Notice};
pub use closed_folds::{ClosedFold, ClosedFolds, FoldKind};
pub use comparison::marked_lines;
pub use file_state::{FileState, Presence};
pub use landmark::Landmark;
pub use line_filter::{Filtered, LineFilter};
pub use marks::{LineChange, Mark, Marks, Remark, offsets_of};
pub use open_pairs::OpenPair;
pub use outline::FoldsFound;
pub use profile::LanguageChoice;
pub use proposal::{EditedResults, PlannedEdits, Proposal};
pub use stops::{StopKind, Stops};

use super::edit::Version;
use super::setup::Setup;
use super::task::{Task, Waker, drop_aside};
use crate::config::{Editing, Problem};
use crate::file::recovery::Recorder;
use crate::file::{Format, Loaded, Surroundings};
use crate::search::Subject;
use crate::syntax::indent::Unit;
use crate::syntax::{self, HighlightPatterns, Highlighter, Language, Pairing};
use crate::text::{History, Line, Progress, Revision, Seams, Text};
use anchors::Anchors;
use comparison::Comparison;
use lasting::Origin;
use marks::LineMarks;
use open_pairs::OpenPairs;
use outline::Outline;
use profile::Profile;

/// In a larger text, folds are worked out only when a command needs them.
const EAGER_OUTLINE_BYTES: usize = 4 << 20;

/// A later document has a greater one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DocumentId(u64);

/// Whether a document may be edited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Access {
    #[default]
    Writable,
    ReadOnly,
}

/// The state of the history that the file holds.
#[derive(PartialEq, Eq)]
struct SavePoint {
    revision: Revision,
    format: Format,
}

pub struct Document {
    id: DocumentId,
    /// The path as the user gave it, or a title.
    name: String,
    text: Text,
    version: Version,
    format: Format,
    access: Access,
    /// The text is only the start of a file that is still being read.
    is_loading: bool,
    anchors: Anchors,
    closed_folds: Anchor<ClosedFolds>,
    /// The search that the closed folds leave in sight, if that is where they came from.
    line_filter: Option<LineFilter>,
    outline: Outline,
    marks: LineMarks,
    comparison: Comparison,
    open_pairs: Anchor<OpenPairs>,
    history: History<Surroundings>,
    /// Until the history that was kept for it has been looked for.
    origin: Option<Origin>,
    /// `None` once no state in the history is known to be what the file holds.
    saved: Option<SavePoint>,
    file: FileState,
    recorder: Recorder,
    language_choice: LanguageChoice,
    profile: Profile,
    proposal: Option<Proposal>,
    /// Empty unless the text is made of excerpts. They are no anchor, because undo must restore them exactly.
    seams: Seams,
    waker: Waker,
}

impl Document {
    pub fn new(
        name: String,
        path: Option<PathBuf>,
        loaded: Loaded,
        setup: &Setup,
        waker: &Waker,
    ) -> Document {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let file = FileState::new(path, &loaded);
        let Loaded { text, format, .. } = loaded;
        let language_choice = LanguageChoice::Detected;
        let mut anchors = Anchors::default();
        Document {
            id: DocumentId(MADE.fetch_add(1, Ordering::Relaxed)),
            name,
            version: Version::fresh(),
            access: Access::Writable,
            is_loading: false,
            closed_folds: anchors.add(ClosedFolds::default()),
            line_filter: None,
            outline: Outline::new(&mut anchors),
            marks: LineMarks::new(&mut anchors),
            comparison: Comparison::default(),
            open_pairs: anchors.add(OpenPairs::default()),
            anchors,
            origin: Origin::of(&file, &text, &format),
            history: History::default(),
            saved: Some(SavePoint {
                revision: Revision::default(),
                format: format.clone(),
            }),
            recorder: Recorder::new(setup.state_folder(), file.path(), &text, &format),
            profile: Profile::new(file.path(), &text, &language_choice, setup, waker),
            language_choice,
            proposal: None,
            seams: Seams::default(),
            waker: waker.clone(),
            file,
            text,
            format,
        }
    }

    /// An unnamed document with the built-in settings.
    #[cfg(test)]
    pub fn holding(text: &str) -> Document {
        let loaded = Loaded {
            text: text.into(),
            ..Loaded::default()
        };
        Document::new(
            "test".to_owned(),
            None,
            loaded,
            &Setup::built_in(),
            &super::task::test_waker().0,
        )
    }

    /// Drops the document with its unsaved work.
    pub fn discard(self) {
        // Every start discards a blank document, which is not worth a thread.
        let has_history = self.history.can_undo() || self.history.can_redo();
        self.recorder.discard();
        if has_history || !self.text.is_empty() {
            drop_aside((self.text, self.history, self.origin));
        }
    }

    /// Gives the recovery log, and leaks the text. The process is about to end, and freeing a
    /// gigabyte piece by piece would only delay that.
    pub fn into_recorder_at_exit(self) -> Recorder {
        std::mem::forget((self.text, self.history, self.origin));
        self.recorder
    }

    pub fn id(&self) -> DocumentId {
        self.id
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn file_name(&self) -> &str {
        Path::new(&self.name)
            .file_name()
            .and_then(|name| name.to_str())
            .unwrap_or(&self.name)
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn version(&self) -> Version {
        self.version
    }

    pub fn format(&self) -> &Format {
        &self.format
    }

    /// The text, with what a search needs to know of it.
    pub fn subject(&self) -> Subject {
        let path = if self.path().is_some() {
            &self.name
        } else {
            ""
        };
        Subject::new(
            self.text.clone(),
            &self.format,
            self.language().cloned(),
            path,
        )
    }

    /// What saving does, in place of writing a file.
    pub fn proposal(&self) -> Option<&Proposal> {
        self.proposal.as_ref()
    }

    pub fn seams(&self) -> &Seams {
        &self.seams
    }

    pub fn propose(&mut self, proposal: Proposal, seams: Seams) {
        self.proposal = Some(proposal);
        self.seams = seams;
    }

    pub fn access(&self) -> Access {
        self.access
    }

    pub fn set_access(&mut self, access: Access) {
        self.access = access;
    }

    pub fn is_loading(&self) -> bool {
        self.is_loading
    }

    /// Marks the document as a stand-in, which is shown until its file has been read.
    pub fn into_stand_in(self) -> Document {
        Document {
            is_loading: true,
            ..self
        }
    }

    /// Unnamed, empty and never edited: opening a file takes its place.
    pub fn is_blank(&self) -> bool {
        self.path().is_none()
            && self.proposal.is_none()
            && self.text.is_empty()
            && !self.is_loading
            && !self.is_modified()
    }
}

/// The marks on lines, and the pairs that are being typed.
impl Document {
    pub fn marks(&self) -> &LineMarks {
        &self.marks
    }

    pub fn marks_mut(&mut self) -> &mut LineMarks {
        &mut self.marks
    }

    pub fn open_pair_around(&self, offset: usize) -> Option<OpenPair> {
        self.open_pairs.borrow().around(offset)
    }

    pub fn update_open_pairs(&mut self, change: impl FnOnce(&mut OpenPairs)) {
        self.open_pairs.update(change);
    }

    /// `None` in plain text.
    pub fn pairing(&mut self) -> Option<Pairing<'_>> {
        Some(Pairing {
            text: &self.text,
            language: self.profile.language.as_ref()?,
            probe: &mut self.profile.probe,
        })
    }
}

/// The language, the settings and the folds.
impl Document {
    /// Works out again all that follows from the name, the text and the configuration.
    pub fn configure(&mut self, setup: &Setup) {
        self.profile = Profile::new(
            self.file.path(),
            &self.text,
            &self.language_choice,
            setup,
            &self.waker,
        );
        self.outline = Outline::new(&mut self.anchors);
        self.compare_again();
    }

    pub fn choose_language(&mut self, choice: LanguageChoice, setup: &Setup) {
        self.language_choice = choice;
        self.configure(setup);
    }

    pub fn language(&self) -> Option<&Language> {
        self.profile.language.as_ref()
    }

    pub fn editing(&self) -> &Editing {
        &self.profile.editing
    }

    /// For changes that last until the document is next configured.
    pub fn editing_mut(&mut self) -> &mut Editing {
        &mut self.profile.editing
    }

    pub fn editorconfig_problems(&self) -> &[Problem] {
        &self.profile.problems
    }

    pub fn indent(&self) -> Unit {
        self.profile.indent
    }

    /// For changes that last until the document is next configured.
    pub fn indent_mut(&mut self) -> &mut Unit {
        &mut self.profile.indent
    }

    pub fn highlighter(&self) -> &Highlighter {
        &self.profile.highlighter
    }

    pub fn highlight_patterns(&self) -> &HighlightPatterns {
        &self.profile.patterns
    }

    pub fn update_highlight_patterns(&mut self, setup: &Setup) {
        self.profile.patterns = setup.highlight_patterns(self.file.path());
    }

    pub fn closed_folds(&self) -> ClosedFolds {
        self.closed_folds.get()
    }

    pub fn set_closed_folds(&mut self, folds: ClosedFolds) {
        self.closed_folds.set(folds);
    }

    /// Opens every fold, and ends any filter.
    pub fn unfold_all(&mut self) {
        self.closed_folds.set(ClosedFolds::default());
        self.line_filter = None;
    }

    pub fn line_filter(&self) -> Option<&LineFilter> {
        self.line_filter.as_ref()
    }

    pub fn set_line_filter(&mut self, filter: LineFilter) {
        self.line_filter = Some(filter);
    }

    /// Takes what the filter hides from the line `first` down, unless the filter has been ended meanwhile.
    pub fn refilter(&mut self, first: Line, hidden: Vec<ClosedFold>) {
        if self.line_filter.is_some() {
            self.closed_folds
                .update(|folds| folds.refilter(first, hidden, &self.text));
        }
    }

    /// Opens the folds that hide any of `offsets`, which ascend.
    pub fn reveal(&mut self, offsets: &[usize]) {
        self.closed_folds
            .update(|folds| folds.reveal(offsets, &self.text));
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// The work of finding the folds of the text as it is now.
    pub fn fold_finder(&self) -> impl FnOnce(&Progress) -> Result<FoldsFound, SearchError> + use<> {
        let text = self.text.clone();
        let version = self.version;
        let language = self.language().cloned();
        let tab_width = self.indent().tab_width;
        move |progress| {
            Ok(FoldsFound {
                version,
                folds: syntax::folds(&text, language.as_ref(), tab_width, progress)?,
            })
        }
    }

    /// Takes folds that were found, unless the text has changed since.
    pub fn set_outline(&mut self, found: FoldsFound) {
        if found.version == self.version {
            self.outline.set(found, &self.text);
        }
    }

    /// Keeps the outline of a document that is in sight up to date, in the background.
    pub fn update_outline(&mut self) {
        if self.outline.take_due() && self.text.len() <= EAGER_OUTLINE_BYTES {
            let find = self.fold_finder();
            self.outline
                .await_task(Task::spawn(&self.waker, move |progress| {
                    find(progress).ok()
                }));
        }
        if let Some(found) = self.outline.take_result() {
            self.set_outline(found);
        }
    }
}

#[cfg(test)]
mod tests;
