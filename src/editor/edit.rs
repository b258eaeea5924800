//! An edit as a command describes it, and its outcome. Both are pure, so buffers and input fields share them, and
//! a large one can be worked out on another thread.

use std::ops::Range;

use crate::text::{Bias, Change, Grouping, Selection, Selections, Shape, Text};

/// Where the cursors go.
pub enum Place {
    /// With the text around them.
    Follow,
    /// Each selection becomes a cursor behind whatever took its place.
    Behind,
    /// Here, in the new text; one for each old selection, or the last is primary.
    At(Vec<Selection>),
}

pub struct Edit {
    pub change: Change,
    pub place: Place,
    pub grouping: Grouping,
}

pub struct Outcome {
    pub text: Text,
    pub shape: Shape,
    pub selections: Selections,
    pub grouping: Grouping,
}

impl Edit {
    pub fn new(change: Change, place: Place) -> Edit {
        Edit {
            change,
            place,
            grouping: Grouping::Alone,
        }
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
        Edit::new(change, Place::Behind)
    }

    pub fn grouped(self, grouping: Grouping) -> Edit {
        Edit { grouping, ..self }
    }

    pub fn outcome(self, before: &Text, selections: &Selections) -> Outcome {
        let text = before.apply(&self.change);
        let shape = self.change.into_shape();
        let selections = match self.place {
            Place::Follow => selections.mapped(&shape, &text),
            Place::Behind => {
                let mut mapper = shape.mapper();
                selections.transformed(&text, |selection| {
                    Selection::cursor(mapper.map(selection.end(), Bias::After))
                })
            }
            Place::At(all) if all.len() == selections.all().len() => {
                Selections::new(all, selections.primary_index(), &text)
            }
            Place::At(all) => Selections::new(all, usize::MAX, &text),
        };
        Outcome {
            text,
            shape,
            selections,
            grouping: self.grouping,
        }
    }
}
