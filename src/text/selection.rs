//! Cursors and selections. `Selections` is never empty, is sorted, and has no two that overlap.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::{Bias, Column, Shape, Text};

/// The text between `anchor` and `head`, where the cursor is. When they are equal it is a plain cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub anchor: usize,
    pub head: usize,
    /// The column that moving up and down aims for, across shorter lines.
    pub goal: Option<Column>,
}

impl Selection {
    pub fn new(anchor: usize, head: usize) -> Selection {
        Selection {
            anchor,
            head,
            goal: None,
        }
    }

    pub fn cursor(at: usize) -> Selection {
        Selection::new(at, at)
    }

    pub fn start(&self) -> usize {
        self.anchor.min(self.head)
    }

    pub fn end(&self) -> usize {
        self.anchor.max(self.head)
    }

    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn is_empty(&self) -> bool {
        self.anchor == self.head
    }

    /// Another range, facing the same way.
    pub fn with_range(&self, range: Range<usize>) -> Selection {
        if self.head < self.anchor {
            Selection {
                anchor: range.end,
                head: range.start,
                ..*self
            }
        } else {
            Selection {
                anchor: range.start,
                head: range.end,
                ..*self
            }
        }
    }

    /// Widened to whole graphemes. A cursor inside one moves to its end.
    fn snapped(&self, text: &Text) -> Selection {
        let end = text.ceil_boundary(self.end());
        let start = if self.is_empty() {
            end
        } else {
            text.floor_boundary(self.start())
        };
        self.with_range(start..end)
    }

    /// Whether a selection that starts no earlier overlaps this one. A cursor also merges with a
    /// selection that it touches.
    fn merges_with(&self, later: &Selection) -> bool {
        let touches = later.start() == self.end() && (later.is_empty() || self.is_empty());
        touches || later.start() < self.end()
    }
}

impl From<Range<usize>> for Selection {
    fn from(range: Range<usize>) -> Selection {
        Selection::new(range.start, range.end)
    }
}

/// Which of a list of selections the view follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primary {
    First,
    Last,
    /// By index; past the end, the last.
    At(usize),
}

/// Clones are cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selections {
    all: List,
    primary: usize,
}

/// A lone selection takes no allocation, since undo keeps two for every step.
#[derive(Clone, Debug, PartialEq, Eq)]
enum List {
    One(Selection),
    Several(Arc<[Selection]>),
}

impl Deref for List {
    type Target = [Selection];

    fn deref(&self) -> &[Selection] {
        match self {
            List::One(selection) => std::slice::from_ref(selection),
            List::Several(selections) => selections,
        }
    }
}

impl Default for Selections {
    fn default() -> Selections {
        Selections {
            all: List::One(Selection::default()),
            primary: 0,
        }
    }
}

impl Selections {
    pub fn one(selection: impl Into<Selection>, text: &Text) -> Selections {
        Selections {
            all: List::One(selection.into().snapped(text)),
            primary: 0,
        }
    }

    pub fn cursor(at: usize, text: &Text) -> Selections {
        Selections::one(Selection::cursor(at), text)
    }

    /// Sorts and merges `all`, and moves it onto grapheme boundaries of `text`.
    pub fn new(mut all: Vec<Selection>, primary: Primary, text: &Text) -> Selections {
        for selection in &mut all {
            *selection = selection.snapped(text);
        }
        let chosen = match primary {
            Primary::First => all.first(),
            Primary::Last => all.last(),
            Primary::At(index) => all.get(index).or(all.last()),
        };
        let Some(chosen) = chosen.copied() else {
            return Selections::default();
        };
        all.sort_by_key(|selection| (selection.start(), selection.end()));
        all.dedup_by(|next, kept| {
            let merges = kept.merges_with(next);
            if merges {
                let facing = if kept.is_empty() { *next } else { *kept };
                *kept = facing.with_range(kept.start()..kept.end().max(next.end()));
            }
            merges
        });
        let primary = all.partition_point(|selection| selection.start() <= chosen.start()) - 1;
        let all = match all[..] {
            [only] => List::One(only),
            _ => List::Several(all.into()),
        };
        Selections { all, primary }
    }

    pub fn all(&self) -> &[Selection] {
        &self.all
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn first(&self) -> Selection {
        self.all[0]
    }

    pub fn last(&self) -> Selection {
        self.all[self.all.len() - 1]
    }

    /// The one that the view follows.
    pub fn primary(&self) -> Selection {
        self.all[self.primary]
    }

    /// For a new list that has one selection for each of these.
    pub fn same_primary(&self) -> Primary {
        Primary::At(self.primary)
    }

    /// Whether nothing is selected.
    pub fn are_cursors(&self) -> bool {
        self.all.iter().all(Selection::is_empty)
    }

    /// Whether there is one cursor, and nothing is selected.
    pub fn is_lone_cursor(&self) -> bool {
        self.count() == 1 && self.are_cursors()
    }

    /// Those that touch a range.
    pub fn touching(&self, range: Range<usize>) -> &[Selection] {
        let rest = &self.all[self
            .all
            .partition_point(|selection| selection.end() < range.start)..];
        &rest[..rest.partition_point(|selection| selection.start() <= range.end)]
    }

    pub fn transformed(&self, text: &Text, each: impl FnMut(Selection) -> Selection) -> Selections {
        Selections::new(
            self.all.iter().copied().map(each).collect(),
            self.same_primary(),
            text,
        )
    }

    /// These and one more, which becomes the primary one.
    pub fn with(&self, more: Selection, text: &Text) -> Selections {
        Selections::new(
            self.all.iter().copied().chain([more]).collect(),
            Primary::Last,
            text,
        )
    }

    /// Where they are after a change that gave `text`. A cursor ends up behind text inserted at it.
    /// A selection takes in what is inserted at its start.
    pub fn mapped(&self, shape: &Shape, text: &Text) -> Selections {
        let mut mapper = shape.mapper();
        self.transformed(text, |selection| {
            if selection.is_empty() {
                return Selection::cursor(mapper.map(selection.head, Bias::After));
            }
            let start = mapper.map(selection.start(), Bias::Before);
            let end = mapper.map(selection.end(), Bias::Before);
            Selection {
                goal: None,
                ..selection.with_range(start..end)
            }
        })
    }
}
