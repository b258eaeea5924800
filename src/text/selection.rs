//! Cursors and selections. `Selections` is never empty, is sorted, and has no two that overlap.

use std::ops::Range;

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
        let (anchor, head) = if self.head < self.anchor {
            (range.end, range.start)
        } else {
            (range.start, range.end)
        };
        Selection {
            anchor,
            head,
            goal: self.goal,
        }
    }

    /// Widened to whole graphemes. A cursor inside one moves to its end.
    fn snapped(&self, text: &Text) -> Selection {
        let end = text.ceil_boundary(self.end());
        self.with_range(if self.is_empty() {
            end..end
        } else {
            text.floor_boundary(self.start())..end
        })
    }
}

impl From<Range<usize>> for Selection {
    fn from(range: Range<usize>) -> Selection {
        Selection::new(range.start, range.end)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selections {
    all: Vec<Selection>,
    primary: usize,
}

impl Default for Selections {
    fn default() -> Selections {
        Selections {
            all: vec![Selection::default()],
            primary: 0,
        }
    }
}

impl Selections {
    pub fn one(selection: impl Into<Selection>, text: &Text) -> Selections {
        Selections::new(vec![selection.into()], 0, text)
    }

    /// Sorts and merges `all`, and moves it onto grapheme boundaries of `text`.
    pub fn new(mut all: Vec<Selection>, primary: usize, text: &Text) -> Selections {
        all.iter_mut()
            .for_each(|selection| *selection = selection.snapped(text));
        let Some(main) = all.get(primary).or(all.last()).copied() else {
            return Selections::default();
        };
        all.sort_by_key(|selection| (selection.start(), selection.end()));
        all.dedup_by(|next, kept| {
            let touch = next.start() == kept.end() && (next.is_empty() || kept.is_empty());
            let merge = touch || next.start() < kept.end();
            if merge {
                let facing = if kept.is_empty() { *next } else { *kept };
                *kept = facing.with_range(kept.start()..kept.end().max(next.end()));
            }
            merge
        });
        let primary = all.partition_point(|selection| selection.start() <= main.start()) - 1;
        Selections { all, primary }
    }

    pub fn all(&self) -> &[Selection] {
        &self.all
    }

    /// The one that the view follows.
    pub fn primary(&self) -> Selection {
        self.all[self.primary]
    }

    pub fn primary_index(&self) -> usize {
        self.primary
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
            self.primary,
            text,
        )
    }

    /// These and more; the last of the new ones is primary.
    pub fn with(&self, more: impl IntoIterator<Item = Selection>, text: &Text) -> Selections {
        Selections::new(
            self.all.iter().copied().chain(more).collect(),
            usize::MAX,
            text,
        )
    }

    /// Where they are after a change that gave `text`. A cursor ends up behind text inserted at it; a selection
    /// takes in what is inserted at its start.
    pub fn mapped(&self, shape: &Shape, text: &Text) -> Selections {
        let mut mapper = shape.mapper();
        self.transformed(text, |selection| {
            let start = mapper.map(
                selection.start(),
                if selection.is_empty() {
                    Bias::After
                } else {
                    Bias::Before
                },
            );
            let end = if selection.is_empty() {
                start
            } else {
                mapper.map(selection.end(), Bias::Before)
            };
            Selection {
                goal: None,
                ..selection.with_range(start..end)
            }
        })
    }
}
