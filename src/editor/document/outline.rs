//! The folds that a document's text offers. They are worked out in the background once typing has
//! paused. Until then the gutter shows the old ones, moved with the text.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::anchors::{Anchor, Anchors, Follow, Notice};
use crate::editor::edit::Version;
use crate::editor::task::Task;
use crate::syntax::Fold;
use crate::text::{Bias, Text};

/// Keeps this work out of the first frame.
const FIRST_DELAY: Duration = Duration::from_millis(50);
const TYPING_PAUSE: Duration = Duration::from_millis(400);

/// The folds of one version of a text.
pub struct FoldsFound {
    pub version: Version,
    pub folds: Vec<Fold>,
}

/// Where the first line of each fold starts, in ascending order.
struct Heads(Vec<usize>);

impl Follow for Heads {
    fn follow(&mut self, notice: &Notice) {
        let mut mapper = notice.shape.mapper();
        let first_edit = notice.shape.edits().next().map_or(0, |edit| edit.old.start);
        let unmoved = self.0.partition_point(|&head| head < first_edit);
        for head in &mut self.0[unmoved..] {
            *head = mapper.map(*head, Bias::After);
        }
    }
}

pub struct Outline {
    found: Option<FoldsFound>,
    heads: Anchor<Heads>,
    due: Option<Instant>,
    task: Option<Task<Option<FoldsFound>>>,
}

impl Outline {
    pub fn new(anchors: &mut Anchors) -> Outline {
        Outline {
            found: None,
            heads: anchors.add(Heads(Vec::new())),
            due: Some(Instant::now() + FIRST_DELAY),
            task: None,
        }
    }

    /// The folds, if they are known for this version of the text.
    pub fn folds_of(&self, version: Version) -> Option<&[Fold]> {
        self.found
            .as_ref()
            .filter(|found| found.version == version)
            .map(|found| &found.folds[..])
    }

    /// Whether a fold starts on the line that has this range.
    pub fn starts_in(&self, line: &Range<usize>) -> bool {
        let heads = &self.heads.borrow().0;
        heads
            .get(heads.partition_point(|&head| head < line.start))
            .is_some_and(|&head| head <= line.end)
    }

    /// When the folds should next be worked out.
    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub(super) fn text_changed(&mut self) {
        self.due = Some(Instant::now() + TYPING_PAUSE);
        self.task = None;
    }

    /// Whether the time has come to work the folds out. It says so only once.
    pub(super) fn take_due(&mut self) -> bool {
        self.due.take_if(|due| *due <= Instant::now()).is_some()
    }

    pub(super) fn await_task(&mut self, task: Task<Option<FoldsFound>>) {
        self.task = Some(task);
    }

    pub(super) fn take_result(&mut self) -> Option<FoldsFound> {
        Task::take_result(&mut self.task)?.ok()?
    }

    /// `text` is the one that the folds were found in.
    pub(super) fn set(&mut self, found: FoldsFound, text: &Text) {
        self.heads.set(Heads(
            found
                .folds
                .iter()
                .map(|fold| text.line_start(fold.first))
                .collect(),
        ));
        self.found = Some(found);
        self.due = None;
        self.task = None;
    }
}
