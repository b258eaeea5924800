//! A buffer: a text with its history, its file and its language. Every change to it passes through `advance`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Setup;
use super::edit::Outcome;
use super::jobs::{Task, drop_aside};
use super::view::{Hidden, View};
use crate::config::Editing;
use crate::file::recovery::Recorder;
use crate::file::{Encoding, Format, Loaded, OpenLock, Stamp};
use crate::search::Subject;
use crate::syntax::indent::Unit;
use crate::syntax::{Fold, HighlightPatterns, Highlighter, Language};
use crate::text::{Bias, History, Line, Revision, Selections, Shape, Text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BufferId(pub(super) u64);

/// What undo restores.
#[derive(Clone)]
pub struct Snapshot {
    text: Text,
    format: Format,
    pub selections: Selections,
}

/// The folds that the text offers, as last worked out.
#[derive(Default)]
pub struct Outline {
    pub folds: Vec<Fold>,
    /// Whether the text is still the one that `folds` are for.
    pub is_current: bool,
    /// Where each fold's first line starts now, for the gutter.
    pub heads: Vec<usize>,
    pub due: Option<Instant>,
    pub task: Option<Task>,
}

pub struct Buffer {
    pub id: BufferId,
    pub text: Text,
    pub format: Format,
    /// Absolute, with links resolved.
    pub path: Option<PathBuf>,
    /// The path as the user gave it, or a title.
    pub name: String,
    /// Edits are refused.
    pub read_only: bool,
    /// The file could not be written when it was read.
    pub file_is_read_only: bool,
    /// The text is only the start of a file that is still being read.
    pub loading: bool,
    pub language: Option<Language>,
    pub editing: Editing,
    pub indent: Unit,
    pub highlighter: Highlighter,
    pub overlay: HighlightPatterns,
    pub hidden: Hidden,
    pub outline: Outline,
    /// The file as it was when last read or written.
    pub(super) stamp: Option<Stamp>,
    /// A later version of the file that could not be read, and is not tried again.
    pub(super) unreadable: Option<Stamp>,
    /// The user knows that the file has changed, and is not asked again until the next save.
    pub(super) keeps_own_text: bool,
    /// The file has gone from the disk, so this may be the only copy.
    is_deleted: bool,
    /// The encoding that the user named, if any.
    pub(super) chosen_encoding: Option<Encoding>,
    /// The language was chosen by hand.
    pub(super) language_pinned: bool,
    /// The view to come back to.
    pub(super) last_view: View,
    pub(super) history: History<Snapshot>,
    pub(super) recorder: Recorder,
    pub(super) lock: Option<OpenLock>,
    pub(super) reloading: Option<Task>,
    /// What the file holds. `None` once no state in the history is known to be that.
    saved: Option<(Revision, Format)>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Buffer {
    pub(super) fn new(
        id: BufferId,
        path: Option<PathBuf>,
        loaded: Loaded,
        setup: &Setup,
        wake: Arc<dyn Fn() + Send + Sync>,
    ) -> Buffer {
        let Loaded {
            text,
            format,
            stamp,
            read_only: file_is_read_only,
        } = loaded;
        let editing = setup.settings.editing(None);
        let mut buffer = Buffer {
            id,
            name: path
                .as_deref()
                .map_or_else(|| "untitled".into(), |path| setup.short_name(path)),
            read_only: false,
            file_is_read_only,
            loading: false,
            language: None,
            editing,
            indent: unit_of(editing),
            highlighter: Highlighter::new(None, &text, wake.clone()),
            overlay: HighlightPatterns::default(),
            hidden: Hidden::default(),
            outline: Outline::default(),
            stamp,
            unreadable: None,
            keeps_own_text: false,
            is_deleted: false,
            chosen_encoding: None,
            language_pinned: false,
            last_view: View::new(id),
            history: History::default(),
            recorder: Recorder::new(setup.dirs.state.as_deref(), path.as_deref(), &text, &format),
            lock: None,
            reloading: None,
            saved: Some((Revision::default(), format.clone())),
            wake,
            text,
            format,
            path,
        };
        buffer.configure(setup);
        buffer
    }

    /// Works out all that follows from the name, the text and the settings.
    pub(super) fn configure(&mut self, setup: &Setup) {
        self.language = match &self.language {
            _ if !self.language_pinned => {
                let first_line = self.text.slice(0..self.text.line_end(Line(0)).min(256));
                setup.languages.detect(self.path.as_deref(), &first_line)
            }
            language => language
                .as_ref()
                .and_then(|language| setup.languages.by_name(language.name())),
        };
        self.editing = setup
            .settings
            .editing(self.language.as_ref().map(Language::name));
        let config = self
            .path
            .as_deref()
            .map(|path| crate::config::EditorConfig::for_file(path).0)
            .unwrap_or_default();
        self.editing = config.laid_over(self.editing);
        self.indent = Unit::choose(&self.text, self.language.as_ref(), &self.editing, &config);
        self.highlighter = Highlighter::new(self.language.clone(), &self.text, self.wake.clone());
        self.overlay = setup.overlay(self.path.as_deref());
        self.outline = Outline {
            due: Some(Instant::now() + Outline::FIRST_DELAY),
            ..Outline::default()
        };
    }

    /// Whether closing the buffer would lose work.
    pub fn is_modified(&self) -> bool {
        self.is_deleted || self.has_edits()
    }

    pub(super) fn is_deleted(&self) -> bool {
        self.is_deleted
    }

    /// Notes that the file has gone, or has come back as it does in a checkout.
    pub(super) fn set_deleted(&mut self, is_deleted: bool) {
        self.is_deleted = is_deleted;
        if is_deleted {
            self.recorder.keep_base();
        } else if !self.has_edits() {
            self.recorder
                .rebase(self.path.as_deref(), &self.text, &self.format);
        }
    }

    fn has_edits(&self) -> bool {
        !matches!(&self.saved, Some((revision, format)) if *revision == self.history.revision() && *format == self.format)
    }

    /// Unnamed, empty and never edited: opening a file takes its place.
    pub(super) fn is_blank(&self) -> bool {
        self.path.is_none() && self.text.is_empty() && !self.loading && !self.is_modified()
    }

    pub fn file_name(&self) -> &str {
        Path::new(&self.name)
            .file_name()
            .and_then(|name| name.to_str())
            .unwrap_or(&self.name)
    }

    pub fn subject(&self) -> Subject {
        let Format { ending, mixed, .. } = self.format;
        Subject {
            text: self.text.clone(),
            ending,
            mixed,
            language: self.language.clone(),
        }
    }

    /// Notes that the file, whose stamp is given, now holds just what the buffer does.
    pub(super) fn mark_saved(&mut self, stamp: Option<Stamp>) {
        self.history.seal();
        self.saved = Some((self.history.revision(), self.format.clone()));
        self.stamp = stamp;
        self.unreadable = None;
        self.keeps_own_text = false;
        self.is_deleted = false;
        self.file_is_read_only = false;
        self.recorder
            .rebase(self.path.as_deref(), &self.text, &self.format);
    }

    /// Notes that the file no longer holds any state of this buffer.
    pub(super) fn mark_unsaved(&mut self) {
        self.saved = None;
        self.recorder.keep_base();
    }

    /// Drops the buffer with its unsaved work.
    pub(super) fn discard(mut self) {
        let bulk = (self.text.clone(), std::mem::take(&mut self.history));
        { self }.recorder.discard();
        drop_aside(bulk);
    }

    /// Makes a change that can be undone, to the text, the format or both.
    pub(super) fn commit(&mut self, outcome: &Outcome, format: Format, before: Selections) {
        let before = Snapshot {
            text: self.text.clone(),
            format: self.format.clone(),
            selections: before,
        };
        let after = Snapshot {
            text: outcome.text.clone(),
            format,
            selections: outcome.selections.clone(),
        };
        self.advance(&after, &outcome.shape);
        self.history
            .record(before, after, outcome.shape.clone(), outcome.grouping);
    }

    /// Undoes or redoes a step, and gives its shape and the selections that go with it.
    pub(super) fn travel(&mut self, back: bool) -> Option<(Shape, Selections)> {
        let (snapshot, shape) = if back {
            self.history.undo()
        } else {
            self.history.redo()
        }?;
        self.advance(&snapshot, &shape);
        Some((shape, snapshot.selections))
    }

    fn advance(&mut self, to: &Snapshot, shape: &Shape) {
        let before = std::mem::replace(&mut self.text, to.text.clone());
        self.recorder.record(shape, &self.text);
        if self.format != to.format {
            self.format = to.format.clone();
            self.recorder.reformat(&self.format);
        }
        self.highlighter.edited(shape, &before, &self.text);
        self.hidden.follow(shape, &self.text);
        self.last_view.follow(shape, &self.text);
        self.outline.follow(shape);
        self.reloading = None;
    }
}

impl Outline {
    const FIRST_DELAY: Duration = Duration::from_millis(50);
    /// Folds are worked out again once typing has paused for this long.
    const DELAY: Duration = Duration::from_millis(400);

    fn follow(&mut self, shape: &Shape) {
        let mut mapper = shape.mapper();
        self.heads
            .iter_mut()
            .for_each(|head| *head = mapper.map(*head, Bias::After));
        self.due = Some(Instant::now() + Outline::DELAY);
        self.task = None;
        self.is_current = false;
    }

    pub(super) fn set(&mut self, folds: Vec<Fold>, text: &Text) {
        let heads = folds
            .iter()
            .map(|fold| text.line_start(fold.first))
            .collect();
        *self = Outline {
            folds,
            heads,
            is_current: true,
            due: None,
            task: None,
        };
    }

    /// Whether a fold starts on the line that has this range.
    pub fn starts_in(&self, line: &Range<usize>) -> bool {
        self.heads
            .get(self.heads.partition_point(|&head| head < line.start))
            .is_some_and(|&head| head <= line.end)
    }
}

fn unit_of(editing: Editing) -> Unit {
    Unit {
        tabs: editing.use_tabs,
        width: editing.indent_width,
        tab_width: editing.tab_width,
    }
}
