//! Motions and text objects, as vi defines them. Each is a pure function from a text and a place in
//! it to another place, or to a range and its kind.
//!
//! vi sees a text as lines that each end in a line break. So the empty line after a text's last
//! break does not exist here, and no motion reaches it.

pub mod enclosure;
pub mod in_line;
pub mod paragraph;
pub mod quote;
pub mod sentence;
pub mod tag;
mod walker;
pub mod word;

pub use walker::{Step, Walker};

/// How much of the text between two places an operator takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Up to the later place.
    Exclusive,
    /// With the character at the later place.
    Inclusive,
    /// Their lines, whole.
    Lines,
}

/// Whether an object is taken with what surrounds it, such as its brackets or the blanks after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Inner,
    Around,
}

/// Which object is wanted. The cursor is the walker that comes with it.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub side: Side,
    pub count: usize,
    /// The other end of the selection, if there is one. An object then adds to that selection.
    pub anchor: Option<usize>,
}

impl Wanted {
    /// The other end of a selection of more than one character.
    pub fn anchor_apart_from(self, cursor: usize) -> Option<usize> {
        self.anchor.filter(|&anchor| anchor != cursor)
    }
}

/// An object, as the two ends of a selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object {
    pub anchor: usize,
    pub head: usize,
    pub reach: Reach,
    /// If it ends at the start of a line, the line break before that belongs to it.
    pub takes_break: bool,
}

impl Object {
    pub fn new(anchor: usize, head: usize, reach: Reach) -> Object {
        Object {
            anchor,
            head,
            reach,
            takes_break: false,
        }
    }
}

/// There is no such object. The cursor stays where the search for it ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Missing {
    pub cursor: usize,
    /// Where the first of several objects starts, if that one was found. A selection keeps it.
    pub anchor: Option<usize>,
}

pub type Found = Result<Object, Missing>;
