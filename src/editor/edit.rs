//! From an edit, as a command describes it, to a transaction that is ready to be committed.
//!
//! All of it is pure. Documents and input fields therefore share it, and a large edit can be worked
//! out on another thread. A transaction names the version that it was worked out for, so one that
//! comes back too late is refused.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::breaks::Breaks;
use crate::search::Finder;
use crate::text::{Bias, Change, Grouping, Primary, Selection, Selections, Shape, Text};

/// Names one text of one document or field. No two get the same version, and undo makes a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version(u64);

impl Version {
    pub fn fresh() -> Version {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Version(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

/// A text and the selections in it. It is cheap to make, and any thread may read it.
#[derive(Clone)]
pub struct Snapshot {
    pub text: Text,
    pub selections: Selections,
    pub version: Version,
}

/// Where the cursors go.
pub enum Placement {
    /// With the text around them.
    Follow,
    /// Each selection becomes a cursor behind whatever took its place.
    Behind,
    /// Here, in the new text. If there is one for each old selection, the primary one stays so.
    At(Vec<Selection>),
}

/// What becomes of the lines that a change touches, and so of vi's marks on them. The bytes do not
/// show it: `dd` and `v$d` remove the same ones, but only `dd` deletes the marks of the first line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineRule {
    /// A line goes where its text goes, and is lost if all of that is removed.
    #[default]
    ByText,
    /// The lines of an edit keep their order, and those for which it leaves no room are lost.
    ByNumber,
    /// The first line of an edit stays, even if it is split at its start. The others are joined to it.
    Joined,
    /// The last line of an edit becomes a part of its first, and those between are lost.
    Cut,
    /// By undo or redo. An edit that changes the number of lines loses each line that it has a part in.
    Restored,
}

pub struct Edit {
    pub change: Change,
    pub placement: Placement,
    pub grouping: Grouping,
}

/// An edit, worked out.
pub struct Transaction {
    pub base: Version,
    pub text: Text,
    pub shape: Shape,
    pub selections: Selections,
    pub grouping: Grouping,
    pub breaks: Breaks,
    pub line_rule: LineRule,
}

impl Transaction {
    /// For the replacements of a pattern. One that sees CRs can convert a text's line endings.
    pub fn made_by(mut self, finder: &Finder) -> Transaction {
        if finder.tells_cr_from_lf() {
            self.breaks = Breaks::count(&self.text);
        }
        self
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("Nothing changed, because the text was edited meanwhile")]
pub struct StaleChange;

impl Edit {
    pub fn new(change: Change, placement: Placement) -> Edit {
        Edit {
            change,
            placement,
            grouping: Grouping::Alone,
        }
    }

    /// An edit that the cursors simply follow.
    pub fn of(change: Change) -> Edit {
        Edit::new(change, Placement::Follow)
    }

    /// One replacement for each selection, with the cursor behind it.
    pub fn each<T: AsRef<str>>(
        selections: &Selections,
        mut replace: impl FnMut(Selection) -> (Range<usize>, T),
    ) -> Edit {
        let mut change = Change::default();
        for &selection in selections.all() {
            let (range, text) = replace(selection);
            change.replace(range, text.as_ref());
        }
        Edit::new(change, Placement::Behind)
    }

    /// The same text in place of each selection.
    pub fn insert(selections: &Selections, text: &str) -> Edit {
        Edit::each(selections, |selection| (selection.range(), text))
    }

    /// An edit that leaves each cursor inside its replacement. For each, `ends` has where the replaced range
    /// ends, and how many bytes of the new text come after the cursor.
    pub fn with_cursors_inside(change: Change, ends: &[(usize, usize)]) -> Edit {
        let mut mapper = change.shape().mapper();
        let cursor = |&(end, after): &(usize, usize)| {
            Selection::cursor(mapper.map(end, Bias::After).saturating_sub(after))
        };
        let cursors = ends.iter().map(cursor).collect();
        Edit::new(change, Placement::At(cursors))
    }

    pub fn grouped(self, grouping: Grouping) -> Edit {
        Edit { grouping, ..self }
    }

    pub fn prepare(self, before: &Snapshot) -> Transaction {
        let text = before.text.apply(&self.change);
        let breaks = Breaks::written_by(&self.change);
        let shape = self.change.into_shape();
        let old = &before.selections;
        let selections = match self.placement {
            Placement::Follow => old.mapped(&shape, &text),
            Placement::Behind => {
                let mut mapper = shape.mapper();
                old.transformed(&text, |selection| {
                    Selection::cursor(mapper.map(selection.end(), Bias::After))
                })
            }
            Placement::At(all) if all.len() == old.count() => {
                Selections::new(all, old.same_primary(), &text)
            }
            Placement::At(all) => Selections::new(all, Primary::Last, &text),
        };
        Transaction {
            base: before.version,
            text,
            shape,
            selections,
            grouping: self.grouping,
            breaks,
            line_rule: LineRule::default(),
        }
    }
}
