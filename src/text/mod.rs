//! The pure core: text, positions, changes, selections and undo. Nothing here does input or output.

pub mod brackets;
mod change;
mod ending;
pub mod fill;
mod graphemes;
mod history;
pub mod measure;
pub mod motions;
pub mod number;
mod plural;
mod position;
mod progress;
pub mod raw;
mod rope;
mod seams;
mod selection;
mod shape;
pub mod words;

pub use change::Change;
pub use ending::LineEnding;
pub use history::{
    Grouping, History, PortableEdit, PortableHistory, PortableStep, Restored, Revision, State,
};
pub use measure::printable;
pub use plural::{ago, counted};
pub use position::{Column, Direction, Line, LineSpan, Position};
pub use progress::Progress;
pub use rope::{Text, TextBuilder};
pub use seams::{SeamError, Seams};
pub use selection::{Primary, Selection, Selections};
pub use shape::{Bias, EditSpan, Shape};

#[cfg(test)]
mod tests;
